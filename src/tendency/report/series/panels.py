"""Panels that the figures of a series are made of."""

from __future__ import annotations

import textwrap
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import ScaledTranslation
from numpy.typing import NDArray

from tendency.pipeline.results import Floats, Levels
from tendency.records.calendar import long_gaps, years_of
from tendency.records.record import Record
from tendency.report.style import BLACK, BLUE, GREEN, GREY, VERMILION, plain


def with_unit(text: str, record: Record) -> str:
    label = f"{text} ({record.unit})" if record.unit else text
    return plain(textwrap.fill(textwrap.shorten(label[:1].upper() + label[1:], 70), 30))


def positions(record: Record) -> NDArray[Any]:
    """Where the values stand on a time axis. Annual values are drawn at their year's number."""
    if record.cadence == "annual":
        return years_of(record.times)
    return record.times if record.cadence == "index" else record.times.astype("datetime64[D]")


def broken(record: Record, values: Floats) -> tuple[NDArray[Any], Floats]:
    """Positions and values with a NaN in each long gap, where a line must not be drawn."""
    x, after = positions(record), long_gaps(record) + 1
    return np.insert(x, after, x[after]), np.insert(values, after, np.nan)


def curve(ax: Axes, record: Record, values: Floats, **look: Any) -> None:
    x, y = broken(record, values)
    (line,) = ax.plot(x, y, **look)
    absent = np.isnan(np.r_[np.nan, y, np.nan])
    alone = absent[:-2] & absent[2:] & ~absent[1:-1]
    if alone.any():
        ax.plot(x[alone], y[alone], ".", color=line.get_color(), markersize=2.5)


def time_axes(ax: Axes, record: Record, label: str | None = None) -> None:
    ax.set_xlabel("Time" if record.cadence == "index" else "Year")
    ax.set_ylabel(with_unit(label or record.variable, record))
    ax.margins(x=0.01)
    if record.cadence == "annual":
        ax.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    elif record.cadence != "index" and np.ptp(years_of(record.times)) < 6:
        locator = AutoDateLocator(minticks=3, maxticks=8)
        ax.xaxis.set(major_locator=locator, major_formatter=ConciseDateFormatter(locator))
        ax.set_xlabel("Date")


def legend_below(ax: Axes, columns: int = 3) -> None:
    """A legend under the axis label, where it can hide no data."""
    below = ax.transAxes + ScaledTranslation(0, -27 / 72, ax.figure.dpi_scale_trans)
    ax.legend(
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        bbox_transform=below,
        ncols=columns,
        columnspacing=1.2,
        handlelength=1.8,
    )


def tendency_panel(ax: Axes, record: Record, levels: Levels, offset: float = 0.0) -> None:
    curve(ax, record, record.values - offset, color=GREY, linewidth=0.5, label="Series $Y$")
    label = f"Tendency $B^{{{levels.level}}}$"
    curve(
        ax, record, levels.tendency - offset, color=VERMILION, linewidth=1.5, label=label, zorder=3
    )
    time_axes(ax, record)


def density(ax: Axes, values: Floats, **look: Any) -> Floats:
    """Draw a histogram of unit area, with Rice's number of bins, and return their edges."""
    heights, edges = np.histogram(values, "rice", density=True)
    ax.stairs(heights, edges, **look)
    return edges


def density_panel(ax: Axes, record: Record, levels: Levels, offset: float = 0.0) -> None:
    density(ax, record.values - offset, color=GREY, label="Series $Y$")
    density(
        ax, levels.fluctuation, color=VERMILION, linewidth=1.5, label=f"$Y-B^{{{levels.level}}}$"
    )
    ax.set(xlabel=with_unit("Value", record), ylabel="Probability density")
    legend_below(ax, 2)


def diagnostics_panels(axes: NDArray[Any], levels: Levels) -> None:
    """c, the spread, s and the Hellinger distance, in the paper's order."""
    table = levels.diagnostics
    dotted = {"color": BLUE, "linestyle": ":", "marker": "o", "label": "Baselines"}
    solid = {"color": GREEN, "marker": "s", "markersize": 3, "label": "Rotations"}
    panels: list[tuple[str, str, dict[str, dict[str, Any]]]] = [
        (
            "Correlation",
            "$c^j$ and correlations",
            {
                "c": {"color": BLACK, "marker": "o", "label": "$c^j$"},
                "corr_fluctuation": {"color": GREEN, "label": "corr$(Y, Y-B^j)$"},
                "corr_baseline": {"color": BLUE, "linestyle": "--", "label": "corr$(Y, B^j)$"},
            },
        ),
        ("Spread", "SD / SD of $Y$", {"sd_baseline": dotted, "sd_rotation": solid}),
        ("Symmetry", "$s^j$", {"s": {"color": BLACK, "marker": "o", "label": "$s^j$"}}),
        (
            "Hellinger distance",
            "Distance from $Y$",
            {"hellinger_baseline": dotted, "hellinger_rotation": solid},
        ),
    ]
    for ax, (title, label, columns) in zip(axes.flat, panels, strict=True):
        for name, look in columns.items():
            ax.plot(table["level"], table[name], **look)
        ax.axvline(levels.level, color=VERMILION, linewidth=5, alpha=0.25, zorder=0)
        ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        ax.set(title=title, xlabel="Level $j$", ylabel=label)
        if len(columns) > 1:
            legend_below(ax)
        else:
            ax.axhline(0, color=GREY, linewidth=0.5, zorder=0)
