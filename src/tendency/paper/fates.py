"""Section 3.1: which extrema a step loses, keeps or flips, and in what events (figure 5)."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np

from tendency.method.itd import Decomposition, decompose
from tendency.paper.evidence import Evidence, Value, jackknife
from tendency.paper.signals import Floats, all_extrema

SHOWN = 6  # the levels 1 … 6 of figures 6 and 7
STEADY = slice(3, SHOWN + 1)  # of those, the ones after the paper's transient
EVENTS = ("saddle_nodes", "pitchforks", "longer_events")
COUNTS = ("extrema", "lost", "kept", "flipped", "lost_with_next", *EVENTS)


def reversals(old: Floats, new: Floats) -> tuple[Any, Any]:
    """Where each run of neighbouring stretches that change direction starts, and its length.

    `old` and `new` are B^j and B^{j+1} at the knots of B^j, in a ring. One reversed stretch is a
    saddle-node event, and two in a row are a pitchfork. A run loses the extrema at its two ends,
    and flips those inside.
    """
    turned = (np.roll(old, -1) - old) * (np.roll(new, -1) - new) < 0
    steady = np.flatnonzero(~turned)
    lengths = np.diff(steady, append=steady[:1] + len(old)) - 1
    return (steady[lengths > 0] + 1) % len(old), lengths[lengths > 0]


def count(parts: Decomposition, j: int) -> list[int]:
    """COUNTS for the step from level j, with periodic ends."""
    knots = parts.knots[j]
    b, new = parts.baselines[j][knots], parts.baselines[j + 1][knots]
    lost = np.ones(len(knots), bool)
    lost[np.searchsorted(knots, parts.knots[j + 1])] = False
    flipped = ~lost & ((b > np.roll(b, 1)) != (new > np.roll(new, 1)))
    events = np.bincount(np.minimum(reversals(b, new)[1], 3), minlength=4)[1:]
    fates = (lost, ~lost & ~flipped, flipped, lost & np.roll(lost, -1))
    return [len(b), *(int(fate.sum()) for fate in fates), *events]


def first_step(z: Floats) -> dict[str, float]:
    """The shares of the extrema that the first step on the all-extrema signal of z loses, etc."""
    counts = count(decompose(all_extrema(z), boundary="periodic"), 0)
    return {name: n / counts[0] for name, n in zip(COUNTS[1:4], counts[1:4], strict=True)}


def evenness(noises: Iterable[Floats]) -> Evidence:
    """How many extrema flip for each that stays, at the steady levels."""
    levels = range(STEADY.start, STEADY.stop)
    runs = (decompose(y, boundary="periodic") for y in noises)
    parts = np.array([np.sum([count(run, j) for j in levels], axis=0) for run in runs], float)
    flipped, kept = COUNTS.index("flipped"), COUNTS.index("kept")
    return Evidence({"fate.even": jackknife(lambda mean: mean[flipped] / mean[kept], parts)})


def evidence(parts: Floats, first: dict[str, float]) -> Evidence:
    """From COUNTS by run and level, and the shares of `first_step`."""

    def shares(mean: Floats, levels: slice = STEADY) -> dict[str, float]:
        total = mean[levels].sum(axis=0)
        return dict(zip(COUNTS, total / total[0], strict=True))

    def measure(statistic: Any, paper_runs: float = 1) -> Value:
        return jackknife(lambda mean: statistic(shares(mean)), parts, paper_runs)

    def drift(mean: Floats) -> float:
        return shares(mean, slice(SHOWN - 1, None))["lost"] / shares(mean, slice(3, 5))["lost"]

    def survival(mean: Floats) -> float:
        """Of the extrema of B^1, the share left in B^6, over what a geometric lifetime gives."""
        return float(mean[SHOWN, 0] / mean[1, 0] / (1 - shares(mean)["lost"]) ** (SHOWN - 1))

    pooled = shares(parts.mean(axis=0))
    named = measure(lambda s: 2 * s["pitchforks"] / s["lost"], np.inf)
    # The events of one step give γ, which must then predict how many extrema outlive five steps.
    mean = parts.mean(axis=0)
    gamma = 2 * mean[3, -len(EVENTS) :].sum() / mean[3, 0]
    named.corrected = mean[SHOWN, 0] / mean[1, 0] / (1 - gamma) ** (SHOWN - 1)
    named.note = f"Saddle-node events take {2 * pooled['saddle_nodes'] / pooled['lost']:.0%}."
    values = {f"fate.{name}": measure(lambda s, name=name: s[name]) for name in COUNTS[1:4]} | {
        "fate.gamma": named,
        "fate.levels": jackknife(drift, parts),
        "fate.two_kinds": measure(lambda s: 1 - 2 * s["longer_events"] / s["lost"], np.inf),
        "fate.independent": measure(lambda s: s["lost_with_next"] / s["lost"] ** 2, np.inf),
        "fate.lifetime": jackknife(survival, parts),
        "fate.even_count": Value(np.mean(parts[:, :, 0] % 2 == 0)),
    }
    for name, share in first.items():
        values[f"fate.{name}"].note = f"The first step on the all-extrema signal gives {share:.2f}."
    totals = [dict(zip(COUNTS, row, strict=True)) for row in parts.sum(axis=0).astype(int)]
    rows = [
        {"j": j}
        | {name: total[name] for name in ("extrema", *EVENTS)}
        | {name: round(total[name] / total["extrema"], 4) for name in COUNTS[1:4]}
        for j, total in enumerate(totals)
    ]
    later, once = (
        "{lost:.2f}, {flipped:.2f} and {kept:.2f}".format_map(one) for one in (pooled, first)
    )
    words = f"We find {later} there, and {once} in the first step on the all-extrema signal."
    return Evidence(values, {"bifurcations": rows}, findings={"fates": words})


def examples(parts: Decomposition, j: int = 3, margin: int = 2) -> list[dict[str, Any]]:
    """The clearest saddle-node and pitchfork of level j that have no other event in view.

    That is the one whose reversed stretches are tallest, before and after, for the plot's height.
    """
    knots, old, new = parts.knots[j], *parts.baselines[j : j + 2]
    starts, lengths = reversals(old[knots], new[knots])
    room = starts[1:] - (starts + lengths)[:-1]
    alone = np.flatnonzero((room[:-1] > margin) & (room[1:] > margin)) + 1

    def clarity(shown: Any) -> float:
        heights = (np.abs(np.diff(b[shown[margin:-margin]])) / np.ptp(b[shown]) for b in (old, new))
        return float(min(height.min() for height in heights))

    found = []
    for length in (1, 2):
        views = [
            knots[k - margin : k + length + margin + 1]
            for k in starts[alone[lengths[alone] == length]]
        ]
        for shown in sorted(views, key=clarity)[-1:]:
            i = np.arange(shown[0], shown[-1] + 1)
            found.append(
                {"level": j, "length": length, "i": i, "baselines": [old[i], new[i]]}
                | {"knots": shown - i[0], "survives": np.isin(shown, parts.knots[j + 1])}
            )
    return found
