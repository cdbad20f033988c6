"""The paper's figures 9 to 16, which show the tendencies of its examples."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tendency.pipeline.results import StoredSeries
from tendency.provenance import provenance
from tendency.report.series import panels
from tendency.report.series.figures import diagnostics
from tendency.report.style import BLACK, BLUE, GREY, VERMILION, letter, new_figure, save_figure


def draw_example(name: str, series: Sequence[StoredSeries], paths: Sequence[Path]) -> None:
    inputs = {file: sha for one in series for file, sha in one.provenance["inputs"].items()}
    settings = {one.name: one.provenance["settings"] for one in series}
    save_figure(_FIGURES[name](*series), paths, provenance(inputs, settings))


def _curves(ax: Axes, series: StoredSeries, offset: float = 0.0) -> None:
    """The series and its tendency, and the paper's level where the rule chose another."""
    levels, pinned = series.main, series.paper_level
    panels.tendency_panel(ax, series.record, levels, offset)
    if pinned is not None and pinned != levels.level and pinned < len(levels.baselines):
        label = f"The paper's level, $B^{{{pinned}}}$"
        panels.curve(ax, series.record, levels.baselines[pinned] - offset, color=BLUE, label=label)


def _with_densities(series: StoredSeries) -> Figure:
    figure = new_figure(3.0)
    left, right = figure.subplots(1, 2, width_ratios=(5, 3))
    _curves(left, series)
    panels.legend_below(left)
    panels.density_panel(right, series.record, series.main)
    letter((left, right))
    return figure


def _all_levels(series: StoredSeries) -> Figure:
    levels, record = series.main, series.record
    figure = new_figure(0.5 + 0.85 * len(levels.baselines))
    axes = figure.subplots(len(levels.baselines), 2, sharex=True, sharey="col", squeeze=False)
    for j, (left, right) in enumerate(axes):
        colour = VERMILION if j == levels.level else BLACK
        panels.curve(left, record, levels.baselines[j], color=colour, linewidth=0.8)
        left.set_ylabel(f"$B^{{{j}}}$" if j else "$Y$")
        if j:
            panels.curve(right, record, levels.rotations[j - 1], color=BLUE, linewidth=0.8)
            right.set_ylabel(f"$R^{{{j}}}$")
    axes[0, 0].set_title(f"Baselines; the tendency is $B^{{{levels.level}}}$")
    axes[0, 1].set_axis_off()
    axes[min(1, len(axes) - 1), 1].set_title("Rotations")
    for ax in axes[-1]:
        ax.set_xlabel("Time")
    return figure


def _ocean(series: StoredSeries) -> Figure:
    figure = new_figure(5.6)
    axes = figure.subplot_mosaic("aa;bc", height_ratios=(5, 4))
    _curves(axes["a"], series)
    panels.legend_below(axes["a"])
    panels.density_panel(axes["b"], series.record, series.main)

    ax, fluctuation = axes["c"], series.main.fluctuation
    edges = panels.density(ax, fluctuation, color=VERMILION, linewidth=1.5, label="Fluctuation")
    x, mean, sd = np.linspace(edges[0], edges[-1], 200), fluctuation.mean(), fluctuation.std()
    if sd > 0:
        normal = np.exp(-(((x - mean) / sd) ** 2) / 2) / (sd * np.sqrt(2 * np.pi))
        ax.plot(x, normal, color=BLACK, linestyle="--", label="Normal, same mean and SD")
    ax.set(xlabel=panels.with_unit("Fluctuation", series.record), ylabel="Probability density")
    panels.legend_below(ax, 2)
    letter(axes.values())
    return figure


def _arizona(annual: StoredSeries, monthly: StoredSeries) -> Figure:
    figure = new_figure(5.6)
    axes = figure.subplots(2, 2, width_ratios=(5, 3))
    for (left, right), series in zip(axes, (annual, monthly), strict=True):
        record = series.record
        mean = float(record.values.mean())
        _curves(left, series, mean)
        left.axhline(0, color=BLACK, linestyle=":", label=f"Mean, {mean:.2f} {record.unit}")
        left.set_ylabel(panels.with_unit("Departure from the mean", record))
        panels.legend_below(left)
        panels.density_panel(right, record, series.main, mean)
        for ax in (left, right):
            ax.set_title(record.cadence.capitalize())
    letter(axes.flat)
    return figure


def _moscow(series: StoredSeries) -> Figure:
    figure = new_figure(3.3)
    left, right = figure.subplots(1, 2, width_ratios=(5, 3))
    record = series.record
    _curves(left, series)
    residuals = [(series.main.fluctuation, "From the tendency", VERMILION, "*")]
    if "ssa" in series.trends:
        label = "SSA trend (Rahmstorf and Coumou)"
        panels.curve(left, record, series.trends["ssa"], color=BLUE, linestyle="--", label=label)
        residuals.append((record.values - series.trends["ssa"], "From SSA", BLUE, "o"))
    panels.legend_below(left)
    for values, label, colour, marker in residuals:
        shares = np.arange(1, len(values) + 1) / len(values)
        right.plot(np.sort(values), shares, marker, color=colour, label=label, mfc="none", mew=0.5)
    right.axvline(0, color=GREY, linewidth=0.5, zorder=0)
    right.set(xlabel=panels.with_unit("Fluctuation", record), ylabel="Cumulative probability")
    panels.legend_below(right, 2)
    letter((left, right))
    return figure


_FIGURES: dict[str, Callable[..., Figure]] = {
    "fig09": _with_densities,
    "fig10": diagnostics,
    "fig11": _all_levels,
    "fig12": _with_densities,
    "fig13": _ocean,
    "fig14": diagnostics,
    "fig15": _arizona,
    "fig16": _moscow,
}
