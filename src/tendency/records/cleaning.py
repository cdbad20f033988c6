"""From a record as read to the series to analyse. Each step leaves a note."""

from __future__ import annotations

import numpy as np

from tendency.errors import InputError
from tendency.records.anomalies import anomalies
from tendency.records.calendar import long_gaps, resample, yearly, years_of
from tendency.records.options import Cleaning, base_years, season_months
from tendency.records.record import Record

USABLE_YEARS = 30
SHORTEST = 3  # fewer values have no extremum to work on


def clean(record: Record, options: Cleaning) -> Record:
    """Choose the cadence or season, cut the period, and take anomalies."""
    try:
        return _note_gaps(_clean(record, options))
    except InputError as error:
        name = record.origin.get("file") or record.name or "the record"
        raise InputError(f"{name}: {error}") from None


def _clean(record: Record, options: Cleaning) -> Record:
    if record.cadence == "index":
        dated = (options.start, options.end, options.season, options.base)
        if any(option is not None for option in dated) or options.anomalies == "seasonal":
            raise InputError(
                "it has no dates, so a period, a season or a base period cannot be chosen: "
                "add a date column, or leave those options out"
            )
    whole = _at_cadence(record, options)
    series = _period(whole, options)
    if len(series) < SHORTEST:
        labels, steps = record.labels, " ".join(series.notes[len(record.notes) :])
        raise InputError(
            f"only {len(series)} usable values are left of {len(record)} ({labels[0]} to "
            f"{labels[-1]}), and {SHORTEST} are needed. {steps} "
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


def _at_cadence(record: Record, options: Cleaning) -> Record:
    if options.season:
        return yearly(resample(record, "monthly"), season_months(options.season))
    if options.cadence != "auto":
        return resample(record, options.cadence)
    if record.cadence in ("annual", "index"):
        return record
    monthly = resample(record, "monthly")
    annual = resample(monthly, "annual")
    years = len(_period(annual, options))
    if years >= USABLE_YEARS:
        return annual.noted(f"Annual means are used, because {years} years are usable.")
    return monthly.noted(
        f"Monthly values are used, because annual means need {USABLE_YEARS} complete years and "
        f"there are {years}."
    )


def _period(record: Record, options: Cleaning) -> Record:
    if options.start is None and options.end is None:
        return record
    years = years_of(record.times)
    first = -np.inf if options.start is None else options.start
    last = np.inf if options.end is None else options.end
    inside = (years >= first) & (years <= last)
    note = (
        f"The period is {options.start or 'the start'} to {options.end or 'the end'}: "
        f"{np.count_nonzero(~inside)} values outside it were left out."
    )
    return record.noted(note, values=record.values[inside], times=record.times[inside])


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
        times = record.times
        listed = "; ".join(f"between {times[i]} and {times[i + 1]}" for i in longest)
        more = f"; and {len(gaps) - 5} shorter ones" if len(gaps) > 5 else ""
        notes.append(f"Long gaps: {listed}{more}.")
    return record.noted(*notes)
