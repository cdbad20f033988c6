"""The diagnostics of the paper's section 5, for any stack of baselines whose row 0 is Y."""

from __future__ import annotations

import math

import numpy as np
from numba import njit, uint64

from tendency.method.compiled import MATRIX, compiled
from tendency.method.inputs import Floats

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
    ordered = baselines[0] - baselines[1:]
    ordered.sort()  # several times faster in NumPy than in Numba
    return dict(zip(COLUMNS, _table(baselines, ordered), strict=True))


@njit
def _quantile(ordered: Floats, share: float) -> float:
    place = share * (len(ordered) - 1)
    below = int(place)
    above = min(below + 1, len(ordered) - 1)
    return ordered[below] + (place - below) * (ordered[above] - ordered[below])


@njit
def _symmetry(ordered: Floats, scale: float) -> float:
    """Bowley's skewness, with linearly interpolated quartiles; 0 if they coincide."""
    p25, p50, p75 = _quantile(ordered, 0.25), _quantile(ordered, 0.5), _quantile(ordered, 0.75)
    return (p75 - 2 * p50 + p25) / (p75 - p25) if (p75 - p25) * scale > _NOISE else 0.0


@njit(fastmath={"reassoc"})
def _centre(x: Floats) -> float:
    """Subtract the mean in place, and return the SD."""
    total = squares = 0.0
    for i in range(len(x)):
        total += x[i]
    for i in range(len(x)):
        x[i] -= total / len(x)
        squares += x[i] * x[i]
    return math.sqrt(squares / len(x))


@njit(fastmath={"reassoc"})
def _correlation(x: Floats, x_sd: float, y: Floats, y_sd: float) -> float:
    total = 0.0
    for i in range(len(x)):
        total += x[i] * y[i]
    if min(x_sd, y_sd) <= _NOISE:
        return np.nan
    return max(-1.0, min(1.0, total / len(x) / x_sd / y_sd))


@njit
def _shares(x: Floats, shift: float, bins: int) -> Floats:
    """The share of x + shift in each of `bins` equal bins on [0, 1], and below and above them."""
    counts = np.zeros(bins + 2)
    for i in range(len(x)):
        # Widened a little, so that a value on an edge falls in the same bin in every unit.
        place = ((x[i] + shift) * (1 - 2 * _NOISE) + 1.618 * _NOISE) * bins + 1
        counts[uint64(min(max(place, 0.0), bins + 1.0))] += 1
    return counts / len(x)


@njit
def _hellinger(p: Floats, q: Floats) -> float:
    overlap = 0.0
    for k in range(len(p)):
        overlap += math.sqrt(p[k] * q[k])
    return max(0.0, 1 - overlap)


@compiled(MATRIX, MATRIX)
def _table(baselines: Floats, ordered: Floats) -> Floats:
    """COLUMNS, given each level's sorted fluctuation. The bins are Rice's, on the range of Y."""
    depth, n = len(baselines) - 1, baselines.shape[1]
    table = np.full((9, depth), np.nan)
    low = baselines[0].min()
    scale = 1 / max(baselines[0].max() - low, 1e-300)
    bins = math.ceil(2 * n ** (1 / 3) - 1e-9)

    y, baseline, rotation, fluctuation = np.empty(n), np.empty(n), np.empty(n), np.empty(n)
    for i in range(n):
        y[i] = (baselines[0, i] - low) * scale
    histogram, mean = _shares(y, 0.0, bins), y.mean()
    sd = _centre(y)
    for j in range(depth):
        for i in range(n):
            baseline[i] = (baselines[j + 1, i] - low) * scale
            rotation[i] = (baselines[j, i] - baselines[j + 1, i]) * scale
            fluctuation[i] = (baselines[0, i] - baselines[j + 1, i]) * scale
        table[7, j] = _hellinger(histogram, _shares(baseline, 0.0, bins))
        table[8, j] = _hellinger(histogram, _shares(rotation, mean, bins))
        sd_baseline, sd_rotation = _centre(baseline), _centre(rotation)
        table[1, j] = _correlation(y, sd, fluctuation, _centre(fluctuation))
        table[2, j] = _correlation(y, sd, baseline, sd_baseline)
        table[3, j] = _symmetry(ordered[j], scale)
        table[4, j], table[5, j] = sd_baseline / sd, sd_rotation / sd
        table[6, j] = abs(sd_baseline - sd_rotation) / sd
        if j == 0:
            table[0, j] = 1.0
        elif 1 - table[1, 0] > 1e-12:
            table[0, j] = (1 - table[1, j]) / (1 - table[1, 0])
    return table
