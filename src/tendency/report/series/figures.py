"""The figures that every series gets, and their data."""

from __future__ import annotations

import io
import textwrap
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tendency.errors import InputError
from tendency.pipeline.results import StoredSeries
from tendency.records.calendar import resample
from tendency.report.fonts import choose_fonts, embed_outlines_only
from tendency.report.series import panels
from tendency.report.series.curves import write_curves
from tendency.report.series.neighbours import neighbours
from tendency.report.style import (
    BLACK,
    BLUE,
    GREEN,
    GREY,
    PURPLE,
    SKY,
    VERMILION,
    letter,
    new_figure,
    plain,
    save_figure,
)

_ENDS = {
    "free": (VERMILION, "-"),
    "clamped": (BLUE, "--"),
    "free-clamped": (GREEN, "-."),
    "clamped-free": (PURPLE, ":"),
    "periodic": (BLACK, "-"),
}


def tendency(series: StoredSeries) -> Figure:
    figure = new_figure(3.5)
    ax, record, main = figure.subplots(), series.record, series.main
    label = "Adjusted values" if series.breaks and series.breaks.neighbours else "Values"
    panels.curve(ax, record, record.values, color=GREY, linewidth=0.5, label=label)
    _trend(ax, series)
    label = f"ITD tendency (level {main.level}, {series.boundary} ends)"
    panels.curve(ax, record, main.tendency, color=VERMILION, linewidth=1, label=label, zorder=3)
    panels.time_axes(ax, record)
    ax.set_title(_title(series.title))
    panels.legend_below(ax, 4)
    return figure


def diagnostics(series: StoredSeries) -> Figure:
    figure = new_figure(7.0)
    figure.set_layout_engine(None)  # fixed margins take half the time
    margins = {
        "left": 0.1,
        "right": 0.98,
        "top": 0.91,
        "bottom": 0.1,
        "hspace": 0.75,
        "wspace": 0.25,
    }
    axes = figure.subplot_mosaic("EE;AB;CD", gridspec_kw=margins)
    ends, record = axes["E"], series.record
    for boundary, levels in series.levels.items():
        colour, dashes = _ENDS[boundary]
        label = f"{boundary} ({levels.level})"
        panels.curve(ends, record, levels.tendency, color=colour, linestyle=dashes, label=label)
    panels.time_axes(ends, record)
    ends.set_title("The tendency under each boundary option (and its level)")
    panels.legend_below(ends, 5)
    panels.diagnostics_panels([axes[key] for key in "ABCD"], series.main)
    letter(axes.values())
    figure.suptitle(_title(series.title), x=0.01, y=0.99, ha="left", fontsize=10)
    return figure


# Each is stored as NAME.SUFFIX in the series' folder.
FIGURES: dict[str, tuple[Callable[[StoredSeries], Figure], tuple[str, ...]]] = {
    "tendency": (tendency, ("png", "pdf")),
    "diagnostics": (diagnostics, ("png", "csv")),
}


def draw_figures(series: StoredSeries, folder: Path) -> list[Callable[[], None]]:
    """Save all that the page needs. Returns the calls that save the PDFs, which can wait."""
    compared = series.breaks and series.breaks.network
    more = {"neighbours": (neighbours, ("png", "pdf", "csv"))} if compared else {}
    later: list[Callable[[], None]] = []
    for name, (draw, suffixes) in (FIGURES | more).items():
        save = partial(save_figure, draw(series), provenance=series.provenance)
        save([folder / f"{name}.{end}" for end in suffixes if end != "pdf"])
        if "pdf" in suffixes:
            later.append(partial(save, [folder / f"{name}.pdf"]))
    return later


def rehearse() -> None:
    figure = new_figure(1)
    figure.set_layout_engine(None)
    ax = figure.subplots()
    ax.plot([0, 1], label="corr$(Y, Y-B^j)$")
    ax.legend()
    embed_outlines_only()
    figure.savefig(io.BytesIO(), format="png")
    ax.get_legend().remove()  # type: ignore[union-attr]
    figure.savefig(io.BytesIO(), format="pdf")


def draw_series(series: StoredSeries, folder: Path) -> None:
    for save in draw_figures(series, folder):
        save()
    write_curves(folder, series)


def card(series: StoredSeries) -> io.BytesIO:
    """A small picture for the first screen, with annual means where they give a clear one."""
    figure, record, label = new_figure(2.0), series.record, "Values"
    figure.set_figwidth(3.3)
    ax = figure.subplots()
    with suppress(InputError):
        if not record.quantity.total and 30 <= len(annual := resample(record, "annual")) < len(
            record
        ):
            record, label = annual, "Annual means"
    middle = 0.5 if record is not series.record else 0.0
    x, y = panels.broken(record, record.values, as_years=True)
    ax.plot(x + middle, y, color=GREY, linewidth=0.6, label=label)
    _trend(ax, series, as_years=True)
    panels.time_axes(ax, record, as_years=True)
    ax.set_ylabel(plain(record.unit))
    ax.xaxis.label.set_visible(record.time_label != "Year")
    figure.legend(loc="outside upper right", ncols=3, columnspacing=0.9, handlelength=1.2)
    choose_fonts(figure)
    figure.savefig(picture := io.BytesIO(), format="png", dpi=200)
    return picture


def _trend(ax: Axes, series: StoredSeries, as_years: bool = False) -> None:
    band = series.ensemble
    (x, middle), (_, lower), (_, upper) = (
        panels.broken(series.record, one, as_years) for one in (band.values, band.lower, band.upper)
    )
    ax.plot(x, middle, color=BLUE, linewidth=1.8, label="Trend", zorder=4)
    label = f"{band.coverage:.0%} band"
    ax.fill_between(x, lower, upper, color=SKY, alpha=0.45, linewidth=0, zorder=2.5, label=label)


def _title(title: str) -> str:
    return plain(textwrap.fill(title, 95, max_lines=2, placeholder="…"))
