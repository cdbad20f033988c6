"""The times of a table's rows, once it is known which columns hold them."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tendency.errors import InputError
from tendency.readers import cadence
from tendency.readers.cadence import Times
from tendency.readers.names import bare, role_of
from tendency.readers.table import dates
from tendency.readers.table.calendar_columns import Parts, months_in_order
from tendency.readers.table.rows import Rows
from tendency.readers.table.wide import month_of
from tendency.readers.text import bad_line, quoted

COUNTERS = re.compile(r"t|x|n|i|k|step|sample|index|obs|depth|days?|months?|hours?|seconds?")
_SECONDS = {"second": 1, "minute": 60, "hour": 3600, "day": 86_400}
_SINCE = re.compile(
    r"(second|minute|hour|day)s?[ _]since[ _](\d{4})-(\d\d?)-(\d\d?)(?:[ T](\d\d?:\d\d))?"
)
_CURE = "mend or remove it, or name other columns with --time"


def spelling_of(date_format: str | None) -> str | None:
    """The pattern for `strptime`, unless --date-format is one of its few words."""
    return None if date_format in ("start", "end", "age", "year", "unix") else date_format


def holds_dates(rows: Rows, column: int, date_format: str | None, named: bool) -> bool:
    """Whether most cells are spelled as dates. `named` tells that the heading speaks of a time."""
    sample = rows.sample(column)
    if (spelling := spelling_of(date_format)) and dates.is_spelled(sample[0], spelling):
        return True
    if not re.search(r"\d.*\d", "".join(sample[:3])) or date_format in ("age", "year", "unix"):
        return False
    dated = [
        c for c in sample if dates.is_date(c) and not re.fullmatch(r"[03-9]\d+|1[0-5]\d{8,}", c)
    ]
    # 12.1880 may be a month or a plain number, so it needs a column named as a time.
    plain = any(re.fullmatch(r"\d+\.\d+", cell) for cell in dated)
    if len(dated) <= 0.8 * len(sample) or (plain and not named):
        return False
    # Ten digits from 1601010100 on are Unix seconds too, in late 2020 and now and then after it.
    return not (re.fullmatch(r"1[67]\d{8}", dated[0]) and is_unix(rows.floats(column), named=False))


def is_unix(times: NDArray[np.float64], named: bool) -> int:
    """1 for seconds since 1970, 1000 for milliseconds, and 0 for other numbers.

    Unless the column is `named` as a time, it must move in whole minutes.
    """
    size = np.abs(times).max(initial=0)
    unit = 1 if 1e8 < size < 5e9 else 1000 if 1e11 < size < 5e12 else 0
    if not unit or len(steps := np.diff(np.unique(times))) < 1:
        return 0
    return unit if named or (steps % (60 * unit) == 0).mean() > 0.8 else 0


@dataclass
class Clock:
    """Turns the cells of `parts` into times, and adds to `notes` what it assumed."""

    rows: Rows
    parts: Parts
    date_format: str | None
    notes: list[str]

    def of_periods(self, count: int) -> tuple[Times, NDArray[np.bool_]]:
        """For a table with 12 months or 31 days a row: each cell's time, and whether it exists."""
        parts = self.parts
        if (year := parts.get("year", parts.get("date"))) is None:
            raise InputError("it has a column for each month, but none for the year: add one")
        if holds_dates(self.rows, year, self.date_format, named=True):
            stamps = self._one_column(year).astype("M8[M]").astype(np.int64)
            years, months = stamps // 12 + 1970, stamps % 12 + 1
        else:
            years, months = self._years(year, self._whole(year, "year")), None
        days = self._whole(parts["day"], "day")[:, None] if "day" in parts else None
        if count == 12:
            times, exist = cadence.calendar(years[:, None], np.arange(1, 13), days)
        else:
            months = self._months() if "month" in parts or months is None else months
            times, exist = cadence.calendar(years[:, None], months[:, None], np.arange(1, 32))
        return times.ravel(), exist.ravel()

    def of_rows(self) -> Times:
        """For a table with a value a row: each row's time."""
        parts = self.parts
        if not parts:
            return np.arange(1.0, len(self.rows.lines) + 1)
        if "age" in parts:
            return self._numbers(parts["age"])
        times = self._days_or_longer()
        if "hour" in parts and times.dtype == "M8[D]":
            pairs = zip(self.rows.column(parts["hour"]), self.rows.lines, strict=True)
            seconds = np.array([dates.clock(*pair) for pair in pairs])
            if "minute" in parts:
                seconds += 60 * self._whole(parts["minute"], "minute")
            times = cadence.with_clock(times, seconds)
        return cadence.native(times, self.notes)

    def _days_or_longer(self) -> Times:
        parts, year = self.parts, self.parts.get("year")
        days = self._whole(parts["day"], "day") if "day" in parts else None
        if year is None:
            times = self._one_column(parts["date"])
            if days is None or times.dtype != "M8[M]":
                return times
            dated = times.astype("M8[D]") + (days - 1)
            self._require(dated.astype("M8[M]") == times, [parts["date"], parts["day"]], "date")
            return dated
        if "month" in parts:
            years = self._years(year, np.floor(self._numbers(year)))
            times, exist = cadence.calendar(years, self._months(), days)
            self._require(exist, [parts[p] for p in ("year", "month", "day") if p in parts], "date")
            return times
        if (within := parts.get("doy", parts.get("week", parts.get("day")))) is None:
            return self._one_column(year)
        start = (self._years(year, self._whole(year, "year")) - 1970).astype("M8[Y]")
        days = self._whole(within, "day of the year")
        if "week" in parts:
            self.notes.append("Week 1 was dated 4 January, and each later week seven days on.")
            days = np.where(days == 53, 365, 7 * days - 3)
        times = start.astype("M8[D]") + (days - 1)
        self._require(times.astype("M8[Y]") == start, [year, within], "day of a year")
        return times

    def _months(self) -> NDArray[np.int64]:
        column = self.parts["month"]
        cells = self.rows.column(column)
        known = {cell: month_of(cell) for cell in set(cells)}
        unknown = len(known) == 12 and not all(known.values()) and self.rows.share(column, "t") == 1
        if unknown and (labels := months_in_order(self.rows, column, self.parts["year"])):
            known = {label: number for number, label in enumerate(labels, 1)}
            self.notes.append(f"The months were taken in the file's order: {labels[0]} is January.")
        months = np.array([known[cell] for cell in cells])
        self._require(months > 0, [column], "month")
        return months

    def _numbers(self, column: int) -> NDArray[np.float64]:
        times = self.rows.numbers(column)
        self._require(~np.isnan(times), [column], "time")
        return times

    def _whole(self, column: int, what: str) -> NDArray[np.int64]:
        values = self.rows.numbers(column)
        self._require((values == np.round(values)) & (np.abs(values) < 1e5), [column], what)
        return values.astype(np.int64)

    def _years(self, column: int, years: NDArray[Any]) -> NDArray[Any]:
        if years.max() < 100 and years.min() != 1:
            problem = "the years have two digits at most"
            raise bad_line(self.rows.lines[0], problem, "write all four")
        self._require((years >= 1) & (years <= 9999), [column], "year")
        return years

    def _require(self, good: NDArray[np.bool_], columns: list[int], what: str) -> None:
        if not good.all():
            k = int(np.argmin(good))
            cells = " ".join(self.rows.column(column)[k] for column in columns)
            raise bad_line(self.rows.lines[k], f"{quoted(cells)} is not a {what}", _CURE)

    def _one_column(self, column: int) -> Times:
        rows, spelling = self.rows, spelling_of(self.date_format)
        if (stored := rows.dates(column)) is not None:
            return stored
        named = role_of(rows.header[column]) in ("date", "year", "month")
        if (
            spelling
            or holds_dates(rows, column, self.date_format, named)
            or rows.share(column, "n") < 0.5
        ):
            return dates.parse_dates(rows.column(column), rows.lines, spelling, self.notes)
        times = self._numbers(column)
        if self.date_format != "year" and (counted := self._counted(column, times)) is not None:
            return counted
        name, role = bare(rows.header[column]), role_of(rows.header[column])
        if "year" in self.parts or (
            1500 <= np.median(times) <= 2500 and name and times.min() > 999
        ):
            short = (times % 1 == 0).all() or 1.5 < times.min() < times.max() < 2.2  # 91, or 1.991
            if role == "year" and times.min() > 1 and short and self.date_format != "year":
                self._years(column, np.minimum(times, 9999))
            if "year" in self.parts or not COUNTERS.fullmatch(name) or (times % 1).any():
                stamp = self.date_format if self.date_format in ("start", "end") else None
                times = cadence.decimal_years(times, stamp, self.notes)
        elif role == "date" and not re.search("^time|zeit|period", name):
            self._require((times > 60) & (1e4 < times.max() < 8e4), [column], "date")
            self.notes.append("The dates were read as a spreadsheet's day numbers (1900 system).")
            return np.datetime64("1899-12-30", "s") + np.round(times * 86_400).astype(np.int64)
        if times.dtype.kind == "f":
            self.notes.append(f"The times of column {column + 1} are not dates, and stay numbers.")
        return times

    def _counted(self, column: int, times: NDArray[np.float64]) -> Times | None:
        """Dates from large numbers: counts since a stated day, 188001.0, or Unix seconds."""
        name, origin, seconds = self.rows.header[column], np.datetime64("1970-01-01", "s"), None
        unix = is_unix(times, named=role_of(name) == "date" or "unix" in name.lower())
        if since := _SINCE.search(name):
            day, exists = cadence.calendar(*(np.array(int(since[k])) for k in (2, 3, 4)))
            origin = day.astype("M8[s]") + dates.clock(since[5] or "", self.rows.lines[0])
            seconds = times * _SECONDS[since[1]] if exists else None
        elif self.date_format == "unix":
            seconds = times / (unix or 1)
        elif (
            np.median(times) > 1e5
            and not unix
            and all(dates.is_date(f"{t:.15g}") for t in times[:20])
        ):
            return dates.parse_dates(
                [f"{t:.15g}" for t in times], self.rows.lines, None, self.notes
            )
        elif unix:
            seconds = times / unix
        if seconds is None:
            return None
        self._require(np.abs(seconds) < 1e11, [column], "date")
        counts = (
            since[0] if since else f"Unix {'milli' * (unix == 1000)}seconds, and give days in UTC"
        )
        self.notes.append(f"The times are {counts}.")
        return origin + np.round(seconds).astype(np.int64)
