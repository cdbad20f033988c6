"""A plain method to compare with: segment against the others' mean, fit jointly, and repeat."""

from __future__ import annotations

import numpy as np

from tendency.method.breaks.kernel import partition


def adjust(raw: np.ndarray, per_year: int) -> np.ndarray:
    """Stations × steps, adjusted year by year."""
    there = ~np.isnan(raw.reshape(len(raw), -1, per_year).mean(2))
    years = np.nan_to_num(raw.reshape(len(raw), -1, per_year).mean(2))
    segments = np.arange(len(raw))[:, None] + 0 * there
    levels = _levels(years, there, segments)
    for _ in range(5):
        level = there * (years - levels)
        others = there.sum(0) - there
        for i, own in enumerate(there & (others > 0)):
            d = years[i, own] - (level.sum(0) - level[i])[own] / others[i, own]
            variance = np.pi / 4 * np.abs(np.diff(d)).mean() ** 2
            sums = np.append(0, d.cumsum()), np.arange(len(d) + 1.0)
            edges = partition(*sums, 1, 3 * np.log(len(d)) * variance)
            starts = np.flatnonzero(own)[edges[1:-1]]
            segments[i] = 1000 * i + np.searchsorted(starts, np.arange(len(own)), "right")
        levels = _levels(years, there, segments)
    return raw - levels.repeat(per_year, 1)


def _levels(years: np.ndarray, there: np.ndarray, segments: np.ndarray) -> np.ndarray:
    """Least squares for value = the year's climate + the segment's level."""
    numbers = np.unique(segments, return_inverse=True)[1].reshape(segments.shape)
    held = np.zeros((numbers.max() + 1, years.shape[1]))
    held[numbers[there], there.nonzero()[1]] = 1
    counts = np.maximum(there.sum(0), 1)
    normal = np.diag(held.sum(1) + 1e-9) - (held / counts) @ held.T
    rest = (years - (there * years).sum(0) / counts)[there]
    return np.linalg.solve(normal, np.bincount(numbers[there], rest, len(held)))[numbers]
