"""The steps from an origin to a cleaned record, which the rules and the commands share."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import Any

from tendency.errors import InputError
from tendency.pipeline.settings import Series
from tendency.provenance import provenance
from tendency.readers import read
from tendency.records.cleaning import clean
from tendency.records.options import Cleaning, ReadOptions
from tendency.records.record import Record
from tendency.sources.spec import Source
from tendency.sources.store import Release


def obtain(
    root: Path, series: Series, source: Source | None = None, release: Release | None = None
) -> Record:
    """The record as read from the series' file or release."""
    if series.file:
        record = read(root / series.file, **series.part(ReadOptions).model_dump())
        return replace(record, origin=record.origin | {"file": series.file})
    from tendency.sources.load import load

    assert source
    assert release
    return load(release, source)


def prepare(record: Record, series: Series) -> Record:
    """Clean a record, and make sure that it can be analysed with the series' settings."""
    record = clean(record, series.part(Cleaning))
    if series.period:
        from tendency.pipeline.estimates import check_period

        check_period(record, series)
    if series.level is not None:
        from tendency.method.itd import decompose

        depth = len(decompose(record.values, record.steps, series.boundary).knots) - 1
        if series.level > depth:
            raise InputError(
                f"{record.origin['file']}: there is no level {series.level} with "
                f"{series.boundary} ends: choose a level from 0 to {depth}"
            )
    return record


def trace(record: Record, series: Series, more: dict[str, str] | None = None) -> dict[str, Any]:
    inputs = {record.origin["file"]: record.origin["sha256"]} | (more or {})
    return provenance(inputs, series.model_dump(exclude_none=True))
