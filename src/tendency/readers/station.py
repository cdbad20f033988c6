"""A station that a parser has found, but has not yet read."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass

from tendency.readers.contents import Contents
from tendency.records.record import Record


@dataclass(frozen=True)
class Station:
    id: str  # empty if the file names none
    load: Callable[[], Contents | Record]
    name: str = ""
    latitude: float | None = None
    longitude: float | None = None
    aliases: tuple[str, ...] = ()
    source: Callable[[], bytes] | None = None  # its own lines, in a fixed-width format
    inventory: bytes = b""  # its line of a GHCN-M inventory
    shares_file: bool = False  # whether its format holds many stations in one file
    hint: str = ""  # how it was told from the others, if that was a guess
    columns: Callable[[], list[Station]] = list  # the stations that its columns may be


def place(latitude: str | None, longitude: str | None) -> tuple[float | None, float | None]:
    """Degrees north and east. A place that is not on Earth, such as -99.9, is no place."""
    north, east = _degrees(latitude), _degrees(longitude)
    if north is None or east is None or abs(north) > 90 or not -180 <= east <= 360:
        return None, None
    return north, east - 360 if east > 180 else east


def _degrees(text: str | None) -> float | None:
    pattern = r"\s*([-+]?\d+(?:\.\d*)?)°? ?(?:(\d+(?:\.\d*)?)')? ?([NSEW]?)\s*"
    if not (found := re.fullmatch(pattern, (text or "").replace(",", ".").upper())):
        return None
    degrees = abs(float(found[1])) + float(found[2] or 0) / 60
    return -degrees if found[1][0] == "-" or found[3] in ("S", "W") else degrees
