"""The area-weighted mean of a field whose mask may change in time.

A plain mean would warm when cold cells drop out. So the values are fitted as y(cell, t) =
a(cell, season) + m(t) by area-weighted least squares, with the weighted mean of a at zero. With a
fixed mask, m is the plain weighted mean. The normal equations are sums over cells, so blocks add.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tendency.records.days import first_days
from tendency.records.stack import Stack

Floats = NDArray[np.float64]
_MOST_COEFFICIENTS = 10_000_000  # of the normal equations: 80 MB


def seasons(stack: Stack) -> NDArray[np.intp] | None:
    """A row of steps for each time of the year, padded with −1. None for a plain mean.

    Anomalies share their base already, and the plain mean is the custom for them.
    """
    if stack.variable.endswith("anomaly"):
        return None
    key = np.zeros(len(stack), dtype=np.int64)
    if stack.cadence in ("daily", "monthly"):
        key = 32 * (stack.months % 12)
    if stack.cadence == "daily":
        key += stack.steps - first_days(stack.months, stack.calendar)
    _, which, counts = np.unique(key, return_inverse=True, return_counts=True)
    if len(counts) * counts.max() ** 2 > _MOST_COEFFICIENTS:
        return None
    table = np.full((len(counts), counts.max()), -1)
    table[np.arange(counts.max()) < counts[:, None]] = np.argsort(which, kind="stable")
    return table


@dataclass
class Sums:
    """Over some cells, with w a cell's area, k its count in a season, and ȳ its mean there."""

    area: Any  # Σ w at each step
    total: Any  # Σ w y
    cells: int
    constant: int = 0  # of them, those whose values never change
    whole: Any = 0.0  # by season, Σ w and Σ w ȳ of the cells that have every step
    gappy: Any = 0.0  # the same of the others
    seen: Any = 0.0  # by season and step, Σ w / k and Σ w ȳ of those others
    pairs: Any = 0.0  # by season and two steps, Σ w / k of those that have both

    def __add__(self, other: Sums) -> Sums:
        return Sums(**{name: value + getattr(other, name) for name, value in vars(self).items()})

    @classmethod
    def of(cls, stack: Floats, weights: Floats, table: NDArray[np.intp] | None) -> Sums:
        there = ~np.isnan(stack)
        filled = there.any(axis=1)
        used = filled & (weights > 0)
        there, weights = there[used], weights[used]
        values = np.where(there, stack[used], 0.0)
        sums = cls(weights @ there, weights @ values, int(filled.sum()))
        lowest, highest = np.fmin.reduce(stack, axis=1), np.fmax.reduce(stack, axis=1)
        sums.constant = int(np.count_nonzero((lowest == highest)[used] & (there.sum(axis=1) > 2)))
        if table is None:
            return sums
        real = table >= 0
        mask = (there[:, table] & real).transpose(1, 0, 2)  # season, cell, step
        counts = mask.sum(axis=2)
        means = (values[:, table] * real).sum(axis=2).T / np.maximum(counts, 1)
        full = counts == real.sum(axis=1, keepdims=True)
        whole, gappy = weights * full, weights * (~full & (counts > 0))
        sums.whole, sums.gappy = (np.array([w, w * means]).sum(axis=2) for w in (whole, gappy))
        if gappy.any():
            shares = gappy / np.maximum(counts, 1)
            sums.seen = (np.array([shares, gappy * means])[:, :, None, :] @ mask)[:, :, 0]
            sums.pairs = (mask * shares[:, :, None]).transpose(0, 2, 1) @ mask
        return sums

    @property
    def changing(self) -> bool:
        """Whether some cells are missing at steps at which others are not."""
        area = self.area[self.area > 0]
        return bool(len(area) and np.ptp(area) > 1e-9 * area.max())

    def mean(self, table: NDArray[np.intp] | None) -> Floats:
        mean = self.total / np.where(self.area > 0, self.area, np.nan)
        if table is None or not self.changing or not np.ndim(self.pairs):
            return mean
        for season, row in enumerate(table):
            kept = (row >= 0) & (self.area[row] > 0)
            if not kept.any():
                continue
            steps, (area, level) = row[kept], self.whole[:, season] + self.gappy[:, season]
            even = self.whole[0, season] / kept.sum()
            shares = self.seen[0, season, kept] + even
            matrix = np.diag(self.area[steps]) - self.pairs[season][np.ix_(kept, kept)] - even
            right = self.total[steps] - self.seen[1, season, kept] - self.whole[1, season]
            # The last terms fix the mean of a. Where the cells never overlap, the smallest
            # departure from the plain mean is taken.
            matrix += np.outer(shares, shares) / area
            right += shares * level / area - matrix @ mean[steps]
            mean[steps] += np.linalg.lstsq(matrix, right, rcond=1e-10)[0]
        return mean
