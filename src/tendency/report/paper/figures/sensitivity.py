"""Figure 8, and our figures on what else moves the tendency: growth, the draw, the sampling."""

from __future__ import annotations

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from tendency.paper.evidence import Evidence
from tendency.report.paper.catalog import entry
from tendency.report.paper.figures.random_signals import column
from tendency.report.style import BLACK, BLUE, GREY, SKY, VERMILION, letter, new_figure


@entry("4", part="synthetic")
def fig08(evidence: Evidence) -> Figure:
    """Free and clamped ends, on a rising wave.

    An exponential with a wave of amplitude a on it. (a) A large wave has extrema almost to the end.
    (b) A small one is overtaken by the rise, and a free end then pulls the tendency down.
    """
    figure = new_figure(3)
    axes = figure.subplots(1, 2, sharey=True)
    for ax, case in zip(axes, evidence.curves["end_effects"], strict=True):
        t = case["t"]
        ax.plot(t, case["y"], color=GREY, lw=0.7, label="Signal")
        ax.plot(t, case["free"], color=BLUE, lw=2, label="Tendency, both ends free")
        ax.plot(t, case["free-clamped"], "--", color=VERMILION, lw=1.4, label="Right end clamped")
        ax.set(title=f"$a$ = {case['a']}", xlabel="Time $t$")
    axes[0].set_ylabel(r"$0.5\,e^t + a\,\cos\,10t$")
    axes[0].legend(loc="upper left")
    letter(axes)
    return figure


@entry("4", part="synthetic")
def end_growth(evidence: Evidence) -> Figure:
    """The tendency's end as a record grows.

    For each length from half the record on, the last value of the tendency found from the data so
    far. The dashed curve is what the whole record later says about the same time. An end value is
    provisional, and no forecast.
    """
    figure = new_figure(3)
    axes = figure.subplots(1, 2)
    titles = ("The signal of figure 8a", "Fractional Brownian motion")
    for ax, case, title in zip(axes, evidence.curves["growth"], titles, strict=True):
        t = case["t"]
        ax.plot(
            t, case["free-clamped"], color=VERMILION, lw=0.7, label="End value, right end clamped"
        )
        ax.plot(t, case["free"], color=BLUE, label="End value, free ends")
        ax.plot(t, case["final"], "--", color=BLACK, lw=1.4, label="The whole record's tendency")
        ax.set(title=title, xlabel="Time at which the record ends", ylabel="Tendency")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    letter(axes)
    return figure


@entry("6.1", part="synthetic")
def fbm_levels(evidence: Evidence) -> Figure:
    """The level over many fractional Brownian motions.

    In {fbm_draws:,} further draws: the level that the paper's rule chooses, the one that c reaches
    by its largest fall, and the last one. The paper's draw had its tendency at level 5.
    """
    rows = evidence.tables["fbm_levels"]
    figure = new_figure(2.4)
    ax = figure.subplots()
    bars = (
        ("chosen", "Chosen by the paper's rule, $j^*$", BLUE),
        ("largest_fall_of_c", "Where $c$ jumps down", SKY),
        ("last", "The last level, $D$", GREY),
    )
    for k, (name, label, colour) in enumerate(bars):
        ax.bar(
            column(rows, "level") + 0.27 * (k - 1),
            column(rows, name),
            0.25,
            color=colour,
            label=label,
        )
    ax.set(xlabel="Level $j$", ylabel="Share of the draws", xticks=column(rows, "level"))
    ax.yaxis.set_major_formatter(PercentFormatter(1, 0))
    ax.legend()
    return figure


@entry("6.1", part="synthetic")
def multiscale_sampling(evidence: Evidence) -> Figure:
    """The multiscale signal at other sampling rates.

    Each point is one rate, and its height is the tendency's distance from the slow part. The paper
    notes a sensitivity to the rate without showing it.
    """
    rows = evidence.tables["multiscale_sampling"]
    figure = new_figure(2.8)
    ax = figure.subplots()
    for level, marker in zip(sorted({row["level"] for row in rows}), "osD^v", strict=False):
        same = [row for row in rows if row["level"] == level]
        steps, errors = column(same, "steps"), column(same, "rms_error")
        ax.semilogy(steps, errors, marker, ms=2.5, mew=0, label=f"Level {level} chosen")
    ax.axvline(evidence.curves["multiscale_steps"], color=GREY, ls="--", label="The paper's rate")
    ax.set(xlabel="Samples per unit of time", ylabel="RMS error of the tendency")
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    ax.set_yticks([0.1, 0.2, 0.5, 1], ["0.1", "0.2", "0.5", "1"])
    ax.legend(loc="center right", markerscale=2)
    return figure
