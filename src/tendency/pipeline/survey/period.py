"""The common period, over which stations with different records can be compared."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from tendency.method.inputs import Floats

COVERAGE = 80  # per cent of the period's years must be complete, and so must its first and last
_CANDIDATES = 300  # so that one very long record does not make the search slow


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


def changes(annual: Floats, first: int, last: int) -> list[float]:
    """For each curve, its mean in the last year less that in the first. Row 0 has the years."""
    start, stop = annual[0].searchsorted((first, last)).tolist()
    return list((annual[1:, stop] - annual[1:, start]).tolist())


def common_period(stations: Sequence[Floats]) -> tuple[int, int] | None:
    """The period with the most (stations that cover it)² × (last − first year).

    The square keeps a few long records from choosing a period that leaves out all the others.
    """
    if not sum(map(len, stations)):
        return None
    every = np.concatenate(stations, dtype=np.int32, casting="unsafe")
    earliest = int(every.min())
    counts = np.bincount(every - earliest)
    most = np.argsort(counts, kind="stable")[-min(_CANDIDATES, int((counts > 0).sum())) :]
    years = np.sort(most) + earliest
    column = np.full(len(counts), -1)
    column[years - earliest] = np.arange(len(years))

    # A station's k-th complete year has the rank k. Zero stands for a year that it lacks.
    rank = np.zeros((len(stations), len(years) + 1), np.int16)
    for ranks, own in zip(rank, stations, strict=True):
        ranks[column[own.astype(np.intp) - earliest]] = np.arange(1, len(own) + 1)
    best = (0, 0, 0)
    for k, first in enumerate(years[:-1].tolist()):
        having, lasts = rank[rank[:, k] > 0, k:-1], years[k + 1 :]
        needed = -(-COVERAGE * (lasts - first + 1) // 100)
        covering = (having[:, 1:] - having[:, :1] >= (needed - 1).astype(np.int16)).sum(axis=0)
        scores = covering**2 * (lasts - first)
        best = max(best, *zip(scores.tolist(), lasts.tolist(), [first] * len(lasts), strict=True))
    return (best[2], best[1]) if best[0] else None
