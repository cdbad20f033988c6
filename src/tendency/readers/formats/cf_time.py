"""A NetCDF time coordinate, in any CF calendar, as years, months, days or seconds."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tendency.errors import InputError
from tendency.readers import cadence
from tendency.records.record import Caution

_SPELLINGS = {
    "gregorian": "standard",
    **dict.fromkeys(("365", "365_day", "no_leap"), "noleap"),
    "360": "360_day",
    "366_day": "all_leap",
}
_AGE = re.compile(r"\bbp\b|before present|\bb2k\b|\bk(a|yr)\b|\bage\b", re.IGNORECASE)
_CURE = "give it units such as 'days since 1900-01-01'"
_LATE = (  # CESM stamps January with 1 February, and only the bounds tell
    "The times run from 1 February to 1 January, so each month may be stamped at its end. "
    "If so, set each time to the middle of its bounds first."
)


@dataclass(frozen=True)
class Clock:
    """Times in the file's order.

    `times` is datetime64 or plain numbers. Days of a model's calendar may not exist in ours, so
    they are cftime objects.
    """

    times: NDArray[Any]
    calendar: str = "standard"
    notes: list[str] = field(default_factory=list)
    age: str = ""  # if the numbers count back from the present, the words that say so
    years: bool = True  # false for a plain count

    def real_dates(self) -> tuple[cadence.Times, NDArray[np.bool_]]:
        """The times that our calendar has, and which those are."""
        if self.times.dtype.kind != "O":
            return self.times, np.ones(len(self.times), dtype=bool)
        year, month, day, second = parts(self.times)
        months = _months(year, month)
        days = months.astype("M8[D]") + (day - 1)
        exist = days.astype("M8[M]") == months
        return cadence.native(cadence.with_clock(days, second)[exist], []), exist


def calendar_of(stamps: NDArray[Any], attributes: Mapping[str, Any]) -> str:
    name = str(getattr(stamps[0], "calendar", "") or attributes.get("calendar") or "standard")
    return _SPELLINGS.get(name.strip().lower(), name.strip().lower())


def decode(
    stamps: NDArray[Any], attributes: Mapping[str, Any], name: str, bounds: Any = None
) -> NDArray[Any]:
    """Dates, if the stamps are dates or count from one; otherwise numbers.

    `bounds` has each step's start and end.
    """
    if not len(stamps):
        raise InputError(f"its time coordinate {name} is empty")
    if stamps.dtype.kind not in "fiu":
        return _as_dates(stamps, name)
    numbers = np.ma.filled(stamps.astype(np.float64), np.nan)
    if not (np.abs(numbers) < 1e19).all():
        raise InputError(f"its time coordinate {name} has missing values: remove them")
    units = str(attributes.get("units", ""))
    step, _, origin = (word.strip() for word in re.sub(" +", " ", units).partition(" since "))
    if not origin:
        return numbers
    if bounds is not None and np.shape(bounds) == (len(numbers), 2):
        # Some models stamp a month's mean with the first day of the next.
        middle = np.ma.filled(np.ma.asarray(bounds, np.float64), np.nan).mean(axis=1)
        widest = max(np.abs(np.diff(numbers)).max(initial=0), np.ptp(bounds, axis=1).max())
        if (np.abs(middle - numbers) <= widest).all():  # else they are blank or in other units
            numbers = middle
    if step.lower().startswith(("month", "year", "common_year")):
        return _counted(numbers * (1 if step.lower().startswith("month") else 12), origin)
    return _decoded(numbers, f"{step} since {origin}", calendar_of(stamps, attributes))


def clock_of(decoded: NDArray[Any], attributes: Mapping[str, Any], name: str) -> Clock:
    """What `decode` gave, at the cadence that it shows."""
    if decoded.dtype.kind != "f":
        return _of_dates(decoded, calendar_of(decoded, attributes))
    words = (name, attributes.get("units", ""), attributes.get("long_name", ""))
    return _of_numbers(decoded, " ".join(map(str, words)))


def parts(dates: NDArray[Any]) -> NDArray[np.int64]:
    """The year, month, day and second of the day, as four rows."""
    if dates.dtype.kind == "O":
        rows = [(t.year, t.month, t.day, 3600 * t.hour + 60 * t.minute + t.second) for t in dates]
        return np.array(rows).T
    months, days = dates.astype("M8[M]"), dates.astype("M8[D]")
    year, month = np.divmod(months.astype(np.int64), 12)
    day, second = (days - months).astype(np.int64), (dates.astype("M8[s]") - days).astype(np.int64)
    return np.array([year + 1970, month + 1, day + 1, second])


def _months(year: Any, month: Any) -> cadence.Times:
    return np.asarray(12 * (year - 1970) + month - 1).astype("M8[M]")


def _as_dates(stamps: NDArray[Any], name: str) -> NDArray[Any]:
    if hasattr(stamps[0], "calendar"):
        return stamps
    try:
        if stamps.dtype.kind == "m":
            raise ValueError
        texts = [getattr(t, "start_time", t) for t in stamps] if stamps.dtype == "O" else stamps
        if stamps.dtype.kind == "S":  # WRF writes 1979-01-01_06:00:00
            texts = [text.replace(b"_", b"T") for text in stamps]
        dates = np.array(texts, dtype="M8[s]")
    except (ValueError, TypeError):
        raise InputError(f"its time coordinate {name} holds no dates: {_CURE}") from None
    if np.isnat(dates).any():
        raise InputError(f"its time coordinate {name} has missing values: remove them")
    return dates


def _decoded(numbers: NDArray[np.float64], units: str, calendar: str) -> NDArray[Any]:
    import cftime

    try:
        zero = True if re.search("since 0+-", units) else None
        return np.asarray(cftime.num2date(numbers, units, calendar, has_year_zero=zero))
    except (ValueError, OverflowError, TypeError) as error:
        raise InputError(
            f"its times, in {units!r} of the calendar {calendar!r}, cannot be read ({error}): "
            f"{_CURE}, and a CF calendar"
        ) from None


def _counted(months: NDArray[np.float64], origin: str) -> cadence.Times:
    """Months since a date are taken as calendar months, which is what their writers mean."""
    start = re.match(r"(-?\d+)(?:-(\d+))?", origin)
    if not start:
        raise InputError(f"its times count from {origin!r}, which is no date: {_CURE}")
    month = int(start[2] or 1) + np.floor(months + 0.01).astype(np.int64)
    return _months(int(start[1]), month)


def _of_numbers(numbers: NDArray[np.float64], words: str) -> Clock:
    """Years, digits such as 19790131, ages, or else a plain count."""
    notes: list[str] = []
    if _AGE.search(words.replace("_", " ")):
        return Clock(numbers, age=words)
    whole = np.floor(numbers).astype(np.int64)
    for low, digits in ((1_00_00_00_0, whole), (1_00_00_0, 100 * whole + 1)):
        year, month, day = digits // 10_000, digits // 100 % 100, digits % 100
        dated = (month >= 1) & (month <= 12) & (day >= 1) & (day <= 31) & (year < 3000)
        if dated.all() and (whole.min() >= low or "%Y" in words):
            days = _months(year, month).astype("M8[D]") + (day - 1)
            seconds = np.round((numbers - whole) * 86_400).astype(np.int64)
            return _of_dates(cadence.with_clock(days, seconds), "standard")
    if re.search(r"year|\byr", words.lower()) or 800 < numbers.min() <= numbers.max() < 2500:
        return Clock(cadence.decimal_years(numbers, None, notes), notes=notes)
    notes.append("The times have no dates, so they are taken as plain numbers.")
    return Clock(numbers, notes=notes, years=False)


def _of_dates(dates: NDArray[Any], calendar: str) -> Clock:
    calendar = calendar.replace("proleptic_gregorian", "standard")
    notes = [] if calendar == "standard" else [f"The dates are those of the {calendar} calendar."]
    year, month, day, second = parts(dates)
    months = _months(year, month)
    position = months.astype(np.int64) + (day - 1 + second / 86_400) / 31  # in months
    steps = np.diff(np.unique(position))
    if len(steps) and steps.min() > 10.9:
        # Stamps that straddle the new year belong to the year that it begins.
        late = (month == 12) & (month == 1).any()
        notes.append(f"There is one date a year, such as {months[0]}: the values are annual.")
        return Clock((months + late.astype(int)).astype("M8[Y]"), calendar, notes)
    if len(steps) and steps.min() > 0.85:
        months = months + ((day > 25) & (day < 5).any()).astype(int)
        if len(np.unique(months)) == len(steps) + 1:
            notes.append(f"There is one date a month, such as {months[0]}: the values are monthly.")
            ends = month[[months.argmin(), months.argmax()]].tolist()
            if ends == [2, 1] and (day == 1).all() and dates.dtype != "M8[M]":
                notes.append(Caution(_LATE))
            return Clock(months, calendar, notes)
    if dates.dtype.kind == "M":
        return Clock(cadence.native(dates, notes), calendar, notes)
    times, exist = Clock(dates).real_dates()
    return Clock(times if exist.all() else dates, calendar, notes)
