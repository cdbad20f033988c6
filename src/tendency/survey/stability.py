"""How firmly a series holds its level: the ensemble's vote, with a tenth of its copies."""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np

from tendency.config import Method
from tendency.method.diagnostics import diagnose
from tendency.method.inputs import Floats
from tendency.method.itd import decompose_many
from tendency.method.rules import RULES
from tendency.method.selection import Fit

PAIRS = 2  # of copies: one has a noise added, and the other has it taken away
NUDGE = 0.25  # that noise's SD, over the series' scatter from one value to the next


def stability(y: Floats, t: Floats, found: Fit, method: Method) -> float:
    """The share of slightly perturbed copies of y for which the rule gives the level found."""
    if len(found.baselines) == 1:  # no rotation, so no other level
        return 1.0
    bends = y[2:] - 2 * y[1:-1] + y[:-2]
    scatter = math.sqrt(float((bends * bends).sum()) / len(bends) / 6)
    copies = y + NUDGE * scatter * _noise(method.seed, len(y))
    stacks = (copy.baselines for copy in decompose_many(copies, t, method.boundary, workers=1))
    levels = [RULES[method.rule](b, diagnose(b)).level if len(b) > 1 else 0 for b in stacks]
    return levels.count(found.level) / len(levels)


@lru_cache(128)
def _noise(seed: int, length: int) -> Floats:
    draws = np.random.default_rng([seed, 1]).standard_normal((PAIRS, length))
    return np.concatenate([draws, -draws])
