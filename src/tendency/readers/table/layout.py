"""What each column of a table is for, and whether a row is one value or a year of them."""

from __future__ import annotations

from copy import copy
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from tendency.errors import InputError
from tendency.readers.cadence import Times
from tendency.readers.missing import looks_coded
from tendency.readers.names import QUANTITIES, TIME_ROLES, Role, bare
from tendency.readers.table import ages, tidying, wide
from tendency.readers.table.calendar_columns import CLOCK, Parts
from tendency.readers.table.rows import Rows
from tendency.readers.table.times import Clock
from tendency.readers.table.timing import DEPTH, Timing
from tendency.records.options import ReadOptions
from tendency.records.record import Caution


class Layout:
    """The columns' roles, settled by their contents where their names leave them open.

    `parts` are the columns of the time, and `months` those of a wide table's months or days.
    """

    def __init__(
        self, rows: Rows, roles: list[Role], meanings: list[str], text: str, options: ReadOptions
    ) -> None:
        self.rows, self.roles, self.meanings, self.options = rows, roles, meanings, options
        self.notes: list[str] = []
        self.titles = [
            f"{name} ({meaning})" if meaning and meaning != name else name
            for name, meaning in zip(rows.header, meanings, strict=True)
        ]
        given = None if options.time is None else rows.chosen(options.time, "--time")
        if given and len(given) in (13, 14, 33):
            count = 31 if len(given) == 33 else 12
            given, self.months = given[:-count], given[-count:]
        else:
            self.months = wide.headed_periods(rows.header)
        self._set_aside_empty()
        self._tidy(given)
        for k in rows.chosen(options.station_column or "none", "--station-column"):
            timed = roles[k] in ("year", "date") or rows.share(k, "d") > 0.8
            if timed or k in (*(given or ()), *self.months):
                raise InputError(
                    "a column of the time cannot name stations: leave out --station-column"
                )
            roles[k] = "name" if roles[k] == "name" else "station"
        timing = Timing(self.rows, roles, self.titles, self.months, options.date_format, text)
        self.parts: Parts = timing.found() if given is None else timing.given(given)
        self.doubtful = timing.doubtful
        if len(self.months) == 31 and not {"month", "date"} & set(self.parts):
            self.months = []  # 31 runs or stations
        self._settle_roles()
        self.rows = tidying.without_padding(self.rows, roles, self.parts)
        if not self.months and "year" in self.parts:
            self._guess_months()
        self.notes.append(self._time_note())

    def only(self, picked: list[int] | None, *, own_notes: bool = False) -> Layout:
        """The same layout over some of the rows, or over all."""
        part = copy(self)
        part.rows = self.rows if picked is None else self.rows.only(picked)
        part.notes = list(self.notes) if own_notes else self.notes
        return part

    def of_column(self, column: int) -> Layout:
        """For one column of values. Of series side by side, each has its own times and length."""
        rows = self.rows
        # `MM` and `mm` are the month and the minute of one time.
        free = set(range(column)) - set(self.parts.values())
        parts = {
            part: max([k, *free.intersection(rows.twins(k))]) for part, k in self.parts.items()
        }
        own = tidying.without_blanks(rows, [*parts.values(), column])
        if parts == self.parts and own is rows:
            return self
        layout = self.only(None)
        layout.rows, layout.parts = own, parts
        vars(layout).pop("row_times", None)
        if parts != self.parts:
            times = rows.described([*parts.values()])
            self.notes.append(f"The values of column {column + 1} have their own time: {times}.")
        return layout

    def find(self, role: Role) -> int | None:
        return self.roles.index(role) if role in self.roles else None

    @property
    def time_name(self) -> str:
        """The heading and legend of the time, if one column gives it."""
        return self.titles[next(iter(self.parts.values()))] if len(self.parts) == 1 else ""

    @cached_property
    def row_times(self) -> Times:
        """For a table with a value a row: each row's time."""
        return self._clock().of_rows()

    def month_times(self) -> tuple[Times, NDArray[np.bool_]]:
        """For a table with a column a month: each cell's time, and whether that day exists."""
        return self._clock().of_periods(self.months)

    def _clock(self) -> Clock:
        return Clock(self.rows, self.parts, self.options.date_format, self.notes)

    def _time_note(self) -> str:
        if not self.parts:
            note = "No column gives the time, so the rows are numbered from 1."
            if len(self.roles) == 1 or self.options.time:
                return note
            return Caution(f"{note} If one does, name it with --time.")
        note = f"The time is from {self.rows.described(list(self.parts.values()))}"
        if "age" in self.parts:
            return f"{note}: ages, which count back from the present."
        if len(self.parts) > 1:
            note += f": {', '.join(self.parts).replace('doy', 'day of the year')}"
        elif self.doubtful:
            return Caution(f"{note}, only because it is in order. If it is no time, give --time.")
        return f"{note}."

    def _set_aside_empty(self) -> None:
        roles = self.roles
        if len(roles) == 1:
            roles[0] = roles[0] if roles[0] in (*QUANTITIES, "year", "date") else "value"
            return
        for k, name in enumerate(self.rows.header):
            if not name and k not in self.months and np.isnan(self.rows.share(k, "n")):
                roles[k] = "value" if len(roles) == 2 or len(roles) > 12 else "aside"

    def _tidy(self, given: list[int] | None) -> None:
        roles = self.roles
        timed = [*(given or ()), *(k for k, role in enumerate(roles) if role in TIME_ROLES)]
        values = [k for k, role in enumerate(roles) if role in QUANTITIES]
        self.rows = tidying.without_blanks(self.rows, [*timed, *values])
        self.rows = tidying.filled_down(tidying.without_exponents(self.rows), roles, self.notes)
        if "month" in roles:
            self.rows = tidying.without_summaries(self.rows, roles.index("month"), self.notes)

    def _settle_roles(self) -> None:
        """No part of the time is a value, nor is a column that repeats it or counts the rows."""
        rows, roles, timed = self.rows, self.roles, set(self.parts.values())
        for k, role in enumerate(roles):
            if k in timed:
                roles[k] = "date"
            elif role in TIME_ROLES and k not in self.months:
                measured = bare(rows.header[k]) in ("dt", "mm", "dd") and not rows.matches(
                    k, r"\d+"
                )
                roles[k] = "other" if measured and rows.share(k, "n") > 0.5 else "aside"
            elif role in QUANTITIES and self._qualifies(k):
                roles[k] = "aside"
            elif rows.header[k].split(" (")[0] == "T" and role == "other" and len(roles) > 1:
                roles[k] = "mean"  # T is a temperature, since it was not taken as the time
        for k, role in enumerate(roles):
            others = sum(r in QUANTITIES for r in roles) > 1
            if (
                others
                and role in ("value", "other")
                and k not in self.months
                and self._is_no_value(k)
            ):
                roles[k] = "aside"

    def _qualifies(self, column: int) -> bool:
        """Whether it holds one-digit codes under the heading of the values before it."""
        header = self.rows.header
        under = [k for k in range(column) if header[column].startswith(f"{header[k]} (")]
        return bool(under) and self.rows.matches(column, r"\d?")

    def _is_no_value(self, column: int) -> bool:
        rows, parts = self.rows, self.parts
        if rows.matches(column, CLOCK) or (
            len(rows.lines) > 2
            and rows.is_counter(column)
            and (column < min(parts.values(), default=1) or self._counts_all(column))
        ):
            return True
        if "year" in parts and rows.matches(column, r"[12]\d{3}([.,]\d+)?"):
            mine, years = rows.floats(column), rows.floats(parts["year"])
            return len(mine) == len(years) and bool((np.abs(mine - years) <= 1).all())
        if len(parts) == 1 and ("age" in parts or self.options.time):  # a core's other scales
            title = self.titles[column]
            scale = column < min(parts.values()) or DEPTH.search(title) or ages.is_calendar(title)
            return ages.is_age(title) or bool(
                scale and len(rows.lines) > 4 and rows.is_ordered(column)
            )
        return False

    def _counts_all(self, column: int) -> bool:
        steps = np.diff(self.rows.floats(column))
        return len(steps) > 9 and bool((steps == 1).all())

    def keep_only(self, column: int) -> None:
        """Read one column of values, whose heading need not say what it holds."""
        own = "value" if self.roles[column] == "other" else self.roles[column]
        self.roles = ["aside" if role in QUANTITIES else role for role in self.roles]
        self.roles[column] = own

    def set_aside_constants(self) -> None:
        """Constants before the values, or beside the only ones that vary, are ids or flags."""
        rows = self.rows
        columns = [k for k, role in enumerate(self.roles) if role in QUANTITIES]
        if (
            self.months
            or len(rows.lines) < 10
            or any(self.roles[k] not in ("value", "other") for k in columns)
        ):
            return
        numeric = [k for k in columns if rows.share(k, "n") > 0.5]
        empty = [k for k in columns if len(numeric) == 1 and np.isnan(rows.share(k, "n"))]
        self.roles = ["aside" if k in empty else role for k, role in enumerate(self.roles)]
        fixed = [k for k in numeric if len(set(rows.sample(k))) == 1 == rows.distinct([k])]
        varying = [k for k in numeric if k not in fixed]
        if len(varying) > 1:
            fixed = [k for k in fixed if k < varying[0] and rows.floats(k).any()]
        if varying and not any(looks_coded(rows.floats(k)).any() for k in fixed):
            self.roles = ["aside" if k in fixed else role for k, role in enumerate(self.roles)]

    def _guess_months(self) -> None:
        """Twelve columns after the year may be months; one or five more, the year and seasons."""
        rows, first = self.rows, max(self.parts.values()) + 1
        rest = [k for k in range(first, len(self.roles)) if self.roles[k] in ("value", "other")]
        named = any(rows.header[k] for k in rest)
        if set(self.parts) == {"year", "month"} and len(rest) == 31 and not named:
            self.months = rest
            self.notes.append("The 31 columns after the month were taken as its days.")
        if set(self.parts) - {"year", "day"} or len(rest) not in (12, 13, 17) or self.options.time:
            return
        if named and (self.options.column or rest[11] != first + 11):
            return
        if named and not wide.follows_the_seasons(rows, rest[:12]):
            time = ",".join(str(k + 1) for k in self.parts.values())
            raise InputError(
                f"it has many columns of values: if they are January to December, give --time "
                f"{time},{first + 1}-{first + 12}; if they are stations, give --time {time}; "
                "or choose with --column from " + rows.choices(rest)
            )
        self.months = rest[:12]
        note = "The twelve columns after the year were taken as its months."
        self.notes.append(Caution(f"{note} --column reads one alone.") if named else note)
