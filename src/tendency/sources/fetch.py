"""Checking one source, and accepting what is new."""

from __future__ import annotations

import re
import shutil
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path
from typing import Literal

import numpy as np

from tendency.errors import InputError, TendencyError
from tendency.files import sha256
from tendency.records.reading import excerpt
from tendency.records.record import Record
from tendency.sources import checks, store
from tendency.sources.finding import INDEX, Mirror, Offer, is_url, mirror_names, upstream
from tendency.sources.load import load, parse
from tendency.sources.spec import Address, Source, public
from tendency.sources.store import Manifest, Release
from tendency.sources.web import Client, Unavailable

Status = Literal["new", "unchanged", "failed"]
WHOLE_BYTES = 100_000  # a file up to this size is kept as it came, other stations included


@dataclass(frozen=True)
class Outcome:
    """What a fetch did. `release` is the current one: after a failure, the last good one."""

    status: Status
    release: Release | None
    message: str
    warnings: tuple[str, ...] = ()


def fetch(
    root: Path,
    name: str,
    source: Source,
    *,
    mirror: str | None = None,
    offline: bool = False,
    progress: bool = True,
    force: bool = False,
    others: Mapping[str, Source] | None = None,
) -> Outcome:
    """Check a source, and store its release if that is new and sound.

    A source's failure is an outcome; only a mirror folder that does not exist raises. `force`
    accepts a release that parses but would be refused. `others` is all the configured sources, so
    that a mirror's file whose name fits two of them is given to neither.
    """
    client = Client(source.network, confined=bool(mirror), progress=progress)
    place = Mirror(mirror, name, client) if mirror else None
    status: Status = "failed"
    warnings: list[str] = []
    try:
        if source.pin and (pinned := _current(root, name, source)):
            return Outcome("unchanged", pinned, f"pinned to {pinned}, and not checked")
        if offline and (place is None or place.remote):
            held = store.current(root, name, source)
            if held is None:
                raise Unavailable("offline, and no intact release is stored")
            status, message = "unchanged", f"offline, and not checked: using {held}"
        else:
            with store.editing(root, name) as manifest:
                check = _Check(manifest, source, client, place, others or {}, force, warnings)
                status, message = check.run()
    except TendencyError as error:
        message = str(error)
    except OSError as error:
        message = (
            f"{error.filename or root / 'resources' / 'raw' / name}: {error.strerror or error}"
        )
    release = _current(root, name, source)
    if release and (warning := checks.stale(release, source)):
        warnings.append(warning)
    return Outcome(status, release, message, tuple(warnings))


def how_to_get(name: str, source: Source) -> str:
    """What to tell someone who lacks this record."""
    first = source.providers[0]
    file = " or ".join(mirror_names(name, first)[:1])
    if source.pin:
        return (
            f"It is pinned to the release {source.pin}. Export a mirror where that release is "
            "stored and run again with --mirror FOLDER, or remove the pin."
        )
    if not first.url:
        return f"Put {file} in a folder, and run again with --mirror FOLDER."
    url = public(first.url).replace("{year}", str(datetime.now(UTC).year))
    return (
        f"Run again with a network. Or download it from {url} , save it in a folder as {file}, "
        "and run again with --mirror FOLDER."
    )


def _current(root: Path, name: str, source: Source) -> Release | None:
    with suppress(TendencyError, OSError):
        return store.current(root, name, source)
    return None


@dataclass
class _Check:
    """One pass over a source's addresses, under the store's lock."""

    manifest: Manifest
    source: Source
    client: Client
    mirror: Mirror | None
    others: Mapping[str, Source]
    force: bool
    warnings: list[str]
    held: Release | None = field(init=False)

    def run(self) -> tuple[Status, str]:
        self.held = self.manifest.latest(self.source)
        if self.mirror:
            self.mirror.open()
        causes: list[str] = []
        for address in self.source.providers:
            if not (self.mirror or address.url):
                continue
            try:
                result = self._try(address)
            except Unavailable as error:
                causes.append(str(error))
                continue
            except TendencyError as error:
                # A refusal needs a person's decision, which a second source must not hide.
                raise TendencyError("; ".join([*causes, str(error)])) from error
            if causes:
                why = "; ".join(dict.fromkeys(causes))
                self.warnings.append(f"Fell back to the second source, {address.title}: {why}")
            return result
        self.manifest.selected(self.source)  # an unknown pin is the cause to name
        raise Unavailable("; ".join(dict.fromkeys(causes)) or "it is found in mirrors only")

    def _try(self, address: Address) -> tuple[Status, str]:
        if self.mirror:
            offers = self.mirror.offers(address, self.others)
        else:
            offers = upstream(address, self.client)
        for offer in offers[:-1]:
            try:
                return self._take(address, offer)
            except Unavailable as error:
                # The next offer is an older file, or last year's address.
                too_early = not (self.mirror or address.file) and "HTTP 404" in str(error)
                if not (self.source.pin or too_early):
                    raise
        return self._take(address, offers[-1])

    def _take(self, address: Address, offer: Offer) -> tuple[Status, str]:
        incoming = self.manifest.home / ".incoming"
        shutil.rmtree(incoming, ignore_errors=True)
        staged = incoming / "download" / offer.file
        staged.parent.mkdir(parents=True)
        held, pin = self.held, self.source.pin
        options = [self.source.column, self.source.unit, self.source.date_format]
        request = [public(offer.url), address.identity, address.keep_flags, *options]
        conditions: dict[str, str] | None = {}
        if is_url(offer.url):
            last = self.manifest.checked
            sound = held and not pin and held.intact() and last.get("of") == [*request, held.sha256]
            conditions = self.client.download(offer.url, staged, last["ask"] if sound else {})
        else:
            shutil.copyfile(offer.url, staged)
        if conditions is None:
            return "unchanged", f"nothing new since {held}"

        staged, new, record = self._examine(address, offer, staged)
        if pin and not new.sha256.startswith(pin):
            raise Unavailable(f"{public(offer.url)} is the release {new}, not the pinned {pin}")
        if pin:
            known = self.manifest.pinned(self.source)
            kept = next((release for release in known if release.sha256 == new.sha256), new)
        else:
            kept = self._judge(new, record)
            kept = next((r for r in self.manifest.releases if r.folder == kept.folder), kept)
        listed = kept in self.manifest.releases
        if not kept.intact():
            self.manifest.put(staged, kept)
            if listed:
                self.warnings.append(f"The stored file of {kept} was damaged, and is restored.")
        rest = [release for release in self.manifest.releases if release != kept]
        if not pin:
            self.manifest.releases = [*rest, kept]
        elif not listed:
            # A pinned release is usually an old one, and must not pass for the latest.
            self.manifest.releases = [kept, *rest]
        self.manifest.checked = {"of": [*request, kept.sha256], "ask": conditions}
        self.manifest.save()
        if kept == held:
            return "unchanged", f"nothing new since {held}"
        if held and not pin and held.provider != kept.provider:
            self.warnings.append(f"The source changed from {held.title} to {kept.title}.")
        return "new", f"new release {kept}"

    def _examine(self, address: Address, offer: Offer, path: Path) -> tuple[Path, Release, Record]:
        """Parse a download, cut down to the stations that are needed, and describe it."""
        where, whole = public(offer.url), sha256(path)
        with path.open("rb") as stream:
            head = stream.read(2048).removeprefix(b"\xef\xbb\xbf").lstrip().lower()
        if not head and path.stat().st_size <= 2048:
            raise Unavailable(f"{where} is empty")
        if re.match(rb"(?s)(?=<).*<(!doctype html|html|head|body|title|h1)\b", head):
            raise Unavailable(f"{where} is an HTML page, not data")
        if offer.exported and offer.exported.sha256 != whole:
            raise Unavailable(f"{where} does not have its checksum in {INDEX}: copy it again")
        try:
            if address.stations and not offer.exported and path.stat().st_size > WHOLE_BYTES:
                part = path.parent.with_name("excerpt") / path.name
                part.parent.mkdir()
                path = part if excerpt(path, address.stations, part) else path
            record = parse(path, self.source, address.stations, address.keep_flags)
        except InputError as error:
            cause = str(error).replace(str(path), path.name).removeprefix(f"{path.name}: ")
            raise Unavailable(f"{where} cannot be read: {cause}") from error
        version = re.search(r"(?<![0-9])[0-9]{1,2}(\.[0-9]{1,2})+(?![0-9])", offer.file)
        labels, exported = record.labels, offer.exported
        entry = {
            "sha256": sha256(path),
            "file": offer.file,
            "url": exported.url if exported else where,
            "retrieved": exported.retrieved if exported else f"{datetime.now(UTC):%FT%TZ}",
            "provider": address.key,
            "title": address.title,
            "second_source": address != self.source.providers[0],
            "version": version[0] if version else "",
            "first": labels[0],
            "last": labels[-1],
            "count": len(record),
            "download_sha256": exported.download_sha256 if exported else whole,
            "stations": address.stations,
            "identity": address.identity,
        }
        return path, Release.from_entry(self.manifest.home, entry), record

    def _judge(self, new: Release, after: Record) -> Release:
        """The release to hold from now on: the old one if the values are the same."""
        held, before = self.held, None
        if held is None or held.folder == new.folder:
            return new
        with suppress(TendencyError):  # damaged, or the read options are for a newer layout
            before = load(held, self.source)
        if before is not None and held.identity == new.identity and _same(before, after):
            return held
        keys = [address.key for address in self.source.providers]
        stand_in = keys.index(new.provider) > keys.index(held.provider)
        # Forcing is about a file that the user chose, not whichever one an outage leads to.
        if stand_in and not (self.force and self.mirror):
            gained = checks.days_gained(held, new) or 0
            if gained < 0 or (gained == 0 and before is not None):
                raise Unavailable(
                    f"the second source, {new.title}, has nothing newer: it ends in {new.last}, "
                    f"and the stored release in {held.last}"
                )
        reason = checks.older(held, new, mirrored=bool(self.mirror))
        reason = reason or checks.unlike(held, before, new, after)
        if reason and not self.force:
            raise TendencyError(
                f"{new.url} was refused: {reason}. If that is as it should be, "
                "accept it with `tendency refresh --force`"
            )
        if reason:
            self.warnings.append(f"{new.file} was accepted by force, although {reason}.")
        return new


def _same(before: Record, after: Record) -> bool:
    return (
        (before.unit, before.variable, before.cadence)
        == (after.unit, after.variable, after.cadence)
        and np.array_equal(before.times, after.times)
        and np.array_equal(before.values, after.values)
    )
