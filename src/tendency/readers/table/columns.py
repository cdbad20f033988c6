"""Which columns of a table hold which variables."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial

import numpy as np
from numpy.typing import NDArray

from tendency.readers.contents import Contents, Readings, Variable
from tendency.readers.formats import noaa
from tendency.readers.formats.agencies import GENERAL, Agency
from tendency.readers.missing import declared_codes
from tendency.readers.names import QUANTITIES, TEMPERATURES, Role, bare, role_of, subject
from tendency.readers.table.cells import degrees_in, kind, numbers, without_traces
from tendency.readers.table.layout import Layout
from tendency.readers.table.legend import explained, named_legends
from tendency.readers.table.preamble import Preamble
from tendency.readers.table.rows import Rows
from tendency.readers.text import bad_line, fold, quoted
from tendency.readers.units import Unit
from tendency.records.options import ReadOptions
from tendency.records.variables import identify

_COUNT = re.compile(r"index$|count$|height$|number of|days of")


@dataclass
class Columns:
    layout: Layout
    preamble: Preamble
    agency: Agency
    options: ReadOptions

    def contents(self) -> Contents:
        layout, agency = self.layout, self.agency
        rows, notes = layout.rows, layout.notes
        variables = self._variables(layout)
        if agency is GENERAL and (flag := layout.find("flag")) is not None:
            notes.append(
                f"Of the flags in {quoted(rows.header[flag])}, only words such as 'bad' or "
                "'suspect' drop a value: remove any other values that you do not trust."
            )
        return Contents(
            agency.name,
            variables,
            notes,
            codes=(*agency.codes, *self.preamble.codes(), *declared_codes(" ".join(rows.header))),
            other_codes=not agency.codes,
            needs_temperature=agency.several_units or bool(agency.columns and len(variables) > 1),
            needs_evidence=agency.several_units,
            hint=self._hint,
        )

    @cached_property
    def _hint(self) -> Unit | None:
        return noaa.unit_hint(self.layout.rows) if self.agency.several_units else None

    def _meaning(self, name: str, legend: str) -> str:
        """What the agency's documents say of a column, or else the file's legend."""
        agency, plain = self.agency, bare(name)
        known = noaa.legends(self._hint) if agency.several_units else agency.legends
        return next((text for names, text in known.items() if re.fullmatch(names, plain)), legend)

    def _variables(self, layout: Layout) -> list[Variable]:
        rows, roles = layout.rows, layout.roles
        columns = [
            k
            for k, role in enumerate(roles)
            if role in TEMPERATURES
            or (role in QUANTITIES and self._holds_numbers(layout, k))
            or (role in ("aside", "flag") and self.options.column in (rows.header[k], str(k + 1)))
        ]
        if not columns:  # beside another column, `index` or `count` would only go with it
            columns = [k for k, name in enumerate(rows.header) if _COUNT.match(bare(name))]
            roles = ["other" if k in columns else role for k, role in enumerate(roles)]
        element = layout.find("element")
        if layout.months and (self.options.column is None or element is not None):
            columns = []
        elif not columns:  # reading the first will show what is wrong with it
            columns = [k for k, role in enumerate(roles) if role in QUANTITIES and rows.header[k]][
                :1
            ]
        named = [k for k in columns if roles[k] == "value" and rows.header[k]] or columns
        if element is not None and (layout.months or len(named) == 1):
            return self._elements(layout, element, named[0] if named else None)
        if layout.months and not columns:
            return [self._variable(layout, "", "value", None)]
        return [
            replace(
                self._variable(layout, rows.header[k], roles[k], k, layout.meanings[k]),
                number=k + 1,
            )
            for k in columns
        ]

    def _elements(self, layout: Layout, element: int, column: int | None) -> list[Variable]:
        """The variables of a table whose rows each name theirs."""
        cells = layout.rows.column(element)
        spelling = {fold(cell): cell for cell in reversed(dict.fromkeys(cells))}
        names = {cell: spelling[fold(cell)] for cell in set(cells)}
        groups: dict[str, list[int]] = {}
        for k, name in enumerate(map(names.__getitem__, cells)):
            groups.setdefault(name, []).append(k)
        meanings = list(named_legends(groups, self.preamble.above).values())
        roles = explained([*groups], [column_role(name, self.agency) for name in groups], meanings)
        return [
            self._variable(layout.only(groups[name]), name, role, column, meaning)
            for name, role, meaning in zip(groups, roles, meanings, strict=True)
        ]

    def _holds_numbers(self, layout: Layout, column: int) -> bool:
        if len(layout.roles) == 1:
            return True
        share = layout.rows.share(column, "n")
        if share <= 0.5:  # numbers with a mark, or traces
            sample = without_traces(
                [c.rstrip(self.agency.marks) for c in layout.rows.sample(column)]
            )
            return 2 * sum(kind(cell) == "n" for cell in sample) > len(sample)
        return share > 0.5 or bool(layout.rows.header[column])

    def _variable(
        self, layout: Layout, name: str, role: Role, column: int | None, legend: str = ""
    ) -> Variable:
        """One column, or with `column` None the twelve months."""
        rows, meaning = layout.rows, self._meaning(name, legend)
        first = layout.months[0] if column is None else column
        written = degrees_in(rows.column(first, slice(50)))
        if (units := layout.find("unit")) is not None:
            stated = set(rows.column(units)) - {""}
            if len(stated) > 1:
                raise bad_line(
                    rows.lines[0], "the rows have different units", "convert them to one"
                )
            written = written or "".join(stated)
        has_anomalies = any(re.match("anom|departure", bare(n)) for n in rows.header if n != name)
        role, unit, anomaly = self.preamble.describe(name, role, written, meaning, has_anomalies)
        about = subject(meaning) or name or self.preamble.above[:200]
        known = None if role in TEMPERATURES else identify(about, "")
        # A column that is not known by its name may yet turn out to be rain, and have traces.
        total = known.total if known else role not in TEMPERATURES and self.agency is GENERAL
        if column is None:
            name, load = name or "the monthly columns", partial(_by_month, layout, role, total)
        else:
            name = name or f"column {column + 1}"
            load = partial(self._by_row, layout.of_column(column), column, role, total)
        return Variable(name, role, cache(load), unit, anomaly, meaning=meaning)

    def _by_row(self, layout: Layout, column: int, role: Role, total: bool) -> Readings:
        rows, agency = layout.rows, self.agency
        values = rows.numbers(column, small=role in TEMPERATURES, marks=agency.marks, traces=total)
        failed = self._flags(rows, column, agency.flag[1])
        lacking = self._lacking(layout, column) if total else None
        return Readings(layout.row_times, values, np.array(rows.lines), failed, lacking)

    def _lacking(self, layout: Layout, column: int) -> NDArray[np.bool_] | None:
        """Where the file says that a total lacks a part of its period."""
        rows, agency, months = layout.rows, self.agency, layout.row_times
        names = [bare(name) for name in rows.header]
        if agency.days and months.dtype == "M8[M]" and agency.days.format(names[column]) in names:
            counted = rows.numbers(names.index(agency.days.format(names[column])))
            return counted < ((months + 1).astype("M8[D]") - months).astype(np.int64)
        flags = self._flags(rows, column, agency.partial) if agency.partial else None
        return None if flags is None else flags != ""

    def _flags(self, rows: Rows, column: int, pattern: str) -> NDArray[np.str_] | None:
        """What the groups of `pattern` find in the flags of a column."""
        where = self.agency.flag[0]
        own = re.escape(bare(rows.header[column]))
        names = [fold(name) for name in rows.header]
        named = [k for k, name in enumerate(names) if re.fullmatch(where.replace("{}", own), name)]
        its_own = [k for k in named if not re.fullmatch(where.replace("{}", "-"), names[k])]
        flags_at = its_own or [k for k in named if k > column] or named[: len(named) == 1]
        if not flags_at:
            return None
        cells, title = rows.column(flags_at[0]), names[flags_at[0]]
        # Under `TAVG_ATTRIBUTES`, a year's lone letter is its source, and no failed check.
        lone = title.endswith("attributes") and self.agency.several_units
        found = {c: re.search(pattern, c, re.I) for c in set(cells) if "," in c or not lone}
        flags = {cell: "".join(m.groups("")).upper() for cell, m in found.items() if m}
        return np.array([flags.get(cell, "") for cell in cells])


def column_role(name: str, agency: Agency) -> Role:
    plain = bare(name)
    own = (role for pattern, role in agency.columns.items() if re.fullmatch(pattern, plain))
    return next(own, None) or role_of(name)


def _by_month(layout: Layout, role: Role, total: bool) -> Readings:
    rows = layout.rows
    times, exist = layout.month_times()
    cells = [row[k].strip() for row in rows.cells for k in layout.months]
    lines = np.repeat(rows.lines, len(layout.months))
    values = numbers(
        without_traces(cells) if total else cells,
        lines.tolist(),
        "Jan to Dec",
        small=role in TEMPERATURES,
    )
    if any(role in QUANTITIES for role in layout.roles[max(layout.months) + 1 :]):
        layout.notes.append("The annual and seasonal columns are not used.")
    return Readings(times, values, lines)[exist]
