"""The workflow's build folder, which has the layout of results/. The Snakefile imports this.

Every job writes all of its outputs. An empty one stands for a result that cannot be had, because
its series was refused or its record is missing, and is never published.
"""

from __future__ import annotations

import csv
import os
import sys
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from tendency.files import read_json, sha256, write_json, write_text
from tendency.pipeline.catalog import own_files
from tendency.pipeline.ownership import LEDGER, Ledger, is_cut
from tendency.pipeline.settings import GHCN, Config, Series
from tendency.pipeline.survey.inputs import PAGE, SUMMARY
from tendency.provenance import BUNDLE
from tendency.sources import store
from tendency.sources.spec import GHCN_M, Source

# Beside Snakemake's records of what made each file, so that neither outlives the other.
BUILD = Path(".snakemake/tendency")
PUBLISHED = BUILD / "published"
# Renewed when the build folder has lost a file. While a target exists, Snakemake makes no
# missing input of it, unless another input is newer.
LAST_LOSS = BUILD / "last-loss"
RESULTS = Path("results")
LOGS = Path("logs/tendency")
_HASHED = 50_000_000  # bytes


def built(files: Iterable[str]) -> list[str]:
    """Paths in results/, as paths in the build folder."""
    return [str(BUILD / file) for file in files]


def note_file(source: str) -> str:
    return f"sources/{source}.json"


def refusal_file(series: str) -> str:
    return f"refusals/{series}.txt"


def grid_refusal_file(survey: str) -> str:
    return f"refusals/grids/{survey}.txt"


def grids(root: Path, config: Config) -> dict[str, list[Path]]:
    """The surveys that are of a grid, each with its files."""
    if not config.surveys:
        return {}
    from tendency.readers.grid import grid_files  # slow to import

    found = {name: grid_files(root / survey.path) for name, survey in config.surveys.items()}
    return {name: files for name, files in found.items() if files}


def written(path: str | Path) -> bool:
    return Path(path).is_file() and Path(path).stat().st_size > 0


def leave_empty(outputs: Iterable[str]) -> None:
    """Create the outputs that a job has not written."""
    for path in map(Path, outputs):
        if not path.exists():
            path.touch()


def analysed(series: Iterable[str], root: Path = Path()) -> list[str]:
    return [name for name in series if written(root / BUILD / "series" / name / "result.json")]


def refusals(root: Path, series: Iterable[str]) -> dict[str, str]:
    """The series that were refused, each with the reason."""
    paths = {name: root / BUILD / refusal_file(name) for name in series}
    return {name: path.read_text("utf-8") for name, path in paths.items() if written(path)}


def used_sources(config: Config) -> dict[str, Source]:
    used = {source for series in config.series.values() for source in series.needs}
    used |= {GHCN_M for options in config.stations.values() if options.neighbours == GHCN}
    return {name: source for name, source in config.sources.items() if name in used}


def missing_records(root: Path, sources: Mapping[str, Source]) -> dict[str, str]:
    """The sources without an intact release, each with how to get one."""
    missing = [name for name, source in sources.items() if not store.current(root, name, source)]
    if not missing:
        return {}
    from tendency.sources.fetch import how_to_get

    return {name: how_to_get(name, sources[name]) for name in missing}


def inputs_of(config: Config, series: Mapping[str, Series], root: Path = Path()) -> list[str]:
    """The user's files that the workflow reads, as paths from `root`."""
    surveys = [survey.path for survey in config.surveys.values()]
    return [file for one in series.values() for file in own_files(one, root)] + surveys


def file_version(path: Path) -> object:
    """Changes with a file's content. A large one, or a folder, counts by its sizes and dates."""
    with suppress(OSError):  # the reader says what is wrong with it
        if path.is_dir():
            return [(inner.name, file_version(inner)) for inner in sorted(path.iterdir())]
        status = path.stat()
        small = path.is_file() and status.st_size <= _HASHED
        return sha256(path) if small else (status.st_size, status.st_mtime_ns)
    return None


def downloading() -> dict[str, Any] | None:
    """The environment's options for `fetch`; None if they leave it nowhere to look."""
    mirror = os.environ.get("TENDENCY_MIRROR") or None
    offline = os.environ.get("TENDENCY_OFFLINE", "").lower() in ("1", "true", "yes", "on")
    return None if offline and not mirror else {"mirror": mirror, "offline": offline}


def write_note(root: Path, name: str, source: Source) -> None:
    write_json(root / BUILD / note_file(name), _note(root, name, source))


def noted_releases(root: Path, name: str) -> list[store.Release]:
    kept = read_json(root / BUILD / note_file(name))["kept"]
    return [release for release in store.releases(root, name) if release.sha256 in kept]


def _note(root: Path, name: str, source: Source) -> dict[str, Any]:
    """The release in use, and those that no pruning removes."""
    release, kept = store.current(root, name, source), store.releases(root, name)[-source.keep :]
    return {
        "release": release and [release.folder.name, release.retrieved],
        "kept": [one.sha256 for one in kept],
    }


def discard_outdated(root: Path, config: Config, *, download: bool) -> None:
    """Delete from the build folder what Snakemake cannot see to be out of date.

    That is a file whose copy in results/ is gone or changed, a file that is cut off, and the note
    of a source that has another release now or is to be tried again.
    """
    build, results = root / BUILD, root / RESULTS
    published = Ledger.load(build)
    for name in published.files:
        if published.state(results, name) != "intact":
            (build / name).unlink(missing_ok=True)
            (root / PUBLISHED).unlink(missing_ok=True)
    for path in build.rglob("[!.]*.parquet"):
        if written(path) and is_cut(path):
            path.unlink()
    for name, source in used_sources(config).items():
        path, note = build / note_file(name), _note(root, name, source)
        with suppress(FileNotFoundError, ValueError):
            if read_json(path) == note and (note["release"] or not (download and downloading())):
                continue
        if path.exists():
            (root / LAST_LOSS).unlink(missing_ok=True)
            path.unlink()
    needed = [str(LAST_LOSS), *built([LEDGER, *published.files])]
    if not all((root / file).exists() for file in needed):
        write_text(root / LAST_LOSS, str(time.time_ns()))


def conda_environment(root: Path) -> str:
    """Write environment.yml with this Python and no relative path, since Snakemake copies it."""
    content = yaml.safe_load((BUNDLE / "environment.yml").read_bytes())
    lines = (BUNDLE / "requirements.txt").read_text("utf-8").splitlines()
    pins = [line for line in lines if not line.startswith("#")]
    # A job finds an installed wheel by itself, beside Snakemake.
    checkout = [f"-e {BUNDLE.as_uri()}"] if (BUNDLE / "pyproject.toml").exists() else []
    python = f"python={sys.version_info.major}.{sys.version_info.minor}"
    content["dependencies"] = [python, "pip", {"pip": pins + checkout}]
    path, text = root.resolve() / BUILD / "environment.yaml", yaml.safe_dump(content)
    if not path.exists() or path.read_bytes() != text.encode():
        write_text(path, text)
    return str(path)


class Problem(NamedTuple):
    text: str
    status: int  # the command's exit status: 2 for bad input


def problems(root: Path, config: Config, series: Iterable[str]) -> Iterator[Problem]:
    """What a finished build lacks."""
    for name, cure in missing_records(root, used_sources(config)).items():
        yield Problem(f"Missing record: {name}. {cure}", 0)
    for name, reason in refusals(root, series).items():
        yield Problem(f"Not analysed: {name}. {reason}", 2)
    for name in config.surveys:
        folder, refusal = root / RESULTS / "surveys" / name, root / BUILD / grid_refusal_file(name)
        if written(refusal) and name in grids(root, config):
            yield Problem(f"Not analysed: {name}. {refusal.read_text('utf-8')}", 2)
        with suppress(FileNotFoundError), (folder / SUMMARY).open(encoding="utf-8") as table:
            if not any(row["status"] == "analysed" for row in csv.DictReader(table)):
                yield Problem(
                    f"Not analysed: every station of {name}. {folder / PAGE} says why.", 2
                )
