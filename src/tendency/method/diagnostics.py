"""The diagnostics of the paper's section 5, for any stack of baselines whose row 0 is Y."""

from __future__ import annotations

import math

import numpy as np
from numba import types, uint64

from tendency.method.compiled import INDICES, MATRIX, compiled, helper
from tendency.method.inputs import Floats
from tendency.method.rows import Baselines, Integers

COLUMNS = (
    "c",  # (1 − corr(Y, Y − B^j)) / (1 − corr(Y, Y − B^1))
    "corr_fluctuation",  # corr(Y, Y − B^j)
    "corr_baseline",  # corr(Y, B^j)
    "s",  # Bowley's (P75 − 2·P50 + P25) / (P75 − P25) of Y − B^j
    "sd_baseline",  # SD(B^j) / SD(Y)
    "sd_rotation",  # SD(R^j) / SD(Y)
    "spread",  # |SD(B^j) − SD(R^j)| / SD(Y)
    "hellinger_baseline",  # 1 − Σ √(p q) between Y and B^j
    "hellinger_rotation",  # the same between Y − mean(Y) and R^j
)
# As a share of the range of Y: anything smaller is rounding, and must not depend on the unit.
_NOISE = 1e-9


def diagnose(baselines: Floats) -> dict[str, Floats]:
    """Each of COLUMNS for the levels 1 … D. A correlation with a constant is NaN."""
    ordered = baselines[0] - baselines
    ordered[1:].sort()  # several times faster in NumPy than in Numba
    table = np.empty((len(COLUMNS), 1, len(baselines) - 1))
    _tabulate(*Baselines.of(baselines), ordered, table)
    return dict(zip(COLUMNS, table[:, 0], strict=True))


def diagnose_many(levels: Baselines) -> dict[str, Floats]:
    """The same by series and level, with NaN past a series' last level."""
    ordered = np.repeat(levels.block[levels.firsts[:-1]], levels.depths + 1, axis=0)
    ordered -= levels.block
    ordered.sort()
    table = np.full((len(COLUMNS), len(levels.counts), levels.depths.max()), np.nan)
    _tabulate(*levels, ordered, table)
    return dict(zip(COLUMNS, table, strict=True))


def correlation_ratios(levels: Baselines) -> Floats:
    """c alone, by series and level."""
    table = np.full((2, len(levels.counts), levels.depths.max()), np.nan)
    _tabulate(*levels, levels.block[:0], table)
    return table[0]


def symmetries(levels: Baselines, series: Integers, level: Integers) -> Floats:
    """s alone, for one level of each of these series."""
    y = levels.block[levels.firsts[series]]
    ordered = y - levels.block[levels.firsts[series] + level]
    ordered.sort()
    found = np.empty(len(series))
    _symmetries(y, ordered, levels.counts[series], found)
    return found


@helper()
def _quantile(ordered: Floats, share: float) -> float:
    place = share * (len(ordered) - 1)
    below = int(place)
    above = below + (below + 1 < len(ordered))
    return ordered[below] + (place - below) * (ordered[above] - ordered[below])


@helper()
def _symmetry(ordered: Floats, scale: float) -> float:
    """Bowley's skewness, with linearly interpolated quartiles; 0 if they coincide."""
    p25, p50, p75 = _quantile(ordered, 0.25), _quantile(ordered, 0.5), _quantile(ordered, 0.75)
    return (p75 - 2 * p50 + p25) / (p75 - p25) if (p75 - p25) * scale > _NOISE else 0.0


@helper(fastmath={"reassoc"})
def _centre(x: Floats) -> tuple[float, float]:
    """Subtract the mean in place, and return it with the SD."""
    total = squares = 0.0
    for i in range(len(x)):
        total += x[i]
    for i in range(len(x)):
        x[i] -= total / len(x)
        squares += x[i] * x[i]
    return total / len(x), math.sqrt(squares / len(x))


@helper(fastmath={"reassoc"})
def _correlation(x: Floats, x_sd: float, y: Floats, y_sd: float) -> float:
    total = 0.0
    for i in range(len(x)):
        total += x[i] * y[i]
    if min(x_sd, y_sd) <= _NOISE:
        return np.nan
    return max(-1.0, min(1.0, total / len(x) / x_sd / y_sd))


@helper()
def _extent(y: Floats) -> tuple[float, float]:
    """The least value, and one over the range."""
    low = high = y[0]
    for i in range(len(y)):
        low = y[i] if y[i] < low else low
        high = y[i] if y[i] > high else high
    return low, 1 / max(high - low, 1e-300)


@helper()
def _histogram(x: Floats, shift: float, counts: Floats) -> None:
    """Count x + shift in equal bins on [0, 1]. The first and last bins take what lies beyond."""
    bins = len(counts) - 2
    for k in range(len(counts)):
        counts[k] = 0.0
    for i in range(len(x)):
        # Widened a little, so that a value on an edge falls in the same bin in every unit.
        place = ((x[i] + shift) * (1 - 2 * _NOISE) + 1.618 * _NOISE) * bins + 1
        counts[uint64(min(max(place, 0.0), bins + 1.0))] += 1


@helper()
def _hellinger(p: Floats, q: Floats, n: int) -> float:
    overlap = 0.0
    for k in range(len(p)):
        overlap += math.sqrt(p[k] * q[k])
    return max(0.0, 1 - overlap / n)


@compiled(MATRIX, MATRIX, INDICES, types.float64[::1], _nrt=False)
def _symmetries(stack: Floats, ordered: Floats, counts: Integers, found: Floats) -> None:
    for k in range(len(found)):
        found[k] = _symmetry(ordered[k, : counts[k]], _extent(stack[k, : counts[k]])[1])


@compiled(MATRIX, INDICES, INDICES, MATRIX, types.float64[:, :, ::1])
def _tabulate(
    block: Floats, firsts: Integers, counts: Integers, ordered: Floats, table: Floats
) -> None:
    """Fill table[column, series, level − 1], given each baseline's sorted fluctuation.

    Without those, only the first two columns are filled. The bins are Rice's, on the range of Y.
    """
    for k in range(len(counts)):
        n, first = counts[k], firsts[k]
        series = block[first, :n]
        low, scale = _extent(series)
        bins = math.ceil(2 * math.pow(n, 1 / 3) - 1e-9)
        y, x = np.empty(n, np.float64), np.empty(n, np.float64)
        p, q = np.empty(bins + 2, np.float64), np.empty(bins + 2, np.float64)
        for i in range(n):
            y[i] = (series[i] - low) * scale
        if len(ordered):
            _histogram(y, 0.0, p)
        mean, sd = _centre(y)
        for j in range(firsts[k + 1] - first - 1):
            before, baseline = block[first + j, :n], block[first + j + 1, :n]
            for i in range(n):
                x[i] = (series[i] - baseline[i]) * scale
            table[1, k, j] = _correlation(y, sd, x, _centre(x)[1])
            lost = 1 - table[1, k, 0]
            c = (1 - table[1, k, j]) / lost if lost > 1e-12 else np.nan
            table[0, k, j] = c if j else 1.0
            if not len(ordered):
                continue
            table[3, k, j] = _symmetry(ordered[first + j + 1, :n], scale)
            for i in range(n):
                x[i] = (baseline[i] - low) * scale
            _histogram(x, 0.0, q)
            table[7, k, j] = _hellinger(p, q, n)
            sd_baseline = _centre(x)[1]
            table[2, k, j] = _correlation(y, sd, x, sd_baseline)
            for i in range(n):
                x[i] = (before[i] - baseline[i]) * scale
            _histogram(x, mean, q)
            table[8, k, j] = _hellinger(p, q, n)
            sd_rotation = _centre(x)[1]
            table[4, k, j], table[5, k, j] = sd_baseline / sd, sd_rotation / sd
            table[6, k, j] = abs(sd_baseline - sd_rotation) / sd
