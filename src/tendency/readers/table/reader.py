"""The general table reader: from a text to its stations and their variables."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

from tendency.readers.contents import Contents
from tendency.readers.formats.agencies import Agency, recognise
from tendency.readers.names import QUANTITIES, TEMPERATURES, TIME_ROLES, Role
from tendency.readers.station import Station, place
from tendency.readers.table.columns import Columns, column_role
from tendency.readers.table.dates import month_number
from tendency.readers.table.layout import Layout
from tendency.readers.table.preamble import Preamble
from tendency.readers.table.rows import Rows, split_rows
from tendency.readers.table.structure import SPACES, Table, find_table
from tendency.readers.text import bad_line, counted
from tendency.records.options import ReadOptions

_SUMMARY = re.compile(r"ann(ual)?|year|mean|total|djf|mam|jja|son|winter|spring|summer|autumn|fall")


class Tabular:
    """One table. Its rows are split only when they are needed."""

    def __init__(
        self, source: str | Rows, name: str, options: ReadOptions, separator: str | None = None
    ) -> None:
        self.options = options
        if isinstance(source, Rows):  # the agency is recognised by the first rows alone
            self.rows = source
            head = [source.header, *map(source.row, range(min(5, len(source.lines))))]
        text = source if isinstance(source, str) else "\n".join(map("\t".join, head))
        self.agency = agency = recognise(text)
        skipped = 1
        if agency.skip:
            text, skipped = re.subn(agency.skip, lambda found: "\n" * found[0].count("\n"), text)
        self.notes = [agency.note] if agency.note and skipped else []
        if isinstance(source, str):
            table = find_table(text, separator)
        else:
            table = Table(text.split("\n"), "\t", source.header, "", 0, 1, len(head))
        self.table = table = replace(table, header=_header(table, agency))
        self.roles = [column_role(heading, agency) for heading in table.header]
        lone = sum(role in TEMPERATURES for role in self.roles) == 1
        self.preamble = Preamble(table.preamble, table.trailer, agency, name, lone)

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
            groups.setdefault(name.casefold(), []).append(k)
        if "" in groups and len(groups) == 2:  # written on the first row only
            groups = {max(groups): list(range(len(ids)))}
        elif "" in groups and len(groups) > 1:
            raise bad_line(
                self.rows.lines[groups[""][0]],
                "it names no station, and a row must be a time or a year",
            )
        for picked in groups.values():
            yield self._station(self.rows.row(picked[0]), key, picked)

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
        if table.separator == SPACES or not table.pattern:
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
            else [column_role(n, agency) for n in rows.header]
        )
        rows = _observations(rows, roles, notes)
        layout = Layout(rows, list(roles), self.options.date_format, notes)
        return Columns(layout, self.preamble, agency, self.options).contents()


def _header(table: Table, agency: Agency) -> list[str]:
    header = list(agency.header or table.header)
    if agency.header:
        header += [f"column {k + 1}" for k in range(len(header), len(table.pattern))]
    for name, word, unit in (
        re.findall(agency.legend, table.preamble, re.M) if agency.legend else ()
    ):
        if name in header and column_role(name, agency) in QUANTITIES:
            header[header.index(name)] = f"{name} ({word}) ({unit})"
    return header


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
