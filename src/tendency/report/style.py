"""One look for every figure, and how figures are saved."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from string import ascii_lowercase
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

from tendency.files import replacing, write_csv
from tendency.report.fonts import choose_fonts, embed_outlines_only
from tendency.report.plotted import COLUMNS, plotted

# Okabe and Ito's colours, which readers with any colour blindness can tell apart.
BLUE, VERMILION, GREEN, PURPLE = "#0072B2", "#D55E00", "#009E73", "#CC79A7"
ORANGE, SKY, BLACK, GREY = "#E69F00", "#56B4E9", "#000000", "#8C8C8C"
CYCLE = (BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY, BLACK)
WIDTH = 7.2  # inches: a journal's full page

_STYLE: dict[Any, Any] = {
    "font.size": 8.5,
    "axes.titlesize": 9,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.prop_cycle": cycler(color=CYCLE),
    "axes.formatter.useoffset": False,
    "lines.linewidth": 1.1,
    "lines.markersize": 4,
    "legend.frameon": False,
    "legend.fontsize": 7.5,
    "pdf.fonttype": 42,
}
# A PNG is a tenth larger for this, and written in half the time.
_SAVING: dict[str, Any] = {"png": {"pil_kwargs": {"compress_level": 3}}, "pdf": {}}


def new_figure(height: float) -> Figure:
    """A page-wide figure, `height` inches high. It needs no pyplot and no display."""
    mpl.rcParams.update(_STYLE)
    return Figure(figsize=(WIDTH, height), layout="constrained")


def plain(text: str) -> str:
    """Users' text, kept from being read as mathematics."""
    return text.encode(errors="replace").decode().replace("$", r"\$")


def letter(axes: Iterable[Axes]) -> None:
    """Put (a), (b), … before the panels' titles."""
    for mark, ax in zip(ascii_lowercase, axes, strict=False):
        ax.set_title(f"({mark}) {ax.get_title('left')}".strip())


def save_figure(figure: Figure, paths: Iterable[Path], provenance: Mapping[str, Any]) -> None:
    """Save by each path's suffix: PNG or PDF, with the provenance and no date; or data as CSV."""
    paths = [Path(path) for path in paths]
    for path in paths:
        if path.suffix == ".csv":
            write_csv(path, plotted(figure), COLUMNS)
    choose_fonts(figure)
    trace = json.dumps(provenance)
    metadata: dict[str, dict[str, Any]] = {
        "png": {"Description": trace},
        "pdf": {"Subject": trace, "CreationDate": None},
    }
    for path in paths:
        if (kind := path.suffix[1:]) == "csv":
            continue
        if kind == "pdf":
            embed_outlines_only()
        with replacing(path) as scratch:
            figure.savefig(scratch, format=kind, dpi=200, metadata=metadata[kind], **_SAVING[kind])
        figure.set_layout_engine(None)  # the first save has fixed the layout
