"""Sums and ranks for rows that hold their n values first, and NaN after them."""

from __future__ import annotations

import numpy as np

from tendency.method.inputs import Floats
from tendency.method.rows import Integers


def ranked(values: Floats, ranks: Integers) -> Floats:
    """Each row's value of this rank, from 0 for the smallest. NaN counts as the largest."""
    return np.sort(values, axis=1)[np.arange(len(values)), ranks.clip(0, values.shape[1] - 1)]


def totals(labels: Integers, values: Floats, size: int) -> Floats:
    """By row, the sum of the values with each label."""
    flat = labels + size * np.arange(len(labels))[:, None]
    sums = np.bincount(flat.ravel(), values.ravel(), size * len(labels))
    return np.asarray(sums, float).reshape(-1, size)


def line(y: Floats, t: Floats, n: Integers) -> tuple[Floats, Floats]:
    """The least-squares line at the times t, and its slope."""
    x = np.nan_to_num(t - (np.nansum(t, axis=1) / n)[:, None])
    slope = np.nansum(x * y, axis=1) / ((x * x).sum(axis=1) + 1e-300)
    return (np.nansum(y, axis=1) / n)[:, None] + slope[:, None] * x, slope


def moving_sum(values: Floats, reach: Integers) -> Floats:
    """The sum within each row's `reach` on either side."""
    sums = np.zeros((len(values), values.shape[1] + 1))
    np.cumsum(values, axis=1, out=sums[:, 1:])
    at, rows = np.arange(values.shape[1]), np.arange(len(values))[:, None]
    high = np.minimum(at + reach[:, None] + 1, values.shape[1])
    return np.asarray(sums[rows, high] - sums[rows, np.maximum(at - reach[:, None], 0)])
