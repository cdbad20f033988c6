"""Our figures for section 7: the tendency beside other trends."""

from __future__ import annotations

import numpy as np
from matplotlib.figure import Figure

from tendency.paper.evidence import Evidence
from tendency.report.paper.catalog import entry
from tendency.report.style import BLACK, BLUE, CYCLE, GREEN, GREY, VERMILION, letter, new_figure


@entry("7", part="synthetic")
def emd_comparison(evidence: Evidence) -> Figure:
    """The tendency and the EMD trend, where the truth is known.

    The first draw of each kind: a trend with SD 1, under white noise with SD 0.5.
    """
    titles = {"smooth": "A slow trend", "step": "One large step", "intermittent": "Random jumps"}
    figure = new_figure(5.4)
    axes = figure.subplots(len(titles), sharex=True)
    for ax, (kind, title) in zip(axes, titles.items(), strict=True):
        case = evidence.curves["emd"][kind]
        ax.plot(case["y"], color=GREY, lw=0.4, alpha=0.7, label="Signal")
        ax.plot(case["trend"], color=BLACK, lw=0.9, label="True trend")
        ax.plot(case["tendency"], color=BLUE, lw=1.6, label="Tendency")
        ax.plot(case["emd"], "--", color=VERMILION, lw=1.6, label="EMD trend")
        if "selected" in case:
            ax.plot(
                case["selected"], ":", color=GREEN, lw=1.8, label="Criteria on EMD's candidates"
            )
        ax.set(title=title, ylabel="Value")
        ax.margins(x=0.01)
    axes[-1].set_xlabel("Sample $i$")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=5)
    letter(axes)
    return figure


@entry("7", part="moscow")
def moscow_trends(evidence: Evidence) -> Figure:
    """Trends of Moscow's Julys.

    The tendency beside other trends, two readings of the EMD trend, and the EMD candidate that the
    paper's criteria choose.
    """
    curves = evidence.curves["moscow"]
    years, y = np.array(curves["years"]), np.array(curves["y"])
    figure = new_figure(4.0)
    ax = figure.subplots()
    ax.plot(years, y, ".", color=GREY, ms=3, label="July mean")
    looks = zip(CYCLE, ("-", "--", "-.", (0, (5, 1)), ":", "--", ":"), strict=True)
    for (name, trend), (colour, dash) in zip(curves["trends"].items(), looks, strict=False):
        ax.plot(years, trend, color=colour, ls=dash, lw=1.3, label=name)
    for at in curves["hot"][:1]:
        ax.plot(years[at], y[at], "o", color=BLACK, gid="July 2010")
        ax.text(years[at] - 2, y[at], f"July 2010, {y[at]:.1f} °C", ha="right", va="center")
    ax.set(xlabel="Year", ylabel="Temperature (°C)")
    figure.legend(loc="outside lower center", ncols=3)
    return figure
