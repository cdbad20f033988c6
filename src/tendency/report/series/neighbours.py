"""A series' breaks in words, and the figure of a station against its neighbours."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from tendency.report.series import words

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from tendency.pipeline.results import Breaks, StoredSeries


def size(series: StoredSeries, value: float, sign: str = "+", unit: bool = True) -> str:
    assert series.breaks
    if series.breaks.ratios:
        return f"×{value:.2f}"
    return words.amount(value, series.record, sign, unit)


def verdict(series: StoredSeries) -> str:
    """What was found, and what could have been missed."""
    found = series.breaks
    assert found
    n = len(found.rows)
    if found.smallest is None:
        return "The record is too short to be searched for steps."
    least = size(series, found.smallest, "")
    if not found.neighbours:
        count = {0: "No step was", 1: "One step was"}.get(n, f"{n} steps were")
        return f"{count} found in the record alone, where one under {least} could be missed."
    count = {0: "no break was found", 1: "1 break was removed"}.get(n, f"{n} breaks were removed")
    before, after = (
        words.amount(change, series.record)
        for change in (found.before["change"], series.ensemble.change)
    )
    moved = f", which takes the change from {before} to {after}" if before != after else ""
    return (
        f"Against {len(found.neighbours)} neighbours, {count}{moved}. One under {least} could be "
        "missed, and so could any that the neighbours share."
    )


def before_and_after(series: StoredSeries) -> list[tuple[words.Number, words.Number]]:
    assert series.breaks
    record, found, after = series.record, series.breaks.before, words.numbers(series)
    low, high = (words.amount(found[f"change_{x}"], record, unit=False) for x in ("lower", "upper"))
    before = words.quoted(record, found)
    before["change"] = after["change"]._replace(
        value=words.amount(found["change"], record), interval=f"{low} to {high}"
    )
    keys = ("present", "rate", "period_rate", "linear", "change")
    return [(before[key], after[key]) for key in keys if key in before and key in after]


def neighbours(series: StoredSeries) -> Figure:
    # The terminal needs the words above, and must not wait for Matplotlib.
    from tendency.report.series import panels
    from tendency.report.style import BLUE, GREY, SKY, VERMILION, letter, new_figure

    found, record, band = series.breaks, series.record, series.ensemble
    assert found
    figure = new_figure(5.6)
    upper, lower = figure.subplots(2, sharex=True)

    def curve(values: Any) -> tuple[Any, Any]:
        return panels.broken(record, values, as_years=True)

    lower.plot(*curve(record.values), color=GREY, linewidth=0.5, label="Adjusted values")
    raw = [found.raw[f"raw_{key}"] for key in ("ensemble", "lower", "upper")]
    for name, (middle, low, high), colour, fill, dashes in (
        ("before", raw, VERMILION, VERMILION, "--"),
        ("after", (band.values, band.lower, band.upper), BLUE, SKY, "-"),
    ):
        x, y = curve(middle)
        lower.plot(x, y, dashes, color=colour, linewidth=1.6, label=f"Trend {name}", zorder=4)
        look = {"color": fill, "alpha": 0.2 if name == "before" else 0.45, "linewidth": 0}
        label = f"Its {band.coverage:.0%} band"
        lower.fill_between(x, curve(low)[1], curve(high)[1], label=label, zorder=2.5, **look)
    panels.time_axes(lower, record, as_years=True)
    lower.set_title("The trend before and after the adjustment")
    panels.legend_below(lower, 5)
    limits = lower.get_xlim()

    upper.set_title("The raw record against its adjusted neighbours")
    upper.set_ylabel("Ratio" if found.ratios else panels.with_unit("Difference", record))
    if found.neighbours:
        _difference(upper, found, limits)
    else:
        upper.text(0.5, 0.5, "No usable neighbours", ha="center", transform=upper.transAxes)
        upper.set_yticks([])
    lower.set_xlim(limits)
    letter([upper, lower])
    return figure


def _difference(ax: Axes, found: Breaks, limits: tuple[float, float]) -> None:
    from tendency.report.style import BLACK, GREY, VERMILION

    years, values, levels = (np.array(found.difference[key]) for key in ("year", "value", "level"))
    shown = (years >= limits[0]) & (years <= limits[1])
    years, values, levels = years[shown], values[shown], levels[shown]
    monthly = bool((years % 1).any())
    if monthly:
        ax.plot(years, values, ".", color=GREY, markersize=1.5, alpha=0.5, label="Months")
        year = np.unique(np.floor(years + 1e-6), return_inverse=True)[1]
        counts, scaled = np.bincount(year), np.log(values) if found.ratios else values
        x, y = (
            np.bincount(year, one)[counts >= 6] / counts[counts >= 6] for one in (years, scaled)
        )
        ax.plot(x, np.exp(y) if found.ratios else y, ".", color=BLACK, label="Annual means")
    else:
        ax.plot(years, values, ".", color=BLACK, label="Years")
    ax.plot(years, levels, drawstyle="steps-mid", color=VERMILION, linewidth=1.6, label="Segments")
    ax.axhline(1 if found.ratios else 0, color=GREY, linewidth=0.5, zorder=0)
    ax.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=3, borderaxespad=0, columnspacing=1)
