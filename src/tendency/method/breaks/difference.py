"""The breaks in one station's difference from a reference."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tendency.method.breaks import kernel
from tendency.method.breaks.alone import Steps
from tendency.method.breaks.panel import Ints
from tendency.method.inputs import Floats

OUTLIER = 5.0  # standard deviations from the median of five values
BLOCK = 4  # years, over which the noise's persistence is measured
PENALTY = 8.0  # on χ², where a station has a break every USUAL years
USUAL = 20
RARER = 4.0  # what the penalty gains where breaks are rarer by a factor e
MOST_PERSISTENT = 4.0
INFLATION = 3.3  # on a level's variance, for its uncertain dates and the reference's own errors
_WINDOW = 30  # years, over which the noise's size is measured
_MOST_BLOCKS = 600


class Segments(NamedTuple):
    edges: Ints  # 0, the position of each break's first value, and the length
    levels: Floats
    weights: Floats  # the sum of each segment's precisions
    scatter: float  # χ² of the residuals' means over blocks of years
    freedom: float  # what `scatter` would be for white noise


def fewest(per_year: int) -> int:
    """How many values a comparison needs."""
    return 24 if per_year > 1 else 8


def precisions(d: Floats, relative: Floats, per_year: int) -> tuple[Floats, NDArray[np.bool_]]:
    """1 / variance of each value, were the noise white; and which values are lone outliers.

    `relative` is the variance up to a factor. The factor comes from successive differences, half
    from those nearby and half from all, since old instruments were noisier.
    """
    n = len(d)
    jumps = np.abs(d[1:] - d[:-1]) / np.sqrt(relative[1:] + relative[:-1])
    # Rounded values may mostly repeat, so the limit starts from a high quantile.
    high = np.partition(jumps, rank := int(0.8 * (n - 2)))[rank]
    floor = 1e-6 * jumps.max() or 1.0
    found = np.zeros((3, n))
    kernel.weigh(d, relative, jumps, 2.4 * high, floor, _WINDOW * per_year // 2, found)
    return found[0], found[1] > OUTLIER**2


def penalty(breaks: float, years: float) -> float:
    """The χ² that a break must gain, given how many others were found in so many years.

    A break's prior odds follow their rate, so a network with few is left alone more readily.
    """
    rate = (breaks + 2) / (years + 2 * USUAL)
    return PENALTY - RARER * min(0.0, float(np.log(rate * USUAL)))


def persistence(scatter: float, freedom: float) -> float:
    """The variance of long means over that of white noise. Little evidence leaves it near 1.5."""
    return max(1.0, (scatter + 1.5 * 4) / (freedom + 4))


def smallest(cost: float, noise: float, years: float) -> float:
    """The step found four times in five amid a usual stretch. `noise` is a year's variance."""
    return float((cost**0.5 + 0.84) * np.sqrt(4 * noise / min(years, 2 * USUAL)))


def steps(d: Floats, relative: Floats, per_year: int) -> Steps:
    """The breaks of a difference that has no network to learn the penalty from."""
    precision, lone = precisions(d, relative, per_year)
    kept, years, memory = np.flatnonzero(~lone), len(d) / per_year, persistence(0, 0)
    cost = penalty(0, years)
    for _ in range(4):
        fit = segment(d[kept], precision[kept], per_year, min(memory, MOST_PERSISTENT) * cost)
        memory, cost = persistence(fit.scatter, fit.freedom), penalty(len(fit.levels) - 1, years)
    variances = INFLATION * memory / fit.weights
    errors = np.sqrt(variances[1:] + variances[:-1])
    least = smallest(cost, memory * years / fit.weights.sum(), years)
    return Steps(kept[fit.edges[1:-1]], np.diff(fit.levels), errors, least)


def segment(d: Floats, precision: Floats, per_year: int, cost: float) -> Segments:
    """Constant levels by weighted least squares, with `cost` for each break."""
    n, centre = len(d), d[0]
    total, weight = np.zeros((2, n + 1))
    np.cumsum(precision * (d - centre), out=total[1:])
    np.cumsum(precision, out=weight[1:])
    edges = kernel.partition(total, weight, max(1, per_year // 2, n // _MOST_BLOCKS), cost)
    weights = weight[edges[1:]] - weight[edges[:-1]]
    levels = centre + (total[edges[1:]] - total[edges[:-1]]) / weights
    residuals = precision * (d - levels.repeat(edges[1:] - edges[:-1]))
    starts = np.arange(0, n, BLOCK * per_year)
    scatter = np.add.reduceat(residuals, starts) ** 2 / np.add.reduceat(precision, starts)
    # A break takes two degrees of freedom: its size and its date.
    return Segments(edges, levels, weights, scatter.sum(), max(0, len(starts) + 3 - 2 * len(edges)))
