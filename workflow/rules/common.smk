# The settings, and from them every file to build. Nothing here contacts a host.

import os
from functools import cache
from pathlib import Path

from tendency.paper.parts import CLAIMS, PAPER_SERIES, available_parts, printed_checksums
from tendency.pipeline.build import (
    BUILD,
    LAST_LOSS,
    LOGS,
    PUBLISHED,
    built,
    conda_environment,
    discard_outdated,
    file_version,
    grid_refusal_file,
    grids,
    inputs_of,
    note_file,
    problems,
    refusal_file,
)
from tendency.pipeline.catalog import all_series, figure_files, own_files, series_files
from tendency.pipeline.lock import hold
from tendency.pipeline.publishing import refuse_foreign
from tendency.pipeline.settings import load_config, parse_assignments
from tendency.pipeline.survey.inputs import fingerprint, survey_files
from tendency.provenance import code_version, report_version
from tendency.report.targets import (
    available_drawings,
    final_files,
    grid_outputs,
    published_with,
    survey_outputs,
)

# config/README.md describes the two keys that are the workflow's own.
OVERRIDES = dict(config)
ASSIGNMENTS = OVERRIDES.pop("set", [])
DOWNLOAD = OVERRIDES.pop("download", True)
SETTINGS = load_config(Path(), parse_assignments(ASSIGNMENTS), OVERRIDES)
SERIES = all_series(Path(), SETTINGS, PAPER_SERIES)
GRIDS = grids(Path(), SETTINGS)
FINAL = final_files(SETTINGS, SERIES, GRIDS)

# One of these is among each rule's params, so that an edit to the library rebuilds what it affects.
CODE = code_version()
FIGURE_CODE = report_version(templates=False)
PAGE_CODE = report_version(templates=True)

COMPILED = built(["kernels/itd", "kernels/trend"])
CONDA = conda_environment(Path())

if workflow.is_main_process:
    LOCK = hold(Path())
    discard_outdated(Path(), SETTINGS, download=DOWNLOAD)

# Every job has one core, and its results must not depend on how many there are.
for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ[variable] = "1"


wildcard_constraints:
    source=r"[\w-]+",
    survey=r"[\w-]+",
    batch=r"\d+",


def build_path(file):
    return str(BUILD / file)


def log_file(name):
    return str(LOGS / f"{name}.log")


def batches():
    """The series by job. Those of one source share one, since a job's imports outweigh its work."""
    found = {}
    for name, one in SERIES.items():
        job = f"source_{one.source}" if one.source else f"file_{name}" if one.file else "builtin"
        found.setdefault(job, {})[name] = one
    return found


def files_of(batch, listed):
    return built(file for name, series in batch.items() for file in listed(name, series))


def source_notes(*series):
    return built(sorted({note_file(source) for one in series for source in one.needs}))


def notes_behind(files):
    return source_notes(*(SERIES[name] for about in files.values() for name in about))


def source_settings(*series):
    """What the records of these series depend on, apart from the stored releases."""
    names = sorted({source for one in series for source in one.needs})
    unused = {"network", "keep", "cadence"}
    return {name: SETTINGS.sources[name].model_dump(exclude=unused) for name in names}


@cache
def survey_version(name):
    """Stands for a survey's code, settings and files, which may be too many to be inputs."""
    survey = SETTINGS.surveys[name]
    return fingerprint(survey, survey_files(survey))


def survey_settings(wildcards):
    """Without the title, which needs no station to be analysed again."""
    return SETTINGS.surveys[wildcards.survey].model_dump(exclude={"title"})


def survey_fingerprint(wildcards):
    return survey_version(wildcards.survey)


def every_batch(output):
    return lambda w: expand(
        output, batch=range(SETTINGS.surveys[w.survey].batches), survey=w.survey
    )
