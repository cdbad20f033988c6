"""The two figures that every series gets."""

from __future__ import annotations

from pathlib import Path

from matplotlib.figure import Figure

from tendency.pipeline.results import StoredSeries
from tendency.report.series import panels
from tendency.report.style import (
    BLACK,
    BLUE,
    GREEN,
    PURPLE,
    SKY,
    VERMILION,
    letter,
    new_figure,
    save_figure,
)

_ENDS = {
    "free": (VERMILION, "-"),
    "clamped": (BLUE, "--"),
    "free-clamped": (GREEN, "-."),
    "clamped-free": (PURPLE, ":"),
    "periodic": (BLACK, "-"),
}


def draw_series(series: StoredSeries, folder: Path) -> None:
    paths = [folder / "tendency.png", folder / "tendency.pdf"]
    save_figure(tendency(series), paths, series.provenance)
    save_figure(diagnostics(series), [folder / "diagnostics.png"], series.provenance)


def tendency(series: StoredSeries) -> Figure:
    figure = new_figure(5.6)
    top, bottom = figure.subplots(2, height_ratios=(3, 2))
    record, band = series.record, series.ensemble
    panels.tendency_panel(top, record, series.main)
    panels.curve(
        top, record, band.values, color=BLUE, linestyle="--", label="Ensemble (ours)", zorder=4
    )
    top.fill_between(
        *panels.broken(record, band.lower),
        panels.broken(record, band.upper)[1],
        color=SKY,
        alpha=0.4,
        linewidth=0,
        zorder=2.5,
        label=f"{band.coverage:.0%} band (ours)",
    )
    top.set_title(f"The tendency, with {series.boundary} ends")

    for boundary, levels in series.levels.items():
        colour, dashes = _ENDS[boundary]
        label = f"{boundary}, level {levels.level}"
        panels.curve(bottom, record, levels.tendency, color=colour, linestyle=dashes, label=label)
    panels.time_axes(bottom, record, "Tendency")
    bottom.set_title("The effect of the boundary options")
    for ax in (top, bottom):
        panels.legend_below(ax, 4)
    letter((top, bottom))
    return figure


def diagnostics(series: StoredSeries) -> Figure:
    figure = new_figure(5.0)
    axes = figure.subplots(2, 2)
    panels.diagnostics_panels(axes, series.main)
    letter(axes.flat)
    return figure
