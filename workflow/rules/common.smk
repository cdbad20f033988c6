# The settings, and which series can be built. Nothing here contacts a host.

import os
from functools import cache
from pathlib import Path

from tendency.pipeline.settings import PAPER_BOUNDARIES, load_config, parse_assignments
from tendency.files import sha256
from tendency.paper.parts import PAPER_SERIES
from tendency.pipeline.catalog import RUN, all_series, run_settings
from tendency.provenance import BUNDLE, code_version
from tendency.records.options import Cleaning, ReadOptions
from tendency.report.paper.catalog import DRAWINGS
from tendency.sources import store

ROOT, ASSIGNMENTS = run_settings()
SETTINGS = load_config(ROOT, parse_assignments(ASSIGNMENTS), config)
SERIES = all_series(ROOT, SETTINGS, PAPER_SERIES)
CODE = code_version()  # among every rule's params, so that a change to the library rebuilds
COMPILED = "results/.compiled"
# Names the software in Snakemake's records. Activate it yourself: --sdm conda is not supported.
CONDA = str(BUNDLE / "environment.yml")

# Every job has one core, and its results must not depend on how many there are.
for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ[variable] = "1"


wildcard_constraints:
    series=r"[\w-]+",
    source=r"[\w-]+",


def release_of(source):
    """The stored release to build from, once the first download has been tried; or None."""
    release = store.current(Path(), source, SETTINGS.sources[source])
    if release is None and RUN not in os.environ:
        checkpoints.fetch.get(source=source)
    return release


def stored_series():
    """The series whose record is at hand."""
    return [n for n, s in SERIES.items() if not s.source or release_of(s.source)]


def refusals():
    """The series that could not be cleaned, each with the file that says why."""
    files = {n: checkpoints.clean.get(series=n).output.refusal for n in stored_series()}
    return {name: str(file) for name, file in files.items() if Path(file).stat().st_size}


def available_series():
    """The series that are at hand and could be cleaned."""
    refused = refusals()
    return [name for name in stored_series() if name not in refused]


def result_of(name):
    return f"results/series/{name}/result.json"


@cache
def checksum(file):
    return sha256(ROOT / file) if (ROOT / file).is_file() else None


def release_file(wildcards):
    source = SERIES[wildcards.series].source
    release = source and release_of(source)
    return [str(release.path)] if release else []


def cleaning_settings(wildcards):
    """All that a cleaned record depends on. A user's file counts by its content, not its date."""
    series = SERIES[wildcards.series]
    keys = {"source", "file", "builtin", *Cleaning.model_fields, *ReadOptions.model_fields}
    if series.level is not None:
        keys |= {"level", "boundary"}
    source = series.source and SETTINGS.sources[series.source]
    return {
        "series": series.model_dump(include=keys),
        "source": source and source.model_dump(exclude={"network", "keep", "cadence"}),
        "sha256": series.file and checksum(series.file),
    }


def report_inputs(wildcards):
    names = available_series()
    return [
        *expand(rules.draw_series.output, series=names),
        *expand(rules.analyse.output, series=names),
        *expand(rules.store.output, series=names),
        *result_files(*(one for one in DRAWINGS.values() if one.series <= set(names))),
        *result_files(*available_parts(names), CLAIMS),
    ]


def report_settings(wildcards):
    absent = {s.source for s in SERIES.values() if s.source and not release_of(s.source)}
    return {
        "series": available_series(),
        "refusals": refusals(),
        "missing": {name: SETTINGS.sources[name].model_dump() for name in sorted(absent)},
        "set": ASSIGNMENTS,
        "files": {n: s.file for n, s in SERIES.items() if n not in SETTINGS.series},
    }


def conclude():
    """Under plain snakemake, name what is missing or was refused, as the commands do."""
    if RUN not in os.environ:
        from tendency.cli.reproduce import conclude

        if status := conclude(Path.cwd(), SETTINGS):
            raise SystemExit(status)


def forget_attempts():
    """So that the next run tries the missing records again."""
    for attempt in Path("logs/fetch").glob("*.attempt"):
        attempt.unlink()
