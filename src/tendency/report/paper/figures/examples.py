"""The paper's figures 9 to 16, which show the tendencies of its examples."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tendency.pipeline.results import StoredSeries
from tendency.report.paper.catalog import entry
from tendency.report.series import panels
from tendency.report.series.figures import diagnostics
from tendency.report.style import BLACK, BLUE, GREY, VERMILION, letter, new_figure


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


@entry("6.1", series=("fbm",))
def fig09(series: StoredSeries) -> Figure:
    """Fractional Brownian motion and its tendency.

    (a) The series and the chosen baseline. (b) The distributions of the series and of the
    fluctuation.
    """
    return _with_densities(series)


@entry("6.1", series=("fbm",))
def fig10(series: StoredSeries) -> Figure:
    """Its diagnostics.

    By level: (a) c and the correlations behind it, (b) the SDs whose difference is the spread, (c)
    the symmetry s, and (d) the Hellinger distances from the series. The chosen level is shaded.
    """
    return diagnostics(series)


@entry("6.1", series=("fbm",))
def fig11(series: StoredSeries) -> Figure:
    """All of its baselines and rotations.

    Each baseline on the left is the one above it, less the rotation on its right.
    """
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


@entry("6.1", series=("multiscale",))
def fig12(series: StoredSeries) -> Figure:
    """The multiscale signal.

    (a) A fast wave of varying height and frequency on a slow, peaked one, and the tendency. (b) The
    distributions of the signal and of the fluctuation.
    """
    return _with_densities(series)


@entry("6.2", series=("ocean",))
def fig13(series: StoredSeries) -> Figure:
    """The global ocean, 1880 to 2012.

    (a) Monthly anomalies and their tendency; the paper's level is drawn too where the rule takes
    another. (b) The distributions of the series and of the fluctuation. (c) The fluctuation's, with
    a normal one.
    """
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


@entry("6.2", series=("ocean",))
def fig14(series: StoredSeries) -> Figure:
    """The ocean's diagnostics.

    The panels are those of figure 10. Where c has no sharp drop, the choice rests on s.
    """
    return diagnostics(series)


@entry("6.2", series=("arizona-annual", "arizona-monthly"))
def fig15(annual: StoredSeries, monthly: StoredSeries) -> Figure:
    """Southwest Arizona, 1948 to 2011.

    (a, b) Annual and (c, d) monthly temperatures, as departures from the overall mean, each with
    its tendency and the distributions. The monthly series keeps its seasonal cycle.
    """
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


@entry("6.2", series=("moscow",))
def fig16(series: StoredSeries) -> Figure:
    """July in Moscow.

    (a) The monthly means, their tendency, and the trend that Rahmstorf and Coumou (2011) find by
    singular spectrum analysis (SSA). (b) The cumulative distributions of what each leaves over.
    """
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
