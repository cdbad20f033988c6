"""Drawing the paper's figures from stored evidence and series."""

from __future__ import annotations

import textwrap
from importlib import import_module
from pathlib import Path
from typing import Any

from tendency.files import read_json
from tendency.paper.evidence import load_evidence
from tendency.paper.parts import PARTS
from tendency.pipeline.results import load_series
from tendency.provenance import provenance
from tendency.report.paper.catalog import Drawing
from tendency.report.style import new_figure, plain, save_figure


def draw(drawing: Drawing, results: Path) -> None:
    """The figure of a part that was not run only says why."""
    stored = {name: load_series(results / "series" / name) for name in drawing.series}
    for entry in drawing.figures:
        given: list[Any] = [stored[name] for name in entry.series]
        inputs = {file: sha for one in given for file, sha in one.provenance["inputs"].items()}
        trace = provenance(inputs, {one.name: one.provenance["settings"] for one in given})
        if entry.part:
            path = results / PARTS[entry.part].evidence
            given.insert(0, load_evidence(path))
            trace = read_json(path)["provenance"]
        if entry.part and (reason := given[0].skipped.get(entry.part)):
            figure = new_figure(1.0)
            figure.text(0.5, 0.5, f"Not run. {reason}", ha="center", va="center", wrap=True)
        else:
            module = import_module(f"tendency.report.paper.figures.{entry.module}")
            figure = getattr(module, entry.name)(*given)
        title = "; ".join(stored[name].title for name in entry.series) or entry.title.rstrip(".")
        figure.suptitle(plain(textwrap.shorten(title, 100)), x=0.01, ha="left", fontsize=10)
        save_figure(figure, [results / file for file in entry.files], trace)
