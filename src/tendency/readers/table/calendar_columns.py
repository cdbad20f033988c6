"""The month, day and hour that go with a column of years or of dates."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from tendency.errors import InputError
from tendency.readers.names import TIME_ROLES, Role, bare
from tendency.readers.table.cells import kind
from tendency.readers.table.rows import Rows
from tendency.readers.table.wide import are_months, month_of

# The column of each of: date, age, year, month, day, doy (day of the year), week, hour, minute.
Parts = dict[str, int]
CLOCK = r"\d\d?:\d\d.*|\d{4} ?(UTC|Z)"
QUARTER = re.compile(r"quarter|qtr|quartal|trimestre|kwartaal|kvartal")
_SERIES = re.compile(
    r"(run|(ens\w* )?member|ens(emble)?|reali[sz]ation|rep(licate)?|model|sim(ulation)?|scenario"
    r"|plot|gauge|sensor|zone|district|basin|cell)( (id|no|nr|number))?"
)
_FORMS = {
    "day": r"([0-2]?\d?\d|3[0-6]\d)(\.0*)?",
    "doy": r"([0-2]?\d?\d|3[0-6]\d)(\.0*)?",
    "hour": rf"{CLOCK}|([01]?\d|2[0-4])([0-5]\d)?(\.0*)?( ?UTC)?",
}


@dataclass
class Calendar:
    rows: Rows
    roles: list[Role]
    periods: list[int]

    def check_names(self, dated: Callable[[int], bool]) -> None:
        """Correct the roles that the values contradict: `mm` may be rain, and `HR` humidity."""
        rows, roles = self.rows, self.roles
        if "month" in roles and "day" in roles:
            month, day = roles.index("month"), roles.index("day")
            most = [np.quantile([0, *rows.floats(k)], 0.9) for k in (day, month)]
            if most[0] <= 12 < most[1] <= 31:
                roles[month], roles[day] = "day", "month"
        for k, role in enumerate(roles):
            if role not in TIME_ROLES or k in self.periods:
                continue
            cells = [cell for cell in rows.sample(k) if kind(cell) != "-"]
            after_months = self.periods and 0 < min(self.periods) < k
            if not rows.share(k, "ndt") > 0:
                roles[k] = "aside"
            elif after_months and (
                {"year", "date"} & {*roles[:k]} or not rows.matches(k, r"\d{4}")
            ):
                roles[k] = "other"  # the annual mean may be headed YEAR
            elif role == "date" and rows.matches(k, CLOCK + "|"):
                roles[k] = "hour"
            elif dated(k):
                roles[k] = "date"
            elif role == "date" and "year" in roles and rows.matches(k, r"\d\d?"):
                roles[k] = "day" if "month" in roles else role
            elif role == "date":
                roles[k] = "other" if self._is_measured(k) else role
            elif role in _FORMS:
                strays = sum(not re.fullmatch(_FORMS[role], cell) for cell in cells)
                roles[k] = "other" if strays > len(cells) / 4 else role
            elif role == "month" and rows.share(k, "n") > 0.5:
                strays = sum(not month_of(cell) for cell in cells)
                roles[k] = "other" if strays > max(1, len(cells) / 4) else role

    def _is_measured(self, column: int) -> bool:
        """Whether small numbers go up and down, as those of `dT` do, and no time does."""
        values = self.rows.floats(column)
        if len(values) < 10 or np.median(np.abs(values)) > 100 or not (values % 1).any():
            return False
        steps = np.diff(values)
        return bool(min((steps > 0).mean(), (steps < 0).mean()) > 0.2)

    def around(self, year: int) -> Parts:
        """The year, and the columns that divide it: by their names, or else by how they count."""
        parts = {"year": year}
        for part in ("month", "day", "doy"):
            named = [
                k for k, role in enumerate(self.roles) if role == part and k not in self.periods
            ]
            if named and (part != "month" or self._month_labels(named[0], year, named=True)):
                parts[part] = named[0]
        if "month" not in parts and "doy" not in parts and len(self.periods) != 12:
            parts |= self._month(year, parts.get("day"))
        if "day" not in parts and "doy" not in parts and len(self.periods) != 31:
            parts |= self._day(parts)
        if "month" in parts and "day" in parts:
            parts.pop("doy", None)
        elif "doy" in parts:
            parts = {"year": year, "doy": parts["doy"]}
        elif "day" in parts and not self.periods and self._values_after(parts["day"]) != 12:
            parts["doy"] = parts.pop("day")
        yearly = self.rows.distinct([year]) == len(self.rows.lines) > 3
        if yearly and set(parts) == {"year", "month"} and self.rows.distinct([parts["month"]]) > 1:
            self.roles[parts.pop("month")] = "other"  # as the month of the year's maximum
        if "doy" in parts and (yearly or not self._values_after(-1)):  # as the day of flowering
            self.roles[parts.pop("doy")] = "other"
        return parts

    def _values_after(self, column: int) -> int:
        others = (*TIME_ROLES, "aside", "flag", "station", "name")
        return sum(role not in others for role in self.roles[column + 1 :])

    def _is_free(self, column: int) -> bool:
        """Whether a column may be a part of the time, and still leave one of values."""
        inside = 0 <= column < len(self.roles) and column not in self.periods
        if not inside or self.roles[column] not in ("value", "other", "aside", "date", "month"):
            return False
        last = column == len(self.roles) - 1 and not self.periods
        return not last or self._values_after(-1) > 1

    def _counts(self, column: int) -> list[int]:
        """The distinct values of a free column of small whole numbers, in order."""
        if not self._is_free(column) or not self.rows.matches(column, r"\d{1,4}(\.0*)?"):
            return []
        values = np.unique(self.rows.floats(column))
        return [] if (values % 1).any() else values.astype(np.int64).tolist()

    def _divides(self, parts: Parts, *columns: int) -> bool:
        """Whether the times so far are repeated, and these columns tell the repeats apart."""
        known = list(parts.values())
        return self.rows.distinct([*known, *columns]) > 1.1 * self.rows.distinct(known)

    def _month(self, year: int, day: int | None) -> Parts:
        for k in range(len(self.roles)):
            worded = k != year and self._is_free(k) and self.rows.share(k, "t") > 0.8
            if worded and self._month_labels(k, year) and self._divides({"year": year}, k):
                return {"month": k}
        for k, beside in (
            (year + 1, year + 2),
            (year - 1, year - 2),
            (year - 2, year - 1),
            (year + 2, year + 1),
        ):
            months = self._counts(k)
            if months and _SERIES.fullmatch(bare(self.rows.header[k])):
                continue
            months = list(range(1, 13)) if months == list(range(12)) else months
            if not months or months[0] < 1 or months[-1] > 12:
                continue
            days = self._counts(beside) if day is None else [1, 31]
            daily = bool(days) and days[0] >= 1 and 12 < days[-1] <= 31
            # Samples that skip years repeat none. A table with a row for every year is annual.
            sparse = k == year + 1 and len(months) > 6 and self._skips_years(year)
            if daily and (
                sparse or self._divides({"year": year}, k, beside if day is None else day)
            ):
                return {"month": k, "day": beside if day is None else day}
            # 1 to 4 in each year may be quarters or stations, and 3, 7 and 11 are no months.
            gaps = sum(month % 12 + 1 not in months for month in months)
            short = self.rows.distinct([year]) < 3 and abs(k - year) == 1 and len(months) > 4
            likely = len(months) > 9 or (gaps == 1 and (short or months[0] > 1 or months[-1] == 12))
            if likely and abs(k - year) == 1 and self._divides({"year": year}, k):
                return {"month": k}
        for k, name in enumerate(self.rows.header):
            quarters = QUARTER.fullmatch(bare(name)) and self.rows.matches(k, "[QqT]?[1-4]")
            if quarters and self.rows.distinct([k]) > 1 and day is None:
                return {"month": k}
        return {}

    def _skips_years(self, year: int) -> bool:
        return (
            bool((np.diff(np.unique(self.rows.floats(year))) > 1).mean() > 0.05)
            if self.rows.distinct([year]) > 1
            else False
        )

    def _month_labels(self, column: int, year: int, named: bool = False) -> bool:
        """Whether a column's words are months. Under a `named` column, stray others are errors."""
        if named and self.rows.share(column, "t") < 0.5:
            return True
        labels = set(self.rows.column(column))
        months = {month_of(label) for label in labels} if len(labels) < 60 else {0}
        if named:
            return len(months - {0}) > len(labels) / 2 or len(labels) == 12
        if 0 not in months:  # DJF, MAM, JJA and SON are seasons, and I to IV may be quarters
            return len(months) > 4
        return len(labels) == 12 and are_months(months_in_order(self.rows, column, year))

    def _day(self, parts: Parts) -> Parts:
        k = max(parts.values()) + 1
        if "month" in parts and not self._counts(k):
            k = min(parts.values()) - 1
        days = self._counts(k)
        if not days or days[0] < 1 or days[-1] > 366 or not self._divides(parts, k):
            return {}
        if "month" in parts or self.periods or self._values_after(k) == 12:
            short = self.rows.distinct([*parts.values()]) < 3 and len(days) > 4
            return {"day": k} if days[-1] <= 31 and (days[-1] >= 28 or short) else {}
        if days[-1] in (52, 53) and len(days) > 45:
            return {"week": k}
        whole_year = days[-1] > 350 or (days[-1] > 73 and days[0] > 1 and len(days) > 30)
        return (
            {"doy": k}
            if whole_year or (self.rows.distinct([parts["year"]]) == 1 and len(days) > 12)
            else {}
        )

    def with_clock(self, parts: Parts) -> Parts:
        """Add the hour and the minute to a day."""
        if not {"date", "day", "doy"} & set(parts) or self.periods:
            return parts
        after = max(parts.values()) + 1
        if "date" in parts and self.rows.matches(parts["date"], r"\d{4}\D?\d\d"):
            if "day" in self.roles:
                parts["day"] = self.roles.index("day")
            elif max(self._counts(after), default=0) in (30, 31) and self._divides(parts, after):
                parts["day"], after = after, after + 1
        clocks = [k for k, role in enumerate(self.roles) if role == "hour"]
        clocks += [
            k
            for k in range(len(self.roles))[: after + 1]
            if self._is_free(k) and self.rows.matches(k, CLOCK)
        ]
        if not clocks and self._are_hours(self._counts(after)) and self._divides(parts, after):
            clocks = [after]
        if clocks:
            parts["hour"] = hour = clocks[0]
            minutes = self._counts(hour + 1)
            named = bool(minutes) and bare(self.rows.header[hour + 1]) in (
                "mm",
                "mn",
                "min",
                "minute",
            )
            even = len(minutes) > 1 and minutes == list(range(0, 60, 60 // len(minutes) or 1))
            if (even or (named and minutes[-1] < 60)) and self.rows.matches(hour, r"\d\d?"):
                parts["minute"] = hour + 1
        return parts

    @staticmethod
    def _are_hours(counts: list[int]) -> bool:
        """Whether these go round the clock in even steps, as hours or as `hhmm`."""
        steps = set(np.diff(counts).tolist())
        day = 2400 if steps and min(steps) >= 100 else 24
        return len(counts) > 2 and steps == {day / len(counts)} and counts[-1] <= day

    def in_order(self, columns: list[int], dated: bool) -> Parts:
        """The parts of columns that the user gave from the largest to the smallest."""
        names = ["year", "month", "day", "hour", "minute"]
        second = self.rows.floats(columns[1]) if len(columns) > 1 else np.array([])
        if len(self.periods) == 12:
            names = ["year", "day"]
        elif dated:
            monthly = self.rows.matches(columns[0], r"\d{4}\D?\d\d")
            names = ["date", *names[3 - monthly :]]
        elif len(second) and np.quantile(second, 0.8) > 13:
            weekly = second.max() in (52, 53) or bare(self.rows.header[columns[1]]) == "week"
            names = ["year", "week"] if weekly else ["year", "doy", "hour", "minute"]
        if len(columns) > len(names):
            raise InputError(f"--time has more columns than {', '.join(names)}: leave out --time")
        return dict(zip(names, columns, strict=False))


def months_in_order(rows: Rows, column: int, year: int) -> list[str]:
    """The labels of the first year that has twelve, as they come in the file."""
    years: dict[str, dict[str, None]] = {}
    for key, label in zip(rows.column(year), rows.column(column), strict=True):
        years.setdefault(key, {})[label] = None
    return next((list(labels) for labels in years.values() if len(labels) == 12), [])
