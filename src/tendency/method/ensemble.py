"""Our addition to the paper: the tendency averaged over perturbed copies, with a band.

docs/accuracy.md gives the steps, and what each is worth.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from numbers import Integral, Real
from statistics import NormalDist
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tendency.errors import InputError
from tendency.method import blend, noise, screening
from tendency.method.inputs import Floats, as_series, like_input
from tendency.method.itd import decompose, decompose_many
from tendency.method.stability import level_shares

PAIRS = 200  # of copies: one has a noise added, and the other has it taken away
ADDED = 4.0  # the added noise's SD over that of the series' own
VOTES = 40  # the copies behind `level_shares`
ENDS = 2.5  # on the ends' variance in the change, as a rotation is kept just when it is large
_BATCH = 2**16  # values decomposed at once


@dataclass(eq=False)
class Ensemble:
    """The trend `values`, within `lower` and `upper` at each time with probability `coverage`.

    `change` is the last of `values` less the first. `level_shares` gives, for each level, the share
    of slightly perturbed copies for which the paper's rule chose it.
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
    """Average ITD baselines over noisy copies of y, each level by how far it rises above the noise.

    `y`, `t` and `boundary` are as for `decompose`. A strict cycle that repeats nine times or more,
    such as the seasons, counts as fluctuation. With a boundary other than free, the band and the
    change's interval also take in those of free ends.
    """
    if not (isinstance(coverage, Real) and 0 < coverage < 1):
        raise InputError(f"coverage is {coverage!r}, but must lie between 0 and 1, such as 0.9")
    if not isinstance(seed, Integral) or isinstance(seed, bool) or seed < 0:
        raise InputError(f"seed is {seed!r}, but must be a whole number, 0 or more")
    values, times, index = as_series(y, t)
    when = times if len(times) else np.arange(len(values), dtype=float)
    decompose(values, when, boundary)  # refuses a bad value or boundary
    coverage, seed = float(coverage), int(seed)

    low, scale = values.min(), np.ptp(values) or 1.0
    unit = (values - low) / scale
    own, free, half, reach = _estimate(unit, when, boundary, coverage, seed)
    own, free = (values + scale * (curve - unit) for curve in (own, free))
    lower, upper = np.minimum(own, free) - scale * half, np.maximum(own, free) + scale * half
    changes = float(own[-1] - own[0]), float(free[-1] - free[0])
    return Ensemble(
        values=like_input(own, index),
        lower=like_input(lower, index),
        upper=like_input(upper, index),
        level_shares=level_shares(unit, when, boundary, "paper", seed, VOTES // 2),
        change=changes[0],
        change_lower=min(changes) - float(scale * reach),
        change_upper=max(changes) + float(scale * reach),
        coverage=coverage,
    )


def _estimate(
    y: Floats, t: Floats, boundary: str, coverage: float, seed: int
) -> tuple[Floats, Floats, Floats, float]:
    """For y on [0, 1]: the trend, that with free ends, and the half-widths of band and change."""
    n = len(y)
    if n < 3:  # the one step could be all noise
        half = NormalDist().inv_cdf((1 + coverage) / 2) * float(np.ptp(y))
        return y, y, np.full(n, half), max(2 * half, 1.5 * float(np.ptp(y)))
    x = (t - t[0]) / (t[-1] - t[0])
    x -= x.mean()
    if np.ptp(y - screening.line(y, x)) < 1e-9:
        return y, y, np.zeros(n), 0.0

    steps = np.diff(y)
    monotone = steps.min() >= -1e-10 or steps.max() <= 1e-10
    calm = y if monotone else y - screening.cycles(y, x)
    clipped = screening.outliers(calm - screening.line(calm, x))
    calm = calm - clipped
    # Free ends flatten a slope, and a steep one hides extrema, so the line goes round the ITD.
    line = screening.line(calm, x)
    model, sceptic = _noise(calm - line, x)
    added = ADDED * model.size

    baselines = _mean_baselines(calm - line, t, "free", added, seed)
    blend.unbend(baselines)
    baselines -= screening.line(baselines, x)
    baselines[-1] = 0
    weights = blend.weigh(baselines, model)
    own = free = line + blend.combine(baselines, weights, model)
    if monotone:  # as in the paper, it is its own tendency
        own = y
    elif boundary != "free":
        base = calm.mean() if boundary == "periodic" else line
        calm[[0, -1]] += clipped[[0, -1]]  # a clamped end keeps its value
        bound = _mean_baselines(calm - base, t, boundary, added, seed)
        own = base + blend.combine(bound, blend.weigh(bound, model), model)

    variance, z = blend.variance(baselines, weights, sceptic, x), sceptic.reach(coverage)
    mean, slope = sceptic.spectrum[0] / n + clipped.mean() ** 2, sceptic.spectrum[1] / (x @ x)
    reach = z * np.sqrt(slope + ENDS * (variance[0] + variance[-1]))
    return own, free, z * np.sqrt(mean + slope * x**2 + variance), float(reach)


def _noise(y: Floats, x: Floats) -> tuple[noise.Noise, noise.Noise]:
    """A large jump has the spectrum of a random walk, so the noise is measured without it."""
    best, sceptic = noise.estimate(y)
    rest = y - screening.jumps(y)
    if np.array_equal(rest, y):
        return best, sceptic
    calm, sceptic = noise.estimate(rest - screening.line(rest, x))
    return calm._replace(signal=np.maximum(calm.signal, best.signal)), sceptic


def _mean_baselines(y: Floats, t: Floats, boundary: str, added: float, seed: int) -> Floats:
    """B^0, B^1, … averaged over the copies. A copy that runs out of levels repeats its last."""
    rng, rows = np.random.default_rng([seed, 0]), blend.depth(len(y)) + 2
    total, batch = np.zeros((rows, len(y))), max(1, _BATCH // (2 * len(y)))
    for done in range(0, PAIRS, batch):
        shifts = added * rng.standard_normal((min(batch, PAIRS - done), len(y)))
        for copy in decompose_many(np.vstack([y + shifts, y - shifts]), t, boundary, workers=1):
            baselines = copy.baselines[:rows]
            total[: len(baselines)] += baselines
            total[len(baselines) :] += baselines[-1]
    return total / (2 * PAIRS)
