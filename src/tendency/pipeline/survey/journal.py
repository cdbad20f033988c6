"""Stations as an Arrow stream, to which a batch that was cut off can go on adding."""

from __future__ import annotations

import heapq
import json
import os
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from operator import attrgetter
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa

from tendency.errors import TendencyError
from tendency.method.inputs import Floats
from tendency.pipeline.survey.row import FIELDS, Row
from tendency.records.record import Record

if TYPE_CHECKING:
    from tendency.method.breaks.doubt import Doubt

Position = tuple[int, int]  # the file's number, and the station's number in it
BROKEN = 2**62  # in place of a station's number: the file could not be read to its end
# The text is JSON, which unlike Arrow's text can hold a file's name that is not valid Unicode.
_SCHEMA = pa.schema({"position": pa.list_(pa.int64()), "text": pa.string(), "data": pa.binary()})
_cells = attrgetter(*FIELDS)
_KEPT = ("unit", "variable", "latitude", "longitude", "warnings", "time_unit", "calendar")


@dataclass(slots=True)
class Station:
    """What one step hands to the next. A skipped station has only its position and its row."""

    position: Position
    row: Row
    records: dict[str, Record] = field(default_factory=dict)
    arrays: dict[str, Floats] = field(default_factory=dict)
    about: dict[str, Any] = field(default_factory=dict)
    doubt: Doubt | None = None  # about its adjustments; not stored


def append(path: Path, stations: Sequence[Station]) -> None:
    columns = list(zip(*map(_packed, stations), strict=True))
    with path.open("ab") as stream:
        stream.write(pa.record_batch(columns, _SCHEMA).serialize())
        stream.flush()
        os.fsync(stream.fileno())


def _packed(station: Station) -> tuple[Position, str, bytes]:
    records = {
        name: [str(one.times.dtype), {key: getattr(one, key) for key in _KEPT}]
        for name, one in station.records.items()
    }
    arrays = station.arrays | {
        name: np.array([one.steps, one.values]) for name, one in station.records.items()
    }
    shapes = {name: one.shape for name, one in arrays.items()}
    text = json.dumps([_cells(station.row), station.about, records, shapes])
    return station.position, text, b"".join(one.astype("<f8").tobytes() for one in arrays.values())


def _unpacked(position: list[int], text: str, data: bytes) -> Station:
    cells, about, records, shapes = json.loads(text)
    arrays, offset = {}, 0
    for name, shape in shapes.items():
        arrays[name] = np.ndarray(shape, "<f8", data, offset)
        offset += arrays[name].nbytes
    for name, (kind, keys) in records.items():
        steps, values = arrays.pop(name)
        times = (steps.astype(np.int64) if kind.startswith("date") else steps).astype(kind)
        records[name] = Record(values, times, **keys | {"warnings": tuple(keys["warnings"])})
    return Station((position[0], position[1]), Row(*cells), records, arrays, about)


def belongs(path: Path, fingerprint: str) -> bool:
    with suppress(OSError, pa.ArrowException), path.open("rb") as stream:
        return bool(pa.ipc.open_stream(stream).schema.metadata == {b"survey": fingerprint.encode()})
    return False


def reopen(path: Path, fingerprint: str) -> Position:
    """Keep what this survey wrote before, and return the position of the last station kept."""
    if not belongs(path, fingerprint):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(_SCHEMA.with_metadata({"survey": fingerprint}).serialize())
    with path.open("rb+") as stream:
        pieces = pa.ipc.open_stream(stream)
        # The last piece is never kept: after a power cut it may hold zeros in place of its data.
        size, kept, last = stream.tell(), None, None
        end = size
        with suppress(OSError, pa.ArrowException):
            for piece in pieces:
                size, end, kept, last = end, stream.tell(), last, piece
        stream.truncate(size)
    return tuple(kept["position"][-1].as_py()) if kept else (-1, -1)


def merged(paths: Sequence[Path], fingerprint: str) -> Iterator[Station]:
    """Every batch's stations in the order of the input, however they were dealt out."""
    each = [(one for piece in pieces(path, fingerprint) for one in piece) for path in paths]
    return heapq.merge(*each, key=attrgetter("position"))


def pieces(
    path: Path, fingerprint: str, first: int = 0, step: int = 1
) -> Iterator[Iterator[Station]]:
    """The stations of each `append`, or of every so many."""
    if not belongs(path, fingerprint):
        raise TendencyError("the survey's files changed while it ran: run it again")

    def read() -> Iterator[Iterator[Station]]:
        with path.open("rb") as stream:
            for piece in islice(pa.ipc.open_stream(stream), first, None, step):
                yield map(_unpacked, *(column.to_pylist() for column in piece.columns))

    return read()
