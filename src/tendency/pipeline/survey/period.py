"""The common period, over which stations with different records can be compared."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from tendency.method.inputs import Floats

COVERAGE = 80  # per cent of the period's years must be complete, and so must its first and last
ALIVE = 0.1  # a network ends in the last year with this share of its most stations, and with two
LONGEST = 300  # years: more add nothing, so that one very long record does not decide
LATE = 3  # the default period ends in one of so many last years, as the very last may be incomplete
NORMAL = 30  # years: it is no shorter, if that share of its last year's stations cover so many


def shortfall(years: Floats, first: int, last: int) -> str:
    """Why a station with these complete years does not cover the period; empty if it does."""
    start, stop = years.searchsorted((first, last + 1)).tolist()
    count, length = stop - start, last - first + 1
    if 100 * count < COVERAGE * length:
        return f"only {count} of the {length} years {'is' if count == 1 else 'are'} complete"
    for year, found in ((first, years[start]), (last, years[stop - 1])):
        if found != year:
            return f"{year} is missing or incomplete"
    return ""


def common_period(stations: Sequence[Floats]) -> tuple[int, int] | None:
    """Of the periods up to the network's end, that with the most (stations covering it)² × length.

    Each station is given by its complete years. The square keeps a few long records from choosing
    a period that leaves out all the others.
    """
    if not sum(map(len, stations)):
        return None
    every = np.concatenate(stations, dtype=np.int32, casting="unsafe")
    owner = np.repeat(np.arange(len(stations), dtype=np.int32), [len(own) for own in stations])
    earliest = int(every.min())
    counts = np.bincount(every - earliest)
    alive = np.flatnonzero(counts >= max(ALIVE * counts.max(), min(counts.max(), 2))) + earliest
    best = (False, 0, 0, 0)
    for tried, last in enumerate(alive[::-1].tolist()):
        if tried >= LATE and best[1]:
            break
        ends = np.full(len(stations), -1)
        ends[owner[every == last]] = np.flatnonzero(every == last)
        at = np.flatnonzero((every < last) & (ends[owner] >= 0))
        enough = 100 * (ends[owner[at]] - at + 1) >= COVERAGE * (last - every[at] + 1)
        firsts, covering = np.unique(every[at[enough]], return_counts=True)
        for first, count in zip(firsts.tolist(), covering.tolist(), strict=True):
            long = last - first + 1 >= NORMAL and count >= ALIVE * counts[last - earliest]
            best = max(best, (long, count**2 * min(last - first, LONGEST), last, first))
    return (best[3], best[2]) if best[1] else None
