"""`tendency refresh`: check every source, rebuild, and write results/changes.md."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from tendency.cli.options import Folder, Mirror, Offline, Settings, Snakemake
from tendency.cli.reproduce import checked_config, conclude, fetch_all
from tendency.cli.snakemake import Workflow
from tendency.cli.terminal import say, warn
from tendency.errors import InputError, TendencyError
from tendency.files import read_json, write_json
from tendency.pipeline.build import used_sources
from tendency.pipeline.lock import locked
from tendency.pipeline.settings import Config
from tendency.sources import store

if TYPE_CHECKING:
    from tendency.report.series.refresh import News
    from tendency.sources.fetch import Outcome

# The releases in use before a refresh. It stays until their changes are written, so that the next
# refresh reports what an interrupted one took.
_UNREPORTED = Path("resources/raw/.unreported.json")


def refresh(
    arguments: Snakemake = None,
    folder: Folder = Path(),
    mirror: Mirror = None,
    offline: Offline = False,
    force: Annotated[bool, Option("--force", help="Accept a release that was refused.")] = False,
    settings: Settings = None,
) -> int:
    """Take what is new, rebuild, and say what changed.

    Example: tendency refresh --mirror ../mirror
    """
    from tendency.report.series.refresh import write_changes

    root, assignments = folder.resolve(), settings or []
    options = {"mirror": mirror, "offline": offline, "force": force}
    config = checked_config(root, assignments, "changes.md")
    workflow = Workflow(root, assignments, arguments or [])
    if not workflow.builds:
        raise InputError("a refresh has no dry run: try `tendency reproduce -- --dry-run`")
    with locked(root):
        before = _starting_point(root, config)
        outcomes = fetch_all(root, config, used_sources(config), **options)
        rebuilt = workflow.build()
        news = [_news(config, name, before[name], outcome) for name, outcome in outcomes.items()]
        say(write_changes(root / "results", news, rebuilt=rebuilt))
        (root / _UNREPORTED).unlink()
        for name in outcomes:
            store.prune(root, name, config.sources[name])
        say(f"Changes: {root / 'results' / 'changes.md'}")
        status = conclude(root, config)
    failed = [name for name, outcome in outcomes.items() if outcome.status == "failed"]
    if failed:
        warn(f"Error: could not refresh {', '.join(failed)}, for the causes above.")
    stale = [name for name, outcome in outcomes.items() if outcome.stale]
    for name in stale:
        warn(
            f"Error: {name} is stale, and none of its addresses has recent values. Give its new "
            f"address in the config. If it has ended, set sources.{name}.cadence to never."
        )
    return 1 if failed or stale else status


def _starting_point(root: Path, config: Config) -> dict[str, store.Release | None]:
    folders: dict[str, str | None] = {}
    with suppress(FileNotFoundError, ValueError, KeyError, TypeError):
        folders = dict(read_json(root / _UNREPORTED)["before"])
    found = {}
    for name in used_sources(config):
        manifest = store.manifest(root, name)
        if name in folders:
            release = next((r for r in manifest.releases if r.folder.name == folders[name]), None)
        else:
            # After a change of address in the config, none is selected: take the last of the old.
            release = manifest.selected(config.sources[name])
            release = release or next(reversed(manifest.releases), None)
        found[name], folders[name] = release, release.folder.name if release else None
    write_json(root / _UNREPORTED, {"format": store.FORMAT, "before": folders})
    return found


def _news(config: Config, name: str, before: store.Release | None, outcome: Outcome) -> News:
    from tendency.report.series.refresh import News

    news = News(name, before, outcome)
    if before and outcome.release and news.is_new:
        news.series.update(_compared(config, name, before, outcome.release))
    return news


def _compared(
    config: Config, name: str, before: store.Release, after: store.Release
) -> Iterator[tuple[str, Any]]:
    """Each series of the source, with its Change or with why it has none."""
    from tendency.pipeline.comparison import compare
    from tendency.sources.load import load

    source = config.sources[name]
    for key, series in config.series.items():
        if series.source == name and series.neighbours:
            yield key, "It is adjusted with neighbours: see the report for its new numbers."
        elif series.source == name:
            try:
                yield key, compare(load(before, source), load(after, source), series)
            except TendencyError as error:
                yield key, str(error)
