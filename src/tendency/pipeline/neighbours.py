"""One station among the neighbours that a network has for it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from tendency.errors import InputError
from tendency.method.breaks.fit import Fit
from tendency.method.breaks.pairs import CANDIDATES, COPY, ERA, FARTHEST_KM, LEAST_CORRELATION
from tendency.method.breaks.panel import normals
from tendency.method.places import kilometres
from tendency.pipeline.catalog import neighbour_files
from tendency.pipeline.homogenisation import comparable, fit_records, kind, steps_of
from tendency.pipeline.settings import GHCN, Series
from tendency.readers import stations
from tendency.readers.entries import Entry
from tendency.records.calendar import resample, years_of
from tendency.records.options import ReadOptions
from tendency.records.record import Record
from tendency.sources import ghcn
from tendency.sources.spec import Source

WHOLE = 200  # stations: a network up to this size is adjusted whole, as a survey would


@dataclass(frozen=True)
class Neighbourhood:
    record: Record  # as it was read
    fit: Fit
    neighbours: list[dict[str, Any]]  # the best first
    inputs: dict[str, str]  # the checksums of the files that were used
    left_out: str  # a sentence on the network's other stations, if there are any


def neighbourhood(
    root: Path, record: Record, series: Series, sources: Mapping[str, Source]
) -> Neighbourhood | None:
    """Compare a record, as it was read, with the series' `neighbours`."""
    if not series.neighbours:
        return None
    if record.cadence == "index":
        raise InputError(
            f"{record.origin['file']}: it has no dates to compare with its neighbours': "
            "leave out --neighbours"
        )
    places: Mapping[str, ghcn.Listed] = {}
    if series.neighbours == GHCN:
        files, places = [ghcn.monthly_file(root, sources)], ghcn.stored_list(root, sources)
    else:
        files = [root / file for file in neighbour_files(series, root)]
        if not (root / series.neighbours).exists():
            raise InputError(
                f"{series.neighbours} does not exist: give --neighbours a folder, an archive or a "
                f"file of stations, or {GHCN}"
            )
    own = sources[series.source] if series.source else series
    search = _Search(record, own.reading(), places)
    others = search.best(chain.from_iterable(search.usable(f, len(files) > 1) for f in files))
    if not others and search.errors:
        raise InputError(
            f"{series.neighbours} has no neighbour that can be read. {search.errors[0]}"
        )
    fit = fit_records([search.record, *others], shown=[0])[0]
    listed = [
        _row(search.record, others[i - 1], correlation)
        for i, correlation in zip(fit.neighbours, fit.correlations.tolist(), strict=True)
    ]
    inputs = {
        file.name if series.neighbours == GHCN else _from(root, file): search.checksums[file]
        for file in files
        if file in search.checksums
    }
    return Neighbourhood(record, fit, listed, inputs, search.left_out())


def _from(root: Path, file: Path) -> str:
    return str(file.relative_to(root) if file.is_relative_to(root) else file)


def _placed(record: Record, places: Mapping[str, ghcn.Listed]) -> Record:
    if record.latitude is None and (one := places.get(record.station.partition("+")[0])):
        return replace(record, name=one.name, latitude=one.latitude, longitude=one.longitude)
    return record


def _distance(record: Record, other: Record | Entry | ghcn.Listed) -> float | None:
    here, there = (record.latitude, record.longitude), (other.latitude, other.longitude)
    return None if None in (*here, *there) else float(kilometres(here, *there))  # type: ignore[arg-type]


def _row(record: Record, other: Record, correlation: float) -> dict[str, Any]:
    first, last = years_of(other.times[[0, -1]]).tolist()
    about = {"station": other.station, "name": other.name, "km": _distance(record, other)}
    return about | {"correlation": correlation, "start": first, "end": last}


class _Candidate(NamedTuple):
    correlation: float  # of its changes with the record's
    eras: set[int]  # those in which it covers half of the record
    record: Record


class _Search:
    """One pass over a network, in memory that does not grow with it."""

    def __init__(
        self, record: Record, reading: Mapping[str, Any], places: Mapping[str, ghcn.Listed]
    ) -> None:
        self.record, self.places = _placed(comparable(record), places), places
        self.format = record.origin.get("format")
        self.annual = resample(self.record, "annual")
        self.own = ReadOptions(**{**reading, "station": None})
        self.errors: list[str] = []
        self.skipped: Counter[str] = Counter()
        self.checksums: dict[Path, str] = {}

    def usable(self, file: Path, among_others: bool) -> Iterator[_Candidate]:
        """The file's stations, read with the first options that give the record's variable.

        Options such as a column or a unit describe the record's file, and so hold only for another
        of the same format.
        """
        named = ReadOptions(variable=self.record.variable)
        siblings = self.own.model_copy(update={"column": None})  # the others of a wide table
        attempts = dict.fromkeys([self.own, siblings, ReadOptions(), named])
        outcomes = []
        for options in attempts:
            skipped: Counter[str] = Counter()
            errors: list[str] = []
            found = self._read(file, options, among_others, skipped, errors)
            if (first := next(found, None)) is not None:
                yield from chain([first], found)
                outcomes = [(skipped, errors)]
                break
            outcomes.append((skipped, errors))
            if skipped["far"] or (skipped["itself"] and among_others):
                break
        skipped, errors = min(outcomes, key=lambda outcome: len(outcome[1]))
        self.skipped += skipped
        self.errors += errors

    def _read(
        self,
        file: Path,
        options: ReadOptions,
        among_others: bool,
        skipped: Counter[str],
        errors: list[str],
    ) -> Iterator[_Candidate]:
        ids = self.record.station.split("+") if self.record.station else []
        try:
            for entry in stations(file, options, among_others=among_others):
                listed = self.places.get(entry.station, entry)
                if (_distance(self.record, listed) or 0) > FARTHEST_KM:
                    skipped["far"] += 1
                    continue
                try:
                    other = entry.read()
                except InputError as error:
                    errors.append(str(error))
                    continue
                origin = other.origin
                borrowed = options.reading().keys() - {"variable"}
                if borrowed and origin["format"] != self.format:
                    skipped["unlike"] += 1
                    return
                if other.cadence == "index" or kind(other) != kind(self.record):
                    skipped["unlike"] += 1
                    continue
                found = self._candidate(_placed(comparable(other), self.places))
                if other.station in ids or found.correlation > COPY:
                    skipped["itself"] += 1
                    self._take_place(found.record)
                else:
                    self.checksums[file] = origin["sha256"]
                    yield found._replace(record=replace(found.record, station=entry.station))
        except InputError as error:
            errors.append(str(error))

    def _take_place(self, twin: Record) -> None:
        if self.record.latitude is None:
            self.record = replace(self.record, latitude=twin.latitude, longitude=twin.longitude)

    def best(self, others: Iterable[_Candidate]) -> list[Record]:
        """All of a small network; of a large one, the most alike in each of the record's eras."""
        held: list[_Candidate] = []
        large = False
        for other in others:
            held.append(other)
            if len(held) > 4 * WHOLE:
                held, large = _leading(held), True
        return [one.record for one in (_leading(held) if large or len(held) > WHOLE else held)]

    def _candidate(self, other: Record) -> _Candidate:
        monthly = self.record.cadence == other.cadence == "monthly"
        pair = (self.record, other) if monthly else (self.annual, resample(other, "annual"))
        per_year = 12 if monthly else 1
        steps = [steps_of(one, per_year) for one in pair]
        shared, *where = np.intersect1d(steps[0], steps[1], True, return_indices=True)
        if len(shared) < 9:
            return _Candidate(0.0, set(), other)
        months = shared % per_year
        values = (one.values[at] for one, at in zip(pair, where, strict=True))
        a, b = (np.diff(y - normals(y, months, per_year)[months]) for y in values)
        ours, both = (Counter((one // (ERA * per_year)).tolist()) for one in (steps[0], shared))
        eras = {era for era, count in both.items() if 2 * count >= ours[era]}
        return _Candidate(float(a @ b / (np.sqrt((a @ a) * (b @ b)) or 1)), eras, other)

    def left_out(self) -> str:
        counts = {
            f"over {FARTHEST_KM:,} km away": self.skipped["far"],
            "with another variable or unit": self.skipped["unlike"],
            "unreadable": len(self.errors),
        }
        listed = ", ".join(f"{count:,} {why}" for why, count in counts.items() if count)
        first = f" The first: {self.errors[0]}" if self.errors else ""
        return f"Stations of the network that were left out: {listed}.{first}" if listed else ""


def _leading(held: list[_Candidate]) -> list[_Candidate]:
    kept, taken = [], Counter[int]()
    for one in sorted(held, key=lambda one: -one.correlation):
        if one.correlation >= LEAST_CORRELATION and any(
            taken[era] < CANDIDATES for era in one.eras
        ):
            kept.append(one)
            taken.update(one.eras)
    return kept
