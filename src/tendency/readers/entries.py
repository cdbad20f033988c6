"""Read one station of a file, list them all, or copy some of them out."""

from __future__ import annotations

import gzip
import io
import os
import tarfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cache, partial
from pathlib import Path

from pydantic import ValidationError

from tendency.errors import InputError
from tendency.files import replacing, sha256
from tendency.readers.assembly import build
from tendency.readers.detection import Scan
from tendency.readers.station import Station
from tendency.readers.table.structure import NoTable
from tendency.readers.text import listed, quoted
from tendency.records.options import ReadOptions
from tendency.records.record import Record

FilePath = str | os.PathLike[str]


@contextmanager
def _naming(file: str, member: str = "") -> Iterator[None]:
    """Put the file's name before a parser's message."""
    try:
        yield
    except InputError as error:
        where = f"{file} ({member})" if member else file
        message = str(error)
        joint = "," if message.startswith("line ") else ":"
        raise InputError(f"{where}{joint} {message}") from error


@dataclass(frozen=True)
class _Source:
    file: str
    options: ReadOptions
    keep_flags: str
    checksum: Callable[[], str]


@dataclass(frozen=True)
class Entry:
    """A station that has been found but not parsed.

    `station` is unique in its file, and `read(file, station=station)` gives the same record. It is
    the station's id, or the member's or the file's name if there is no id or the id is taken.
    """

    station: str
    member: str
    _found: Station | InputError = field(repr=False)
    _source: _Source = field(repr=False)
    name: str = ""
    latitude: float | None = None
    longitude: float | None = None

    @property
    def file(self) -> str:
        return self._source.file

    def read(self) -> Record:
        """The record. An InputError concerns this station alone."""
        found, source = self._found, self._source
        with _naming(self.file, self.member):
            if isinstance(found, InputError):
                raise found
            contents = found.load()
            if isinstance(contents, Record):
                return replace(contents, origin={"file": self.file} | contents.origin)
            record = build(contents, source.options, source.keep_flags)
        origin = {"file": self.file, "sha256": source.checksum(), "format": contents.format}
        return replace(
            record,
            origin=origin | ({"member": self.member} if self.member else {}),
            station=found.id,
            name=self.name,
            latitude=self.latitude,
            longitude=self.longitude,
        )

    @property
    def _listed(self) -> str:
        """As a message offers it."""
        named = self.name and not f"{self.station} (".startswith(f"{self.name} (")
        label = f"{self.station} ({self.name})" if named else self.station
        return f'"{label}"' if "," in self.station.partition(" (")[0] else label

    def _is(self, wanted: str) -> bool:
        return wanted.strip() in (self.station, self._listed, self._listed.strip('"'))

    def _matches(self, wanted: str) -> bool:
        names = [
            self._listed,
            self._listed.strip('"'),
            self.station,
            self.name,
            self.member,
            self.member.rpartition("/")[2],
        ]
        if isinstance(self._found, Station):
            names += [self._found.id, *self._found.aliases]
        return wanted.strip().casefold() in (name.casefold() for name in names if name)


def _source(path: FilePath, options: ReadOptions, keep_flags: str = "") -> _Source:
    return _Source(os.fspath(path), options, keep_flags, cache(partial(sha256, Path(path))))


def _found(
    source: _Source, among_others: bool, by_column: bool
) -> Iterator[tuple[str, Station | InputError]]:
    """Columns count as stations when all are listed, or when one is asked for by its name."""
    wanted = source.options.station
    for member, found in Scan(Path(source.file), source.options, among_others):
        columns = found.columns() if isinstance(found, Station) and (by_column or wanted) else []
        names = {name.casefold() for one in columns for name in (one.id, f"{member}:{one.id}")}
        if columns and (wanted is None or wanted.strip().casefold() in names):
            yield from ((member, station) for station in columns)
        else:
            yield member, found


def _entries(
    source: _Source, among_others: bool = False, *, by_column: bool = False
) -> Iterator[Entry]:
    path, taken = Path(source.file), set()
    with _naming(source.file):
        for member, found in _found(source, among_others, by_column):
            if isinstance(found, InputError):
                yield Entry(member, member, found, source)
                continue
            key = found.id or member or path.stem
            while key in taken:
                key = f"{member}:{key}"
            taken.add(key)
            yield Entry(key, member, found, source, found.name, found.latitude, found.longitude)


def read(
    path: FilePath,
    *,
    column: str | int | None = None,
    station: str | int | None = None,
    unit: str | None = None,
    date_format: str | None = None,
    keep_flags: str = "",
    variable: str | None = None,
    time: str | int | Sequence[str | int] | None = None,
    station_column: str | int | Sequence[str | int] | None = None,
    header: int | None = None,
    format: str | None = None,
    at: str | Sequence[float] | None = None,
    box: str | Sequence[float] | None = None,
) -> Record:
    r"""Read a station file or a table, whose format is detected from its content.

    The values come at the file's own cadence, without missing or flagged ones. Temperatures are
    in °C, and other variables in the record's `unit`.
    The record's `notes` say what was understood and what was dropped. Where the file is
    ambiguous, an InputError names the option that settles it.

    Parameters
    ----------
    path : str or path-like
        A text table, an agency's file, a workbook, Parquet or NetCDF; or an archive of them.
    column : str or int, optional
        The values, by name or by number from 1. Two, as in "2,3", are a maximum and a minimum.
    station : str or int, optional
        In a file that has several: an id, a name, or an archive's member.
    unit : str, optional
        The unit as stored: C, F, K, 0.1C, 0.01C, or that of another quantity.
    date_format : str, optional
        As for `strptime`; `start` or `end`, for what a decimal year marks; or `year`, `age` or
        `unix`, for what a plain number counts.
    keep_flags : str
        GHCN quality flags whose values are kept, such as "OST".
    variable : str, optional
        What to read, such as "precipitation". The default is the mean temperature.
    time : str, int or a list of them, optional
        The column of times, or those of year, month, day and hour; "none" numbers the rows.
    station_column : str, int or a list of them, optional
        The columns that tell the stations apart; "none" if all rows are one station's.
    header : int, optional
        The number, from 1, of the line that names the columns; 0 if none does.
    format : str, optional
        The format, such as "dwd". With "table", no agency's rules are used.
    at : (latitude, longitude), optional
        Of a grid, the cell nearest to this place, in degrees north and east.
    box : (south, north, west, east), optional
        Of a grid, the mean over this box, weighted by area.

    Returns
    -------
    Record
        The values and their times, with the unit, the station and the notes.

    Examples
    --------
    >>> import pathlib, tempfile, tendency
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "elm.csv")
    ...     _ = path.write_text("year,temp (F)\n1991,50\n1992,-999\n1993,59\n")
    ...     record = tendency.read(path)
    >>> record.labels, record.values.tolist(), record.unit
    (['1991', '1993'], [10.0, 15.0], '°C')
    """
    options = _options(
        column=column,
        station=station,
        unit=unit,
        date_format=date_format,
        variable=variable,
        time=time,
        station_column=station_column,
        header=header,
        format=format,
        at=at,
        box=box,
    )
    source = _source(path, options, keep_flags)
    wanted = options.station
    first: list[Entry] = []
    chosen: list[Entry] = []
    unread: list[Entry] = []
    for entry in _entries(source):
        if isinstance(entry._found, NoTable):
            unread = [*unread[:8], entry]
        elif len(first) < 9:
            first.append(entry)
        elif wanted is None:
            break
        if wanted is not None and entry._matches(wanted):
            chosen = [*chosen[:8], entry] if len(chosen) < 9 or entry._is(wanted) else chosen
    if not first and not unread:
        raise InputError(f"{source.file}: it holds no data, only lists or descriptions")
    if wanted is None or not first:
        chosen = first or unread[:1]
    exact = [entry for entry in chosen if wanted is not None and entry._is(wanted)]
    if len(exact or chosen) == 1 or _are_copies(chosen):
        entry = (exact or chosen)[0]
        others = [quoted(e.member or e.station) for e in (*chosen, *unread) if e is not entry]
        note = [f"Not read, though also in the file: {listed(others)}."] if others else []
        return entry.read().noted(*note)
    names = listed([entry._listed for entry in chosen or first])
    if chosen:
        several = "it holds several stations" + getattr(chosen[0]._found, "hint", "")
        raise InputError(f"{source.file}: {several}: choose with --station from {names}")
    if len(first) == 1 and isinstance(first[0]._found, InputError):
        return first[0].read()
    if len(first) == 1 and not first[0].member and not getattr(first[0]._found, "id", ""):
        raise InputError(
            f"{source.file}: it has no station {quoted(wanted or '')}, nor a column that is known "
            "to name stations: leave out --station. If stations are columns, give --column; "
            "if a column names them, give --station-column"
        )
    raise InputError(
        f"{source.file}: it has no station {quoted(wanted or '')}: "
        f"choose with --station from {names}"
    )


def _options(**given: object) -> ReadOptions:
    try:
        return ReadOptions.model_validate(given)
    except ValidationError as error:
        problems = (
            "".join(f"{key}={e['input']!r}: " for key in e["loc"][:1])
            + e["msg"].removeprefix("Value error, ")
            for e in error.errors()
        )
        raise InputError("; ".join(problems)) from None


def _are_copies(entries: list[Entry]) -> bool:
    """Whether these hold one station's values in several layouts, as a BoM download does."""
    ids = {e._found.id if isinstance(e._found, Station) else "" for e in entries}
    if len(ids) != 1 or "" in ids or len(entries) > 8:
        return False
    records = map(Entry.read, entries)
    return len({(r.variable, r.times.tobytes(), r.values.tobytes()) for r in records}) == 1


def stations(
    path: FilePath, options: ReadOptions | None = None, *, among_others: bool = False
) -> Iterator[Entry]:
    """Every station of a file or an archive, in its order and in bounded memory.

    A faulty member gives an entry whose `read` says why; a file that breaks off raises InputError.
    `among_others` is for a file of a folder, which may be no more than their list or description.
    """
    options = options or ReadOptions()
    for entry in _entries(_source(path, options), among_others, by_column=True):
        if options.station is None or entry._matches(options.station):
            yield entry


def excerpt(
    path: FilePath, stations: Iterable[str], out: FilePath, options: ReadOptions | None = None
) -> bool:
    """Write a small archive of these stations, whose bytes depend on their data alone.

    False, with nothing written, unless the file is GHCN, nClimDiv or an archive of CRUTEM files.
    """
    wanted = list(stations)
    parts: dict[str, bytes] = {}
    kind = False
    for entry in _entries(_source(path, options or ReadOptions())):
        found = entry._found
        asked = any(map(entry._matches, wanted))
        if isinstance(found, InputError):
            if asked or not isinstance(found, NoTable):
                entry.read()
        elif found.source is None:
            return False
        else:
            kind = kind or found.shares_file or bool(entry.member)
            if asked:
                name = "stations.dat" if found.shares_file else f"{len(parts):04}.txt"
                parts[name] = parts.get(name, b"") + found.source()
                if found.inventory:
                    parts["stations.inv"] = parts.get("stations.inv", b"") + found.inventory
    if kind:
        _write_archive(Path(out), parts)
    return kind


def _write_archive(path: Path, parts: dict[str, bytes]) -> None:
    with (
        replacing(path) as scratch,
        scratch.open("wb") as file,
        gzip.GzipFile("", "wb", fileobj=file, mtime=0) as packed,
        tarfile.open(fileobj=packed, mode="w", format=tarfile.USTAR_FORMAT) as archive,
    ):
        for name, data in sorted(parts.items() or [("README", b"No stations.\n")], reverse=True):
            info = tarfile.TarInfo(name)
            info.size = len(data)
            archive.addfile(info, io.BytesIO(data))
