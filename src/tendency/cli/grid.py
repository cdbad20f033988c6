"""`tendency survey` on a grid."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from tendency.cli.folder import claim
from tendency.cli.terminal import say, warn
from tendency.errors import InputError
from tendency.pipeline.grid import OUTPUTS, PAGE, TRENDS
from tendency.pipeline.settings import Survey
from tendency.readers.grid import grid_files, require_extra


def grid_of(paths: Sequence[str], scheduler: str | None) -> list[Path]:
    """The grid's files, or none if the one path is a network of stations."""
    files = []
    for path in map(Path, paths):
        if not (found := grid_files(path)) and (len(paths) > 1 or scheduler):
            if not path.exists():
                raise InputError(f"{path}: there is no such file or folder")
            cure = (
                "leave out --scheduler"
                if len(paths) == 1
                else "leave it out, or give stations as one folder"
            )
            raise InputError(f"{path} is no readable NetCDF or Zarr grid: {cure}")
        files += found
    return list({file.resolve(): file for file in files}.values())


def run_grid(
    survey: Survey, files: Sequence[Path], out: Path, cores: int | None, scheduler: str | None
) -> None:
    require_extra()
    if any(out.resolve().is_relative_to(file.resolve()) for file in files):
        raise InputError(f"{out} is inside the grid: choose another --out")
    if out.resolve() == Path(survey.path).resolve():
        raise InputError(f"{out} holds the grid's files: choose another --out")
    with claim(out, OUTPUTS, files):
        from tendency.pipeline.grid.survey import survey_grid
        from tendency.report.grid.page import cautions, conclusion, write_grid_report

        with _progress() as progress:
            findings = survey_grid(
                survey, files, out, scheduler=scheduler, cores=cores, progress=progress
            )
        write_grid_report(out, findings)
    for caution in cautions(findings):
        warn(f"Warning: {caution}")
    say(conclusion(findings))
    say(f"Trends: {(out / TRENDS).resolve()}\nReport: {(out / PAGE).resolve()}")


@contextmanager
def _progress() -> Iterator[Any]:
    """A bar for each stage in a terminal, and a line for each tenth in a log."""
    from rich.console import Console
    from rich.progress import Progress

    console, done, bars = Console(stderr=True), dict[str, float](), {}
    with Progress(console=console, disable=not console.is_terminal) as display:

        def advance(stage: str, share: float) -> None:
            if stage not in bars:
                bars[stage], done[stage] = display.add_task(stage, total=1), 1e-9
            before, done[stage] = done[stage], done[stage] + share
            display.update(bars[stage], completed=done[stage])
            if not console.is_terminal and int(10 * done[stage]) > int(10 * before):
                warn(f"{stage}: {done[stage]:.0%}")

        yield advance
