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

_TOGETHER = 16  # stations that are analysed together


def run_batch(
    survey: Survey, files: Sequence[str], batch: int, path: Path, fingerprint: str
) -> Iterator[int]:
    """Add to the journal at `path` the stations that it lacks, yielding how many at each write."""
    done = journal.reopen(path, fingerprint)
    with path.open("ab") as stream:
        for number, owner in enumerate(owners(files, survey.batches)):
            if owner not in (None, batch) or done >= (number, journal.BROKEN):
                continue
            own = (
                ((number, index), found)
                for index, found in _stations(files[number], survey)
                if (owner is not None or (number + index) % survey.batches == batch)
                and (number, index) > done
            )
            while some := list(islice(own, _TOGETHER)):
                results = examine([e for _, e in some if isinstance(e, Entry)], survey)
                results += [(row, NOTHING, NOTHING) for _, row in some if isinstance(row, Row)]
                for (position, _), result in zip(some, results, strict=True):
                    stream.write(journal.line(position, *result))
                stream.flush()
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
