"""`tendency reproduce`: get the records that are not yet stored, and build everything."""

from __future__ import annotations

import csv
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from tendency.cli.folder import locked
from tendency.cli.options import Folder, Mirror, Offline, Settings, Snakemake
from tendency.cli.snakemake import build
from tendency.cli.terminal import say, warn
from tendency.paper.parts import PAPER_SERIES
from tendency.pipeline.catalog import all_series
from tendency.pipeline.settings import Config, load_config, parse_assignments
from tendency.pipeline.survey.inputs import PAGE, SUMMARY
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
    root, assignments, arguments = folder.resolve(), settings or [], arguments or []
    config, dry = checked_config(root, assignments), is_dry(arguments)
    with locked(root) as lock:
        if not dry:
            fetch_all(root, config, missing_sources(root, config), mirror=mirror, offline=offline)
        changed = build(root, lock, assignments, arguments)
        if dry:
            return 0
        if not changed:
            say("Nothing to rebuild: the results are up to date.")
        status = conclude(root, config)
        return status or int(strict and bool(missing_sources(root, config)))


def checked_config(root: Path, assignments: Sequence[str]) -> Config:
    """The config. A wrong one is refused here, before anything is downloaded."""
    config = load_config(root, parse_assignments(assignments))
    all_series(root, config)
    return config


def is_dry(arguments: Sequence[str]) -> bool:
    return bool({"-n", "--dry-run", "--dryrun"} & set(arguments))


def used_sources(config: Config) -> list[str]:
    used = {series.source for series in config.series.values()}
    return [name for name in config.sources if name in used]


def missing_sources(root: Path, config: Config) -> list[str]:
    return [n for n in used_sources(config) if not store.current(root, n, config.sources[n])]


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
    from tendency.sources.fetch import how_to_get

    missing = missing_sources(root, config)
    for name in missing:
        warn(f"Missing record: {name}. {how_to_get(name, config.sources[name])}")
    status = 0
    for name, series in all_series(root, config, PAPER_SERIES).items():
        refusal = root / "results" / ".cleaned" / f"{name}.refusal"
        if series.source not in missing and refusal.exists() and refusal.stat().st_size:
            warn(f"Not analysed: {name}. {refusal.read_text(encoding='utf-8')}")
            status = 2
    for name in config.surveys:
        folder = root / "results" / "surveys" / name
        with suppress(FileNotFoundError), (folder / SUMMARY).open(encoding="utf-8") as table:
            if any(row["status"] == "analysed" for row in csv.DictReader(table)):
                say(f"Survey: {folder / PAGE}")
            else:
                warn(f"Not analysed: every station of {name}. {folder / PAGE} says why.")
                status = 2
    if (report := root / "results" / "report.html").exists():
        say(f"Report: {report}")
    return status
