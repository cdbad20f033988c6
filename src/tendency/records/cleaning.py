"""From values as read to the series to analyse. Each step leaves a note."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tendency.errors import InputError
from tendency.records.aggregation import WORDS, at_cadence, sampling, yearly
from tendency.records.anomalies import anomalies
from tendency.records.calendar import long_gaps
from tendency.records.cf import as_stack
from tendency.records.options import Cleaning, base_years, season_months
from tendency.records.record import Caution, Record
from tendency.records.stack import Stack

USABLE_YEARS = 30
SHORTEST = 3  # fewer values have no extremum to work on
_SPARSE = 0.1  # a record is sparse if this share of its span is sampled less than daily


def clean(record: Record, options: Cleaning, *, note_gaps: bool = True) -> Record:
    """Choose the cadence or season, cut the period, and take anomalies."""
    try:
        cleaned = clean_stack(Stack.of(record), options).as_record(record)
        return _note_gaps(cleaned) if note_gaps else cleaned
    except InputError as error:
        name = record.origin.get("file") or record.name or "the record"
        raise InputError(f"{name}: {error}") from None


def clean_many(
    stack: NDArray[Any],
    times: Any,
    options: Cleaning,
    *,
    variable: str = "",
    unit: str = "",
    calendar: str = "",
) -> Stack:
    """`clean` for series × time with NaN gaps, from values in a CF unit and times of any calendar.

    `variable` is any text that names it. The cadence that `auto` chooses, the new times and the
    notes are those of a series without gaps, so they are the same for any part of a grid.
    """
    return clean_stack(as_stack(stack, times, variable, unit, calendar), options)


def clean_stack(stack: Stack, options: Cleaning) -> Stack:
    if stack.cadence == "index":
        if options.season or options.anomalies == "seasonal":
            raise InputError("it has no dates, so it has no seasons: leave that option out")
        if stack.years is None and {options.start, options.end, options.base} != {None}:
            raise InputError(
                "it has no dates, so a period or a base period cannot be chosen: "
                "add a date column, or leave those options out"
            )
    whole = _at_cadence(stack, options)
    series = _period(whole, options)
    if len(series) < SHORTEST:
        ends = stack.times if stack.plain_years is None else np.floor(stack.plain_years)
        first, last = (f"{end:.12g}" if stack.cadence == "index" else end for end in ends[[0, -1]])
        raise InputError(
            f"only {len(series)} usable values are left of {len(stack)} ({first} to {last}), "
            f"and {SHORTEST} are needed. {' '.join(series.notes[len(stack.notes) :])} "
            "Choose another period (--start, --end) or a finer --cadence."
        )
    kind = options.anomalies
    if kind == "auto":
        kind = "seasonal" if options.base or series.cadence in ("daily", "monthly") else "none"
    if kind == "none":
        return series
    if options.base:  # it may lie outside the period
        return anomalies(series, whole, base_years(options.base), kind)
    return anomalies(series, series, None, kind)


def _at_cadence(stack: Stack, options: Cleaning) -> Stack:
    if options.season:
        return yearly(at_cadence(stack, "monthly"), season_months(options.season))
    if options.cadence != "auto":
        return at_cadence(stack, options.cadence)
    if stack.cadence in ("annual", "index"):
        return stack
    monthly = at_cadence(stack, "monthly")
    if stack.cadence == "daily" and _is_sparse(stack):
        if 2 * len(monthly) < len(np.unique(stack.months)):
            why = "The values are used as they are, because most months have too few of them."
            return stack.noted(Caution(why))
        return monthly.noted(
            "Monthly values are used, because samples are not taken every day, and one thin month "
            "would cost a whole year. --cadence annual says otherwise."
        )
    annual = at_cadence(monthly, "annual")
    years, what = len(_period(annual, options)), WORDS[stack.quantity.aggregation][1]
    if years >= USABLE_YEARS:
        return annual.noted(f"Annual {what} are used, because {years} years are usable.")
    return monthly.noted(
        f"Monthly values are used, because annual {what} need {USABLE_YEARS} complete years and "
        f"there are {years}."
    )


def _is_sparse(stack: Stack) -> bool:
    days = sampling(stack)
    return bool(days[days > 1].sum() > _SPARSE * days.sum())


def _period(stack: Stack, options: Cleaning) -> Stack:
    if options.start is None and options.end is None:
        return stack
    start, end = options.start, options.end
    inside = stack.within(-np.inf if start is None else start, np.inf if end is None else end)
    note = (
        f"The period is {'the start' if start is None else start} to "
        f"{'the end' if end is None else end}{', in years CE' * (stack.cadence == 'index')}: "
        f"{np.count_nonzero(~inside)} values outside it were left out."
    )
    return stack.only(inside).noted(note)


def _note_gaps(record: Record) -> Record:
    gaps = long_gaps(record)
    notes = []
    if record.cadence != "index":
        missing = int((record.times[-1] - record.times[0]).astype(np.int64)) + 1 - len(record)
        if missing:
            notes.append(
                f"Of the {missing + len(record)} {record.cadence} values in the span, {missing} "
                f"{'is' if missing == 1 else 'are'} missing. Gaps are not filled: the ITD uses "
                "the true times."
            )
    if len(gaps):
        longest = np.sort(gaps[np.argsort(-np.diff(record.steps)[gaps], kind="stable")[:5]])
        pairs = (
            replace(record, values=record.values[i : i + 2], times=record.times[i : i + 2])
            for i in longest
        )
        listed = "; ".join("between {} and {}".format(*pair.labels) for pair in pairs)
        more = f"; and {len(gaps) - 5} shorter ones" if len(gaps) > 5 else ""
        notes.append(f"Long gaps: {listed}{more}.")
    return record.noted(*notes)
