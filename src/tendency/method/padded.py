"""Sums and ranks for rows that hold their n values first, and NaN after them.

NumPy's own `nan_to_num`, `nansum`, `diff` and `take_along_axis` spend longer on their arguments
than on a century of values, so they have plain forms here.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from tendency.method.compiled import INDICES, MATRIX, OUT, compiled
from tendency.method.inputs import Floats
from tendency.method.rows import Integers


def filled(values: Floats, fill: float = 0.0) -> Floats:
    """With a number in place of each NaN."""
    return np.where(np.isnan(values), fill, values)


def steps_to(values: Floats) -> Floats:
    """Each value less the one before, and NaN for the first."""
    found = np.empty(values.shape)
    found[:, 0], found[:, 1:] = np.nan, values[:, 1:] - values[:, :-1]
    return found


def picked(values: Any, at: Integers) -> Any:
    """From each row, the entries at that row's positions."""
    return values.take(at + values.shape[1] * np.arange(len(values))[:, None])


def ranked(values: Floats, ranks: Integers) -> Floats:
    """Each row's value of this rank, from 0 for the smallest. NaN counts as the largest."""
    values = values.copy()
    values.sort(axis=1)
    return values[np.arange(len(values)), np.maximum(ranks, 0)]


def totals(labels: Integers, values: Floats, size: int) -> Floats:
    """By row, the sum of the values with each label."""
    flat = labels + size * np.arange(len(labels))[:, None]
    sums = np.bincount(flat.ravel(), values.ravel(), size * len(labels))
    return np.asarray(sums, float).reshape(-1, size)


def line(y: Floats, t: Floats, n: Integers) -> tuple[Floats, Floats]:
    """The least-squares line at the times t, and its slope."""
    found, slope = np.empty(y.shape), np.empty((1, len(y)))
    _line(y, t, n, found, slope)
    return found, slope[0]


@compiled(MATRIX, MATRIX, INDICES, OUT, OUT, _nrt=False)
def _line(y: Floats, t: Floats, n: Integers, out: Floats, slopes: Floats) -> None:
    for row in range(len(y)):
        middle, mean, cross, spread = 0.0, 0.0, 0.0, 1e-300
        for i in range(n[row]):
            middle, mean = middle + t[row, i], mean + y[row, i]
        middle, mean = middle / n[row], mean / n[row]
        for i in range(n[row]):
            x = t[row, i] - middle
            cross, spread = cross + x * y[row, i], spread + x * x
        slope = slopes[0, row] = cross / spread
        for i in range(y.shape[1]):
            out[row, i] = mean + slope * (t[row, i] - middle) if i < n[row] else mean


def running(values: Floats) -> Floats:
    """The sum of the values before each position, and of all."""
    sums = np.zeros((len(values), values.shape[1] + 1))
    values.cumsum(axis=1, out=sums[:, 1:])
    return sums


def moving_sum(values: Floats, reach: Integers) -> Floats:
    """The sum within each row's `reach` on either side."""
    sums, at = running(values), np.arange(values.shape[1])
    high, low = np.minimum(at + 1 + reach[:, None], len(at)), np.maximum(at - reach[:, None], 0)
    return np.asarray(picked(sums, high) - picked(sums, low))
