"""Every file that the workflow publishes, from the settings alone. The Snakefile imports this."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping

from tendency.paper.parts import CLAIMS, available_parts
from tendency.pipeline import grid
from tendency.pipeline.catalog import figure_files, series_files
from tendency.pipeline.settings import Config, Series
from tendency.pipeline.survey.inputs import OUTPUTS
from tendency.report.paper.catalog import DRAWINGS, Drawing

Files = dict[str, list[str]]  # a path in results/ → the series without which it cannot be made


def final_files(config: Config, series: Mapping[str, Series], grids: Collection[str] = ()) -> Files:
    files: Files = {}
    for name, one in series.items():
        files |= {file: [name] for file in (*series_files(name, one), *figure_files(name, one))}
    for part in (*available_parts(series), CLAIMS):
        files |= {file: [part.name] if part.needs_record else [] for file in part.files}
    for drawing in available_drawings(series).values():
        files |= {file: sorted(drawing.series) for file in drawing.files}
    surveys = [
        file for name in config.surveys if name not in grids for file in survey_outputs(name)
    ]
    surveys += [file for name in grids for file in grid_outputs(name)]
    return files | {file: [] for file in (*surveys, "summary.csv", "report.html")}


def available_drawings(series: Collection[str]) -> dict[str, Drawing]:
    return {name: drawing for name, drawing in DRAWINGS.items() if drawing.series <= set(series)}


def survey_outputs(name: str) -> list[str]:
    return [f"surveys/{name}/{file}" for file in OUTPUTS]


def grid_outputs(name: str) -> list[str]:
    return [f"surveys/{name}/{file}" for file in grid.OUTPUTS]


def published_with(file: str, files: Files) -> Files:
    """The file with those that must agree with it: its series', its survey's, or the report's."""
    if file not in files:
        return {file: []}
    if file in ("report.html", "summary.csv"):
        return {name: series for name, series in files.items() if not name.startswith("surveys/")}
    return {name: series for name, series in files.items() if _subject(name) == _subject(file)}


def _subject(file: str) -> str:
    own = re.match(r"(?:data|series)/([^/.]+)|surveys/[^/]+", file)
    return own[1] or own[0] if own else file
