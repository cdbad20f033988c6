"""Which file is an address's current one, upstream or in a mirror."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from fnmatch import fnmatchcase
from pathlib import Path
from urllib.parse import quote

from tendency.errors import InputError
from tendency.sources.checks import numbers
from tendency.sources.spec import Address, Source, file_name, public
from tendency.sources.store import Release, require_format
from tendency.sources.web import Absent, Client, Unavailable

INDEX = "tendency-mirror.json"
_VERSIONED = re.compile(r"(\w+://[^?#]*/)(v[0-9]+(?:\.[0-9]+)*)(?=/|$)")  # as in …/v6.1/…
_NOT_DATA = (".md5", ".sha1", ".sha256", ".sig", ".part", ".crdownload", ".tmp", ".bak", "~", "/")


@dataclass(frozen=True)
class Offer:
    url: str  # or a path in a mirror folder
    file: str
    exported: Release | None = None  # what the index of an exported mirror says about it


def is_url(place: str) -> bool:
    return place.lower().startswith(("http://", "https://"))


def _newest_first(names: Iterable[str], patterns: Iterable[str]) -> list[str]:
    found = {n for p in patterns for n in names if fnmatchcase(n, p) and not n.endswith(_NOT_DATA)}
    return sorted(found, key=_age, reverse=True)


def _age(name: str) -> tuple[bool, tuple[int, ...], str]:
    base = name.rpartition("/")[2]
    # A bare number is a station's file, which tells no release.
    return ".latest." in base, () if base.isdigit() else numbers(base), name


def in_version_of(url: str, other: str) -> str:
    """`url`, moved to the version folder of `other` if that is a later one beside its own."""
    ours, theirs = _VERSIONED.match(url), _VERSIONED.match(other)
    if ours and theirs and public(ours[1]) == theirs[1] and numbers(theirs[2]) > numbers(ours[2]):
        return ours[1] + theirs[2] + url[ours.end() :]
    return url


def later_versions(url: str, client: Client) -> list[str]:
    """`url` in each later version folder that is listed beside its own, the latest first."""
    if not (own := _VERSIONED.match(url)):
        return []
    folders = sorted(set(client.listing(own[1])), key=numbers, reverse=True)
    moved = (in_version_of(url, public(own[1]) + folder) for folder in folders)
    return [other for other in dict.fromkeys(moved) if other != url]


def upstream(address: Address, url: str, client: Client) -> list[Offer]:
    """The address's files at `url`, newest first."""
    now = datetime.now(UTC)
    if not address.file:
        # This year's file may not exist until January's values are out.
        years = [now.year, now.year - 1] if now.month <= 2 else [now.year]
        urls = dict.fromkeys(url.replace("{year}", str(year)) for year in years)
        return [Offer(one, file_name(one)) for one in urls]
    folder = url.replace("{year}", str(now.year)).rstrip("/") + "/"
    if address.stamp:
        stamp = client.text(folder + address.stamp).strip()
        if not re.fullmatch(r"[0-9]{4,14}", stamp):
            raise Unavailable(f"{public(folder)}{address.stamp} holds no date, but {stamp[:30]!r}")
        names = [address.file.replace("{stamp}", stamp)]
    else:
        names = _newest_first(client.listing(folder), [address.file])
        if not names:
            raise Unavailable(f"the page at {public(folder)} lists no file {address.file}")
    return [Offer(folder + quote(name), file_name(quote(name))) for name in names]


class Mirror:
    """A folder or URL with files under their upstream names, at its top or in a subfolder NAME."""

    def __init__(self, place: str, name: str, client: Client) -> None:
        self.remote = is_url(place)
        self.place, self.name, self.client = place.rstrip("/") + "/", name, client
        if not self.remote and not Path(place).is_dir():
            raise InputError(f"the mirror {place} is not a folder: check --mirror, TENDENCY_MIRROR")

    def open(self) -> None:
        """Read the listing and the index, once for all addresses."""
        try:
            names, own = self._list(""), f"{self.name}/"
        except Absent as error:
            # A host for static files lists no folder, but an export lists itself.
            try:
                self._index = self._read_index()
            except Absent:
                raise Unavailable(f"{error}: a mirror needs a listing, or {INDEX}") from error
            self._names = [path for path, _ in self._index.values()]
            return
        self._names = names + ([own + name for name in self._list(own)] if own in names else [])
        self._index = self._read_index() if INDEX in names else {}

    def _read_index(self) -> dict[str, tuple[str, Release]]:
        where = self._locate(INDEX)
        text = self.client.text(where) if self.remote else Path(where).read_bytes()
        return read_index(public(where), text)

    def offers(self, address: Address, others: Mapping[str, Source]) -> list[Offer]:
        """The address's files, newest first. No file that may be another source's is among them."""
        ours = {
            path: release
            for name, (path, release) in self._index.items()
            if name == self.name and release.comes_from(address) and path in self._names
        }
        claimed = {path for path, _ in self._index.values()}
        free = [path for path in self._names if path not in claimed]
        nested = _newest_first(free, [f"{self.name}/{pattern}" for pattern in address.patterns])
        top = _newest_first([p for p in free if "/" not in p], address.patterns)
        rivals = [
            pattern
            for name, source in others.items()
            for other in source.providers
            if name != self.name and other.url != address.url
            for pattern in other.patterns
            # A file that names its stations cannot be mistaken.
            if not (address.stations or address.whole)
        ]
        unclear = top if address.mirror == () else _newest_first(top, rivals)
        paths = [*ours, *nested, *(path for path in top if path not in unclear)]
        if not paths:
            wanted = " or ".join(mirror_names(self.name, address))
            if unclear:
                wanted = f"{self.name}/{unclear[0]} (its {unclear[0]} may be another source's)"
            raise Unavailable(f"the mirror {public(self.place)} has no {wanted}")
        return [
            Offer(self._locate(path), file_name(quote(path)), ours.get(path))
            for path in sorted(paths, key=lambda path: _age(path)[:2], reverse=True)
        ]

    def _locate(self, path: str) -> str:
        return self.place + (quote(path) if self.remote else path)

    def _list(self, folder: str) -> list[str]:
        if self.remote:
            return self.client.listing(self._locate(folder))
        return [path.name + "/" * path.is_dir() for path in Path(self._locate(folder)).iterdir()]


def read_index(where: str, text: str | bytes) -> dict[str, tuple[str, Release]]:
    """What an export holds: for each source, its file's path in the mirror and its release."""
    try:
        content = json.loads(text)
        require_format(where, content)
        found = {}
        for name, entry in content["sources"].items():
            release = Release.from_entry(Path(), entry)
            datetime.fromisoformat(release.retrieved)
            found[name] = entry["path"], release
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise Unavailable(f"{where} is damaged: export or copy the mirror again") from error
    return found


def mirror_names(name: str, address: Address) -> list[str]:
    return [f"{name}/" * (address.mirror == ()) + pattern for pattern in address.patterns]
