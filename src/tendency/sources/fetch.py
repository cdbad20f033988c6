"""Checking one source, and accepting what is new."""

from __future__ import annotations

import errno
import shutil
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Literal

import numpy as np

from tendency.errors import TendencyError
from tendency.records.record import Record
from tendency.sources import checks, store
from tendency.sources.examine import examine
from tendency.sources.finding import (
    Mirror,
    Offer,
    in_version_of,
    is_url,
    later_versions,
    mirror_names,
    upstream,
)
from tendency.sources.load import load
from tendency.sources.spec import Address, Source, public
from tendency.sources.store import Manifest, Release
from tendency.sources.web import Absent, Client, Unavailable

Status = Literal["new", "unchanged", "failed"]


@dataclass(frozen=True)
class Outcome:
    """What a fetch did. `release` is the current one: after a failure, the last good one."""

    status: Status
    release: Release | None
    message: str
    warnings: tuple[str, ...] = ()
    stale: bool = False  # its hosts have nothing recent, though they should: someone must look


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
        full = error.errno in (errno.ENOSPC, errno.EDQUOT)
        where = (not full and error.filename) or root / "resources" / "raw" / name
        message = f"{where}: {error.strerror or error}" + ": free some space, and run again" * full
    release = _current(root, name, source)
    if release and (warning := checks.stale(release, source)):
        warnings.append(warning)
        stopped = status != "failed" and not (mirror or offline or checks.closed(release, source))
        return Outcome(status, release, message, tuple(warnings), stale=stopped)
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
    seen: Release | None = None  # what the address last offered, accepted or not

    @property
    def held(self) -> Release | None:
        return self.manifest.latest(self.source)

    def run(self) -> tuple[Status, str]:
        before = self.held
        if self.mirror:
            self.mirror.open()
        causes: list[str] = []
        result = None
        for address in self.source.providers:
            if not (self.mirror or address.url) or (result and address.closed):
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
                self.warnings.insert(0, f"Fell back to the second source, {address.title}: {why}")
            if not self._stale():
                break
            causes = [f"{address.title} is stale"]
        else:
            self.warnings += causes[1:] if result else []
        if result:
            return (
                result
                if self.held == before or self.source.pin
                else ("new", f"new release {self.held}")
            )
        self.manifest.selected(self.source)  # an unknown pin is the cause to name
        raise Unavailable("; ".join(dict.fromkeys(causes)) or "it is found in mirrors only")

    def _stale(self) -> bool:
        if self.mirror or self.source.pin or self.seen is None:
            return False
        return bool(checks.stale(self.seen, self.source))

    def _try(self, address: Address) -> tuple[Status, str]:
        """Take the address's file. If that is stale, look for a later version's folder."""
        self.seen = None
        if self.mirror:
            return self._take_first(address, self.mirror.offers(address, self.others))
        assert address.url
        url = in_version_of(address.url, self.held.url if self.held and not self.source.pin else "")
        try:
            result = self._take_first(address, upstream(address, url, self.client))
        except TendencyError:  # such as a retired folder's file, which ends before the stored one
            if later := self._try_later(address, url):
                return later
            raise
        return self._try_later(address, url) or result

    def _try_later(self, address: Address, url: str) -> tuple[Status, str] | None:
        urls, seen = [], self.seen
        with suppress(Unavailable):
            urls = later_versions(url, self.client) if self._stale() else []
        for later in urls:
            with suppress(Unavailable):  # a version may be announced before its files are there
                result = self._take_first(address, upstream(address, later, self.client))
                self.warnings.append(f"{public(url)} is stale, so {public(later)} is used.")
                return result
        self.seen = seen
        return None

    def _take_first(self, address: Address, offers: list[Offer]) -> tuple[Status, str]:
        for offer in offers[:-1]:
            try:
                return self._take(address, offer)
            except Unavailable as error:
                # The next offer is an older file, or last year's address.
                too_early = not (self.mirror or address.file) and isinstance(error, Absent)
                if not (self.source.pin or too_early):
                    raise
        return self._take(address, offers[-1])

    def _take(self, address: Address, offer: Offer) -> tuple[Status, str]:
        incoming = self.manifest.home / ".incoming"
        shutil.rmtree(incoming, ignore_errors=True)
        staged = incoming / "download" / offer.file
        staged.parent.mkdir(parents=True)
        held, pin = self.held, self.source.pin
        # The first three always have a place, as in the manifests of release 0.1.0.
        others = self.source.reading() | {"station": None}
        options = [others.pop(key, None) for key in ("column", "unit", "date_format")]
        options += [f"{key}={value}" for key, value in others.items() if value is not None]
        request = [public(offer.url), address.identity, address.keep_flags, *options]
        conditions: dict[str, str] | None = {}
        if is_url(offer.url):
            last = self.manifest.checked
            sound = held and not pin and held.intact() and last.get("of") == [*request, held.sha256]
            conditions = self.client.download(offer.url, staged, last["ask"] if sound else {})
        else:
            shutil.copyfile(offer.url, staged)
        if conditions is None:
            self.seen = held
            return "unchanged", f"nothing new since {held}"

        staged, new, record = examine(staged, self.manifest.home, self.source, address, offer)
        self.seen = new
        if pin and not new.sha256.startswith(pin):
            raise Unavailable(f"{public(offer.url)} is the release {new}, not the pinned {pin}")
        remarks: list[str] = []
        if pin:
            known = self.manifest.pinned(self.source)
            kept = next((release for release in known if release.sha256 == new.sha256), new)
        else:
            kept, remarks = self._judge(new, record)
            kept = next((r for r in self.manifest.releases if r.folder == kept.folder), kept)
        listed = kept in self.manifest.releases
        if not kept.intact():
            self.manifest.put(staged, kept)
            if listed:
                remarks.append(f"The stored file of {kept} was damaged, and is restored.")
        rest = [release for release in self.manifest.releases if release != kept]
        if not pin:
            self.manifest.releases = [*rest, kept]
        elif not listed:
            # A pinned release is usually an old one, and must not pass for the latest.
            self.manifest.releases = [kept, *rest]
        self.manifest.checked = {"of": [*request, kept.sha256], "ask": conditions}
        self.manifest.save()
        self.warnings += remarks  # only now are they true
        if kept == held:
            return "unchanged", f"nothing new since {held}"
        return "new", f"new release {kept}"

    def _judge(self, new: Release, after: Record | None) -> tuple[Release, list[str]]:
        """The release to hold from now on (the old one if the values are the same), and remarks."""
        held, before = self.held, None
        if held is None:
            return new, [
                f"The source changed in the config, from {earlier.url} to {new.url}, so the "
                "release was not checked against the earlier ones."
                for earlier in self.manifest.releases[-1:]
            ]
        if held.folder == new.folder:
            return new, []
        with suppress(TendencyError):  # damaged, or the read options are for a newer layout
            before = None if after is None else load(held, self.source)
        if (
            before is not None
            and after is not None
            and held.identity == new.identity
            and _same(before, after)
        ):
            return held, []
        if held.provider != new.provider:
            self._require_gain(held, new, usable=before is not None)
        reason = checks.older(held, new, mirrored=bool(self.mirror))
        reason = reason or checks.unlike(held, before, new, after)
        if reason and not self.force:
            raise TendencyError(
                f"{new.url} was refused: {reason}. If that is as it should be, "
                "accept it with `tendency refresh --force`"
            )
        forced = [f"{new.file} was accepted by force, although {reason}."] if reason else []
        return new, forced + ([] if after is None else checks.remarks(held, before, new, after))

    def _require_gain(self, held: Release, new: Release, *, usable: bool) -> None:
        """Take a stand-in only for newer values, and leave it once the first has caught up."""
        keys = [address.key for address in self.source.providers]
        gained = checks.days_gained(held, new) or 0
        ends = f"it ends in {new.last}, and the stored release in {held.last}"
        if keys.index(new.provider) < keys.index(held.provider):
            if gained < 0 and not self.force:
                raise Unavailable(f"{new.title} is behind ({ends}; --force takes it even so)")
        # Forcing is about a file that the user chose, not whichever one an outage leads to.
        elif (gained < 0 or (gained == 0 and usable)) and not (self.force and self.mirror):
            raise Unavailable(f"the second source, {new.title}, has nothing newer: {ends}")


def _same(before: Record, after: Record) -> bool:
    return (
        (before.unit, before.variable, before.cadence)
        == (after.unit, after.variable, after.cadence)
        and np.array_equal(before.times, after.times)
        and np.array_equal(before.values, after.values)
    )
