"""The accepted releases of each source, by checksum, under resources/raw/NAME/.

A release's folder is complete before it is renamed into place, and is listed in the manifest only
afterwards. So readers need no lock, and a kill leaves at worst a folder that nothing lists.
"""

from __future__ import annotations

import os
import re
import shutil
import time
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, fields
from datetime import datetime
from pathlib import Path
from typing import Any

from tendency.errors import InputError, TendencyError
from tendency.files import read_json, sha256, write_json
from tendency.sources.spec import Address, Source

FORMAT = 1
_ENTRY = ".release.json"
_FOLDER = re.compile(r"[0-9a-f]{16}-[0-9a-f]{8}")


@dataclass(frozen=True)
class Release:
    """One accepted file. It never changes, and neither does its modification time."""

    sha256: str  # of the stored file
    path: Path
    file: str  # the upstream name
    url: str
    retrieved: str  # ISO 8601, UTC
    provider: str  # the address's key
    title: str  # the address's title
    second_source: bool
    version: str  # the product's, if the name shows one
    first: str
    last: str
    count: int
    download_sha256: str  # differs from sha256 if only some stations of the download were kept
    stations: tuple[str, ...]
    identity: str  # of the address, when the release was accepted

    def __str__(self) -> str:
        return f"{self.sha256[:12]} ({self.file}, {self.first} to {self.last})"

    @property
    def folder(self) -> Path:
        return self.path.parent

    def intact(self) -> bool:
        try:
            return sha256(self.path) == self.sha256
        except OSError:
            return False

    def comes_from(self, address: Address) -> bool:
        """Whether it has this provider and these stations, even if the address has moved."""
        return (self.provider, self.stations) == (address.key, address.stations)

    def entry(self) -> dict[str, Any]:
        return {key.name: getattr(self, key.name) for key in fields(self) if key.name != "path"}

    @classmethod
    def from_entry(cls, home: Path, entry: dict[str, Any]) -> Release:
        path = home / f"{entry['sha256'][:16]}-{entry['identity']}" / entry["file"]
        if not _FOLDER.fullmatch(path.parent.name) or path.parent.parent != home:
            raise ValueError(f"{path} is no place for a release")
        known: dict[str, Any] = {k.name: entry[k.name] for k in fields(cls) if k.name != "path"}
        return cls(**{**known, "path": path, "stations": tuple(entry["stations"])})


@dataclass
class Manifest:
    home: Path
    releases: list[Release]  # in the order of their acceptance
    checked: dict[str, Any] = field(default_factory=dict)  # for the next conditional request

    def save(self) -> None:
        entries = [release.entry() for release in self.releases]
        content = {"format": FORMAT, "releases": entries, "checked": self.checked}
        write_json(self.home / "manifest.json", content)

    def latest(self, source: Source) -> Release | None:
        """The last one accepted from an address that the config still names."""
        wanted = {address.identity for address in source.providers}
        return next((r for r in reversed(self.releases) if r.identity in wanted), None)

    def pinned(self, source: Source) -> list[Release]:
        found = {
            release.sha256: release
            for release in self.releases
            if source.pin
            and release.sha256.startswith(source.pin)
            and any(map(release.comes_from, source.providers))
        }
        return list(found.values())

    def selected(self, source: Source) -> Release | None:
        """The pinned release or else the latest, intact or not."""
        if not source.pin or not self.releases:
            return self.latest(source)
        found = self.pinned(source)
        if len(found) != 1:
            problem = "several releases" if found else "no release of this source"
            listed = "".join(f"\n  {release}, {release.title}" for release in self.releases)
            raise InputError(
                f"sources.{self.home.name}.pin: '{source.pin}' matches {problem}. "
                f"Remove the pin, or give one of these checksums, in quotes:{listed}"
            )
        return found[0]

    def put(self, staged: Path, release: Release) -> None:
        """Move a file, alone in its folder, to the release's place; or mend the file there."""
        # A mended file gets its first time back, so that nothing is rebuilt for it.
        when = min(datetime.fromisoformat(release.retrieved).timestamp(), time.time())
        os.utime(staged, (when, when))
        with staged.open("rb+") as written:
            os.fsync(written.fileno())
        if release.folder.exists():
            staged.replace(release.path)
            return
        staged.replace(staged.with_name(release.file))
        write_json(staged.with_name(_ENTRY), {"format": FORMAT, **release.entry()})
        staged.parent.replace(release.folder)

    def sweep(self) -> None:
        """Remove what an interrupted or failed run left behind."""
        listed = {release.folder for release in self.releases}
        for path in list(self.home.iterdir()):
            if path.name == ".incoming" or (_FOLDER.fullmatch(path.name) and path not in listed):
                shutil.rmtree(path, ignore_errors=True)
            elif path.match(".manifest.json.*.part"):
                path.unlink()


def require_format(path: object, content: dict[str, Any]) -> None:
    if content["format"] > FORMAT:
        raise TendencyError(
            f"{path} has format {content['format']}, and this version of tendency knows "
            f"only format {FORMAT}: upgrade tendency"
        )


def _home(root: Path, name: str) -> Path:
    if not re.fullmatch(r"\w[\w.-]*", name):
        raise InputError(f"{name!r} cannot name a source: use letters, digits, - and _")
    return root / "resources" / "raw" / name


def manifest(root: Path, name: str) -> Manifest:
    """A source's manifest. A lost or garbled one is put together from the releases' folders."""
    home = _home(root, name)
    path = home / "manifest.json"
    with suppress(FileNotFoundError, NotADirectoryError, ValueError, KeyError, TypeError):
        content = read_json(path)
        if content and not {"format", "releases"} & set(content):
            raise TendencyError(f"{path} was not written by tendency: move it")
        require_format(path, content)
        listed = [Release.from_entry(home, entry) for entry in content["releases"]]
        return Manifest(home, listed, dict(content["checked"]))
    found = []
    for entry in home.glob(f"[0-9a-f]*/{_ENTRY}"):
        with suppress(OSError, ValueError, KeyError, TypeError):
            content = read_json(entry)
            require_format(entry, {"format": FORMAT, **content})
            found.append((entry.stat().st_mtime_ns, Release.from_entry(home, content)))
    return Manifest(home, [release for _, release in sorted(found, key=lambda pair: pair[0])])


@contextmanager
def editing(root: Path, name: str) -> Iterator[Manifest]:
    """The manifest, for one process at a time. The lock goes with a process that dies."""
    from filelock import FileLock

    home = _home(root, name)
    home.mkdir(parents=True, exist_ok=True)
    with FileLock(home / ".lock"):
        manifest(root, name).sweep()
        try:
            yield manifest(root, name)
        finally:
            with suppress(OSError):  # the next run sweeps again
                manifest(root, name).sweep()


def releases(root: Path, name: str) -> list[Release]:
    """The stored releases of a source, in the order of their acceptance."""
    return manifest(root, name).releases


def current(root: Path, name: str, source: Source) -> Release | None:
    """The release to build from; None if there is none yet, or if its file is damaged."""
    release = manifest(root, name).selected(source)
    return release if release and release.intact() else None


def prune(root: Path, name: str, source: Source, keep: Collection[str] = ()) -> list[Release]:
    """Remove old releases, and return them.

    Kept are the newest `source.keep`, the current one, the pinned one, and the checksums in `keep`.
    """
    if len(releases(root, name)) <= source.keep:
        return []
    with editing(root, name) as stored:
        safe = [*stored.releases[-source.keep :], stored.latest(source), *stored.pinned(source)]
        old = [r for r in stored.releases if r not in safe and r.sha256 not in keep]
        stored.releases = [release for release in stored.releases if release not in old]
        stored.save()
    return old
