"""Which months have enough days, in daily series and in those that are sampled less often."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

Integers = NDArray[np.int64]
REGULAR = 10  # so many equal steps in a row are a schedule, not chance gaps


def intervals(rows: Integers, days: Integers) -> Integers:
    """The days between samples at each value, given its series and its day, sorted by both.

    That is 1 if most steps are, and otherwise their upper quartile, which allows for uneven ones.
    Where a longer step is kept to for a while, it is that step.
    """
    inside = rows[1:] == rows[:-1]
    steps = np.where(inside, np.diff(days), 0)
    if not inside.any():
        return np.ones_like(days)
    owners = rows[1:][inside]
    ordered = steps[inside][np.lexsort((steps[inside], owners))]
    counts = np.bincount(owners, minlength=rows[-1] + 1)
    first = np.cumsum(counts) - counts
    median, quartile = (ordered[first + (counts - 1) * k // 4] for k in (2, 3))
    usual = np.where((counts >= REGULAR) & (median > 1), quartile, 1)
    run = np.cumsum(np.r_[0, steps[1:] != steps[:-1]])
    regular = np.where(np.bincount(run)[run] >= REGULAR, steps, 1)
    return np.maximum(usual[rows], np.maximum(np.r_[1, regular], np.r_[regular, 1]))


def complete_months(
    there: NDArray[np.bool_], days: Integers, edges: Integers, limits: tuple[int, int]
) -> NDArray[np.bool_]:
    """Series × month: whether fewer days are missing than `limits` says, in all and in a row.

    `there` is series × day, and `edges` holds each month's first day and the day after the last.
    Where samples are k days apart, a day is missing only if it is k or more days from a sample.
    Where no day may be missing, as for a total, no sample stands for another day.
    """
    # The cells of a grid have few patterns of gaps among them.
    packed = np.ascontiguousarray(np.packbits(there, axis=1))
    keys = packed.view(f"V{packed.shape[1]}").ravel()
    _, first, pattern = np.unique(keys, return_index=True, return_inverse=True)
    rows, columns = np.nonzero(there[first])
    at, starts, span = days[columns] - edges[0], edges[:-1] - edges[0], edges[-1] - edges[0]
    reach = intervals(rows, at) - 1 if limits[0] > 1 else 0
    opens, closes = (
        np.bincount(rows * (span + 1) + np.clip(day, 0, span), minlength=len(first) * (span + 1))
        for day in (at - reach, at + reach + 1)
    )
    covered = np.cumsum(opens - closes).reshape(len(first), -1)[:, :-1] > 0
    day = np.arange(span)
    last_covered = np.where(covered, day, np.repeat(starts, np.diff(edges)) - 1)
    in_a_row = np.maximum.reduceat(
        day - np.maximum.accumulate(last_covered, axis=1), starts, axis=1
    )
    missing = np.add.reduceat(~covered, starts, axis=1, dtype=np.int64)
    return ((missing < limits[0]) & (in_a_row < limits[1]))[pattern]
