"""Which files a survey reads, and which batch takes which. The Snakefile imports this."""

from __future__ import annotations

import hashlib
import heapq
import json
import os
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from tendency.pipeline.ownership import without_results
from tendency.pipeline.settings import Survey
from tendency.provenance import code_version

SUMMARY, TENDENCIES, PAGE = "summary.csv", "tendencies.parquet", "report.html"
MEAN, BREAKS = "mean.csv", "breaks.csv"
OUTPUTS = (SUMMARY, TENDENCIES, MEAN, BREAKS, PAGE)  # BREAKS only when homogenising


def survey_files(survey: Survey, root: Path = Path(), out: Path | None = None) -> list[str]:
    """The files to read, as paths from `root`, without the folder `out` and earlier results."""
    from tendency.readers.packing import is_hidden

    top = root / survey.path
    if not top.is_dir():
        return [survey.path]
    found, seen = [], {out.resolve()} if out else set()
    for parent, folders, files in os.walk(top, followlinks=True):
        if (real := Path(parent).resolve()) in seen:
            folders.clear()
            continue
        seen.add(real)
        folders[:] = sorted(name for name in folders if not is_hidden(name))
        here = survey.path / Path(parent).relative_to(top)
        found += [str(here / name) for name in sorted(files) if not is_hidden(name)]
    return without_results(found, survey.path, root)


def with_inventories(files: Sequence[str], root: Path = Path()) -> list[str]:
    """The files, and the GHCN-M inventories beside them, from which stations get their places."""
    folders = dict.fromkeys(Path(file).parent for file in files)
    beside = [str(f / path.name) for f in folders for path in sorted((root / f).glob("*.inv*"))]
    return list(dict.fromkeys([*files, *beside]))


def fingerprint(survey: Survey, files: Sequence[str], root: Path = Path()) -> str:
    """Changes with anything that the stations' results depend on.

    Files count by their size and dates: by content, every batch would read the whole network.
    """
    settings = survey.model_dump(exclude={"title"})
    stamps = [(file, _stamp(root / file)) for file in with_inventories(files, root)]
    return hashlib.sha256(json.dumps([code_version(), settings, stamps]).encode()).hexdigest()[:16]


def _stamp(path: Path) -> tuple[int, int, int]:
    with suppress(OSError):  # the reader says what is wrong with it
        status = path.stat()
        return status.st_size, status.st_mtime_ns, status.st_ctime_ns
    return 0, 0, 0


def owners(files: Sequence[str], batches: int) -> list[int | None]:
    """Each file's batch. None for one larger than a batch's share: its stations are dealt out."""
    sizes = [_stamp(Path(file))[0] for file in files]
    share = sum(sizes) / batches
    loads = [(0, batch) for batch in range(batches)]
    found: list[int | None] = []
    for size in sizes:
        if size > share:
            found.append(None)
        else:
            load, batch = loads[0]
            heapq.heapreplace(loads, (load + size, batch))
            found.append(batch)
    return found
