"""The general table reader: from a text to its stations and their variables."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, cached_property, partial

import numpy as np
from numpy.typing import NDArray

from tendency.readers.contents import Contents, Readings, Variable
from tendency.readers.formats.agencies import GENERAL, Agency, recognise
from tendency.readers.formats.noaa import unit_hint
from tendency.readers.missing import declared_codes
from tendency.readers.names import QUANTITIES, TEMPERATURES, TIME_ROLES, Role, bare, role_of
from tendency.readers.station import Station, place
from tendency.readers.table.cells import degrees_in, numbers
from tendency.readers.table.dates import month_number
from tendency.readers.table.layout import Layout
from tendency.readers.table.preamble import Preamble
from tendency.readers.table.rows import Rows, split_rows
from tendency.readers.table.structure import SPACES, Table, find_table
from tendency.readers.text import bad_line, counted, fold, quoted
from tendency.records.options import ReadOptions

_SUMMARY = re.compile(r"ann(ual)?|year|mean|total|djf|mam|jja|son|winter|spring|summer|autumn|fall")


class Tabular:
    """One table. Its rows are split only when they are needed."""

    def __init__(self, text: str, name: str, options: ReadOptions, separator: str | None) -> None:
        self.options = options
        self.agency = agency = recognise(text)
        skipped = 1
        if agency.skip:
            text, skipped = re.subn(agency.skip, lambda found: "\n" * found[0].count("\n"), text)
        self.notes = [agency.note] if agency.note and skipped else []
        table = find_table(text, separator)
        self.table = table = replace(table, header=_header(table, agency))
        self.roles = [_role(heading, agency) for heading in table.header]
        lone = sum(role in TEMPERATURES for role in self.roles) == 1
        self.preamble = Preamble(table.preamble, table.trailer, agency, name, lone)

    @cached_property
    def rows(self) -> Rows:
        return split_rows(self.table)

    @cached_property
    def _anomaly_columns(self) -> set[str]:
        return {name for name in self.table.header if re.match("anom|departure", bare(name))}

    @property
    def names_a_series(self) -> bool:
        """Whether the header speaks of times and values, as a list of stations does not."""
        values = {*TEMPERATURES, "value"} & {
            r for r, n in zip(self.roles, self.table.header, strict=True) if n
        }
        months = sum(bool(month_number(name)) for name in self.table.header) >= 12
        return months or bool(values and {"date", "year"} & set(self.roles))

    def stations(self) -> Iterator[Station]:
        key = self._station_column()
        first = self.table.first_row
        if key is None or self._is_constant(key):
            yield self._station(first, key, None)
            return
        groups: dict[str, list[int]] = {}
        ids = self.rows.column(key)
        if (
            self.roles[key : key + 1] == ["station"]
            and len(set(ids)) == len(ids) > 1
            and all(map(str.isdigit, ids))
        ):
            self.roles[key] = "aside"  # it numbers the rows
            yield self._station(first, None, None)
            return
        for k, name in enumerate(ids):
            groups.setdefault(name.casefold(), []).append(k)
        if "" in groups and len(groups) == 2:  # written on the first row only
            groups = {max(groups): list(range(len(ids)))}
        elif "" in groups and len(groups) > 1:
            raise bad_line(
                self.rows.lines[groups[""][0]],
                "it names no station, and a row must be a time or a year",
            )
        for picked in groups.values():
            yield self._station(self.rows.cells[picked[0]], key, picked)

    def _station_column(self) -> int | None:
        for role in ("station", "name"):
            if role in self.roles:
                return self.roles.index(role)
        first = self.table.first_row[0]
        labelled = re.match("t[nd]", self.table.pattern) and not re.match(r"\d", first)
        unnamed = not self.roles and not self.options.date_format
        return 0 if unnamed and labelled and not month_number(first) else None

    def _is_constant(self, column: int) -> bool:
        """Whether all rows begin alike up to this column, which is seen without splitting them."""
        table = self.table
        if table.separator == SPACES:
            return False
        cell = rf'(?: *"[^"]*"|[^"{table.separator}]*)[{table.separator}]'
        start = re.match(f"(?:{cell}){{{column + 1}}}", table.lines[table.start])
        rows = table.lines[table.start : table.stop]
        return start is not None and all(line.startswith(start[0]) for line in rows)

    def _station(self, row: Sequence[str], key: int | None, picked: list[int] | None) -> Station:
        about = self.preamble.about()
        for role, cell in zip(self.roles, row, strict=False):
            if role in ("name", "latitude", "longitude") and cell.strip():
                about[role] = cell.strip()
        if key is not None and key < len(row):
            about["station"] = row[key].strip()
        station = about.get("station", "")
        return Station(
            station,
            lambda: self._contents(self.rows if picked is None else self.rows.only(picked)),
            about.get("name", ""),
            *place(about.get("latitude"), about.get("longitude")),
            aliases=(station.removeprefix("GHCND:"),),
        )

    def _contents(self, rows: Rows) -> Contents:
        agency = self.agency
        notes = [*self.notes, *rows.notes]
        roles = (
            self.roles
            if len(self.roles) == len(rows.header)
            else [_role(n, agency) for n in rows.header]
        )
        rows = _observations(rows, roles, notes)
        layout = Layout(rows, list(roles), self.options.date_format, notes)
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
            or (role == "aside" and self.options.column in (rows.header[k], str(k + 1)))
        ]
        if layout.months and self.options.column is None:
            columns = []
        elif not columns:  # reading the first will show what is wrong with it
            columns = [k for k, role in enumerate(roles) if role in QUANTITIES and rows.header[k]][
                :1
            ]
        element = layout.find("element")
        named = [k for k in columns if roles[k] == "value" and rows.header[k]] or columns
        if element is not None and (layout.months or len(named) == 1):
            return self._elements(layout, element, named[0] if named else None)
        if layout.months and not columns:
            return [self._variable(layout, "", "value", None)]
        return [
            replace(self._variable(layout, rows.header[k], roles[k], k), number=k + 1)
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
        return [
            self._variable(layout.only(picked), name, _role(name, self.agency), column)
            for name, picked in groups.items()
        ]

    def _holds_numbers(self, layout: Layout, column: int) -> bool:
        if len(layout.roles) == 1:
            return True
        share = layout.share(column, "n")
        return share > 0.5 or (np.isnan(share) and bool(layout.rows.header[column]))

    def _variable(self, layout: Layout, name: str, role: Role, column: int | None) -> Variable:
        """One column, or with `column` None the twelve months."""
        rows = layout.rows
        first = layout.months[0] if column is None else column
        written = degrees_in([row[first].strip() for row in rows.cells[:50]])
        if (units := layout.find("unit")) is not None:
            stated = set(rows.column(units)) - {""}
            if len(stated) > 1:
                raise bad_line(
                    rows.lines[0], "the rows have different units", "convert them to one"
                )
            written = written or "".join(stated)
        has_anomalies = bool(self._anomaly_columns - {name})
        role, unit, anomaly = self.preamble.describe(name, role, written, has_anomalies)
        if column is None:
            load = partial(_by_month, layout, role)
            return Variable(name or "the monthly columns", role, cache(load), unit, anomaly)
        load = partial(self._by_row, layout, column, role)
        return Variable(name or f"column {column + 1}", role, cache(load), unit, anomaly)

    def _by_row(self, layout: Layout, column: int, role: Role) -> Readings:
        rows = layout.rows
        cells = rows.column(column)
        if self.agency.marks:
            cells = [cell.rstrip(self.agency.marks) for cell in cells]
        small = role in TEMPERATURES
        values = numbers(cells, rows.lines, rows.header[column] or str(column + 1), small=small)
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


def _header(table: Table, agency: Agency) -> list[str]:
    header = list(agency.header or table.header)
    if agency.header:
        header += [f"column {k + 1}" for k in range(len(header), len(table.pattern))]
    for name, word, unit in (
        re.findall(agency.legend, table.preamble, re.M) if agency.legend else ()
    ):
        if name in header and _role(name, agency) in QUANTITIES:
            header[header.index(name)] = f"{name} ({word}) ({unit})"
    return header


def _role(name: str, agency: Agency) -> Role:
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


def _observations(rows: Rows, roles: list[Role], notes: list[str]) -> Rows:
    """Without rows for a year or a season among months, and rows with neither time nor value."""
    if "month" in roles:
        cells = rows.column(roles.index("month"))
        summaries = {cell for cell in set(cells) if _SUMMARY.fullmatch(cell.lower())}
        kept = [k for k, cell in enumerate(cells) if cell not in summaries]
        if 0 < len(kept) < len(cells):
            notes.append(f"Left out {counted(len(cells) - len(kept), 'annual or seasonal row')}.")
            rows = rows.only(kept)
    needed = [k for k, role in enumerate(roles) if role in (*TIME_ROLES, *QUANTITIES)]
    if len(needed) > 1 and "" in rows.column(needed[0]):
        kept = [k for k, row in enumerate(rows.cells) if any(row[c].strip() for c in needed)]
        rows = rows.only(kept) if kept else rows
    return rows
