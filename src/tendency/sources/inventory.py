"""GHCN's lists of stations: reading them, and finding a station by its name or place."""

from __future__ import annotations

import difflib
import re
import unicodedata
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import NamedTuple

from tendency.errors import InputError
from tendency.method.places import kilometres
from tendency.readers.formats.fixed import lines_of
from tendency.readers.formats.ghcn import INVENTORY, MONTHLY
from tendency.readers.packing import members
from tendency.readers.station import place

# A line of ghcnd-inventory.txt: id, latitude, longitude, element, first year, last year.
_ELEMENT = re.compile(rb"\S{11} [ \d.-]{8} [ \d.-]{9} [A-Z][A-Z0-9*]{3} \d{4} \d{4}")
_LETTERS = str.maketrans({"ø": "o", "æ": "ae", "œ": "oe", "ł": "l", "đ": "d", "ð": "d", "ı": "i"})


class Listed(NamedTuple):
    id: str
    name: str = ""
    latitude: float | None = None
    longitude: float | None = None
    elevation: float | None = None  # metres
    first: int | None = None  # its years with temperatures
    last: int | None = None


def read_list(path: Path) -> dict[str, Listed]:
    """The stations of GHCN-M's archive, .inv or .dat, or of one of GHCN-Daily's two lists."""
    found: dict[str, Listed] = {}
    years: dict[bytes, list[bytes]] = {}
    for member in members(path):
        head = member.head.lstrip(b"\r\n")
        lines = lines_of(member.chunks())
        if _ELEMENT.match(head):
            for line in lines:
                if line[31:35] in (b"TAVG", b"TMAX", b"TMIN"):
                    years.setdefault(line[:11], []).extend((line[36:40], line[41:45]))
        elif MONTHLY.match(head):
            for line in lines:  # a station's years are in order
                year = line[11:15]
                years.setdefault(line[:11], [year, year])[1] = year
        elif INVENTORY.match(head):
            # GHCN-Daily has a state, or two blanks, before every name.
            daily = all(line[40:41] == b" " for line in head.split(b"\n")[:-1] if line.strip())
            listed = (_listed(line, daily) for line in lines if INVENTORY.match(line))
            found |= {one.id: one for one in listed}
    for key, some in years.items():
        if all(map(bytes.isdigit, some)):
            one = found.get(station := key.decode("latin-1"), Listed(station))
            found[station] = one._replace(first=int(min(some)), last=int(max(some)))
    if not found:
        raise InputError("it lists no GHCN station")
    return found


def _listed(line: bytes, daily: bool) -> Listed:
    try:
        text = line.decode()
    except UnicodeDecodeError:
        text = line.decode("latin-1")
    name = text[41:71] if daily else text[38:68]
    height = re.fullmatch(r" *-?\d+\.?\d*", text[31:37]) and float(text[31:37])
    return Listed(
        text[:11],
        " ".join(name.replace("_", " ").split()),
        *place(text[12:20], text[21:30]),
        height if isinstance(height, float) and -500 < height < 9000 else None,
    )


def merged(lists: Iterable[dict[str, Listed]]) -> dict[str, Listed]:
    """Each field from the first list that knows it."""
    found: dict[str, Listed] = {}
    for listed in lists:
        for key, one in listed.items():
            if old := found.get(key):
                one = Listed._make(
                    b if a in (None, "") else a for a, b in zip(old, one, strict=True)
                )
            found[key] = one
    return found


def folded(text: str) -> str:
    """Words without case or accents, in which Zürich, Zurich and ZUERICH are the same."""
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text.casefold().translate(_LETTERS))
        text = "".join(one for one in letters if not unicodedata.combining(one))
    plain = re.sub(r"[\W_]+", " ", text.lower().replace("þ", "th").replace("'", "")).strip()
    plain = re.sub(r"(?<=[aou])e+|(?<=a)a+", "", plain)
    return re.sub(r"\b(saint|sankt)\b", "st", plain)


def named(stations: Collection[Listed], text: str) -> list[Listed]:
    """Those with this id, or with every word in their name. Whole words come before parts."""
    words, ranked = folded(text).split(), []
    for one in stations if words else ():
        name = folded(one.name)
        if one.id == text.strip().upper().removeprefix("GHCN:"):
            return [one]
        if all(word in name for word in words) or "".join(words) in name.replace(" ", ""):
            whole = sum(word in name.split() for word in words)
            length = (one.last or 0) - (one.first or 0)
            ranked.append((-whole, not name.startswith(words[0]), -length, one.id, one))
    return [one for *_, one in sorted(ranked)]


def similar(stations: Collection[Listed], text: str) -> list[str]:
    """Words of names that are spelled nearly like `text`."""
    words = {folded(word): word for one in stations for word in one.name.split()}
    return [words[word] for word in difflib.get_close_matches(folded(text), words, 3, 0.7)]


def by_distance(
    stations: Iterable[Listed], centre: tuple[float, float]
) -> list[tuple[float, Listed]]:
    """Those that have a place, each after its distance in kilometres; the nearest first."""
    placed = [one for one in stations if one.latitude is not None]
    km = kilometres(centre, [one.latitude for one in placed], [one.longitude for one in placed])  # type: ignore[arg-type]
    return sorted(zip(km.tolist(), placed, strict=True), key=lambda pair: (pair[0], pair[1].id))
