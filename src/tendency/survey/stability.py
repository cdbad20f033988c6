"""How firmly a series holds its level, for a fraction of the ensemble's cost."""

from __future__ import annotations

import numpy as np

from tendency.config import Method
from tendency.method.inputs import Floats
from tendency.method.selection import Fit, fit

COPIES = 4
NOISE = 0.5  # of the fluctuation's SD


def stability(y: Floats, t: Floats, found: Fit, method: Method) -> float:
    """The share of copies of y, each with white noise added, for which the rule gives the level."""
    noise = np.random.default_rng(method.seed).standard_normal((COPIES, len(y)))
    copies = y + NOISE * (y - found.values).std() * noise
    levels = [fit(copy, t, method.boundary, method.rule).level for copy in copies]
    return levels.count(found.level) / COPIES
