"""Where a series may jump or bend sharply. These are proposals, which the trend model weighs.

Each row holds its n values first, and NaN after them.
"""

from __future__ import annotations

import numpy as np

from tendency.method.inputs import Floats
from tendency.method.padded import moving_sum, ranked
from tendency.method.rows import Integers

MOST = 6  # jumps in a record
EDGE = 7.0  # median rises, or 4.7 SDs: more than chance gives in a record
BUMP = 6.0  # median bumps, or 4 SDs
WIDTHS = (2, 3, 5, 8, 12, 18, 27, 40)


def edges(y: Floats, n: Integers, reach: Integers) -> np.ndarray:
    """Where the mean of `reach` values jumps plainly. A node starts there, so as not to blur it."""
    sums, at = np.cumsum(y, axis=1) - np.nan_to_num(y), np.arange(y.shape[1])
    inside = (at >= reach[:, None]) & (at < (n - reach)[:, None])
    before, after = (
        np.take_along_axis(sums, (at + way * reach[:, None]) * inside, 1) for way in (-1, 1)
    )
    rises = np.where(inside, np.abs(after - 2 * sums + before), np.nan)
    plain = rises > EDGE * ranked(rises, inside.sum(axis=1) // 2)[:, None] + 1e-9
    found = np.zeros(y.shape, bool)
    for row in np.flatnonzero(plain.any(axis=1)):
        left = np.where(plain[row], rises[row], 0)
        for _ in range(MOST):
            if left[top := left.argmax()] > 0:
                found[row, top], left[max(top - reach[row], 0) : top + reach[row]] = True, 0
    return found


def bends(y: Floats, n: Integers) -> Floats:
    """The roughness that a trend needs to follow each plain bump, in variances of the noise.

    A bump is the mean of some values, less that of as many on either side.
    """
    found, sums = np.zeros_like(y), np.zeros((len(y), y.shape[1] + 1))
    np.cumsum(y, axis=1, out=sums[:, 1:])
    for width in WIDTHS:
        if 8 * width > y.shape[1]:
            break
        means = (sums[:, width:] - sums[:, :-width]) / width
        bumps = np.abs(
            means[:, width:-width] - (means[:, : -2 * width] + means[:, 2 * width :]) / 2
        )
        usual = ranked(bumps, (n - 3 * width) // 2)
        plain = (bumps > BUMP * usual[:, None]) & ((usual > 1e-9) & (8 * width <= n))[:, None]
        rows = np.flatnonzero(plain.any(axis=1))
        if len(rows):
            need, start = np.zeros((len(rows), y.shape[1])), 3 * width // 2
            need[:, start : start + bumps.shape[1]] = np.where(plain, bumps**2, 0)[rows]
            need = moving_sum(need, np.full(len(rows), width)) / width**4
            found[rows] = np.maximum(found[rows], need)
    noise = ranked(np.abs(np.diff(y, append=np.nan)), n // 2)[:, None] ** 2 + 1e-18
    return np.where(np.isnan(y) | (found <= 0), 0, np.minimum(found / noise, 1e6))
