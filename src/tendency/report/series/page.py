"""report.html: the answer, then the paper, each series, the checks and the methods."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from tendency.pipeline.results import StoredSeries
from tendency.report.html import templates, write_page
from tendency.report.series import neighbours, words
from tendency.report.series.explorer import explorer

_CARDS = 3


def write_report(
    folder: Path,
    results: Sequence[StoredSeries],
    *,
    commands: Mapping[str, str],
    refused: Mapping[str, str],
    missing: Mapping[str, str] | None = None,
    paper: Mapping[str, Any] | None = None,
) -> None:
    """Write folder/report.html, with the figures in folder/series/.

    `commands` has each series' command that pins a {level} and a {boundary}. `refused` and
    `missing` say why a file or a record is not there. `paper` is the companion's context.
    """
    alone, cards = len(results) == 1 and not paper, []
    if not alone:
        from tendency.report.series.figures import card

        cards = [(one, card(one)) for one in _leading(results, bool(paper))]
    write_page(
        folder / "report.html",
        "report.html.j2",
        folder=folder,
        results=results,
        alone=alone,
        cards=cards,
        explorers={one.name: explorer(one, commands[one.name]) for one in results},
        origins=list({one.record.origin["sha256"]: one.record.origin for one in results}.values()),
        refused=refused,
        missing=missing or {},
        paper=paper,
        words=words,
        steps=neighbours,
    )


def compile_templates(folder: Path) -> None:
    """Work that `write_report` can have done while the figures are still being drawn."""
    for name in ("base", "report", "series", "breaks", "explorer", "levels", "methods"):
        templates(folder).get_template(f"{name}.html.j2")


def _leading(results: Sequence[StoredSeries], of_sources: bool) -> list[StoredSeries]:
    """The series on the first screen: of each source, the one that reaches furthest."""
    if not of_sources:
        return list(results[:_CARDS])
    by_source: dict[str, list[StoredSeries]] = {}
    for one in results:
        if source := one.provenance["settings"].get("source"):
            by_source.setdefault(source, []).append(one)
    groups = list(by_source.values())[:_CARDS]
    return [max(group, key=lambda one: "end" not in one.provenance["settings"]) for group in groups]
