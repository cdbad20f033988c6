"""A batch's results, a line a station, so that a batch that was cut off can go on.

The first line is the survey's fingerprint. Each other line has, between tabs, the station's
position and row in JSON, its annual means, and its curves.
"""

from __future__ import annotations

import base64
import heapq
import json
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from operator import attrgetter
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from tendency.errors import TendencyError
from tendency.pipeline.survey.row import COLUMNS, Row

if TYPE_CHECKING:
    from tendency.method.inputs import Floats

Position = tuple[int, int]  # the file's number, and the station's number in it
BROKEN = 2**62  # in place of a station's number: the file could not be read to its end
_cells = attrgetter(*COLUMNS)


def line(position: Position, row: Row, annual: Floats, curves: Floats) -> bytes:
    parts = (json.dumps(_cells(row)).encode(), _packed(annual), _packed(curves))
    return b"%d\t%d\t%b\t%b\t%b\n" % (*position, *parts)


def _packed(rows: Floats) -> bytes:
    return b"%d:%b" % (len(rows), base64.b64encode(rows.astype("<f8", copy=False).tobytes()))


def _unpacked(text: bytes) -> Floats:
    count, _, data = text.partition(b":")
    values = np.frombuffer(base64.b64decode(data), "<f8")
    return values.reshape(int(count), len(values) // max(int(count), 1))


@dataclass(slots=True)
class Line:
    position: Position
    _parts: list[bytes]

    @classmethod
    def of(cls, text: bytes) -> Line:
        file, number, *parts = text.split(b"\t")
        return cls((int(file), int(number)), parts)

    def row(self) -> Row:
        return Row(*json.loads(self._parts[0]))

    def annual(self) -> Floats:
        return _unpacked(self._parts[1])

    def curves(self) -> Floats:
        return _unpacked(self._parts[2])


def reopen(path: Path, fingerprint: str) -> Position:
    """Keep the whole lines that this survey wrote before. Returns the last one's position."""
    head, last, size = f"{fingerprint}\n".encode(), (-1, -1), 0
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("ab+") as stream:
        stream.seek(0)
        if stream.readline() == head:
            size = len(head)
            for text in stream:
                # After a power cut, a file may have zeros where its data never reached the disk.
                if not text.endswith(b"\n") or b"\0" in text:
                    break
                last, size = Line.of(text).position, size + len(text)
        stream.truncate(size)
        if not size:
            stream.write(head)
    return last


def merged(paths: Sequence[Path], fingerprint: str) -> Iterator[Line]:
    """Every batch's stations in the order of the input, however they were dealt out."""
    with ExitStack() as stack:
        streams = [stack.enter_context(path.open("rb")) for path in paths]
        if any(stream.readline() != f"{fingerprint}\n".encode() for stream in streams):
            raise TendencyError("the survey's files changed while it ran: run it again")
        yield from heapq.merge(*(map(Line.of, s) for s in streams), key=attrgetter("position"))
