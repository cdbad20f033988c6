"""Which columns of a table give the time, and whether a row is one value or one year."""

from __future__ import annotations

import re
from copy import copy
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tendency.errors import InputError
from tendency.readers import cadence
from tendency.readers.cadence import Times
from tendency.readers.names import QUANTITIES, TEMPERATURES, TIME_ROLES, Role, bare
from tendency.readers.table import dates
from tendency.readers.table.rows import Rows
from tendency.readers.table.structure import DIGIT, kind
from tendency.readers.text import bad_line, quoted

_STAMPS = ("start", "end")
_COUNTERS = re.compile(r"t|x|n|i|k|step|sample|index|obs|age|depth|days?|months?|hours?|seconds?")


@dataclass
class Layout:
    """The columns' roles, settled by their contents where their names leave them open."""

    rows: Rows
    roles: list[Role]
    date_format: str | None
    notes: list[str]

    def __post_init__(self) -> None:
        self.named = list(self.roles)
        self.months = self._named_months()
        if sum(bool(re.fullmatch(r"(1[6-9]|20)\d\d", name)) for name in self.rows.header) > 2:
            raise InputError("it has a column for each year: turn it so that each year is a row")
        self._settle_times()

    def only(self, picked: list[int]) -> Layout:
        """The same layout over some of the rows."""
        part = copy(self)
        part.rows = self.rows.only(picked)
        return part

    def find(self, role: Role) -> int | None:
        return self.roles.index(role) if role in self.roles else None

    def share(self, column: int, kinds: str) -> float:
        """The share of a column's filled cells that are of these kinds, in a sample."""
        sample = [cell for cell in self.rows.sample(column) if kind(cell) != "-"]
        if not sample:
            sample = [c for c in dict.fromkeys(self.rows.column(column)) if kind(c) != "-"][:40]
        return sum(kind(cell) in kinds for cell in sample) / len(sample) if sample else np.nan

    def _named_months(self) -> list[int]:
        """The columns of January to December, or of the 31 days if a row is a month."""
        names = [bare(name) for name in self.rows.header]
        days = [re.sub(r"^(d|day ?)?0?", "", name) for name in names]
        if "month" in self.roles and all(str(day) in days for day in range(1, 32)):
            return [days.index(str(day)) for day in range(1, 32)]
        if "jfmamjjasond" in (initials := "".join(n if len(n) == 1 else " " for n in names)):
            first = initials.index("jfmamjjasond")
            return list(range(first, first + 12))
        months = [dates.month_number(re.sub(r"^(m|month ?)(?=\d)", "", name)) for name in names]
        if sorted(filter(None, months)) != list(range(1, 13)):
            return []
        order = list(filter(None, months))
        if order[0] > 1 and order[1] == order[0] % 12 + 1:
            raise InputError(
                "its rows do not begin in January, so the year of each month is unclear: "
                "write a calendar year in each row"
            )
        return [months.index(month) for month in range(1, 13)]

    def _settle_times(self) -> None:
        roles, header = self.roles, self.rows.header
        if len(roles) == 1:
            roles[0] = roles[0] if roles[0] in (*QUANTITIES, "year", "date") else "value"
            return
        for k, role in enumerate(roles):
            if not header[k] and np.isnan(self.share(k, "n")) and k not in self.months:
                roles[k] = "value" if len(roles) == 2 or len(roles) > 12 else "aside"
            elif (
                self.months
                and role in TIME_ROLES
                and 0 < min(self.months) < k
                and self._follows_year(k)
            ):
                roles[k] = "other"  # the annual mean may be headed YEAR
            elif role in TIME_ROLES and not self.share(k, "ndt") > 0:
                roles[k] = "aside"
            elif role == "date" and self._all(k, r"\d\d?:\d\d.*|"):
                roles[k] = "hour"
            elif role in TIME_ROLES and self._holds_dates(k):
                roles[k] = "date"
            elif role == "date" and {"year", "month"} <= set(roles) and self._all(k, r"\d\d?"):
                roles[k] = "day"
        if not {"date", "year"} & set(roles):
            unnamed = [k for k, role in enumerate(roles) if role in QUANTITIES]
            dated = [k for k in unnamed if self._holds_dates(k) and roles[k] not in TEMPERATURES]
            if dated and (dated[0] == 0 or self.share(dated[0], "n") < 0.5):
                roles[dated[0]] = "date"
            else:
                self._guess_times([k for k in unnamed if not self.share(k, "n") <= 0.5])
        for k, role in enumerate(roles):
            if role in ("value", "other") and self._all(k, r"\d\d?:\d\d(:\d\d)?"):
                roles[k] = "hour"
            elif header[k].split(" (")[0] == "T" and role == "other" and len(roles) > 1:
                roles[k] = "mean"  # T is a temperature, since it was not taken as the time
            elif not header[k] and role == "value" and k == 0 and self._counts_rows(k):
                roles[k] = "aside"

    def _follows_year(self, column: int) -> bool:
        return bool({"year", "date"} & set(self.roles[:column])) or not self._all(column, r"\d{4}")

    def _all(self, column: int, pattern: str) -> bool:
        return all(re.fullmatch(pattern, cell) for cell in self.rows.sample(column))

    def _counts_rows(self, column: int) -> bool:
        return bool({"date", "year"} & set(self.roles)) and self._all(column, r"\d+")

    def _holds_dates(self, column: int) -> bool:
        sample = self.rows.sample(column)
        if self.date_format and self.date_format not in _STAMPS:
            try:
                return bool(datetime.strptime(sample[0], self.date_format))
            except (ValueError, re.error):
                pass
        dated = [c for c in sample if dates.is_date(c) and not re.fullmatch(r"[03-9]\d+", c)]
        # 12.1880 may be a month or a plain number, so it needs a column named as a time.
        plain = any(re.fullmatch(r"\d+\.\d+", cell) for cell in dated)
        named = self.roles[column] in TIME_ROLES
        return len(dated) > 0.8 * len(sample) and (named or not plain)

    def _guess_times(self, numeric: list[int]) -> None:
        """Without a named time: a first column that is in order, and the calendar after it."""
        roles, header = self.roles, self.rows.header
        if roles[0] in (*TIME_ROLES, "aside") and self.share(0, "n") > 0.5:
            numeric = [0, *numeric]
        if len(numeric) < 2 or roles[numeric[0]] in TEMPERATURES:
            return
        first = numeric[0]
        times = self.rows.numbers(first)
        years = bool(((times >= 1500) & (times <= 2500)).mean() > 0.9)
        steps = np.diff(times)
        ordered = max((steps > 0).mean(), (steps < 0).mean()) > 0.9 if len(steps) else False
        if not (years or ordered or self.months):
            return
        years = (years and not _COUNTERS.fullmatch(bare(header[first]))) or bool(self.months)
        roles[first] = "year" if years else "date"
        rest = numeric[1:]
        if not years or any(header[k] for k in rest):
            return
        # A year that is repeated is divided by the next column, and so on down to the hour.
        parts: list[tuple[Role, int]] = [("month", 12), ("day", 31), ("hour", 24)]
        keys = [self.rows.column(first)]
        while parts and len(rest) > 1 and len(set(zip(*keys, strict=True))) < 0.9 * len(times):
            if not self._all(rest[0], r"\d{1,3}(\.0*)?"):
                break
            role, most = parts.pop(0)
            if role == "month" and np.quantile(self.rows.numbers(rest[0]), 0.9) > most:
                role, parts = "day" if len(rest) == 13 else "doy", []
            roles[rest[0]] = role
            keys.append(self.rows.column(rest.pop(0)))
        self._guess_months(first)

    def _guess_months(self, year: int) -> None:
        """Twelve unnamed columns are months; one or five more are the year and its seasons."""
        rest = [k for k in range(year + 1, len(self.roles)) if self.roles[k] == "value"]
        if "month" not in self.roles and len(rest) in (12, 13, 17):
            self.months = rest[:12]
            self.notes.append("The twelve columns after the year were taken as its months.")

    def _whole(self, column: int, what: str) -> NDArray[np.int64]:
        if what == "month":
            return np.array([dates.month_number(cell) for cell in self.rows.column(column)])
        values = self.rows.numbers(column)
        self._require((values == np.round(values)) & (np.abs(values) < 1e5), [column], what)
        return values.astype(np.int64)

    def _years(self, column: int, years: NDArray[Any]) -> NDArray[Any]:
        if years.max() < 100 and years.min() != 1:
            raise bad_line(
                self.rows.lines[0], "the years have two digits at most", "write all four"
            )
        self._require((years >= 1) & (years <= 9999), [column], "year")
        return years

    def _require(self, good: NDArray[np.bool_], columns: list[int], what: str) -> None:
        if not good.all():
            k = int(np.argmin(good))
            cells = " ".join(self.rows.column(column)[k] for column in columns)
            raise bad_line(self.rows.lines[k], f"{quoted(cells)} is not a {what}")

    def month_times(self) -> tuple[Times, NDArray[np.bool_]]:
        """For a table with a column a month: each cell's time, and whether that day exists."""
        year, day = self.find("year"), self.find("day")
        year = self.find("date") if year is None else year
        if year is None:
            raise InputError("it has a column for each month, but none for the year: add one")
        if self._holds_dates(year):
            years = self._one_column(year).astype("M8[Y]").astype(np.int64) + 1970
        else:
            years = self._years(year, self._whole(year, "year"))
        days = None if day is None else self._whole(day, "day")[:, None]
        months = np.arange(1, 13)
        if len(self.months) == 31:
            column = self.roles.index("month")
            months, days = self._whole(column, "month")[:, None], np.arange(1, 32)
            self._require(months[:, 0] > 0, [column], "month")
        times, exist = cadence.calendar(years[:, None], months, days)
        return times.ravel(), exist.ravel()

    @cached_property
    def row_times(self) -> Times:
        """For a table with a value a row: each row's time."""
        year, month, day = self.find("year"), self.find("month"), self.find("day")
        date, doy = self.find("date"), self.find("doy")
        if date is not None and not self._holds_dates(date) and year is not None:
            date = None if self.share(date, "n") > 0.5 and month is not None else date
        if year is not None and month is not None and (day is not None or date is None):
            years = self._years(year, np.floor(self.rows.numbers(year)))
            days = None if day is None else self._whole(day, "day")
            times, exist = cadence.calendar(years, self._whole(month, "month"), days)
            self._require(exist, [k for k in (year, month, day) if k is not None], "date")
        elif year is not None and date is None and (doy := day if doy is None else doy) is not None:
            start = (self._whole(year, "year") - 1970).astype("M8[Y]")
            times = start.astype("M8[D]") + (self._whole(doy, "day of the year") - 1)
            self._require(times.astype("M8[Y]") == start, [year, doy], "day of a year")
        elif date is not None or year is not None:
            times = self._one_column(date if date is not None else year or 0)
        else:
            return self._row_numbers()
        if (hour := self.find("hour")) is not None and times.dtype == "M8[D]":
            pairs = zip(self.rows.column(hour), self.rows.lines, strict=True)
            times = cadence.with_clock(times, np.array([dates.clock(*pair) for pair in pairs]))
        return cadence.native(times, self.notes)

    def _one_column(self, column: int) -> Times:
        if (stored := self.rows.dates(column)) is not None:
            return stored
        cells, name = self.rows.column(column), bare(self.rows.header[column])
        stamp = self.date_format if self.date_format in _STAMPS else None
        spelling = None if stamp else self.date_format
        if spelling or self._holds_dates(column) or self.share(column, "n") < 0.5:
            return dates.parse_dates(cells, self.rows.lines, spelling, self.notes)
        times = self.rows.numbers(column)
        self._require(~np.isnan(times), [column], "time")
        if np.median(times) > 1e5 and all(dates.is_date(f"{t:.15g}") for t in times[:20]):
            compact = [f"{time:.15g}" for time in times]  # 188001 that was saved as 188001.0
            return dates.parse_dates(compact, self.rows.lines, None, self.notes)
        middle = np.median(times)
        if self.roles[column] == "year" or (1500 <= middle <= 2500 and name and times.min() > 999):
            counter = self.roles[column] != "year" and _COUNTERS.fullmatch(name)
            short = (times % 1 == 0).all() or 1.5 < times.min() < times.max() < 2.2  # 91, or 1.991
            if self.named[column] == "year" and times.min() > 1 and short:
                self._years(column, np.minimum(times, 9999))
            if not counter or (times != np.round(times)).any():
                times = cadence.decimal_years(times, stamp, self.notes)
        elif self.named[column] == "date" and not re.search("^time|zeit|period", name):
            self._require((times > 60) & (1e4 < times.max() < 8e4), [column], "date")
            self.notes.append("The dates were read as a spreadsheet's day numbers (1900 system).")
            return np.datetime64("1899-12-30", "s") + np.round(times * 86_400).astype(np.int64)
        if times.dtype.kind == "f":
            self.notes.append(f"The times of column {column + 1} are not dates, and stay numbers.")
        return times

    def _row_numbers(self) -> Times:
        for k, role in enumerate(self.roles):
            cells = self.rows.column(k)
            unread = role in QUANTITIES and self.share(k, "n") < 0.5 and DIGIT.search(cells[0])
            if len(self.roles) > 1 and (unread or role in TIME_ROLES):
                cure = "add a column of years, or give the dates' spelling with --date-format"
                raise bad_line(self.rows.lines[0], f"{quoted(cells[0])} is not a date", cure)
        self.notes.append("There is no column of times, so the rows are numbered from 1.")
        return np.arange(1.0, len(self.rows.lines) + 1)
