"""Parsing a download before it is accepted, and cutting it down to what the series need."""

from __future__ import annotations

import re
from datetime import UTC, datetime
from pathlib import Path

from tendency.errors import InputError
from tendency.files import sha256
from tendency.readers import excerpt
from tendency.records.options import ReadOptions
from tendency.records.record import Record
from tendency.sources.finding import INDEX, Offer
from tendency.sources.inventory import read_list
from tendency.sources.load import parse
from tendency.sources.spec import Address, Source, public
from tendency.sources.store import Release
from tendency.sources.web import Unavailable

WHOLE_BYTES = 100_000  # a file up to this size is kept as it came, other stations included


def examine(
    path: Path, home: Path, source: Source, address: Address, offer: Offer
) -> tuple[Path, Release, Record | None]:
    """The file to store, the release that it would be in the store at `home`, and its values."""
    where, whole, exported = public(offer.url), sha256(path), offer.exported
    with path.open("rb") as stream:
        head = stream.read(2048).removeprefix(b"\xef\xbb\xbf").lstrip().lower()
    if not head and path.stat().st_size <= 2048:
        raise Unavailable(f"{where} is empty")
    if re.match(rb"(?s)(?=<).*<(!doctype html|html|head|body|title|h1)\b", head):
        raise Unavailable(f"{where} is an HTML page, not data")
    if exported and exported.sha256 != whole:
        raise Unavailable(f"{where} does not have its checksum in {INDEX}: copy it again")
    try:
        if address.stations and not exported and path.stat().st_size > WHOLE_BYTES:
            part = path.parent.with_name("excerpt") / path.name
            part.parent.mkdir()
            options = ReadOptions(**source.reading() | {"station": None})
            path = part if excerpt(path, address.stations, part, options) else path
        listed = read_list(path) if address.whole else {}
        record = None if listed else parse(path, source, address.stations, address.keep_flags)
    except OSError:
        raise  # this machine's fault, which a second source would not mend
    except Exception as error:  # whatever a file does to a parser, the other sources must update
        cause = str(error) if isinstance(error, InputError) else repr(error)
        raise Unavailable(f"{where} cannot be read: {_reworded(cause, path, home.name)}") from error
    # "error code: 1020" reads as one value without a date.
    if record is not None and len(record) < (10 if record.cadence == "index" else 3):
        raise Unavailable(f"{where} has too few values to be a record: it begins {head[:40]!r}")
    version = re.search(r"(?<![0-9])[0-9]{1,2}(\.[0-9]{1,2})+(?![0-9])", offer.file)
    years = {year for one in listed.values() for year in (one.first, one.last) if year}
    labels = [*map(str, sorted(years))] or ["?"] if record is None else record.labels
    entry = {
        "sha256": sha256(path),
        "file": offer.file,
        "url": exported.url if exported else where,
        "retrieved": exported.retrieved if exported else f"{datetime.now(UTC):%FT%TZ}",
        "provider": address.key,
        "title": address.title,
        "second_source": address != source.providers[0],
        "version": version[0] if version else "",
        "first": labels[0],
        "last": labels[-1],
        "count": len(listed if record is None else record),
        "download_sha256": exported.download_sha256 if exported else whole,
        "stations": address.stations,
        "identity": address.identity,
    }
    return path, Release.from_entry(home, entry), record


def _reworded(cause: str, path: Path, name: str) -> str:
    """The reader's message without the scratch file, and with config keys for its flags."""
    cause = cause.replace(str(path), path.name).removeprefix(f"{path.name}: ")
    keys = {f"--{key.replace('_', '-')}": key for key in ReadOptions.model_fields}
    return re.sub(
        r"--[a-z-]+",
        lambda flag: f"sources.{name}.{keys[flag[0]]}" if flag[0] in keys else flag[0],
        cause,
    )
