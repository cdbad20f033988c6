"""Figures 1 to 4: the decomposition of random signals."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from tendency.paper.evidence import Evidence, Rows
from tendency.report.paper.catalog import entry
from tendency.report.style import BLACK, BLUE, CYCLE, GREEN, GREY, VERMILION, letter, new_figure

RARE = 0.01  # levels that a smaller share of the draws reach are left out
MARKERS = "osD^vP"


def column(rows: Rows, name: str) -> Any:
    return np.array([row[name] for row in rows], dtype=float)


@entry("2.1", part="synthetic")
def fig01(evidence: Evidence) -> Figure:
    """An all-extrema signal, level by level.

    (a) 128 samples with variance 4, and (b–d) the first three baselines. (a′–d′) The rotation that
    the next step takes from each. Every row has its own scale.
    """
    curves = evidence.curves["all_extrema"]
    figure = new_figure(5)
    axes = figure.subplots(4, 2, sharex=True, sharey="row")
    rows = zip("abcd", axes, curves["baselines"], curves["rotations"], strict=False)
    for j, (mark, (left, right), baseline, rotation) in enumerate(rows):
        i = np.arange(1, len(baseline) + 1)
        left.plot(i, baseline, color=BLUE, lw=0.9, gid=f"B^{j}")
        right.plot(i, rotation, color=VERMILION, lw=0.9, gid=f"R^{j + 1}")
        left.set_title(f"({mark}) " + (f"Baseline $B^{j}$" if j else "Signal $Z = B^0$"))
        right.set_title(f"({mark}′) Rotation $R^{j + 1} = B^{j} - B^{j + 1}$")
        left.set_ylabel("Value")
    for ax in axes.flat:
        ax.axhline(0, color=GREY, lw=0.5, zorder=0)
    for ax in axes[-1]:
        ax.set_xlabel("Sample $i$")
    return figure


@entry("2.1", part="synthetic")
def fig02(evidence: Evidence) -> Figure:
    """The first step on an all-extrema signal, as a filter.

    (a–c) The energy at each frequency, for 1,024 samples with periodic ends. The spike at the
    highest frequency is the alternation of signs, and all of it goes to the rotation. (d), which we
    add, has the measured gains on their formulas, and the Hodrick–Prescott trend's for λ =
    {spectra[smoothing]:,}.
    """
    curves = evidence.curves["spectra"]
    figure = new_figure(4.6)
    *panels, transfer = axes = figure.subplots(2, 2, sharex=True).ravel()
    nu = np.arange(len(curves["hodrick_prescott"]))
    names, colours = ("Signal $Z$", "Baseline $B^1$", "Rotation $R^1$"), (BLACK, BLUE, VERMILION)
    for ax, energy, name, colour in zip(panels, curves["energy"], names, colours, strict=True):
        ax.semilogy(nu, energy, color=colour, lw=0.6, gid="Energy")
        ax.set(title=name, ylabel=r"Energy / $\|Z\|_2^2$", ylim=(1e-9, 2))
    formulas = ("(1 + cos ω) / 2", "(1 − cos ω) / 2")
    for k, symbol in enumerate("BR"):
        colour, gains = colours[k + 1], curves["gains"][k]
        transfer.plot(nu, curves["formulas"][k], color=colour, label=formulas[k])
        label = f"${symbol}^1$, measured"
        transfer.plot(nu[::32], gains[::32], MARKERS[k], color=colour, ms=3, label=label)
    transfer.plot(nu, curves["hodrick_prescott"], "--", color=GREEN, label="Hodrick–Prescott")
    transfer.set(title="Transfer functions", ylabel="Gain", ylim=(-0.05, 1.65))
    transfer.set_yticks([0, 0.5, 1])
    handles = [transfer.lines[k] for k in (0, 2, 4, 1, 3)]
    transfer.legend(handles=handles, loc="upper center", ncols=2, borderpad=0, labelspacing=0.2)
    for ax in axes[2:]:
        ax.set(xlabel=r"Frequency $\nu$ (cycles per record)", xticks=nu[::128])
    letter(axes)
    return figure


@entry("2.1", part="ensembles")
def fig03(evidence: Evidence) -> Figure:
    """Scaling in ensembles of all-extrema signals.

    Means over {ensemble_draws:,} draws for each length N, of (a) the number of extrema and (b) the
    norm. The curves level off as the draws run out of extrema, since the two ends always count.
    Dotted curves are for uniform noise; in (a) they lie under the others. Levels that under 1% of
    the draws reach are left out.
    """
    least = RARE * evidence.curves["ensemble_draws"]
    rows = [r for r in evidence.tables["ensembles"] if r["variance"] == 4 and r["draws"] >= least]
    figure = new_figure(3)
    axes = figure.subplots(1, 2)
    for ax, name in zip(axes, ("ne", "norm_ratio"), strict=True):
        for n, colour, marker in zip(sorted({r["n"] for r in rows}), CYCLE, MARKERS, strict=False):
            normal, uniform = (
                [r for r in rows if (r["n"], r["noise"]) == (n, noise)]
                for noise in ("normal", "uniform")
            )
            style = {"color": colour, "marker": marker, "label": f"$N$ = {n:,}"}
            ax.plot(column(normal, "j"), np.log2(column(normal, name)), **style)
            look = {"color": colour, "gid": f"N = {n:,}, uniform noise"}
            ax.plot(column(uniform, "j"), np.log2(column(uniform, name)), ":", **look)
        ax.set_xlabel("Level $j$")
        ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes[0].plot([], ":", color=BLACK, label="Uniform noise")
    axes[0].set(title="Number of extrema", ylabel=r"$\log_2$ (mean number / $N$)")
    axes[1].set(title="Norm", ylabel=r"$\log_2$ (mean $\|B^j\|_2$ / mean $\|Z\|_2$)")
    axes[0].legend(loc="lower left")
    letter(axes)
    return figure


@entry("2.1", part="synthetic")
def fig04(evidence: Evidence) -> Figure:
    """Scaling in white noise.

    Means over {white_noise[runs]} series of 2¹⁶ samples, where the paper has one; each level is
    averaged over the series that reach it, and left out if under half do. Dashed lines have the
    mean factor from level 0 to level 8.
    """
    runs = evidence.curves["white_noise"]["runs"]
    rows = [row for row in evidence.tables["white_noise"] if 2 * row["runs"] >= runs]
    figure = new_figure(4.4)
    axes = figure.subplots(2, 2, sharex=True).ravel()
    panels = (
        ("ne", "Number of extrema", r"number / $N$", "white.extrema"),
        ("de", "Distance between extrema", "distance in samples", "white.spacing"),
        ("baseline_norm", "Norm of the baselines", r"$\|B^j\|_2$ / $\|Y\|_2$", "white.norm"),
        ("rotation_norm", "Norm of the rotations", r"$\|R^j\|_2$ / $\|Y\|_2$", None),
    )
    j = column(rows, "j")
    for ax, (name, title, label, claim) in zip(axes, panels, strict=True):
        height = np.log2(column(rows, name))
        ax.plot(j, height, "o-", color=BLUE if claim else VERMILION, gid="Measured")
        if claim:
            factor = evidence.values[claim].ours
            line = height[0] + j * np.log2(factor)
            ax.plot(j, line, "--", color=GREY, zorder=0, label=f"Factor {factor:.2f} a level")
            ax.legend()
        ax.set(title=title, ylabel=rf"$\log_2$ ({label})")
    for ax in axes[2:]:
        ax.set_xlabel("Level $j$")
        ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    letter(axes)
    return figure
