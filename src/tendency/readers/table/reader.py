"""The general table reader: from a text to its stations and their variables."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial

from tendency.errors import InputError
from tendency.readers.contents import Contents
from tendency.readers.format_names import agency_of
from tendency.readers.formats.agencies import GENERAL
from tendency.readers.names import QUANTITIES, TEMPERATURES, Role
from tendency.readers.station import Station, place
from tendency.readers.table.cells import SPACES
from tendency.readers.table.columns import Columns, column_role
from tendency.readers.table.dates import month_number
from tendency.readers.table.layout import Layout
from tendency.readers.table.legend import explained, legends
from tendency.readers.table.networks import column_stations
from tendency.readers.table.preamble import Preamble
from tendency.readers.table.rows import Rows
from tendency.readers.table.splitting import split_rows
from tendency.readers.table.stations import groups, joined_note, other_reading, station_columns
from tendency.readers.table.structure import Table, find_table
from tendency.readers.table.wide import unpivoted
from tendency.records.options import ReadOptions


class Tabular:
    """One table. Where its first lines show that it is one station's, it is split only if read."""

    def __init__(
        self,
        source: str | Rows,
        name: str,
        options: ReadOptions,
        separator: str | None = None,
        notes: Sequence[str] = (),
    ) -> None:
        self.options = options
        if isinstance(source, Rows):  # the agency is recognised by the first rows alone
            self.rows = source
            head = [source.header, *map(source.row, range(min(5, len(source.lines))))]
        text = source if isinstance(source, str) else "\n".join(map("\t".join, head))
        self.agency = agency = agency_of(text, name, options.format)
        skipped = 1
        if agency.skip and options.header is None:
            text, skipped = re.subn(agency.skip, lambda found: "\n" * found[0].count("\n"), text)
        for pattern, replacement in agency.rewrite if options.header is None else ():
            text = re.sub(pattern, replacement, text)
        self.notes = [*notes, agency.note] if agency.note and skipped else [*notes]
        if isinstance(source, str):
            table = find_table(text, separator, options.header)
        else:
            table = Table(text.split("\n"), "\t", source.header, "", 0, 1, len(head))
        self.own_names = bool(agency.header) and not (options.header and table.header)
        self.table = table = replace(table, header=self._header(table))
        self.roles = self._roles(table.header, self._legends(table.header))
        lone = sum(role in TEMPERATURES for role in self.roles) == 1
        self.preamble = Preamble(table.preamble, table.trailer, agency, name, lone)

    def _header(self, table: Table) -> list[str]:
        agency = self.agency
        header = list(agency.header if self.own_names else table.header)
        if self.own_names:
            header += [f"column {k + 1}" for k in range(len(header), len(table.pattern))]
        for name, word, unit in (
            re.findall(agency.legend, table.preamble, re.M) if agency.legend else ()
        ):
            if name in header and column_role(name, agency) in QUANTITIES:
                header[header.index(name)] = f"{name} ({word}) ({unit})"
        return header

    def _legends(self, header: list[str]) -> list[str]:
        return legends(header, "" if self.own_names else self.table.preamble)

    def _roles(self, header: list[str], meanings: list[str]) -> list[Role]:
        return explained(header, [column_role(name, self.agency) for name in header], meanings)

    @cached_property
    def rows(self) -> Rows:
        return unpivoted(split_rows(self.table, self.options.header is not None))

    @cached_property
    def layout(self) -> Layout:
        meanings = self._legends(self.rows.header)
        roles = self._roles(self.rows.header, meanings)
        return Layout(self.rows, roles, meanings, self.table.preamble, self.options)

    @property
    def names_a_series(self) -> bool:
        """Whether the header speaks of times and values, as a list of stations does not."""
        values = {*TEMPERATURES, "value"} & {
            r for r, n in zip(self.roles, self.table.header, strict=True) if n
        }
        months = sum(bool(month_number(name)) for name in self.table.header) >= 12
        return months or bool(values and {"date", "year"} & set(self.roles))

    def stations(self) -> Iterator[Station]:
        first, given = self.table.first_row, self.options.station_column
        named = [self.roles.index(role) for role in ("station", "name") if role in self.roles][:1]
        whole = partial(self._contents, None, [])
        if given is None and self._is_one_station(named):
            yield self._station(self.roles, first, named, whole)
            return
        try:
            layout = self.layout
        except InputError:
            if named or self.options.station:
                raise
            yield self._station(self.roles, first, [], whole)  # reading it gives the error
            return
        rows = layout.rows
        keys = station_columns(layout) if given is None else rows.chosen(given, "--station-column")
        found = groups(layout, keys) if keys else []
        roles, guessed = list(layout.roles), any(layout.roles[k] in QUANTITIES for k in keys)
        for k, role in enumerate(roles):
            if k in keys or (role == "station" and not keys):
                layout.roles[k] = "aside"
        if len(found) < 2:
            row = rows.row(rows.column(keys[0]).index(max(rows.column(keys[0]))) if keys else 0)
            station = self._station(roles, row, keys, whole)
            if self.agency is GENERAL and not keys and self.options.column is None:
                station = replace(station, columns=partial(column_stations, whole, self.options))
            yield station
            return
        firsts = [rows.row(picked[0]) for picked in found]
        uses = Counter(row[keys[0]].casefold() for row in firsts)
        by = f"told apart by {rows.described(keys)}"
        hint = f", {by}{other_reading(layout, keys)}" if guessed and not given else ""
        for picked, row in zip(found, firsts, strict=True):
            load = partial(self._contents, picked, [f"The stations are {by}."])
            shared = uses[row[keys[0]].casefold()] > 1
            yield replace(self._station(roles, row, keys, load, shared), hint=hint)

    def _is_one_station(self, named: list[int]) -> bool:
        """Whether an agency's rows all begin alike up to the station's column."""
        table = self.table
        if self.agency is GENERAL or not named or table.separator == SPACES or not table.pattern:
            return False
        cell = rf'(?: *"[^"]*"|[^"{table.separator}]*)[{table.separator}]'
        start = re.match(f"(?:{cell}){{{named[0] + 1}}}", table.lines[table.start])
        rows = table.lines[table.start : table.stop]
        return start is not None and all(line.startswith(start[0]) for line in rows)

    def _station(
        self,
        roles: list[Role],
        row: Sequence[str],
        keys: list[int],
        load: Callable[[], Contents],
        shared: bool = False,
    ) -> Station:
        """`shared` tells that another station has the same label in the first of the `keys`."""
        about = self.preamble.about()
        for role, cell in reversed(list(zip(roles, row, strict=False))):
            if role in ("name", "latitude", "longitude") and cell.strip():
                about[role] = cell.strip()
        labels = [row[k].strip() for k in keys if k < len(row)] or [about.get("station", "")]
        if keys and roles[keys[0]] == "name":
            about["name"] = labels[0]
        full = f"{labels[0]} ({', '.join(labels[1:])})" if labels[1:] else labels[0]
        return Station(
            full if shared else labels[0],
            load,
            about.get("name", ""),
            *place(about.get("latitude"), about.get("longitude")),
            aliases=(labels[0], labels[0].removeprefix("GHCND:"), full, ",".join(labels)),
        )

    def _contents(
        self, picked: list[int] | None, notes: list[str], column: int | None = None
    ) -> Contents:
        layout = self.layout.only(picked, own_notes=True)
        layout.notes[:0] = [*self.notes, *layout.rows.notes]
        layout.notes += notes
        if self.agency is GENERAL:
            layout.notes += joined_note(layout) if self.options.station_column is None else []
            if column is None:
                layout.set_aside_constants()
            else:
                layout.keep_only(column)
        return replace(
            Columns(layout, self.preamble, self.agency, self.options).contents(),
            text=f"{self.table.preamble}\n{self.table.trailer}".strip(),
            time_name=layout.time_name,
            age="age" in layout.parts,
        )
