"""Tell a file's format by its content, and list the stations in it."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from tendency.errors import InputError
from tendency.readers import grid
from tendency.readers.choice import as_asked
from tendency.readers.format_names import formats_called
from tendency.readers.formats import crutem, ghcn, nclimdiv, netcdf, workbook
from tendency.readers.formats.fixed import lines_of
from tendency.readers.packing import Member, members
from tendency.readers.station import Station
from tendency.readers.table.reader import Tabular
from tendency.readers.table.rows import Rows
from tendency.readers.table.structure import NoTable
from tendency.readers.text import decode
from tendency.records.options import ReadOptions

_FIXED = (ghcn.DAILY, ghcn.MONTHLY, ghcn.INVENTORY, nclimdiv.AREA, nclimdiv.COUNTY)
_FORCED = {
    "ghcn-daily": (ghcn.DAILY,),
    "ghcn-monthly": (ghcn.MONTHLY, ghcn.INVENTORY),
    "nclimdiv": (nclimdiv.AREA, nclimdiv.COUNTY),
}
# Names of files that usually describe the data. One that holds a series is read all the same.
_METADATA_NAME = re.compile(
    r"read_?me|licen[cs]e|copying|citation|change[sl]|metadat|manifest|inventory|beschreibung"
    r"|^(stations|sources|elements|countries)\.|notes?\.txt$|sums?(\.txt)?$"
    r"|\.(html?|pdf|md|rst|json|xml|ya?ml|png|jpe?g|svg|docx?|py|r|sh|log|md5|sha256)$",
    re.IGNORECASE,
)


class Scan:
    """One pass over a file. With `among_others`, the file itself may be only metadata."""

    def __init__(self, path: Path, options: ReadOptions, among_others: bool = False) -> None:
        self.path, self.options, self.among_others = path, options, among_others
        self.inventory: dict[str, bytes] = {}
        self.format = options.format and formats_called(options.format)[0]
        self.name = path.name  # of the member being read

    def __iter__(self) -> Iterator[tuple[str, Station | InputError]]:
        """Each station with its member's name, or the reason why a member gives none."""
        if found := grid.stations(self.path, self.options):
            yield from (("", station) for station in found)
            return
        for member in members(self.path):
            self.name = member.name.rpartition("/")[2] or self.path.name
            metadata = bool((member.name or self.among_others) and _METADATA_NAME.search(self.name))
            try:
                yield from self._stations(member, metadata)
            except InputError as error:
                if not member.name and not metadata:
                    raise
                if not metadata:
                    yield member.name, error

    def _stations(
        self, member: Member, metadata: bool
    ) -> Iterator[tuple[str, Station | InputError]]:
        head, name = member.head, member.name
        if self.options.at or self.options.box:
            raise NoTable("it is no NetCDF grid (unpack any that is): leave out --at and --box")
        if head.startswith(netcdf.SIGNATURES):
            found: Iterator[Station] = iter(netcdf.stations(member.whole()))
        elif head.startswith(b"PAR1"):
            found = self._parquet(member.whole(), metadata)
        elif head.startswith(workbook.SIGNATURES):
            yield from self._workbook(member, metadata)
            return
        else:
            found = self._text(member, metadata)
        for station in found:
            yield name, station

    def _text(self, member: Member, metadata: bool) -> Iterator[Station]:
        head, plain = _plain_head(member)
        options = self.options
        # Whoever names a table's line or columns wants it read as a table.
        detect = (
            not (self.format or options.time or options.station_column) and options.header is None
        )
        if (detect or self.format == "crutem") and crutem.SIGNATURE.search(head, 0, 400):
            yield crutem.station(member.whole() if plain else decode(member.whole()).encode())
            return
        layout = _fixed_layout(
            head, _FIXED if detect else _FORCED.get(self.format or "", ()), detect
        )
        if layout is None:
            yield from self._table(decode(member.whole()), None, metadata)
            return
        lines = _lines(member, plain)
        if layout is ghcn.INVENTORY:
            self.inventory |= ghcn.inventory(lines)
        elif layout in (ghcn.DAILY, ghcn.MONTHLY):
            daily = layout is ghcn.DAILY
            yield from ghcn.stations(lines, daily, {} if daily else self._places(member), self.name)
        else:
            yield from nclimdiv.stations(lines, layout is nclimdiv.COUNTY, head)

    def _places(self, member: Member) -> dict[str, bytes]:
        """The inventory may come later in the archive than the data, or lie beside them."""
        beside = sorted(self.path.parent.glob("*.inv*"))
        stem = self.path.name.partition(".dat")[0]
        beside.sort(key=lambda path: not path.name.startswith(stem + "."))
        for path in [self.path] if member.name else beside:
            if self.inventory:
                break
            for other in members(path):
                head, plain = _plain_head(other)
                if _fixed_layout(head) is ghcn.INVENTORY:
                    self.inventory |= ghcn.inventory(_lines(other, plain))
                    break
        return self.inventory

    def _table(
        self, source: str | Rows, separator: str | None, metadata: bool, notes: Sequence[str] = ()
    ) -> Iterator[Station]:
        table = Tabular(source, self.name, self.options, separator, notes)
        if table.names_a_series or not metadata:
            yield from table.stations()

    def _parquet(self, data: bytes, metadata: bool) -> Iterator[Station]:
        from tendency.readers.formats import parquet  # PyArrow is slow to import

        found = parquet.load(data, as_table=bool(self.options.column or self.options.time))
        if isinstance(found, Rows):
            yield from self._table(found, None, metadata)
        else:
            load = partial(as_asked, found, self.options.variable)
            yield Station(found.station, load, found.name, found.latitude, found.longitude)

    def _workbook(
        self, member: Member, metadata: bool
    ) -> Iterator[tuple[str, Station | InputError]]:
        empty = True
        for sheet, text, notes in workbook.sheets(member.whole()):
            about = metadata or bool(re.search("read ?me|note|about|info|meta", sheet.lower()))
            name = f"{member.name}/{sheet}".lstrip("/")
            try:
                for station in self._table(text, "\t", about, notes):
                    empty = False
                    yield name, station
            except NoTable:
                continue
            except InputError as error:  # the other sheets can still be chosen
                if not about:
                    empty = False
                    yield name, error
        if empty:
            raise NoTable("no sheet holds a table of numbers")


def _plain_head(member: Member) -> tuple[bytes, bool]:
    """The head in UTF-8 with plain line ends, and whether the file is like that already."""
    head = member.head
    if head.isascii() and b"\0" not in head and (b"\n" in head or b"\r" not in head):
        return head, True
    return decode(head).encode(), False


def _lines(member: Member, plain: bool) -> Iterator[bytes]:
    return lines_of(member.chunks() if plain else [decode(member.whole()).encode()])


def _fixed_layout(
    head: bytes, layouts: Sequence[re.Pattern[bytes]] = _FIXED, near_top: bool = True
) -> re.Pattern[bytes] | None:
    """A few lines of title may come first, but no line that is like the data."""
    for line in head.lstrip(b"\r\n").split(b"\n")[: 6 if near_top else None]:
        for layout in layouts:
            if layout.match(line):
                return layout
    return None
