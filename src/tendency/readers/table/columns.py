"""Which columns of a table hold which variables."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np
from numpy.typing import NDArray

from tendency.readers.contents import Contents, Readings, Variable
from tendency.readers.formats.agencies import GENERAL, Agency
from tendency.readers.formats.noaa import unit_hint
from tendency.readers.missing import declared_codes
from tendency.readers.names import QUANTITIES, TEMPERATURES, Role, bare, role_of
from tendency.readers.table.cells import degrees_in, numbers
from tendency.readers.table.layout import Layout
from tendency.readers.table.legend import explained, named_legends
from tendency.readers.table.preamble import Preamble
from tendency.readers.table.rows import Rows
from tendency.readers.text import bad_line, fold, quoted
from tendency.records.options import ReadOptions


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
            hint=unit_hint(rows) if agency.several_units else None,
        )

    def _variables(self, layout: Layout) -> list[Variable]:
        rows, roles = layout.rows, layout.roles
        columns = [
            k
            for k, role in enumerate(roles)
            if role in TEMPERATURES
            or (role in QUANTITIES and self._holds_numbers(layout, k))
            or (role in ("aside", "flag") and self.options.column in (rows.header[k], str(k + 1)))
        ]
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
                self._variable(layout, rows.header[k], roles[k], k),
                number=k + 1,
                meaning=layout.meanings[k],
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
            replace(self._variable(layout.only(groups[name]), name, role, column), meaning=meaning)
            for name, role, meaning in zip(groups, roles, meanings, strict=True)
        ]

    def _holds_numbers(self, layout: Layout, column: int) -> bool:
        if len(layout.roles) == 1:
            return True
        share = layout.rows.share(column, "n")
        return share > 0.5 or (np.isnan(share) and bool(layout.rows.header[column]))

    def _variable(self, layout: Layout, name: str, role: Role, column: int | None) -> Variable:
        """One column, or with `column` None the twelve months."""
        rows = layout.rows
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
        role, unit, anomaly = self.preamble.describe(name, role, written, has_anomalies)
        if column is None:
            load = partial(_by_month, layout, role)
            return Variable(name or "the monthly columns", role, cache(load), unit, anomaly)
        load = partial(self._by_row, layout.of_column(column), column, role)
        return Variable(name or f"column {column + 1}", role, cache(load), unit, anomaly)

    def _by_row(self, layout: Layout, column: int, role: Role) -> Readings:
        rows = layout.rows
        values = rows.numbers(column, small=role in TEMPERATURES, marks=self.agency.marks)
        return Readings(layout.row_times, values, np.array(rows.lines), self._failed(rows, column))

    def _failed(self, rows: Rows, column: int) -> NDArray[np.str_] | None:
        where, failing = self.agency.flag
        own = re.escape(bare(rows.header[column]))
        names = [fold(name) for name in rows.header]
        named = [k for k, name in enumerate(names) if re.fullmatch(where.replace("{}", own), name)]
        its_own = [k for k in named if not re.fullmatch(where.replace("{}", "-"), names[k])]
        flags_at = its_own or [k for k in named if k > column] or named[: len(named) == 1]
        if not flags_at:
            return None
        cells = rows.column(flags_at[0])
        found = {cell: re.search(failing, cell, re.IGNORECASE) for cell in set(cells)}
        flags = {cell: "".join(m.groups("")).upper() if m else "" for cell, m in found.items()}
        return np.array([flags[cell] for cell in cells])


def column_role(name: str, agency: Agency) -> Role:
    plain = bare(name)
    own = (role for pattern, role in agency.columns.items() if re.fullmatch(pattern, plain))
    return next(own, None) or role_of(name)


def _by_month(layout: Layout, role: Role) -> Readings:
    rows = layout.rows
    times, exist = layout.month_times()
    cells = [row[k].strip() for row in rows.cells for k in layout.months]
    lines = np.repeat(rows.lines, len(layout.months))
    values = numbers(cells, lines.tolist(), "Jan to Dec", small=role in TEMPERATURES)
    if any(role in QUANTITIES for role in layout.roles[max(layout.months) + 1 :]):
        layout.notes.append("The annual and seasonal columns are not used.")
    return Readings(times, values, lines)[exist]
