"""A batch's stations as an Arrow stream, to which a batch that was cut off can go on adding."""

from __future__ import annotations

import heapq
import json
import os
from collections.abc import Iterator, Sequence
from contextlib import suppress
from operator import attrgetter
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from tendency.errors import TendencyError
from tendency.method.inputs import Floats
from tendency.pipeline.survey.row import COLUMNS, Row

Position = tuple[int, int]  # the file's number, and the station's number in it
BROKEN = 2**62  # in place of a station's number: the file could not be read to its end
_MATRIX = pa.list_(pa.list_(pa.float64()))
# The row is JSON, which unlike Arrow's text can hold a file's name that is not valid Unicode.
_SCHEMA = pa.schema(
    {"position": pa.list_(pa.int64()), "row": pa.string(), "annual": _MATRIX, "curves": _MATRIX}
)
_cells = attrgetter(*COLUMNS)


class Result(NamedTuple):
    position: Position
    row: Row
    annual: Floats
    curves: Floats


def append(path: Path, results: Sequence[Result]) -> None:
    rows = [(at, json.dumps(_cells(row)), list(a), list(c)) for at, row, a, c in results]
    with path.open("ab") as stream:
        stream.write(pa.record_batch(list(zip(*rows, strict=True)), _SCHEMA).serialize())
        stream.flush()
        os.fsync(stream.fileno())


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


def merged(paths: Sequence[Path], fingerprint: str) -> Iterator[Result]:
    """Every batch's stations in the order of the input, however they were dealt out."""
    if not all(belongs(path, fingerprint) for path in paths):
        raise TendencyError("the survey's files changed while it ran: run it again")
    return heapq.merge(*map(_read, paths), key=attrgetter("position"))


def _read(path: Path) -> Iterator[Result]:
    with path.open("rb") as stream:
        for piece in pa.ipc.open_stream(stream):
            for at, row, *both in zip(*piece.columns, strict=True):
                matrices = (np.array(list(one.values.to_numpy(False))) for one in both)
                yield Result(tuple(at.as_py()), Row(*json.loads(row.as_py())), *matrices)
