"""The cadence that times show, whichever way they are written."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

Times = NDArray[Any]


def calendar(years: Any, months: Any, days: Any = None) -> tuple[Times, NDArray[np.bool_]]:
    """Months or days as datetime64, and which of them exist."""
    times = ((np.asarray(years, np.int64) - 1970) * 12 + months - 1).astype("M8[M]")
    exist = (years >= 1) & (years <= 9999) & (months >= 1) & (months <= 12)
    if days is None:
        return times, exist
    dates = times.astype("M8[D]") + (days - 1)
    return dates, exist & (dates.astype("M8[M]") == times)


def with_clock(days: Times, seconds: Any) -> Times:
    """24:00 closes the day that it is written on."""
    return days.astype("M8[s]") + np.minimum(seconds, 86_399)


def one_a_month(days: Times) -> bool:
    """Whether distinct days all mark their month alike: one day of it, its middle or its end."""
    months = days.astype("M8[M]")
    day = (days - months).astype(np.int64) + 1
    alike = np.ptp(day) == 0 or ((day >= 14) & (day <= 17)).all() or (day >= 28).all()
    return bool(len(days) > 1 and alike and (months[1:] > months[:-1]).all())


def native(times: Times, notes: list[str]) -> Times:
    """The times at the cadence that they show. Seconds remain if a day has several readings."""
    if times.dtype == "M8[s]":
        days = times.astype("M8[D]")
        if len(np.unique(times)) > len(np.unique(days)):
            return times
        times = days
    if times.dtype == "M8[D]":
        days = np.unique(times)
        day = (days - days.astype("M8[Y]")).astype(np.int64)
        if len(days) > 1 and np.ptp(day) <= 2 and len(np.unique(days.astype("M8[Y]"))) == len(days):
            notes.append(f"There is one date a year, such as {days[0]}: the values are annual.")
            return times.astype("M8[Y]")
        if one_a_month(days):
            notes.append(f"There is one date a month, such as {days[0]}: the values are monthly.")
            return times.astype("M8[M]")
    elif times.dtype == "M8[M]":
        months = np.unique(times)
        if len(months) > 1 and np.ptp(months.astype(np.int64) % 12) == 0:
            notes.append(f"There is one date a year, such as {months[0]}: the values are annual.")
            return times.astype("M8[Y]")
    return times


def decimal_years(years: NDArray[np.float64], stamp: str | None, notes: list[str]) -> Times:
    """Years, months or days if the steps show one of them; otherwise the numbers as they are.

    `stamp` is `start` or `end`, for numbers that fall on the border between two periods.
    """
    distinct = np.unique(years)
    if distinct[0] < 1 or distinct[-1] >= 10_000:
        return years
    whole = np.floor(years).astype(np.int64)
    part = years - whole
    if np.ptp(part) < 0.01 and len(np.unique(whole)) == len(distinct):
        return (whole - 1970 - (stamp == "end" and not part.any())).astype("M8[Y]")
    month = np.round(part * 100).astype(np.int64)
    if np.allclose(part * 100, month, atol=1e-6) and month.min() >= 1 and month.max() <= 12:
        notes.append(f"Times such as {years[0]:.2f} were read as year.month.")
        return calendar(whole, month)[0]
    step = np.median(np.diff(distinct))
    if 0.85 < step * 12 < 1.15 and (found := _periods(years * 12)):
        periods, on_border = found
        # Whole years stamped at each month's end run from 1/12 of a year to a round year.
        whole_years = periods.min() % 12 == 1 and periods.max() % 12 == 0
        at_end = on_border and (stamp == "end" or (stamp is None and whole_years))
        times = (periods - at_end - 1970 * 12).astype("M8[M]")
    elif 0.7 < step * 365 < 1.3:
        first = (whole - 1970).astype("M8[Y]").astype("M8[D]").astype(np.int64)
        length = (whole - 1969).astype("M8[Y]").astype("M8[D]").astype(np.int64) - first
        if found := _periods(first + part * length):
            periods, on_border = found
        elif found := _periods(part * 365):  # a calendar without 29 February
            day, on_border = found
            periods = first + day + ((length == 366) & (day >= 59))
        else:
            return years
        at_end = on_border and stamp == "end"
        times = (periods - at_end).astype("M8[D]")
    else:
        return years
    note = f"Decimal years became dates: {years[0]:.10g} is {times[0]}."
    if on_border:
        taken, other = ("end", "start") if at_end else ("start", "end")
        note += f" Each marks its period's {taken}; --date-format {other} says otherwise."
    notes.append(note)
    return times


def _periods(counts: NDArray[Any]) -> tuple[NDArray[np.int64], bool] | None:
    """The period of each count, and whether they lie on borders; None if they keep no phase."""
    phase = np.angle(np.exp(2j * np.pi * counts).mean()) / (2 * np.pi)
    on_border = bool(abs(phase) < 0.15)
    shifted = counts - (phase if on_border else phase % 1)
    periods = np.round(shifted)
    return (periods.astype(np.int64), on_border) if np.abs(shifted - periods).max() < 0.3 else None
