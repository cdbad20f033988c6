"""Our addition to the paper: the tendency averaged over perturbed copies, with a band."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from numbers import Integral, Real
from statistics import NormalDist
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tendency.errors import InputError
from tendency.method.inputs import as_series, like_input
from tendency.method.selection import fit

COPIES = 40


@dataclass(eq=False)
class Ensemble:
    """The trend `values`, within `lower` and `upper` at each time with probability `coverage`.

    `change` is the last of `values` less the first. `level_shares` gives, for each level, the share
    of the copies for which the paper's rule chose it.
    """

    values: Any = field(repr=False)
    lower: Any = field(repr=False)
    upper: Any = field(repr=False)
    level_shares: dict[int, float]
    change: float
    change_lower: float
    change_upper: float
    coverage: float

    @property
    def significant(self) -> bool:
        """Whether the interval of the change leaves out zero."""
        return self.change_lower > 0 or self.change_upper < 0


def ensemble(
    y: ArrayLike,
    t: ArrayLike | None = None,
    boundary: str = "free",
    coverage: float = 0.9,
    seed: int = 0,
) -> Ensemble:
    """Average the tendency over copies of y with added noise."""
    if not (isinstance(coverage, Real) and 0 < coverage < 1):
        raise InputError(f"coverage is {coverage!r}, but must lie between 0 and 1, such as 0.9")
    if not isinstance(seed, Integral) or seed < 0:
        raise InputError(f"seed is {seed!r}, but must be a whole number, 0 or more")
    values, times, index = as_series(y, t)
    when = times if len(times) else None
    rng = np.random.default_rng(seed)
    size = (values - fit(values, when, boundary).values).std() / 2
    fits = [
        fit(values + size * rng.standard_normal(len(values)), when, boundary) for _ in range(COPIES)
    ]
    curves = np.array([one.values for one in fits])
    z = 1.5 * NormalDist().inv_cdf((1 + coverage) / 2)
    mean, half = curves.mean(axis=0), z * curves.std(axis=0)
    change, reach = float(mean[-1] - mean[0]), float(np.hypot(half[0], half[-1]))
    shares = {j: n / COPIES for j, n in sorted(Counter(one.level for one in fits).items())}
    bands = (like_input(x, index) for x in (mean, mean - half, mean + half))
    return Ensemble(*bands, shares, change, change - reach, change + reach, float(coverage))
