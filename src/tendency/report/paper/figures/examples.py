"""The paper's figures 9 to 16, which show the tendencies of its examples."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from statistics import NormalDist
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tendency.method.selection import fit
from tendency.pipeline.results import Floats, StoredSeries
from tendency.report.paper.catalog import entry
from tendency.report.series import panels
from tendency.report.style import BLACK, BLUE, GREEN, GREY, VERMILION, letter, new_figure

_NORMAL = NormalDist()


def shown_levels(series: StoredSeries) -> dict[int, str]:
    """The levels to draw, each with who chose it. The first is the figure's tendency.

    That is the level of the paper's rule, unless the config has pinned one or named another rule.
    """
    main, record, names = series.main, series.record, defaultdict(list)
    if series.provenance["settings"].get("level") is not None:
        names[main.level].append("as pinned")
    elif series.rule not in ("paper", "consensus"):
        names[main.level].append(f"{series.rule} rule")
    names[fit(record.values, record.steps, series.boundary, "paper").level].append("paper's rule")
    if series.paper_level is not None and series.paper_level < len(main.baselines):
        names[series.paper_level].append("paper's level")
    if series.rule == "consensus":
        names[main.rule_level].append("consensus")
    return {level: ", ".join(who) for level, who in names.items()}


def _fluctuations(series: StoredSeries) -> list[tuple[int, Floats, str]]:
    """For each level that is shown: the level, the series less its baseline, and its colour."""
    levels = zip(shown_levels(series), (VERMILION, BLUE, GREEN, BLACK), strict=False)
    return [(j, series.record.values - series.main.baselines[j], colour) for j, colour in levels]


def _curves(ax: Axes, series: StoredSeries, offset: float = 0.0) -> None:
    record, names = series.record, shown_levels(series)
    panels.curve(ax, record, record.values - offset, color=GREY, lw=0.5, label="Series $Y$")
    for k, (j, _, colour) in enumerate(_fluctuations(series)):
        label, values = f"$B^{{{j}}}$ ({names[j]})", series.main.baselines[j] - offset
        panels.curve(ax, record, values, color=colour, lw=1.1 if k else 1.6, label=label)
    panels.time_axes(ax, record)


def _densities(ax: Axes, series: StoredSeries, offset: float = 0.0) -> None:
    panels.density(ax, series.record.values - offset, color=GREY, label="Series $Y$")
    for j, values, colour in _fluctuations(series):
        panels.density(ax, values, color=colour, lw=1.2, label=f"$Y-B^{{{j}}}$")
    ax.set(xlabel=panels.with_unit("Value", series.record), ylabel="Probability density")
    panels.legend_below(ax, 3)


def _with_densities(series: StoredSeries) -> Figure:
    figure = new_figure(3.0)
    left, right = figure.subplots(1, 2, width_ratios=(5, 3))
    _curves(left, series)
    panels.legend_below(left, 2)
    _densities(right, series)
    letter((left, right))
    return figure


def _diagnostics(series: StoredSeries) -> Figure:
    figure = new_figure(4.8)
    axes = figure.subplots(2, 2).ravel()
    (level, *_), *others = _fluctuations(series)
    panels.diagnostics_panels(axes, replace(series.main, level=level))
    for ax in axes:
        for j, _, colour in others:
            ax.axvline(j, color=colour, linewidth=5, alpha=0.2, zorder=0)
    marks = zip(_fluctuations(series), shown_levels(series).values(), strict=True)
    for (j, _, colour), who in marks:
        axes[2].plot([], color=colour, linewidth=5, alpha=0.25, label=f"Level {j} ({who})")
    axes[2].lines[0].set(label="_", gid="s")
    panels.legend_below(axes[2], 1)
    letter(axes)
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
    """The diagnostics of fractional Brownian motion.

    By level: (a) c and the correlations behind it, (b) the SDs whose difference is the spread, (c)
    the symmetry s, and (d) the Hellinger distances from the series. The chosen level is shaded.
    """
    return _diagnostics(series)


@entry("6.1", series=("fbm",))
def fig11(series: StoredSeries) -> Figure:
    """All baselines and rotations of fractional Brownian motion.

    Each baseline on the left is the one above it, less the rotation on its right.
    """
    levels, record, chosen = series.main, series.record, next(iter(shown_levels(series)))
    figure = new_figure(0.5 + 0.85 * len(levels.baselines))
    axes = figure.subplots(len(levels.baselines), 2, sharex=True, sharey="col", squeeze=False)
    for j, (left, right) in enumerate(axes):
        colour = VERMILION if j == chosen else BLACK
        panels.curve(left, record, levels.baselines[j], color=colour, lw=0.8, gid=f"B^{j}")
        left.set_ylabel(f"$B^{{{j}}}$" if j else "$Y$")
        if j:
            panels.curve(right, record, levels.rotations[j - 1], color=BLUE, lw=0.8, gid=f"R^{j}")
            right.set_ylabel(f"$R^{{{j}}}$")
    axes[0, 0].set_title(f"Baselines; the tendency is $B^{{{chosen}}}$")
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

    (a) Monthly anomalies, their tendency, and the paper's level where that is another. (b) The
    distributions of the series and of the fluctuation about each. (c) The fluctuations', each with
    the normal density of the same mean and SD.
    """
    figure = new_figure(5.4)
    axes = figure.subplot_mosaic("aa;bc", height_ratios=(5, 4))
    _curves(axes["a"], series)
    panels.legend_below(axes["a"], 4)
    _densities(axes["b"], series)
    ax = axes["c"]
    for j, values, colour in _fluctuations(series):
        edges = panels.density(ax, values, color=colour, lw=0.9, label=f"$Y-B^{{{j}}}$")
        x, mean, sd = np.linspace(edges[0], edges[-1], 200), values.mean(), values.std()
        if sd > 0:
            normal = np.exp(-(((x - mean) / sd) ** 2) / 2) / (sd * np.sqrt(2 * np.pi))
            ax.plot(x, normal, "--", color=colour, lw=1.3, label=f"Normal, for $B^{{{j}}}$")
    ax.set(xlabel=panels.with_unit("Fluctuation", series.record), ylabel="Probability density")
    panels.legend_below(ax, 2)
    letter(axes.values())
    return figure


@entry("6.2", series=("ocean",))
def fig14(series: StoredSeries) -> Figure:
    """The ocean's diagnostics.

    The panels are those of figure 10. Where c has no sharp drop, the choice rests on s.
    """
    return _diagnostics(series)


@entry("6.2", series=("arizona-annual", "arizona-monthly"))
def fig15(annual: StoredSeries, monthly: StoredSeries) -> Figure:
    """Southwest Arizona, 1948 to 2011.

    (a, b) Annual and (c, d) monthly temperatures, as departures from the overall mean, each with
    its tendency and the distributions. The monthly series keeps its seasonal cycle.
    """
    figure = new_figure(5.8)
    axes = figure.subplots(2, 2, width_ratios=(5, 3))
    for (left, right), series in zip(axes, (annual, monthly), strict=True):
        record = series.record
        mean = float(record.values.mean())
        _curves(left, series, mean)
        left.axhline(0, color=BLACK, linestyle=":", label=f"Mean, {mean:.2f} {record.unit}")
        left.set_ylabel(panels.with_unit("Departure from the mean", record))
        panels.legend_below(left, 2)
        _densities(right, series, mean)
        for ax in (left, right):
            ax.set_title(record.cadence.capitalize())
    letter(axes.flat)
    return figure


@entry("6.2", series=("moscow",))
def fig16(series: StoredSeries) -> Figure:
    """July in Moscow.

    (a) The monthly means, their tendency, and the trend that Rahmstorf and Coumou (2011) find by
    singular spectrum analysis (SSA). (b) The cumulative distributions of what each leaves over,
    beside a normal one. (c), which we add, has the same values against the normal's quantiles,
    where a normal sample would follow the line.
    """
    figure = new_figure(5.6)
    axes = figure.subplot_mosaic("aa;bc")
    record, (level, fluctuation, _) = series.record, _fluctuations(series)[0]
    _curves(axes["a"], series)
    residuals = [(fluctuation, f"$Y-B^{{{level}}}$", VERMILION, "+")]
    if (ssa := series.trends.get("ssa")) is not None:
        label = "SSA trend (Rahmstorf and Coumou)"
        panels.curve(axes["a"], record, ssa, color=BLACK, linestyle="--", label=label)
        residuals.append((record.values - ssa, "$Y$ − SSA", BLACK, "."))
    panels.legend_below(axes["a"], 4)

    n, mean, sd = len(record), fluctuation.mean(), fluctuation.std()
    quantiles = mean + sd * np.array([_NORMAL.inv_cdf((k + 0.5) / n) for k in range(n)])
    for values, label, colour, marker in residuals:
        ordered, first = np.sort(values), marker == "+"
        look: dict[str, Any] = {"color": colour, "label": label}
        axes["b"].step(
            ordered, np.arange(1, n + 1) / n, where="post", lw=1.6 if first else 0.6, **look
        )
        axes["c"].plot(quantiles, ordered, marker, ms=5 if first else 2, mew=0.7, **look)
    z, normal = np.linspace(-3.5, 3.5, 141), f"Normal, SD {sd:.2f} {record.unit}"
    axes["b"].plot(mean + sd * z, [*map(_NORMAL.cdf, z)], "--", color=GREEN, label=normal, zorder=1)
    axes["c"].plot(
        quantiles[[0, -1]], quantiles[[0, -1]], "--", color=GREEN, label=normal, zorder=1
    )
    top = (quantiles[-1], fluctuation.max())
    when = record.labels[fluctuation.argmax()]
    axes["c"].annotate(when, top, (-6, 0), textcoords="offset points", ha="right", va="center")
    name = panels.with_unit("Fluctuation", record)
    axes["b"].set(xlabel=name, ylabel="Cumulative probability")
    axes["c"].set(xlabel=panels.with_unit("Normal quantile", record), ylabel=name)
    for key in "bc":
        panels.legend_below(axes[key])
    letter(axes.values())
    return figure
