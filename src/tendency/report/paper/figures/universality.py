"""Section 3 and figures 5 to 7: how extrema vanish, where they lie, how they correlate."""

from __future__ import annotations

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from tendency.paper.evidence import Evidence
from tendency.report.paper.catalog import entry
from tendency.report.paper.figures.random_signals import MARKERS
from tendency.report.style import BLACK, BLUE, CYCLE, GREY, ORANGE, VERMILION, letter, new_figure


@entry("3.1", part="synthetic")
def surrogate(evidence: Evidence) -> Figure:
    """A baseline of white noise, and its surrogate.

    The first half of 512 samples of white noise, after {surrogate[level]} steps.
    """
    curves = evidence.curves["surrogate"]
    baseline, knots, j = np.array(curves["baseline"]), curves["knots"], curves["level"]
    i = np.arange(1, len(baseline) + 1)
    figure = new_figure(2.4)
    ax = figure.subplots()
    ax.plot(i, baseline, color=BLUE, label=f"Baseline $B^{j}$")
    ax.plot(i, curves["lines"], "--", color=VERMILION, lw=0.9, label="Its surrogate")
    ax.plot(i[knots], baseline[knots], "o", color=BLACK, ms=2.5, label="Extremum")
    ax.set(xlabel="Sample $i$", ylabel="Value", xlim=(0, len(i) / 2))
    figure.legend(loc="outside lower center", ncols=3)
    return figure


@entry("3.1", part="synthetic")
def fig05(evidence: Evidence) -> Figure:
    """Two ways in which white noise loses extrema.

    Cases found in a decomposition of white noise; each panel has its own scale. (a, b) In a
    saddle-node event, a maximum and the minimum next to it cancel. (c, d) In a pitchfork event, an
    extremum turns into its opposite, and both its neighbours go.
    """
    figure = new_figure(4.2)
    axes = figure.subplots(2, 2, sharex="row")
    for row, event in zip(axes, evidence.curves["white_noise"]["events"], strict=False):
        i, knots, survives = (np.array(event[key]) for key in ("i", "knots", "survives"))
        kind = "Saddle-node" if event["length"] == 1 else "Pitchfork"
        for after, (ax, values) in enumerate(zip(row, np.array(event["baselines"]), strict=True)):
            kept, lost = (knots[survives], knots[~survives]) if after else (knots, knots[:0])
            ax.plot(i, values, color=BLUE, gid="Baseline")
            ax.plot(i[kept], values[kept], "o", color=BLACK, ms=5, label="Extremum")
            style = {"color": ORANGE, "mec": BLACK, "mew": 0.5, "ms": 6}
            ax.plot(i[lost], values[lost], "s", label="No longer an extremum", **style)
            when = "after" if after else "before"
            ax.set(title=f"{kind}, {when}: $B^{event['level'] + after}$", xlabel="Sample $i$")
            ax.set_ylabel("Value")
            ax.margins(y=0.1)
            ax.xaxis.set_major_locator(MaxNLocator(4, integer=True))
    figure.legend(*axes[0, 1].get_legend_handles_labels(), loc="outside lower center", ncols=2)
    letter(axes.flat)
    return figure


@entry("3.1", part="synthetic")
def fig06(evidence: Evidence) -> Figure:
    """Where the extrema of white noise lie.

    (a) The extrema of the first six levels, for 512 samples of white noise: each row is a selection
    from the row above. (b), which we add, has the distribution of their gaps in the long series,
    beside the exponential one that the paper's model assumes.
    """
    figure = new_figure(5)
    sets, gaps = axes = figure.subplots(2, 1)
    knots = evidence.curves["white_noise"]["sets"]
    for j, places in enumerate(knots):
        sets.plot(np.add(places, 1), [j] * len(places), "|k", ms=13, mew=0.6, gid=f"S^{j}")
    sets.set_yticks(range(len(knots)), [f"$S^{j}$" for j in range(len(knots))])
    sets.set(title="The sets of extrema", xlabel="Sample $i$")
    sets.margins(x=0.01, y=0.1)
    sets.invert_yaxis()

    curves = evidence.curves["gaps"]
    edges = np.array(curves["edges"])
    middles = (edges[1:] + edges[:-1]) / 2
    for j, density in enumerate(curves["density"][1:], 1):
        gaps.plot(middles, density, marker=MARKERS[j - 1], ms=3, lw=0.8, label=f"$j$ = {j}")
    gaps.plot(middles, curves["exponential"], "--", color=BLACK, label="Exponential (the model)")
    gaps.set(title="The gaps between them", xlabel="Gap / mean gap", ylabel="Density")
    gaps.set(xlim=(0, edges[-1]), ylim=(0, None))
    gaps.legend(ncols=2)
    letter(axes)
    return figure


@entry("3.1", part="synthetic")
def fig07(evidence: Evidence) -> Figure:
    """How the heights of white noise's extrema correlate.

    The autocorrelation along the sequence of extrema, averaged over {white_noise[runs]} series of
    2¹⁶ samples. (a) It changes sign at every lag, as maxima and minima take turns. (b) Independent
    heights would make its size constant from lag 1 on, at the dashed value.
    """
    figure = new_figure(3)
    signed, size = axes = figure.subplots(1, 2)
    for j, curve in enumerate(np.array(evidence.curves["correlation"], dtype=float)[1:], 1):
        style = {"color": CYCLE[j - 1], "lw": 0.8, "marker": MARKERS[j - 1], "ms": 2}
        signed.plot(curve, gid=f"j = {j}", **style)
        size.plot(np.abs(curve), label=f"$j$ = {j}", **style)
    plateau = evidence.values["model.plateau"].ours
    size.axhline(plateau, ls="--", color=BLACK, label=f"Model, {plateau:.2f}")
    signed.axhline(0, color=GREY, lw=0.5, zorder=0)
    signed.set(title="Autocorrelation of the extrema", ylabel="$R(l)$ / $R(0)$", xlabel="Lag $l$")
    size.set(title="Its size", ylabel="$|R(l)|$ / $R(0)$", xlabel="Lag $l$", ylim=(0, 1.05))
    size.legend(ncols=2)
    letter(axes)
    return figure
