"""`tendency reproduce`: get the records that are not yet stored, and build everything."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from tendency.cli.options import Folder, Mirror, Offline, Settings, Snakemake
from tendency.cli.snakemake import Workflow
from tendency.cli.terminal import say, warn
from tendency.errors import InputError
from tendency.paper.parts import PAPER_SERIES
from tendency.pipeline.build import RESULTS, grids, inputs_of, problems, used_sources
from tendency.pipeline.catalog import all_series
from tendency.pipeline.lock import locked
from tendency.pipeline.publishing import refuse_foreign
from tendency.pipeline.settings import Config, load_config, parse_assignments
from tendency.pipeline.survey.inputs import PAGE
from tendency.sources import store

if TYPE_CHECKING:
    from tendency.sources.fetch import Outcome


def reproduce(
    arguments: Snakemake = None,
    folder: Folder = Path(),
    mirror: Mirror = None,
    offline: Offline = False,
    strict: Annotated[bool, Option("--strict", help="Exit 1 if a record is missing.")] = False,
    settings: Settings = None,
) -> int:
    """Reproduce the paper, analyse every series, write the report.

    Example: tendency reproduce --set series.ocean.level=3
    """
    root, assignments = folder.resolve(), settings or []
    config = checked_config(root, assignments)
    workflow = Workflow(root, assignments, arguments or [])
    with locked(root):
        if not workflow.builds:
            return 0 if workflow.run() else 1
        fetch_all(root, config, missing_sources(root, config), mirror=mirror, offline=offline)
        if not workflow.build():
            say("Nothing to rebuild: the results are up to date.")
        status = conclude(root, config)
        return status or int(strict and bool(missing_sources(root, config)))


def checked_config(root: Path, assignments: Sequence[str], *more_results: str) -> Config:
    """The config. A wrong one, or a file in a result's way, is refused here, before any work."""
    from tendency.report.targets import final_files

    if root.exists() and not root.is_dir():
        raise InputError(f"{root} is a file: --dir needs a folder")
    config = load_config(root, parse_assignments(assignments))
    series = all_series(root, config, PAPER_SERIES)
    files = final_files(config, series, grids(root, config))
    refuse_foreign(root, [*files, *more_results], inputs_of(config, series, root))
    return config


def missing_sources(root: Path, config: Config) -> list[str]:
    return [n for n, source in used_sources(config).items() if not store.current(root, n, source)]


def fetch_all(
    root: Path, config: Config, names: Iterable[str], **options: Any
) -> dict[str, Outcome]:
    from tendency.sources.fetch import fetch

    outcomes = {}
    for name in names:
        outcome = fetch(root, name, config.sources[name], others=config.sources, **options)
        (warn if outcome.status == "failed" else say)(f"{name}: {outcome.message}")
        for warning in outcome.warnings:
            warn(f"{name}: warning: {warning}")
        outcomes[name] = outcome
    return outcomes


def conclude(root: Path, config: Config) -> int:
    """Name what is not in the report, and then the report. Returns 2 if an input was refused."""
    found = list(problems(root, config, all_series(root, config, PAPER_SERIES)))
    for problem in found:
        warn(problem.text)
    for name in config.surveys:
        if (page := root / RESULTS / "surveys" / name / PAGE).exists():
            say(f"Survey: {page}")
    if (report := root / RESULTS / "report.html").exists():
        say(f"Report: {report}")
    return max((problem.status for problem in found), default=0)
