"""The third step: one batch analyses its share of the plan's pieces."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import replace
from pathlib import Path

import numpy as np

from tendency.pipeline.catalog import analyze_command
from tendency.pipeline.settings import FileOptions, Survey
from tendency.pipeline.survey import journal
from tendency.pipeline.survey.analysis import analyse
from tendency.pipeline.survey.journal import Station
from tendency.pipeline.survey.reading import skipping
from tendency.pipeline.survey.row import CHANGES
from tendency.pipeline.survey.stacks import alike
from tendency.records.cleaning import clean


def run_batch(
    survey: Survey, plan: Path, batch: int, path: Path, fingerprint: str
) -> Iterator[int]:
    """Add to the journal at `path` the stations that it lacks, yielding how many at each write."""
    done = journal.reopen(path, fingerprint)
    given = survey.part(FileOptions).model_dump(exclude_defaults=True, exclude={"station", "title"})
    for piece in journal.pieces(plan, fingerprint, batch, survey.batches):
        stations = [one for one in piece if one.position > done]
        if not stations:
            continue
        (_homogenised if survey.homogenise else _analyse)(stations, survey)
        for station in stations:
            if station.row.reason:
                station.row.status, station.arrays, station.about = "skipped", {}, {}
            else:
                station.row.command = _command(station, given, survey)
            station.records = {}
        journal.append(path, stations)
        yield len(stations)


def _analyse(stations: Sequence[Station], survey: Survey) -> None:
    usable = [one for one in stations if not one.row.reason]
    for group in alike([one.records["cleaned"] for one in usable]):
        try:
            analyse([usable[i] for i in group], survey)
        except MemoryError:
            raise
        except Exception:  # one by one, to find whose failure it is
            for i in group:
                with skipping(usable[i].row):
                    analyse([usable[i]], survey)


def _homogenised(stations: Sequence[Station], survey: Survey) -> None:
    """Analyse the adjusted values, and put the raw ones and their changes beside them."""
    from tendency.method.breaks.fit import Fit
    from tendency.pipeline import homogenisation

    raw = {}
    for station in stations:
        if (row := station.row).reason:
            continue
        fit, read = Fit.from_json(station.about.pop("fit")), station.records["read"]
        row.neighbours, row.breaks = len(fit.neighbours), len(fit.starts) if fit.checked else None
        station.about["breaks"] = homogenisation.break_rows(replace(read, station=row.station), fit)
        if not fit.checked:
            row.warnings = homogenisation.UNCHECKED
            continue
        with skipping(row):
            if row.breaks or fit.excesses.any():
                raw[station.position] = Station(station.position, copy(row), dict(station.records))
                read = homogenisation.adjusted(read, fit)
                station.records["cleaned"] = clean(read, survey, note_gaps=False)
            station.doubt = homogenisation.doubt_of(fit, read, survey)
    _analyse(stations, survey)
    _analyse(list(raw.values()), survey.model_copy(update={"level": None}))
    for station in stations:
        before = raw.get(station.position, station)
        station.row.reason = station.row.reason or before.row.reason
        if not station.row.reason:
            for name in CHANGES:
                setattr(station.row, f"raw_{name}", getattr(before.row, name))
            for name, own in station.arrays.items():  # row 1 has the values
                station.arrays[name] = np.vstack([own, before.arrays[name][1]])


def _command(station: Station, given: dict[str, object], survey: Survey) -> str:
    """`tendency analyze` with the options that gave this row."""
    options = {"station": station.about.pop("id"), **given, "period": station.about.pop("period")}
    options["neighbours"] = survey.path if station.row.neighbours else None
    return analyze_command(station.row.file, {k: v for k, v in options.items() if v is not None})
