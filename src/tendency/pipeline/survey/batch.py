"""One batch of a survey's stations. It is a process of the command, and a job of the workflow."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path

from tendency.pipeline.settings import Survey
from tendency.pipeline.survey import journal
from tendency.pipeline.survey.inputs import owners
from tendency.pipeline.survey.row import Row
from tendency.pipeline.survey.station import NOTHING, examine, why
from tendency.readers import Entry, stations
from tendency.records.options import ReadOptions

_TOGETHER = 64  # stations that are analysed and stored together


def run_batch(
    survey: Survey, files: Sequence[str], batch: int, path: Path, fingerprint: str
) -> Iterator[int]:
    """Add to the journal at `path` the stations that it lacks, yielding how many at each write."""
    done = journal.reopen(path, fingerprint)
    own = (
        ((number, index), found)
        for number, owner in enumerate(owners(files, survey.batches))
        if owner in (None, batch) and done < (number, journal.BROKEN)
        for index, found in _stations(files[number], survey)
        if (owner is not None or (number + index) % survey.batches == batch)
        and (number, index) > done
    )
    while some := dict(islice(own, _TOGETHER)):
        results = iter(examine([e for e in some.values() if isinstance(e, Entry)], survey))
        found = [
            (e, NOTHING, NOTHING) if isinstance(e, Row) else next(results) for e in some.values()
        ]
        journal.append(path, [journal.Result(at, *r) for at, r in zip(some, found, strict=True)])
        yield len(some)


def _stations(file: str, survey: Survey) -> Iterator[tuple[int, Entry | Row]]:
    """A file's stations with their numbers, and last, if it broke off, a row with the reason."""
    try:
        options = survey.part(ReadOptions)
        yield from enumerate(stations(file, options, among_others=file != survey.path))
    except MemoryError:
        raise
    except Exception as error:
        yield journal.BROKEN, Row(Path(file).stem, file=file, reason=why(error))
