"""A stored release as a record."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from pathlib import Path
from typing import Any

import numpy as np

from tendency.errors import InputError, TendencyError
from tendency.readers import read
from tendency.records.record import Record
from tendency.sources.spec import Source
from tendency.sources.store import Release


def load(release: Release, source: Source) -> Record:
    """The release's values, its stations merged, with where and when it was got as the origin."""
    if not release.intact():
        raise TendencyError(f"{release.path} is damaged or gone: `tendency refresh` gets it again")
    flags = next((a.keep_flags for a in source.providers if release.comes_from(a)), "")
    record = parse(release.path, source, release.stations, flags)
    origin = {**record.origin, "source": release.title}
    for key in ("file", "sha256", "url", "retrieved", "provider", "second_source", "version"):
        origin[key] = getattr(release, key)
    if release.download_sha256 != release.sha256:
        origin["download_sha256"] = release.download_sha256
    if release.second_source:
        first = source.providers[0].title
        record = record.noted(f"The values are from {release.title}, in place of {first}.")
    return replace(record, origin=origin)


def parse(path: Path, source: Source, stations: Sequence[str], keep_flags: str) -> Record:
    wanted: list[str | None] = [*stations] or [None]
    options: list[dict[str, Any]] = [
        source.reading() | {"station": one, "keep_flags": keep_flags} for one in wanted
    ]
    records = [read(path, **one) for one in options]
    if len(records) == 1:
        return records[0]
    named = (
        replace(record, station=station, notes=tuple(f"{station}: {n}" for n in record.notes))
        for station, record in zip(stations, records, strict=True)
    )
    return reduce(_fill, named)


def _fill(first: Record, other: Record) -> Record:
    """`first`, with `other` at the times that it lacks. Neither is adjusted to the other."""
    if (first.cadence, first.unit, first.variable) != (other.cadence, other.unit, other.variable):
        raise InputError(
            f"the stations {first.station} and {other.station} differ in cadence, unit or "
            "variable, and cannot be merged: name one of them"
        )
    _, ours, theirs = np.intersect1d(first.times, other.times, return_indices=True)
    overlap = "They do not overlap, so an offset between them would go unseen."
    if len(ours):
        difference, labels = other.values[theirs] - first.values[ours], first.labels
        worst = np.abs(difference).argmax()
        overlap = (
            f"In the {len(ours):,} values that both have ({labels[ours[0]]} to "
            f"{labels[ours[-1]]}), {other.station} minus {first.station} has a mean of "
            f"{difference.mean():+.2f} {first.unit} and an RMS of "
            f"{np.sqrt(np.mean(difference**2)):.2f}; the largest difference is "
            f"{difference[worst]:+.2f}, in {labels[ours[worst]]}. No offset was applied."
        )
    # np.unique gives the first occurrence of each time, which is the preferred station's.
    times, taken = np.unique(np.concatenate([first.times, other.times]), return_index=True)
    return first.noted(
        *other.notes,
        f"{first.station} gives {len(first):,} values, and {other.station} fills in "
        f"{len(times) - len(first):,} more. {overlap}",
        times=times,
        values=np.concatenate([first.values, other.values])[taken],
        station=f"{first.station}+{other.station}",
    )
