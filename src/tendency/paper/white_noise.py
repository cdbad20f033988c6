"""Sections 2.1 and 3.1: white noise of 2¹⁶ points, and its extrema (figures 4 to 7).

Figures 4 and 6 have free ends. Section 3 assumes periodic ones.
"""

from __future__ import annotations

from itertools import pairwise
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tendency.method.itd import Decomposition, decompose
from tendency.paper import fates
from tendency.paper.evidence import Evidence, Value, generator, jackknife, mean_of, padded
from tendency.paper.fates import SHOWN, STEADY
from tendency.paper.properties import asymmetry
from tendency.paper.signals import Floats
from tendency.pipeline.settings import PaperSettings

LENGTH, PAPER_RUNS, LAGS = 2**16, 100, 32
MORE_RUNS = 6  # times as many for `fate.even`, which lies too near its bound for the paper's number
LEVELS = 16
SCALING = 8  # the last level with some tens of extrema
GAP_EDGES = np.linspace(0, 4, 21)


def run(settings: PaperSettings) -> Evidence:
    rng = generator(settings, "white noise")
    runs: list[dict[str, Any]] = []
    for _ in range(10 if settings.quick else PAPER_RUNS):
        y = rng.normal(0, 2, LENGTH)
        periodic = decompose(y, boundary="periodic")
        levels = [_level(periodic, j) for j in range(SHOWN + 1)]
        runs.append(
            {name: np.array([level[name] for level in levels]) for name in levels[0]}
            | {"scaling": _scaling(decompose(y))}
        )
    parts = {name: np.array([one[name] for one in runs], dtype=float) for name in runs[0]}
    small = decompose(rng.standard_normal(512))
    examples = {"runs": len(runs), "sets": small.knots[:SHOWN], "events": fates.examples(periodic)}
    return (
        Evidence(curves={"white_noise": examples, "surrogate": _surrogate(small)})
        | _scaling_evidence(parts["scaling"])
        | fates.evidence(parts["counts"], fates.first_step(rng.standard_normal(4 * LENGTH)))
        | fates.evenness(rng.standard_normal(LENGTH) for _ in range(MORE_RUNS * len(runs)))
        | _gap_evidence(parts["gaps"], parts["gap_shares"])
        | _correlation_evidence(parts["correlation"], parts["heights"])
    )


def _scaling(parts: Decomposition) -> Floats:
    """For each level: whether it exists, NE, DE, and the norms of B^j and R^j over that of Y."""
    count = np.array([len(knots) for knots in parts.knots])
    # Not `@`, whose sums depend on the number of cores.
    norms = np.sqrt(np.einsum("jt,jt->j", parts.baselines, parts.baselines))
    rotations = np.sqrt([0] + [np.sum((old - new) ** 2) for old, new in pairwise(parts.baselines)])
    rows = (count > 0, count / LENGTH, (LENGTH - 1) / (count - 1), norms, rotations)
    return np.array([padded(row, LEVELS, 0) for row in rows])


def _level(parts: Decomposition, j: int) -> dict[str, Any]:
    knots = parts.knots[j]
    b = parts.baselines[j][knots]
    is_maximum = b > np.roll(b, 1)
    gaps, q = np.diff(knots), asymmetry(knots.astype(float))
    ring = sliding_window_view(np.append(b, b[: LAGS - 1]), len(b))
    correlation = np.einsum("lt,t->l", ring, b)
    maxima, minima = b[is_maximum], b[~is_maximum]
    # Gaps are whole numbers, and bins that hold unequally many of them would look jagged.
    # So each gap is spread evenly over the unit interval around it.
    below = np.append(0, np.cumsum(np.bincount(gaps))) / len(gaps)
    shares = np.diff(np.interp(GAP_EDGES * gaps.mean(), np.arange(len(below)) - 0.5, below))
    return {
        "counts": fates.count(parts, j),
        "gaps": [gaps.std() / np.sqrt(gaps.mean() * (gaps.mean() - 1)), np.mean(q * q)],
        "gap_shares": shares,
        "correlation": padded(correlation / correlation[0], LAGS),
        "heights": [maxima.mean(), minima.mean(), np.sqrt((maxima.var() + minima.var()) / 2)],
    }


def _scaling_evidence(parts: Floats) -> Evidence:
    def factor(row: int) -> Value:
        return jackknife(
            lambda mean: (mean[row, SCALING] / mean[row, 0]) ** (1 / SCALING), parts, 1
        )

    # The draw that stands for the paper's is fixed, so that the verdict does not follow the seed.
    fixed = decompose(generator(PaperSettings(), "white noise").normal(0, 2, LENGTH))
    depths = parts[:, 0].sum(axis=1).astype(int)
    counts = parts[:, 1]
    last = [
        count[depth - 1] / count[depth - 2] for count, depth in zip(counts, depths, strict=True)
    ]
    mean = parts.mean(axis=0)
    mean = mean[:, mean[0] > 0]
    ne, de, norm, rotation = mean[1:] / mean[0]
    values = {
        "white.baselines": Value(len(fixed.baselines), others=depths.tolist()),
        "white.log": mean_of(depths / np.log2(LENGTH)),
        "white.extrema": factor(1),
        "white.spacing": factor(2),
        "white.norm": factor(3),
        "white.deteriorates": mean_of(np.array(last) / factor(1).ours),
    }
    steps = ", ".join(f"{step:.2f}" for step in norm[1 : SCALING + 1] / norm[:SCALING])
    values["white.norm"].note = f"The single steps give {steps}."
    rows = [
        {"j": j, "runs": round(mean[0, j] * len(parts)), "ne": ne[j], "de": de[j]}
        | {
            "baseline_norm": norm[j] / norm[0],
            "rotation_norm": rotation[j] / norm[0] if j else None,
        }
        for j in range(len(ne))
    ]
    return Evidence(values, {"white_noise": rows})


def _gap_evidence(gaps: Floats, shares: Floats) -> Evidence:
    values = {
        "gaps.geometric": mean_of(gaps[:, STEADY, 0].mean(axis=1)),
        "gaps.q": mean_of(3 * gaps[:, STEADY, 1].mean(axis=1)),
    }
    widths = np.diff(GAP_EDGES)
    curves = {
        "edges": GAP_EDGES,
        "density": shares.mean(axis=0) / widths,
        "exponential": -np.diff(np.exp(-GAP_EDGES)) / widths,
    }
    return Evidence(values, curves={"gaps": curves})


def _correlation_evidence(correlation: Floats, heights: Floats) -> Evidence:
    def plateau(mean: Floats, levels: slice = STEADY) -> float:
        return float(np.abs(mean[levels, 3:]).mean())

    def lag(at: int) -> Value:
        return jackknife(lambda mean: np.abs(mean[STEADY, at]).mean() / plateau(mean), correlation)

    def collapse(mean: Floats) -> float:
        return plateau(mean, slice(SHOWN, None)) / plateau(mean, slice(3, 4))

    mean = correlation.mean(axis=0)
    alternates = np.sign(mean[1:]) == (-1) ** np.arange(LAGS)
    # The model's μ and α are in units of the SD of the maxima one level up.
    mu, alpha = (heights[:, 1:, k] / heights[:, :-1, 2] for k in (0, 2))
    values = {
        "correlation.alternates": Value(alternates.mean()),
        "correlation.collapse": jackknife(collapse, correlation),
        "correlation.lag1": lag(1),
        "correlation.lag2": lag(2),
        "correlation.plateau": jackknife(plateau, correlation, PAPER_RUNS),
        "correlation.mirror": jackknife(lambda m: -np.mean(m[STEADY, 1] / m[STEADY, 0]), heights),
    }
    levels = ", ".join(f"{plateau(mean, slice(j, j + 1)):.2f}" for j in range(1, SHOWN + 1))
    values["correlation.plateau"].note = f"Levels 1 to {SHOWN} give {levels}."
    measured = {"mu": mu[:, 2:].mean(), "alpha": alpha[:, 2:].mean()}
    return Evidence(values, curves={"correlation": mean, "heights": measured})


def _surrogate(parts: Decomposition, j: int = 2) -> dict[str, Any]:
    """B^j, and the straight lines through its extrema."""
    baseline, knots = parts.baselines[j], parts.knots[j]
    lines = np.interp(np.arange(len(baseline)), knots, baseline[knots])
    return {"level": j, "baseline": baseline, "knots": knots, "lines": lines}
