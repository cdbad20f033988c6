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
from tendency.records.calendar import years_of
from tendency.records.record import Record
from tendency.records.variables import label as label_of
from tendency.report.series.thinning import drawn
from tendency.report.style import BLACK, BLUE, GREEN, GREY, VERMILION, plain


def with_unit(text: str, record: Record) -> str:
    return _wrapped(label_of(text, record.unit))


def _wrapped(label: str) -> str:
    return plain(textwrap.fill(label, 36, max_lines=3, placeholder="…"))


def positions(record: Record, as_years: bool = False) -> NDArray[Any]:
    """Where the values stand on a time axis. Annual values are drawn at their year's number."""
    if record.cadence == "index":
        return record.ages() if record.has_ages else record.times
    if record.cadence == "annual" or as_years:
        return np.asarray(record.years)
    return record.times.astype("datetime64[D]")


def broken(record: Record, values: Floats, as_years: bool = False) -> tuple[NDArray[Any], Floats]:
    """The positions and values to draw, with a NaN in each long gap, where no line must be."""
    kept, gaps = drawn(record)
    x, after = positions(record, as_years)[kept], gaps + 1
    return np.insert(x, after, x[after]), np.insert(values[kept], after, np.nan)


def curve(ax: Axes, record: Record, values: Floats, **look: Any) -> None:
    x, y = broken(record, values)
    (line,) = ax.plot(x, y, **look)
    absent = np.isnan(np.r_[np.nan, y, np.nan])
    alone = absent[:-2] & absent[2:] & ~absent[1:-1]
    if alone.any():
        ax.plot(x[alone], y[alone], ".", color=line.get_color(), markersize=2.5)


def time_axes(ax: Axes, record: Record, label: str | None = None, as_years: bool = False) -> None:
    ax.set_xlabel(record.time_label)
    ax.set_ylabel(with_unit(label, record) if label else _wrapped(record.label))
    ax.margins(x=0.01)
    if record.has_ages:
        ax.xaxis.set_inverted(True)
        ax.xaxis.set_major_formatter("{x:,.10g}")
    elif record.cadence == "annual" or as_years:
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


def density(ax: Axes, values: Floats, **look: Any) -> Floats:
    """Draw a histogram of unit area, with Rice's number of bins, and return their edges."""
    heights, edges = np.histogram(values, "rice", density=True)
    ax.stairs(heights, edges, **look)
    return edges


def diagnostics_panels(axes: Any, levels: Levels) -> None:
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
    for ax, (title, label, columns) in zip(np.ravel(axes), panels, strict=True):
        for name, look in columns.items():
            ax.plot(table["level"], table[name], **look)
        ax.axvline(levels.level, color=VERMILION, linewidth=5, alpha=0.25, zorder=0)
        ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        ax.set(title=title, xlabel="Level $j$", ylabel=label)
        if len(columns) > 1:
            legend_below(ax)
        else:
            ax.axhline(0, color=GREY, linewidth=0.5, zorder=0)
