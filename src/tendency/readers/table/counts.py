"""Dates that are written as one number: counts from a fixed day, or digits without separators."""

from __future__ import annotations

import re
from datetime import datetime

import numpy as np
from numpy.typing import NDArray

from tendency.readers import cadence
from tendency.readers.cadence import Times
from tendency.readers.names import role_of
from tendency.readers.table import dates
from tendency.readers.text import bad_line, fold
from tendency.records.record import Caution

Numbers = NDArray[np.float64]
FROM_1904 = "The workbook counts its days from 1904."
_DAY = 86_400
_SECONDS = {"second": 1, "minute": 60, "hour": 3600, "day": _DAY}
_SINCE = re.compile(
    r"(second|minute|hour|day)s?[ _]since[ _](\d{4})-(\d\d?)-(\d\d?)(?:[ T](\d\d?:\d\d))?"
)
_PREFIXES = {1: "", 10**3: "milli", 10**6: "micro", 10**9: "nano"}
_JULIAN_1970, _MODIFIED_1970 = 2_440_587.5, 40_587
_DIGITS = ("%Y%j", "%d%m%Y", "%m%d%Y", "%y%m%d", "%d%m%y", "%m%d%y", "%m%Y", "%y%j")


def unix_unit(times: Numbers, named: bool) -> int:
    """How many of these numbers make a second, if they count from 1970; otherwise 0.

    Unless the column is `named` as a time, it must move in whole minutes.
    """
    size, steps = np.abs(times).max(initial=0), np.diff(np.unique(times))
    unit = next((unit for unit in _PREFIXES if 1e8 < size / unit < 5e9), 0)
    if not unit:  # within three years of 1970, only steps of whole hours give them away
        return int(len(steps) > 9 and 1e6 < size <= 1e8 and not (steps % 3600).any())
    return unit if len(steps) and (named or (steps % (60 * unit) == 0).mean() > 0.8) else 0


def as_dates(
    times: Numbers, name: str, date_format: str | None, lines: list[int], notes: list[str]
) -> Times | None:
    """The dates that a column of times stands for; None if its numbers are no dates."""
    if date_format == "unix":
        return _unix(times, unix_unit(times, named=True) or 1, lines, notes)
    if (counted := _since(times, name, lines[0])) is not None:
        notes.append(f"The times are {counted[1]}.")
        return _stamps(counted[0], lines)
    if role_of(name) == "year":
        return None
    unit = unix_unit(times, named=False)
    if not unit and np.median(times) > 1e5 and all(dates.is_date(f"{t:.15g}") for t in times[:20]):
        return dates.parse_dates([f"{t:.15g}" for t in times], lines, None, notes)
    # Serial numbers can be as large, but they go up by one.
    timed = role_of(name) == "date" or np.median(np.abs(np.diff(times, append=times[-1]))) > 9
    if unit := unit or unix_unit(times, named=bool(timed)):
        return _unix(times, unit, lines, notes)
    if not (fitting := digit_spellings(times)):
        return None
    cells = [f"{t:.0f}" for t in times]
    if len(fitting) > 1 or "%y" in fitting[0]:
        cure = "give " + " or ".join(f"--date-format {spelling}" for spelling in fitting)
        raise bad_line(lines[0], f"{cells[0]!r} looks like a date, but its spelling is open", cure)
    notes.append(f"The times are dates of the form {fitting[0]}.")
    return dates.parse_dates(cells, lines, fitting[0], notes)


def day_numbers(times: Numbers, notes: list[str]) -> Times:
    """A spreadsheet's dates that have lost their format. The workbook's `notes` give its origin."""
    origin = np.datetime64("1904-01-01" if FROM_1904 in notes else "1899-12-30", "s")
    notes.append(f"The dates were read as a spreadsheet's days since {origin.astype('M8[D]')}.")
    return origin + np.round(times * _DAY).astype(np.int64)


def digit_spellings(times: Numbers) -> list[str]:
    """The spellings in which numbers that jump about are days or months in a row."""
    times = times[np.diff(times, prepend=np.nan) != 0][:800]
    steps = np.diff(times)
    if len(times) < 13 or (times % 1).any() or not 100 < times.min() <= times.max() < 1e8:
        return []
    fitting = []
    for spelling in _DIGITS if np.ptp(steps) else ():
        cells = (dates.padded(f"{t:.0f}", spelling) for t in times)
        try:
            days = np.array([datetime.strptime(cell, spelling) for cell in cells], "M8[D]")
        except ValueError:
            continue
        moves = np.abs(np.diff(days).astype(np.int64))
        even = np.where((moves >= 28) & (moves <= 31), 30, moves)
        usual = np.median(even)
        # Years with a gap are in a row too, so the calendar must explain some of the jumps.
        explains = ((even == usual) & (steps != np.median(steps))).any()
        plausible = days.min() > np.datetime64("1600") and days.max() < np.datetime64("2400")
        if plausible and usual in (1, 7, 30) and (even == usual).mean() > 0.9 and explains:
            fitting += [spelling] * bool(times.max() > 9999)
    return fitting


def _since(times: Numbers, name: str, line: int) -> tuple[Numbers, str] | None:
    """Seconds since 1970, if the heading says from when the numbers count; and what it says."""
    if since := _SINCE.search(name):
        day, exists = cadence.calendar(*(np.array(int(since[k])) for k in (2, 3, 4)))
        origin = day.astype("M8[s]").astype(np.int64) + dates.clock(since[5] or "", line)
        return (origin + times * _SECONDS[since[1]], since[0]) if exists else None
    words = fold(name)
    if re.search(r"\bmjd\b|modified julian", words):
        return (times - _MODIFIED_1970) * _DAY, "modified Julian days"
    if re.search(r"\bjd\b|julian", words) and 2e6 < times.min() <= times.max() < 2.6e6:
        return (times - _JULIAN_1970) * _DAY, "Julian days"
    return None


def _unix(times: Numbers, unit: int, lines: list[int], notes: list[str]) -> Times:
    stamps = _stamps(times / unit, lines)
    notes.append(f"The times are Unix {_PREFIXES[unit]}seconds, and give days in UTC.")
    clock = stamps.astype(np.int64) % _DAY
    after = stamps.astype("M8[D]") + 1
    # East of Greenwich, a day or a month that is stamped at its local start lies in the one before.
    late = (clock >= 21 * 3600) | ((clock >= 10 * 3600) & (after == after.astype("M8[M]")))
    if (late & (clock % 900 == 0)).all():
        notes.append(
            Caution(f"{stamps[0]} UTC was taken as the local midnight that begins {after[0]}.")
        )
        return after
    return stamps


def _stamps(seconds: Numbers, lines: list[int]) -> Times:
    if (wild := np.abs(seconds) >= 1e11).any():
        problem = "its time is thousands of years from 1970"
        raise bad_line(lines[int(np.argmax(wild))], problem, "mend it, or give --date-format year")
    return np.round(seconds).astype(np.int64).astype("M8[s]")
