"""Which columns give the time. Names suggest them, and their values decide."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np

from tendency.errors import InputError
from tendency.readers.names import QUANTITIES, TEMPERATURES, TIME_ROLES, Role, bare
from tendency.readers.table import ages, counts, split_years
from tendency.readers.table.calendar_columns import CLOCK, Calendar, Parts
from tendency.readers.table.cells import DIGIT
from tendency.readers.table.rows import Rows
from tendency.readers.table.times import COUNTERS, holds_dates, spelling_of
from tendency.readers.text import bad_line, quoted

DEPTH = re.compile(r"depth|\b(tiefe|prof\w*)|[(\[_ ][cm]?m[)\]]?$", re.IGNORECASE)
# A period's end may be written as the first day of the next.
_END = re.compile(r"\b(ende?|to|till|until|bis|fin)\b")


@dataclass
class Timing:
    """The search for a table's times. It corrects `roles` where the values contradict a name."""

    rows: Rows
    roles: list[Role]
    titles: list[str]  # each column's heading and legend
    periods: list[int]  # the columns of a wide table's months or days
    date_format: str | None
    text: str  # around the table
    doubtful: bool = False  # whether nothing but its order speaks for the column that was found

    def __post_init__(self) -> None:
        self.calendar = Calendar(self.rows, self.roles, self.periods)

    def given(self, columns: list[int]) -> Parts:
        """The parts that --time names: a date or a year, and then ever smaller ones."""
        if not columns:
            return {}
        first, *rest = columns
        if not rest and not self.periods:
            yearly = self.roles[first] == "year" or self._holds_years(first, anywhere=True)
            return self._single(first, "year" if yearly and not self._dated(first) else "date")
        return self.calendar.in_order(columns, dated=self._dated(first))

    def found(self) -> Parts:
        """The column of each part of the time; none if the rows can only be numbered."""
        if len(self.roles) == 1:
            return {"date": 0} if self.roles[0] in ("date", "year") else {}
        self.calendar.check_names(self._dated)
        parts = self._dates_or_years() or self._age() or self._ordered()
        if len(parts) == 1:
            ((part, column),) = parts.items()
            parts = self._single(column, part)
        return self.calendar.with_clock(parts)

    def _named(self, *roles: str) -> list[int]:
        return [k for k, role in enumerate(self.roles) if role in roles and k not in self.periods]

    def _numeric(self) -> list[int]:
        """The columns of numbers that are not known to be something else."""
        columns = self._named("value", "other", "aside", *TIME_ROLES)
        return [k for k in columns if self.rows.share(k, "n") > 0.5]

    def _spans(self, column: int) -> bool:
        return split_years.last_years(self.rows.sample(column)) is not None

    def _dated(self, column: int) -> bool:
        if self._spans(column):
            return False
        return holds_dates(self.rows, column, self.date_format, self.roles[column] in TIME_ROLES)

    def _dates_or_years(self) -> Parts:
        """Of a column of dates and a calendar in several columns, the one that is finer."""
        rows = self.rows
        named = [k for k in self._named("date", "year") if not ages.has_age_unit(self.titles[k])]
        dates = [k for k in named if self.roles[k] == "date" and self._dated(k)]
        years = [k for k in named if self.roles[k] == "year"]
        if not dates:
            years += [k for k in self._named("date", "value", "other", "aside") if self._spans(k)]
            numeric = [k for k in self._numeric() if not ages.is_age(self.titles[k])]
            years += [k for k in numeric if k not in years and ages.is_calendar(self.titles[k])]
            if not any(map(self._is_whole, years)):
                guessed = [k for k in numeric if k not in years and self._holds_years(k)]
                years += self._likeliest_first(guessed)
        years.sort(key=lambda k: not self._is_whole(k))
        parts = self.calendar.around(years[0]) if years else {}
        if "day" in parts and "month" in parts:
            return parts
        rivals = dates or self._other_dates(named, years, parts)
        rivals.sort(key=lambda k: bool(_END.search(bare(rows.header[k]))))
        if not parts and len(rivals) < 2:
            return {"date": rivals[0]} if rivals else {}
        sizes = [rows.distinct([k]) for k in rivals]
        best = next((k for k, n in zip(rivals, sizes, strict=True) if 2 * n > max(sizes)), None)
        # Beside one row a year, a date is that of an event, such as the year's maximum.
        preferred = bool(dates) and (len(parts) > 1 or len(rows.lines) < 4)
        if best is not None and rows.distinct([best]) + preferred > rows.distinct(
            [*parts.values()]
        ):
            return {"year" if best in years else "date": best}
        return parts

    def _other_dates(self, named: list[int], years: list[int], parts: Parts) -> list[int]:
        """Columns that may be dates, although no name and no value alone says so."""
        rows, unnamed = self.rows, self._named("value", "other", "aside")
        dated = [k for k in unnamed if self._dated(k) and self._is_in_sequence(k)]
        dated += [k for k in [*named, *unnamed] if self._holds_unix(k)]
        dated += [k for k in years[1:] if not self._is_whole(k)]
        for k in (k for k in named if self.roles[k] == "date"):
            # Beside a year, or an age, a `time` of small numbers only counts the rows.
            small = rows.share(k, "n") > 0.5 and not np.median([*rows.floats(k), 0]) > 1500
            if not small or not (parts or (rows.is_counter(k) and self._ages())):
                dated += [k] if "month" not in parts or rows.share(k, "n") > 0.5 else []
        return dated

    def _is_in_sequence(self, column: int) -> bool:
        """Whether digits that could be dates, such as 190512, are more than ids or amounts."""
        if self.rows.share(column, "n") < 0.5:
            return True
        steps = np.abs(np.diff(np.unique(self.rows.floats(column))))
        return bool(len(steps)) and (column == 0 or np.median(steps) in (1, 3, 6, 7, 100, 10_000))

    def _holds_unix(self, column: int) -> bool:
        if (
            not self.rows.matches(column, r"-?\d+(\.0*)?")
            or max(map(len, self.rows.sample(column))) < 9
        ):
            return False
        return bool(counts.unix_unit(self.rows.floats(column), named=False))

    def _is_whole(self, column: int) -> bool:
        return self.rows.matches(column, r"[^.,]*([.,]0*)?")

    def _likeliest_first(self, years: list[int]) -> list[int]:
        """Two that count alike, from different starts, may be a sample number and a year."""
        years = sorted(years, key=self._years_in_a_row, reverse=True)
        whole = [self.rows.floats(k) for k in years[:2] if self._is_whole(k)]
        if len(whole) == 2 and len(whole[0]) == len(whole[1]) > 4:
            apart = whole[0] - whole[1]
            if not np.ptp(apart) and abs(apart[0]) > 1:
                choices = self.rows.choices(years[:2])
                raise InputError(f"two columns may hold years: choose with --time from {choices}")
        return years

    def _years_in_a_row(self, column: int) -> int:
        return int((np.diff(np.unique(self.rows.floats(column))) <= 1).sum())

    def _holds_years(self, column: int, anywhere: bool = False) -> bool:
        """Whether its numbers lie where years do, and follow each other as measurements do not."""
        rows = self.rows
        sample = [
            bool(re.fullmatch(r"(1[5-9]|2[0-5])\d\d([.,]\d*)?", c)) for c in rows.sample(column)
        ]
        if np.mean(sample) <= 0.9 or COUNTERS.fullmatch(bare(rows.header[column])):
            return False
        distinct = np.unique(rows.floats(column))
        if anywhere or (column == self._numeric()[0] and rows.is_ordered(column)):
            return True
        if len(distinct) == 1:
            return (
                len(self.calendar.around(column)) > 1 or len(rows.lines) == 1 or bool(self.periods)
            )
        steps = np.diff(distinct)
        dense = (steps <= 1).mean() > 0.7 or (len(steps) > 3 and np.ptp(steps) == 0)
        in_order = (np.abs(np.diff(rows.floats(column))) <= np.median(steps) * 1.5).mean() > 0.6
        each_once = len(distinct) == len(rows.lines) > 9 and (steps == 1).mean() > 0.9
        return bool(dense and (in_order or each_once or column == self._numeric()[0]))

    def _ages(self) -> list[int]:
        named = [k for k in self._numeric() if ages.is_age(self.titles[k])]
        named = [k for k in named if not ages.is_bound(self.rows.header[k])] or named
        ordered = [k for k in named if self.rows.is_ordered(k)]
        return ordered or [k for k in named if ages.counts_back(self.titles[k]) or k == 0]

    def _age(self) -> Parts:
        found = self._ages()
        found = [k for k in found if k not in self.rows.twins(found[0])]
        if len(found) > 1 and not all(self._same_scale(found[0], k) for k in found[1:]):
            choices = self.rows.choices(found)
            raise InputError(f"it has several columns of ages: choose with --time from {choices}")
        return {"date": found[0]} if found else {}

    def _same_scale(self, one: int, other: int) -> bool:
        """Whether two columns differ only in their unit or their origin."""
        a, b = self.rows.floats(one), self.rows.floats(other)
        if len(a) != len(b) or not np.ptp(a) or not np.ptp(b):
            return False
        return bool(np.allclose((a - a[0]) / np.ptp(a), (b - b[0]) / np.ptp(b), atol=1e-5))

    def _single(self, column: int, part: str) -> Parts:
        """One column: of ages if the user, its name or the text around the table says so."""
        title, times = self.titles[column], self.rows
        if self.date_format in ("age", "year"):
            return {self.date_format: column}
        if spelling_of(self.date_format) or self.periods or times.share(column, "n") < 0.5:
            return {part: column}
        if ages.has_age_unit(title):
            return {"age": column}
        if ages.is_calendar(title):
            return {"year": column}
        named, said = ages.is_age(title), ages.counts_back(self.text)
        if not (named or said) or (not named and self._dated(column)):
            return {part: column}
        latest = times.floats(column).max(initial=0)
        if named and 1900 <= latest <= 2030:
            raise InputError(
                f"{quoted(times.header[column])} may hold calendar years or years before present: "
                "say which with --date-format year or --date-format age"
            )
        back = named or latest > 2500 or (part != "year" and latest < 1500)
        return {"age" if back and not self._holds_unix(column) else part: column}

    def _ordered(self) -> Parts:
        """With nothing else to go by, the first column if it is in order and has no rival."""
        rows, numeric = self.rows, self._numeric()
        if self.periods:
            before = numeric and numeric[0] < min(self.periods)
            days = before and np.isin(rows.floats(numeric[0]), range(1, 32)).mean() > 0.9
            return {"year": numeric[0]} if before and not days else {}
        if numeric and rows.matches(numeric[0], r"[5-9]\d|0\d") and rows.distinct(numeric[:1]) > 1:
            parts = self.calendar.around(numeric[0])  # years of two digits, which are refused
            if "month" in parts and rows.floats(numeric[0]).max() > 49:
                return parts
        values = [k for k in self._named(*QUANTITIES) if rows.share(k, "n") > 0.5]
        ordered = [k for k in numeric if any(v > k for v in values) and rows.is_ordered(k)]
        if numeric and counts.digit_spellings(rows.floats(numeric[0])):
            return {"date": numeric[0]}
        if not ordered or any(self.roles[k] in TEMPERATURES for k in range(ordered[0])):
            return self._no_time()
        if len(rows.lines) < 5:  # so few rows may be in order by chance
            ordered = ordered[:1]
        if len(ordered) > 1 or ordered[0] != numeric[0] or DEPTH.search(self.titles[ordered[0]]):
            raise InputError(
                "no column is known to be the time (for an age, add --date-format age): "
                f"choose with --time from {rows.choices(ordered)}"
            )
        name, first = bare(rows.header[ordered[0]]), rows.floats(ordered[0])[0]
        self.doubtful = name not in ("", "t", "x") and not 1000 < first < 2500 and first < 1e8
        return {"date": ordered[0]}

    def _no_time(self) -> Parts:
        for k, role in enumerate(self.roles):
            cell = self.rows.column(k, slice(1))[0]
            if re.fullmatch(r"\d{4}-\d{3}", cell):
                return {"date": k}
            unread = role in QUANTITIES and self.rows.share(k, "n") < 0.5 and DIGIT.search(cell)
            if unread or role in TIME_ROLES:
                cure = "write it as 1991-01-31, or number the rows with --time none"
                if re.fullmatch(CLOCK + r"|\d\d?", cell):
                    cure = "add a column of years, or number the rows with --time none"
                raise bad_line(self.rows.lines[0], f"{quoted(cell)} is not a date", cure)
        return {}
