"""The general table reader: from a text to its stations and their variables."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, cached_property, partial

import numpy as np
from numpy.typing import NDArray

from tendency.records.options import ReadOptions
from tendency.records.reading.agencies import GENERAL, Agency, recognise
from tendency.records.reading.cells import decimals, degrees_in, numbers
from tendency.records.reading.dates import month_number
from tendency.records.reading.layout import Layout
from tendency.records.reading.missing import declared_codes
from tendency.records.reading.names import QUANTITIES, TEMPERATURES, Role, bare, role_of
from tendency.records.reading.preamble import Preamble
from tendency.records.reading.rows import Rows, split_rows
from tendency.records.reading.series import Contents, Readings, Variable
from tendency.records.reading.station import Station, place
from tendency.records.reading.table import SPACES, find_table, kind
from tendency.records.reading.text import bad_line, counted, fold, quoted
from tendency.records.reading.units import TENTHS, C, F, Unit

_SUMMARY = re.compile(r"ann(ual)?|year|mean|total|djf|mam|jja|son|winter|spring|summer|autumn|fall")


class Tabular:
    """One table. Its rows are split only when they are needed."""

    def __init__(self, text: str, options: ReadOptions, separator: str | None = None) -> None:
        self.options = options
        self.agency = agency = recognise(text)
        if agency.skip:
            text = re.sub(agency.skip, lambda found: "\n" * found[0].count("\n"), text)
        table = find_table(text, separator)
        if agency.header:
            width = max(len(table.pattern), len(agency.header))
            header = [
                *agency.header,
                *(f"column {k + 1}" for k in range(len(agency.header), width)),
            ]
            table = replace(table, header=header)
        self.table = table
        self.preamble = Preamble(table.preamble, table.trailer, agency)
        self.roles = [_role(name, agency) for name in table.header]

    @cached_property
    def rows(self) -> Rows:
        return split_rows(self.table)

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
            groups.setdefault(name, []).append(k)
        if "" in groups and len(groups) == 2:  # written on the first row only
            groups = {max(groups): list(range(len(ids)))}
        elif "" in groups and len(groups) > 1:
            raise bad_line(self.rows.lines[groups[""][0]], "it names no station")
        for picked in groups.values():
            yield self._station(self.rows.cells[picked[0]], key, picked)

    def _station_column(self) -> int | None:
        for role in ("station", "name"):
            if role in self.roles:
                return self.roles.index(role)
        return (
            0
            if not self.roles
            and re.match("t[nd]", self.table.pattern)
            and not month_number(self.table.first_row[0])
            and not self.options.date_format
            and not re.match(r"\d", self.table.first_row[0])
            else None
        )

    def _is_constant(self, column: int) -> bool:
        """Whether all rows begin alike up to this column, which is seen without splitting them."""
        table = self.table
        if table.separator == SPACES:
            return False
        cell = rf'(?: *"[^"]*"|[^"{table.separator}]*)[{table.separator}]'
        start = re.match(f"(?:{cell}){{{column + 1}}}", table.lines[table.start])
        rows = table.lines[table.start : table.stop]
        return start is not None and all(line.startswith(start[0]) for line in rows)

    def _station(self, row: list[str], key: int | None, picked: list[int] | None) -> Station:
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
        notes = [*filter(None, [agency.note]), *rows.notes]
        roles = (
            self.roles
            if len(self.roles) == len(rows.header)
            else [_role(n, agency) for n in rows.header]
        )
        if "month" in roles:
            rows = _without_summaries(rows, roles.index("month"), notes)
        layout = Layout(rows, list(roles), self.options.date_format, notes)
        variables = self._variables(layout)
        if agency is GENERAL and (flag := layout.find("flag")) is not None:
            notes.append(f"The flags of column {quoted(rows.header[flag])} were not applied.")
        return Contents(
            agency.name,
            variables,
            notes,
            codes=(*agency.codes, *self.preamble.codes(), *declared_codes(" ".join(rows.header))),
            needs_temperature=agency.several_units or bool(agency.columns and len(variables) > 1),
            needs_evidence=agency.several_units,
            hint=_noaa_hint(rows) if agency.several_units else None,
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
        element = layout.find("element")
        if element is not None and (layout.months or len(columns) == 1):
            names = np.array(rows.column(element))
            column = columns[0] if columns else None
            return [
                self._variable(
                    layout, name, _role(name, self.agency), column, np.flatnonzero(names == name)
                )
                for name in dict.fromkeys(rows.column(element))
            ]
        if layout.months and not columns:
            return [self._variable(layout, "", "value", None)]
        return [self._variable(layout, rows.header[k], roles[k], k) for k in columns]

    def _holds_numbers(self, layout: Layout, column: int) -> bool:
        if len(layout.roles) == 1:
            return True
        share = layout.share(column, "n")
        return share > 0.5 or (np.isnan(share) and bool(layout.rows.header[column]))

    def _variable(
        self,
        layout: Layout,
        name: str,
        role: Role,
        column: int | None,
        picked: NDArray[np.int64] | None = None,
    ) -> Variable:
        """One column, or with `column` None the twelve months; `picked` are one element's rows."""
        if picked is not None:
            layout = (
                Layout(
                    layout.rows.only(picked.tolist()),
                    layout.roles,
                    layout.date_format,
                    layout.notes,
                )
                if len(picked) < len(layout.rows.lines)
                and role in TEMPERATURES
                or self.options.column
                else layout
            )
        rows = layout.rows
        written = (
            degrees_in(rows.column(layout.months[0] if column is None else column))
            if role in (*TEMPERATURES, "value")
            else ""
        )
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
        load = partial(self._by_row, layout, column, role)
        number = column + 1 if picked is None else None
        return Variable(name or f"column {column + 1}", role, cache(load), unit, anomaly, number)

    def _by_row(self, layout: Layout, column: int, role: Role) -> Readings:
        rows = layout.rows
        cells = rows.column(column)
        if self.agency.marks:
            cells = [cell.rstrip(self.agency.marks) for cell in cells]
        small = role in TEMPERATURES
        values = numbers(cells, rows.lines, rows.header[column] or str(column + 1), small=small)
        return Readings(layout.row_times, values, np.array(rows.lines), self._failed(rows, column))

    def _failed(self, rows: Rows, column: int) -> NDArray[np.str_] | None:
        if not self.agency.flag:
            return None
        where, failing = self.agency.flag
        where = where.replace("{}", re.escape(bare(rows.header[column])))
        after = [
            k
            for k in range(column + 1, len(rows.header))
            if re.fullmatch(where, fold(rows.header[k]))
        ]
        if not after:
            return None
        cells = rows.column(after[0])
        found = {cell: re.search(failing, cell, re.IGNORECASE) for cell in set(cells)}
        flags = {cell: "".join(m.groups("")).upper() if m else "" for cell, m in found.items()}
        return np.array([flags[cell] for cell in cells])


def _role(name: str, agency: Agency) -> Role:
    plain = bare(name)
    own = (role for pattern, role in agency.columns.items() if re.fullmatch(pattern, plain))
    return next(own, None) or role_of(name)


def _by_month(layout: Layout, role: Role) -> Readings:
    rows = layout.rows
    times, exist = layout.month_times()
    cells = [row[k].strip() for row in rows.cells for k in layout.months]
    lines = np.repeat(rows.lines, 12)
    values = numbers(cells, lines.tolist(), "of a month", small=role in TEMPERATURES)
    if any(role in QUANTITIES for role in layout.roles[max(layout.months) + 1 :]):
        layout.notes.append("The annual and seasonal columns are not used.")
    return Readings(times, values, lines)[exist]


def _without_summaries(rows: Rows, month: int, notes: list[str]) -> Rows:
    cells = rows.column(month)
    summaries = {cell for cell in set(cells) if _SUMMARY.fullmatch(cell.lower())}
    kept = [k for k, cell in enumerate(cells) if cell not in summaries]
    if len(kept) in (0, len(cells)):
        return rows
    notes.append(f"Left out {counted(len(cells) - len(kept), 'annual or seasonal row')}.")
    return rows.only(kept)


def _noaa_hint(rows: Rows) -> Unit | None:
    """NOAA exports all quantities in one system, which the way they are rounded gives away."""
    digits = {}
    for k, name in enumerate(map(bare, rows.header)):
        if name in ("prcp", "tpcp", "tavg", "tmax", "tmin"):
            filled = [
                c
                for c in set(rows.column(k))
                if kind(c) == "n" and "999" not in c and c.strip("0.")
            ]
            if len(filled) >= 3:
                digits[name] = max(map(decimals, filled))
    rain = max(digits.pop("prcp", -1), digits.pop("tpcp", -1))
    if 2 in digits.values():
        return C.because("NOAA gives two decimals only in °C")
    return {
        0: TENTHS.because("precipitation is in whole tenths of mm"),
        1: C.because("precipitation is in mm, to one decimal"),
        2: F.because("precipitation is in inches, to two decimals"),
    }.get(rain)
