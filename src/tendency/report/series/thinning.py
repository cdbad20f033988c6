"""Which values of a long record are drawn."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from tendency.records.calendar import long_gaps
from tendency.records.record import Record

MOST = 4000  # more than a figure has pixels across


def drawn(record: Record) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """The positions of the values to draw, and which of those a long gap follows.

    A long record keeps the lowest and highest value of each stretch, so its outline is unchanged.
    """
    n, gaps = len(record), long_gaps(record)
    if n <= MOST:
        return np.arange(n), gaps
    width = -(-2 * n // MOST)
    stretches = np.pad(record.values, (0, -n % width), "edge").reshape(-1, width)
    starts = np.arange(0, n, width)
    gaps = np.sort(gaps[np.argsort(-np.diff(record.steps)[gaps], kind="stable")[: MOST // 10]])
    kept = (starts + stretches.argmin(1), starts + stretches.argmax(1), gaps, gaps + 1, [0, n - 1])
    positions = np.unique(np.concatenate(kept))
    return positions, np.searchsorted(positions, gaps)
