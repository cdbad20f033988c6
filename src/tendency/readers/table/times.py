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
from tendency.readers.table import counts, dates, split_years, wide
from tendency.readers.table.calendar_columns import QUARTER, Parts, months_in_order
from tendency.readers.table.rows import Rows
from tendency.readers.text import bad_line, fold, quoted
from tendency.records.record import Caution

COUNTERS = re.compile(r"t|x|n|i|k|step|sample|index|obs|depth|days?|months?|hours?|seconds?")
_WATER_YEAR = re.compile(r"\bwy\b|water ?y(ea)?r|h[iy]drol|abflussjahr")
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
    if len(dated) <= 0.8 * len(sample) or (
        plain and not named and not _months_in_a_row(rows, column)
    ):
        return False
    # Ten digits from 1601010100 on are Unix seconds too, in late 2020 and now and then after it.
    return not (
        re.fullmatch(r"1[67]\d{8}", dated[0]) and counts.unix_unit(rows.floats(column), False)
    )


def _months_in_a_row(rows: Rows, column: int) -> bool:
    """Whether cells such as 12.1880 are each a month, or a year, from the one before."""
    found = (re.fullmatch(r"(\d\d?)\.(\d{4})", c) for c in rows.column(column, slice(400)))
    months = np.unique([12 * int(match[2]) + int(match[1]) for match in found if match])
    return len(months) > 3 and bool(np.isin(np.diff(months), (1, 3, 12)).mean() > 0.7)


@dataclass
class Clock:
    """Turns the cells of `parts` into times, and adds to `notes` what it assumed."""

    rows: Rows
    parts: Parts
    date_format: str | None
    notes: list[str]

    def of_periods(self, columns: list[int]) -> tuple[Times, NDArray[np.bool_]]:
        """For a table with 12 months or 31 days a row: each cell's time, and whether it exists."""
        parts, months = self.parts, None
        if (year := parts.get("year", parts.get("date"))) is None:
            raise InputError("it has a column for each month, but none for the year: add one")
        years, named_for = self._split_years(year)
        if years is None and holds_dates(self.rows, year, self.date_format, named=True):
            stamps = self._one_column(year).astype("M8[M]").astype(np.int64)
            years, months = stamps // 12 + 1970, stamps % 12 + 1
        elif years is None:
            years = self._years(year, self._whole(year, "year"))
        if len(columns) == 12:
            days = self._whole(parts["day"], "day")[:, None] if "day" in parts else None
            each, first = np.arange(1, 13), wide.first_month(columns)
            years = self._calendar_years(years[:, None], each, first, named_for)
            times, exist = cadence.calendar(years, each, days)
        else:
            months = self._months() if "month" in parts or months is None else months
            first = split_years.first_month(years, months)
            years = self._calendar_years(years, months, first, named_for)
            times, exist = cadence.calendar(years[:, None], months[:, None], np.arange(1, 32))
        return times.ravel(), exist.ravel()

    def _split_years(self, column: int) -> tuple[NDArray[Any] | None, str | None]:
        """The years of cells such as 1961/62, and whether a year is named for its start or end."""
        years = split_years.last_years(self.rows.column(column))
        return years, self.date_format if years is None else "end"

    def of_rows(self) -> Times:
        """For a table with a value a row: each row's time."""
        parts = self.parts
        if not parts:
            return np.arange(1.0, len(self.rows.lines) + 1)
        if "age" in parts:
            return self._numbers(parts["age"])
        times = self._days_or_longer()
        if "hour" in parts and times.dtype == "M8[D]":
            cells = self.rows.column(parts["hour"])
            lines = dict(zip(cells[::-1], self.rows.lines[::-1], strict=True))
            known = {cell: dates.clock(cell, line) for cell, line in lines.items()}
            seconds = np.array([known[cell] for cell in cells])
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
            (years, named_for), months = self._split_years(year), self._months()
            if years is None:
                years = self._years(year, np.floor(self._numbers(year)))
            first = split_years.first_month(years, months)
            if first == 1 and split_years.last_years(self.rows.column(year)) is not None:
                first = int(months[0])
            years = self._calendar_years(years, months, first, named_for)
            times, exist = cadence.calendar(years, months, days)
            self._require(exist, [parts[p] for p in ("year", "month", "day") if p in parts], "date")
            return times
        if (within := parts.get("doy", parts.get("week", parts.get("day")))) is None:
            return self._one_column(year)
        start = (self._years(year, self._whole(year, "year")) - 1970).astype("M8[Y]")
        days = self._whole(within, "day of the year")
        if "week" in parts:
            self.notes.append("Week 1 was dated 4 January, and each later week seven days on.")
            days = np.where(days == 53, 365, 7 * days - 3)
        elif days.min() == 0 and len(np.unique(start[days == 0])) > len(np.unique(start)) / 2:
            self.notes.append("The days of the year count from 0.")
            days = days + 1
        times = start.astype("M8[D]") + (days - 1)
        self._require(times.astype("M8[Y]") == start, [year, within], "day of a year")
        return times

    def _months(self) -> NDArray[np.int64]:
        column = self.parts["month"]
        cells = self.rows.column(column)
        if QUARTER.fullmatch(bare(self.rows.header[column])):
            self._require(
                np.array([bool(re.fullmatch("[QqT]?[1-4]", c)) for c in cells]), [column], "quarter"
            )
            self.notes.append(dates.QUARTERS)
            return np.array([3 * int(cell[-1]) - 1 for cell in cells])
        known = {cell: wide.month_of(cell) for cell in set(cells)}
        unknown = len(known) == 12 and not all(known.values()) and self.rows.share(column, "t") == 1
        if unknown and (labels := months_in_order(self.rows, column, self.parts["year"])):
            known = {label: number for number, label in enumerate(labels, 1)}
            self.notes.append(f"The months were taken in the file's order: {labels[0]} is January.")
        elif len(known) == 12 and set(self.rows.floats(column)) == set(range(12)):
            known = {cell: month + 1 for cell, month in known.items()}
            self.notes.append("The months count from 0, which is January.")
        months = np.array([known[cell] for cell in cells])
        self._require(months > 0, [column], "month")
        return months

    def _numbers(self, column: int) -> NDArray[np.float64]:
        times = self.rows.numbers(column, marks="*")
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
        return self._common_era(years)

    def _common_era(self, years: NDArray[Any]) -> NDArray[Any]:
        if self.date_format == "year":
            return years
        return dates.common_era(years, self.notes, "--date-format year")

    def _calendar_years(
        self, years: NDArray[Any], months: NDArray[Any], first: int, named_for: str | None
    ) -> NDArray[Any]:
        name = self.rows.header[self.parts["year"]] if "year" in self.parts else ""
        if first == 1 and _WATER_YEAR.search(fold(name)):
            self.notes.append(
                Caution(
                    f"{quoted(name)} was read as calendar years, as its months run from January. "
                    "If they are water years, put the months in the order of time."
                )
            )
        return split_years.calendar_years(years, months, first, named_for, self.notes)

    def _require(self, good: NDArray[np.bool_], columns: list[int], what: str) -> None:
        if not good.all():
            k = int(np.argmin(good))
            cells = " ".join(self.rows.column(column)[k] for column in columns)
            raise bad_line(self.rows.lines[k], f"{quoted(cells)} is not a {what}", _CURE)

    def _one_column(self, column: int) -> Times:
        rows, spelling = self.rows, spelling_of(self.date_format)
        if (stored := rows.dates(column)) is not None:
            return stored
        if not spelling and (years := split_years.last_years(rows.column(column))) is not None:
            self.notes.append(f"{rows.column(column)[0]} counts as {years[0]}, in which it ends.")
            return (years - 1970).astype("M8[Y]")
        named = role_of(rows.header[column]) in ("date", "year", "month")
        if (
            spelling
            or holds_dates(rows, column, self.date_format, named)
            or rows.share(column, "n") < 0.5
        ):
            return dates.parse_dates(rows.column(column), rows.lines, spelling, self.notes)
        times = self._numbers(column)
        if self.date_format != "year":
            dated = counts.as_dates(
                times, rows.header[column], self.date_format, rows.lines, self.notes
            )
            if dated is not None:
                return dated
        name, role = bare(rows.header[column]), role_of(rows.header[column])
        eras = {"bc", "bce", "ad", "ce"} & set(fold(rows.header[column]).split())
        if eras and eras <= {"bc", "bce"} and times.min() > 0:
            self.notes.append("The years BC were made negative, so that time runs forwards.")
            return -times
        if "year" in self.parts or (
            1500 <= np.median(times) <= 2500 and name and times.min() > 999
        ):
            short = (times % 1 == 0).all() or 1.5 < times.min() < times.max() < 2.2  # 91, or 1.991
            if role == "year" and times.min() > 1 and short and self.date_format != "year":
                self._years(column, np.minimum(times, 2000))
            if "year" in self.parts or not COUNTERS.fullmatch(name) or (times % 1).any():
                stamp = self.date_format if self.date_format in ("start", "end") else None
                times = times if (times % 1).any() else self._common_era(times)
                times = cadence.decimal_years(times, stamp, self.notes)
        elif role == "date" and not re.search("^time|zeit|period", name):
            self._require((times > 60) & (1e4 < times.max() < 8e4), [column], "date")
            return counts.day_numbers(times, self.notes)
        if times.dtype.kind == "f":
            note = f"The times of column {column + 1} are not dates, and stay numbers."
            plain = "year" in self.parts or role == "year" or times.min() <= 1 or times.max() < 2500
            self.notes.append(note if plain else Caution(note))
        return times
