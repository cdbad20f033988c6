"""`tendency survey`: a process a batch, each with a journal from which a later run goes on."""

from __future__ import annotations

import shutil
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from tendency.cli.folder import claim
from tendency.cli.options import Out, with_flags
from tendency.cli.terminal import say, warn
from tendency.errors import InputError
from tendency.first_run import cores as all_cores
from tendency.pipeline.ownership import Ledger
from tendency.pipeline.settings import Survey
from tendency.pipeline.survey.inputs import BREAKS, OUTPUTS, PAGE, fingerprint, survey_files

JOURNALS = ".batches"
_RULE = (
    "The rule that chooses the level: consensus, paper, prominence or stationarity. "
    "Default: consensus, and paper for a grid."
)


@with_flags(Survey, without=("title", "batches"))
def survey(
    path: Annotated[
        str, Argument(metavar="NETWORK|GRID", help="A folder, an archive or one file.")
    ],
    options: Survey,
    more: Annotated[
        list[str] | None, Argument(metavar="GRID", help="The other files of a split run.")
    ] = None,
    out: Out = Path("tendency-survey"),
    cores: Annotated[int | None, Option(min=1, max=500, help="Default: all.")] = None,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="For a grid: the scheduler of a Dask cluster.")
    ] = None,
    rule: Annotated[str | None, Option(help=_RULE, rich_help_panel="The method")] = None,
) -> None:
    """Find the trend of every station of a network, or every cell of a grid, and map it.

    Example: tendency survey stations.tar.gz --period 1961-2020
    """
    from tendency.cli.grid import grid_of, run_grid

    if files := grid_of([path, *(more or ())], scheduler):
        run_grid(options, files, out, cores, scheduler)
    else:
        run_survey(options, out, cores)


def run_survey(survey: Survey, out: Path, cores: int | None) -> None:
    _check(Path(survey.path), out)
    survey = survey.model_copy(update={"batches": cores or all_cores()})
    files = survey_files(survey, out=out)
    # An earlier run's breaks would pass for this one's.
    stale = not survey.homogenise and Ledger.load(out).state(out, BREAKS) == "intact"
    names = [name for name in OUTPUTS if name != BREAKS or survey.homogenise or stale]
    with claim(out, names, files):
        journals = _run_batches(survey, files, out / JOURNALS)
        from tendency.pipeline.survey.gather import gather
        from tendency.report.survey.page import write_survey_page
        from tendency.report.survey.words import answer, conclusion

        findings = gather(survey, files, journals)
        if findings.analysed:  # otherwise an earlier survey in `out` stays as it is
            findings.save(out)
            write_survey_page(out / PAGE, findings)
            if stale:
                (out / BREAKS).unlink(missing_ok=True)
        shutil.rmtree(out / JOURNALS)
    if not findings.analysed:
        raise InputError(conclusion(findings))
    say("\n".join([conclusion(findings), *answer(findings)]))
    say(f"Report: {(out / PAGE).resolve()}")


def _check(path: Path, out: Path) -> None:
    if not path.exists():
        raise InputError(f"{path}: there is no such file or folder")
    if out.resolve() == path.resolve():
        raise InputError(f"{out} holds the stations: choose another --out")


def _run_batches(survey: Survey, files: Sequence[str], folder: Path) -> list[Path]:
    """Read, plan and analyse. Returns the journals of the results."""
    import pandas  # noqa: F401  # Arrow would load it anew in every process

    from tendency.cli.processes import run_jobs
    from tendency.pipeline.survey.journal import belongs
    from tendency.pipeline.survey.plan import plan
    from tendency.pipeline.survey.reading import read_batch

    mark, planned, each = fingerprint(survey, files), folder / "plan.arrow", range(survey.batches)
    read, done = ([folder / f"{step}{k}.arrow" for k in each] for step in ("read-", ""))
    if any(belongs(path, mark) for path in read):
        warn("Going on from where the last run stopped.")
    if not belongs(planned, mark):
        jobs = [partial(read_batch, survey, files, k, read[k], mark) for k in each]
        run_jobs("Reading", jobs, "tendency.pipeline.survey.batch")
        # In a process of its own, which gives back the memory that homogenising takes.
        label = "Comparing each station with its neighbours" if survey.homogenise else "Planning"
        run_jobs(label, [partial(plan, survey, read, planned, mark)], "tendency.report.survey.page")
    from tendency.pipeline.survey.batch import run_batch

    run_jobs("Surveying", [partial(run_batch, survey, planned, k, done[k], mark) for k in each])
    return done
