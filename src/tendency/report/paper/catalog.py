"""The list of the paper's figures, read from the functions in figures/ that draw them.

To add a figure, write one function there under `@entry`. Its name is that of its files, and its
docstring has the title and the caption, in which `{name}` is one of the evidence's `curves`.
The modules are parsed, not imported, so that Snakemake lists the files without loading Matplotlib.
"""

from __future__ import annotations

import ast
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from tendency.paper.parts import PARTS


def entry(section: str, *, part: str = "", series: tuple[str, ...] = ()) -> Callable[[Any], Any]:
    """Mark a function that takes the evidence of `part`, if any, and then the stored `series`."""
    return lambda function: function


class Entry(NamedTuple):
    name: str
    module: str
    title: str
    caption: str
    section: str
    part: str = ""
    series: tuple[str, ...] = ()

    @property
    def label(self) -> str:
        return f"Figure {int(self.name[3:])}" if self.name.startswith("fig") else "Our addition"

    @property
    def files(self) -> list[str]:
        return [f"figures/{self.name}.{kind}" for kind in ("png", "pdf", "csv")]


class Drawing(NamedTuple):
    """One job's figures, which share their inputs. The paths are relative to results/."""

    figures: list[Entry]

    @property
    def series(self) -> set[str]:
        records = {f.part for f in self.figures if f.part and PARTS[f.part].needs_record}
        return records.union(*(f.series for f in self.figures))

    @property
    def inputs(self) -> list[str]:
        evidence = {PARTS[f.part].evidence for f in self.figures if f.part}
        return sorted(evidence | {f"series/{name}/result.json" for name in self.series})

    @property
    def files(self) -> list[str]:
        return [file for figure in self.figures for file in figure.files]


def _entries() -> Iterator[Entry]:
    for path in (Path(__file__).parent / "figures").glob("*.py"):
        for node in ast.parse(path.read_bytes()).body:
            match node:
                case ast.FunctionDef(decorator_list=[ast.Call(ast.Name("entry"), [section], keys)]):
                    title, caption = str(ast.get_docstring(node)).split("\n\n", 1)
                    needs = {str(key.arg): ast.literal_eval(key.value) for key in keys}
                    yield Entry(
                        node.name, path.stem, title, caption, ast.literal_eval(section), **needs
                    )


# By section: the paper's figures in its order, then ours.
FIGURES = sorted(_entries(), key=lambda f: (f.section, not f.name.startswith("fig"), f.name))
DRAWINGS: dict[str, Drawing] = {}
for _figure in FIGURES:
    DRAWINGS.setdefault(_figure.part or _figure.series[0], Drawing([])).figures.append(_figure)
