"""Means over months, seasons and years, with named rules for missing data. No gap is filled."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from tendency.errors import InputError
from tendency.records.options import MONTHS
from tendency.records.record import Record

MISSING_DAYS, MISSING_IN_A_ROW = 11, 5  # WMO-No. 1203: a month with as many is missing
LONG_GAP = 3  # a gap is long if it is more than this many of the record's usual steps
NEARBY = 9  # steps on each side of a gap, which give the usual step there
VISIBLE = 0.02  # of the record's span
YEAR = tuple(range(1, 13))


def years_of(times: NDArray[Any]) -> NDArray[np.int64]:
    return times.astype("datetime64[Y]").astype(np.int64) + 1970


def resample(record: Record, cadence: str) -> Record:
    """The record as daily, monthly or annual means; never finer than it is."""
    order = ("daily", "monthly", "annual")
    if record.cadence == "index":
        raise InputError(f"it has no dates, so it has no {cadence} means: add a date column")
    if order.index(cadence) < order.index(record.cadence):
        raise InputError(f"its values are {record.cadence}, not {cadence}: leave that option out")
    if record.cadence == "daily" and cadence != "daily":
        record = _monthly(record)
    if record.cadence == "monthly" and cadence == "annual":
        record = yearly(record, YEAR)
    return record


def _monthly(record: Record) -> Record:
    months, first, which, days = np.unique(
        record.times.astype("datetime64[M]"),
        return_index=True,
        return_inverse=True,
        return_counts=True,
    )
    start, stop = (edge.astype("datetime64[D]").astype(np.int64) for edge in (months, months + 1))
    day = record.times.astype(np.int64)
    missing_before = day - np.maximum(np.r_[start[:1] - 1, day[:-1]], start[which] - 1) - 1
    missing_after = stop - 1 - day[first + days - 1]
    run = np.maximum(np.maximum.reduceat(missing_before, first), missing_after)
    usable = (stop - start - days < MISSING_DAYS) & (run < MISSING_IN_A_ROW)
    note = (
        f"Days became monthly means by the WMO rule: a month is missing with {MISSING_DAYS} or "
        f"more missing days, or {MISSING_IN_A_ROW} in a row. {_dropped(months[~usable], 'month')}"
    )
    means = np.bincount(which, record.values) / days
    return record.noted(note, values=means[usable], times=months[usable])


def yearly(record: Record, months: tuple[int, ...]) -> Record:
    """Of a monthly record, one value a year: the plain mean of a run of months that are all there.

    A season that crosses the new year, such as DJF, belongs to the year in which it ends.
    """
    year, month = np.divmod(record.times.astype(np.int64), 12)
    year += month + 1 > months[-1]
    inside = (month + 1 - months[0]) % 12 < len(months)
    years, which, counts = np.unique(year[inside], return_inverse=True, return_counts=True)
    means = np.bincount(which, record.values[inside]) / counts
    times, whole = years.astype("datetime64[Y]"), counts == len(months)
    if len(months) == 1:
        note = f"Only {MONTHS[months[0] - 1]} was taken, one value a year."
    else:
        span = f"{MONTHS[months[0] - 1]} to {MONTHS[months[-1] - 1]}"
        dated = ", dated by the year in which it ends" if months[0] > months[-1] else ""
        note = (
            f"Each value is the mean of {span}{dated}, and needs all {len(months)} months. "
            + _dropped(times[~whole], "year")
        )
    return record.noted(note, values=means[whole], times=times[whole])


def _dropped(times: NDArray[Any], kind: str) -> str:
    if not len(times):
        return f"No {kind} was dropped for that."
    listed = ", ".join(np.datetime_as_string(times[:8])) + (" and more" if len(times) > 8 else "")
    count = (
        f"1 incomplete {kind} was" if len(times) == 1 else f"{len(times)} incomplete {kind}s were"
    )
    return f"{count} dropped: {listed}."


def long_gaps(record: Record) -> NDArray[np.int64]:
    """The positions of the values after which a long gap opens, and a drawn line breaks.

    A step is compared with the usual steps on both sides, since sampling may thin out, as it does
    down an ice core. Among uneven times, a gap must also take up a visible share of the record.
    """
    steps = np.diff(record.steps)
    if not len(steps):
        return np.empty(0, np.int64)
    long = np.flatnonzero(steps > LONG_GAP * np.quantile(steps, 0.5, method="lower"))
    if record.cadence == "index" and (steps == steps.min()).mean() < 0.5:
        long = long[steps[long] > VISIBLE * steps.sum()]
    padded = np.pad(steps, NEARBY, mode="reflect")
    around = np.lib.stride_tricks.sliding_window_view(padded, NEARBY)
    before, after = (np.median(around[long + shift], axis=1) for shift in (0, NEARBY + 1))
    return long[steps[long] > LONG_GAP * np.maximum(before, after)]
