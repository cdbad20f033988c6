"""The second step, which needs the whole network: ids, the common period, and the breaks."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from tendency.files import replacing
from tendency.pipeline.settings import Survey
from tendency.pipeline.survey import journal, period
from tendency.pipeline.survey.journal import Station
from tendency.pipeline.survey.row import Row
from tendency.records.options import base_years

# A piece is analysed at once. It is the same for any number of batches, and so is its rounding.
STATIONS, VALUES = 400, 2**18


def plan(survey: Survey, journals: Sequence[Path], path: Path, fingerprint: str) -> None:
    """Write the stations of the batches that read them to `path`, in pieces for `run_batch`."""
    uses: Counter[str] = Counter()
    broken, years = {}, []
    for station in journal.merged(journals, fingerprint):
        row = station.row
        uses[row.station] += 1
        if station.position[1] == journal.BROKEN:
            broken[row.file] = row.reason
        elif not row.reason:
            years.append((row.file, station.arrays["years"].astype("i4")))
    usable = [own for file, own in years if file not in broken]
    common = base_years(survey.period) if survey.period else period.common_period(usable)

    def stations() -> Iterator[Station]:
        return (_trusted(one, broken) for one in journal.merged(journals, fingerprint))

    fits: Iterator[str] = iter(())
    if survey.homogenise:
        from tendency.pipeline.homogenisation import fit_records

        read = (one.records["read"] for one in stations() if one.records)
        fits = (fit.to_json() for fit in fit_records(read))
    with replacing(path) as scratch:
        journal.reopen(scratch, fingerprint)
        piece, size, taken = [], 0, set[str]()
        for station in stations():
            station.about["id"] = station.row.station
            station.row.station = _unique(station.row, survey, uses, taken)
            if survey.homogenise and station.records:
                station.about["fit"] = next(fits)
            if not station.row.reason:
                _set_period(station, common)
            piece.append(station)
            size += sum(map(len, station.records.values()))
            if len(piece) >= STATIONS or size >= VALUES:
                journal.append(scratch, piece)
                piece, size = [], 0
        if piece:
            journal.append(scratch, piece)


def _trusted(station: Station, broken: dict[str, str]) -> Station:
    """Nothing counts from a file that broke off: its checksum failed, or a station is in parts."""
    row = station.row
    if row.file not in broken:
        return station
    place = (row.name, row.latitude, row.longitude)
    return Station(
        station.position, Row(row.station, *place, file=row.file, reason=broken[row.file])
    )


def _unique(row: Row, survey: Survey, uses: Counter[str], taken: set[str]) -> str:
    """Stations with the same id in several files each get their file's name before it."""
    key = row.station
    if uses[key] > 1 and row.file != survey.path:
        key = f"{Path(row.file).relative_to(survey.path).as_posix()}:{key}"
    key = key.encode(errors="backslashreplace").decode().replace("\r", " ")
    while key in taken:
        key += "+"
    taken.add(key)
    return key


def _set_period(station: Station, common: tuple[int, int] | None) -> None:
    row, years = station.row, station.arrays.pop("years")
    row.period = "{}-{}".format(*common) if common else ""
    if row.cadence == "index":
        row.period_note = "it has no dates"
    elif not common:
        row.period_note = "no station has enough complete years for a period"
    else:
        row.period_note = period.shortfall(years, *common)
