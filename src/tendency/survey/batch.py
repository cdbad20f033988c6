"""One batch of a survey's stations. It is a process of the command, and a job of the workflow."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path

from tendency.config import Survey
from tendency.records.options import ReadOptions
from tendency.records.reading import Entry
from tendency.records.reading.entries import _entries, _source
from tendency.survey import journal
from tendency.survey.plan import owners
from tendency.survey.row import Row
from tendency.survey.station import NOTHING, examine, why


def run_batch(
    survey: Survey, files: Sequence[str], batch: int, path: Path, fingerprint: str
) -> Iterator[None]:
    """Add to the journal at `path` the stations that it still lacks, yielding after each."""
    done = journal.reopen(path, fingerprint)
    with path.open("ab") as stream:
        for number, (file, owner) in enumerate(
            zip(files, owners(files, survey.batches), strict=True)
        ):
            if owner not in (None, batch) or done >= (number, journal.BROKEN):
                continue
            for index, found in _stations(file, survey):
                dealt = owner is not None or (number + index) % survey.batches == batch
                if not dealt or (number, index) <= done:
                    continue
                if isinstance(found, Entry):
                    result = examine(found, survey)
                else:
                    result = Row(Path(file).stem, file=file, reason=found), NOTHING, NOTHING
                stream.write(journal.line((number, index), *result))
                stream.flush()
                yield


def _stations(file: str, survey: Survey) -> Iterator[tuple[int, Entry | str]]:
    """A file's stations with their numbers, and last, if it broke off, the reason."""
    source = _source(file, survey.part(ReadOptions))
    try:
        entries = _entries(source, among_others=file != survey.path)
        wanted = survey.station
        yield from enumerate(e for e in entries if wanted is None or e._answers_to(wanted))
    except MemoryError:
        raise
    except Exception as error:
        yield journal.BROKEN, why(error)
