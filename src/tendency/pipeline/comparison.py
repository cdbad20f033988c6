"""What a new release does to a series. Both releases are analysed with today's settings."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tendency.method.inputs import Floats
from tendency.method.selection import fit
from tendency.pipeline.estimates import of_record
from tendency.pipeline.settings import Series
from tendency.provenance import provenance
from tendency.records.cleaning import clean
from tendency.records.options import Cleaning
from tendency.records.record import Record

_SAME = 1e-9  # of the record's range: what a conversion or a mean may add by rounding


@dataclass(frozen=True)
class Outline:
    """A cleaned record, its tendency, and the numbers that people quote."""

    record: Record
    level: int
    tendency: Floats
    estimates: dict[str, float]


@dataclass(frozen=True)
class Difference:
    """After less before, at the times that both have."""

    times: NDArray[Any]
    steps: Floats

    @property
    def count(self) -> int:
        return int(np.count_nonzero(self.steps))

    @property
    def rms(self) -> float:
        return float(np.sqrt(np.mean(self.steps**2)))

    @property
    def largest(self) -> int:
        """The position of the largest step."""
        return int(np.abs(self.steps).argmax())


@dataclass(frozen=True)
class Change:
    """The fields after `provenance` are None where the two cannot be set side by side."""

    before: Outline
    after: Outline
    provenance: dict[str, Any]
    added: NDArray[Any] | None = None
    removed: NDArray[Any] | None = None
    values: Difference | None = None  # as published
    analysed: Difference | None = None  # after taking anomalies
    tendency: Difference | None = None


def compare(before: Record, after: Record, series: Series) -> Change:
    """Compare two records as read. Raises InputError if either cannot be analysed."""
    cleaning = series.part(Cleaning)
    old, new = (_outline(clean(record, cleaning), series) for record in (before, after))
    inputs = {"before": before.origin["sha256"], "after": after.origin["sha256"]}
    trace = provenance(inputs, series.model_dump(exclude_none=True))
    if (old.record.cadence, old.record.unit) != (new.record.cadence, new.record.unit):
        return Change(old, new, trace)

    # A normal moves with every revision, so revisions are counted before it is subtracted.
    absolute = cleaning.model_copy(update={"anomalies": "none", "base": None})
    was, now = clean(before, absolute), clean(after, absolute)
    return Change(
        old,
        new,
        trace,
        added=np.setdiff1d(now.times, was.times),
        removed=np.setdiff1d(was.times, now.times),
        values=_difference(was, was.values, now, now.values),
        analysed=_difference(old.record, old.record.values, new.record, new.record.values),
        tendency=_difference(old.record, old.tendency, new.record, new.tendency),
    )


def _outline(record: Record, series: Series) -> Outline:
    y, t = record.values, record.steps
    chosen = fit(y, t, series.boundary, series.rule, series.level, seed=series.seed)
    return Outline(record, chosen.level, chosen.values, of_record(record, series)[1])


def _difference(old: Record, was: Floats, new: Record, now: Floats) -> Difference | None:
    times, i, j = np.intersect1d(old.times, new.times, return_indices=True)
    if not len(times):
        return None
    steps = now[j] - was[i]
    steps[np.abs(steps) <= _SAME * np.ptp(old.values)] = 0.0
    return Difference(times, steps)
