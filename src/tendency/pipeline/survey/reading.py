"""The first step: one batch reads and cleans its share of the stations."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from pathlib import Path

from tendency.errors import InputError
from tendency.pipeline.settings import Survey
from tendency.pipeline.survey import journal
from tendency.pipeline.survey.inputs import owners
from tendency.pipeline.survey.journal import Station
from tendency.pipeline.survey.row import Row
from tendency.pipeline.survey.stacks import complete_years
from tendency.readers import Entry, stations
from tendency.records.cleaning import clean
from tendency.records.options import ReadOptions
from tendency.records.record import Record

_TOGETHER = 64  # stations that are stored together


def read_batch(
    survey: Survey, files: Sequence[str], batch: int, path: Path, fingerprint: str
) -> Iterator[int]:
    """Add to the journal at `path` the stations that it lacks, yielding how many at each write.

    Each has the record "cleaned" and the array "years" of its complete years; and for
    homogenising, the record "read".
    """
    done = journal.reopen(path, fingerprint)
    own = (
        ((number, index), found)
        for number, owner in enumerate(owners(files, survey.batches))
        if owner in (None, batch) and done < (number, journal.BROKEN)
        for index, found in _entries(files[number], survey)
        if (owner is not None or (number + index) % survey.batches == batch)
        and (number, index) > done
    )
    while some := list(islice(own, _TOGETHER)):
        # All are read before any is cleaned, which is faster: the code stays in the CPU's cache.
        read = [_read(*one) for one in some]
        for station in read:
            if station.records:
                _clean(station, survey)
        journal.append(path, read)
        yield len(read)


def _entries(file: str, survey: Survey) -> Iterator[tuple[int, Entry | Row]]:
    """A file's stations with their numbers, and last, if it broke off, a row with the reason."""
    row = Row(Path(file).stem, file=file)
    with skipping(row):
        options = survey.part(ReadOptions)
        yield from enumerate(stations(file, options, among_others=file != survey.path))
    if row.reason:
        yield journal.BROKEN, row


def _read(position: journal.Position, entry: Entry | Row) -> Station:
    if isinstance(entry, Row):
        return Station(position, entry)
    row = Row(entry.station, entry.name, entry.latitude, entry.longitude, file=entry.file)
    with skipping(row):
        return Station(position, row, {"read": _described(row, entry.read())})
    return Station(position, row)


def _clean(station: Station, survey: Survey) -> None:
    read = station.records["read"] if survey.homogenise else station.records.pop("read")
    with skipping(station.row):
        cleaned = _described(station.row, clean(read, survey, note_gaps=False))
        station.arrays["years"], station.records["cleaned"] = complete_years(cleaned), cleaned


def _described(row: Row, record: Record) -> Record:
    row.n, row.cadence = len(record), record.cadence
    row.unit, row.variable = record.unit, record.variable
    ends = record.labels if row.cadence == "index" else record.times
    row.start, row.end = str(ends[0]), str(ends[-1])
    return record


@contextmanager
def skipping(row: Row) -> Iterator[None]:
    """Put any failure in the station's row, so that the others go on."""
    try:
        yield
    except MemoryError:
        raise
    except (InputError, OSError) as error:
        row.reason = str(error) or type(error).__name__
    except Exception as error:
        row.reason = (
            f"{type(error).__name__}: {error}. This is a bug in tendency: please report it."
        )
