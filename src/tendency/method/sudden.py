"""Where a series may jump or bend sharply. These are proposals, which the trend model weighs.

Each row holds its n values first, and NaN after them.
"""

from __future__ import annotations

import numpy as np

from tendency.method.compiled import INDICES, MATRIX, OUT, compiled
from tendency.method.inputs import Floats
from tendency.method.padded import (
    moving_sum,
    picked,
    ranked,
    running,
    steps_to,
)
from tendency.method.rows import Integers

MOST = 6  # jumps in a record
EDGE = 7.0  # median rises, or 4.7 SDs: more than chance gives in a record
BUMP = 6.0  # median bumps, or 4 SDs
WIDTHS = np.array([2, 3, 5, 8, 12, 18, 27, 40])


def edges(y: Floats, n: Integers, reach: Integers) -> np.ndarray:
    """Where the mean of `reach` values jumps plainly. A node starts there, so as not to blur it."""
    sums, at = running(y)[:, :-1], np.arange(y.shape[1])
    inside = (at >= reach[:, None]) & (at < (n - reach)[:, None])
    before, after = (picked(sums, (at + way * reach[:, None]) * inside) for way in (-1, 1))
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
    found, widths = np.zeros(y.shape), WIDTHS[y.shape[1] >= 8 * WIDTHS]
    if not len(widths):
        return found
    bumps = np.full((len(y) * len(widths), y.shape[1]), np.nan)
    _bumps(running(y), widths, bumps)
    usual = ranked(bumps, (n[:, None] - 3 * widths).ravel() // 2)
    usual[(usual < 1e-9) | (8 * widths > n[:, None]).ravel()] = np.inf
    plain = bumps > BUMP * usual[:, None]
    if not plain.any():
        return found
    hits = np.flatnonzero(plain.any(axis=1))
    rows, reach = hits // len(widths), widths[hits % len(widths)]
    need = moving_sum(np.where(plain[hits], bumps[hits] ** 2, 0), reach) / reach[:, None] ** 4
    noise = ranked(np.abs(steps_to(y[rows])), n[rows] // 2)[:, None] ** 2 + 1e-18
    np.maximum.at(found, rows, np.where(np.isnan(y[rows]), 0, np.minimum(need / noise, 1e6)))
    return found


@compiled(MATRIX, INDICES, OUT, _nrt=False)
def _bumps(sums: Floats, widths: Integers, out: Floats) -> None:
    """From running sums, the bumps' sizes. `out` has a row for each series and width."""
    for at in range(len(out)):
        row, w = at // len(widths), widths[at % len(widths)]
        for i in range(sums.shape[1] - 3 * w):
            inner = sums[row, i + 2 * w] - sums[row, i + w]
            out[at, i + 3 * w // 2] = abs(3 * inner - sums[row, i + 3 * w] + sums[row, i]) / (2 * w)
