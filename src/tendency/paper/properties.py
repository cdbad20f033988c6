"""Section 2's formulas and ten properties, and section 3.1's form of one step.

Each formula is evaluated as printed, and where it is misprinted also as corrected. Its value is the
largest difference from what the kernel computed, on unit white noise at uneven times.
"""

from __future__ import annotations

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from tendency.method.itd import decompose
from tendency.paper.evidence import Evidence, Value, generator, jackknife, max_abs, mean_of, rms
from tendency.paper.signals import Floats, multiscale
from tendency.pipeline.settings import PaperSettings

LENGTH = 200


class Step(NamedTuple):
    """One step from B^j (`old`) to B^{j+1} (`new`), with the knots of each."""

    t: Floats
    old: Floats
    new: Floats
    knots: Any
    new_knots: Any


def run(settings: PaperSettings) -> Evidence:
    rng = generator(settings, "properties")
    draws = 10 if settings.quick else 100
    ys = rng.standard_normal((draws, LENGTH))
    t = np.cumsum(rng.uniform(0.5, 1.5, LENGTH))
    steps = [
        Step(t, *baselines, *knots)
        for parts in (decompose(y, t) for y in ys)
        for baselines, knots in zip(pairwise(parts.baselines), pairwise(parts.knots), strict=True)
    ]
    residuals = [_residuals(step) for step in steps]
    largest = {name: max_abs(*(one[name] for one in residuals)) for name in residuals[0]}
    values = {
        name: Value(size, corrected=largest.get(f"{name} corrected"))
        for name, size in largest.items()
        if not name.endswith(" corrected")
    }
    return Evidence(values | _ends(steps) | _shape(steps) | _whole(ys, t) | _smoothness())


def asymmetry(tau: Floats) -> Floats:
    """q_k = (2τ_k − τ_{k−1} − τ_{k+1}) / (τ_{k+1} − τ_{k−1}) at the inner knots."""
    return (2 * tau[1:-1] - tau[:-2] - tau[2:]) / (tau[2:] - tau[:-2])


def _residuals(step: Step) -> dict[str, Floats]:
    t, old, new, knots, _ = step
    tau, b, target = t[knots], old[knots], new[knots]
    left, here, right, inner = b[:-2], b[1:-1], b[2:], target[1:-1]
    q, neighbours = asymmetry(tau), (left + right) / 2
    knot = (left + (tau[1:-1] - tau[:-2]) / (tau[2:] - tau[:-2]) * (right - left) + here) / 2
    printed_q = (tau[2:] + tau[:-2] - 2 * tau[1:-1]) / (tau[2:] + tau[:-2])
    diffusion = (left - 2 * here + right) / 4 + q / 4 * (right - left)

    k = np.searchsorted(knots, np.arange(1, len(old))) - 1  # sample i lies in (τ_k, τ_{k+1}]
    s = (old[1:] - b[k]) / (b[k + 1] - b[k])
    # Three samples in one stretch: B^{j+1} must bend there as B^j does, times the stretch's slope.
    slope = (np.diff(target) / np.diff(b))[k[1:]]
    bend = (np.diff(new, 2) - slope * np.diff(old, 2))[k[1:] == k[:-1]]
    return {
        "formula.knot": right - knot,
        "formula.knot corrected": inner - knot,
        "property.1": new[1:] - ((1 - s) * b[k] + s * b[k + 1]),
        "property.1 corrected": new[1:] - ((1 - s) * target[k] + s * target[k + 1]),
        "property.2": inner - (here / 2 + neighbours + printed_q / 2 * (right - left)),
        "property.2 corrected": inner - (here / 2 + neighbours / 2 + q / 4 * (right - left)),
        "property.8": bend,
        "formula.free_left": target[:1] - (b[0] + b[1]) / 2,
        "step.diffusion": inner - here - diffusion,
    }


def _ends(steps: list[Step]) -> dict[str, Value]:
    """The misprints that leave a value undefined, so that they can only be counted."""
    unreachable = [len(step.knots) > len(step.new_knots) for step in steps]
    right = [step.new[-1] - step.old[step.knots[-2:]].mean() for step in steps]
    left = [step.new[0] - step.old[step.knots[:2]].mean() for step in steps]
    unset = max(LENGTH - np.diff(step.knots).sum() for step in steps)
    return {
        "formula.free_right": Value(sum(unreachable) / len(steps), corrected=max_abs(right)),
        "appendix.first_sample": Value(unset, corrected=max_abs(left)),
    }


def _shape(steps: list[Step]) -> dict[str, Value]:
    """The share of the steps in which each statement holds."""
    proper, monotone, located, nested, reduced, shared, norms, correlations = ([] for _ in range(8))
    for t, old, new, knots, new_knots in steps:
        rotation, rises = old - new, np.sign(np.diff(old[knots]))
        proper.append((np.sign(rotation[knots]) == np.append(-rises, rises[-1])).all())
        monotone.append(all(set(_knots(x)) <= set(knots) for x in (new, rotation)))
        located.append(np.array_equal(_knots(rotation), knots))
        nested.append(set(new_knots) <= set(knots))
        following = decompose(old[knots], t[knots])
        reduced.append(following.baselines[1] - new[knots])
        lines = np.interp(t, t[knots], old[knots])
        shared.append(np.array_equal(_knots(lines), knots))
        norms.append(rms(lines) / rms(old))
        correlations.append(np.corrcoef(lines, old)[0, 1])
    spread = f"From {min(norms):.2f} to {max(norms):.2f} over {len(steps)} steps."
    return {
        "itd.proper": mean_of(proper),
        "property.5": mean_of(monotone),
        "property.6": mean_of(norms, spread),
        "property.10": mean_of(located),
        "surrogate.nested": mean_of(nested),
        "surrogate.reduced": Value(max_abs(*reduced)),
        "surrogate.extrema": mean_of(shared),
        "surrogate.close": mean_of(correlations),
    }


def _knots(x: Floats) -> Any:
    """The ends and the turning points of a series without ties, found apart from the kernel."""
    return np.flatnonzero(np.diff(np.sign(np.diff(x)), prepend=0, append=0))


def _whole(ys: Floats, t: Floats) -> dict[str, Value]:
    """Statements about a whole decomposition."""
    parts = [decompose(y, t) for y in ys]
    sums = [p.baselines[-1] + p.rotations.sum(axis=0) - y for p, y in zip(parts, ys, strict=True)]
    last = np.array([len(p.knots[-1]) for p in parts])
    first = np.array([p.baselines[1] for p in parts])
    scaled = [decompose(-3 * y, 7 * t).baselines[1] for y in ys]
    added = [decompose(a + b, t).baselines[1] for a, b in pairwise(ys)]
    clamped = [decompose(y, t, "clamped").baselines[1] for y in ys]
    roughness = [(np.diff([len(_knots(r)) for r in p.rotations]) < 0).all() for p in parts]
    one, two = (np.array([p.rotations[j] / rms(p.rotations[j]) for p in parts]) for j in (0, 1))
    cosines = [np.abs(np.mean(one * other, axis=1)) for other in (two, np.roll(two, 1, axis=0))]
    overlap = jackknife(lambda mean: mean[0] / mean[1], np.transpose(cosines))
    overlap.note = f"The mean |cosine| is {cosines[0].mean():.2f}."
    zigzag = decompose((-1.0) ** np.arange(LENGTH), t)
    return {
        "itd.sum": Value(max_abs(*sums)),
        "itd.last": Value(last.max()),
        "appendix.loop": Value((last >= 2).mean(), corrected=(last > 2).mean()),
        "itd.smoother": mean_of(roughness),
        "itd.not_orthogonal": overlap,
        "itd.not_linear": Value(max_abs(added - first[:-1] - first[1:])),
        "itd.plateau": Value(decompose([0, 1, 1, 1, 0]).knots[0][1] + 1),
        "property.3": Value(max_abs(clamped - first)),
        "property.4": Value(max_abs(scaled + 3 * first)),
        "step.null": Value(max_abs(zigzag.baselines[1])),
    }


def _smoothness() -> dict[str, Value]:
    """Properties 7 and 9, on a smooth signal. A jump that is real survives finer sampling."""
    jumps = []
    for steps in (4_000, 40_000):
        parts = decompose(multiscale(steps)[1])
        at, baseline = parts.knots[0][1:-1], parts.baselines[1]
        slope, bend = np.diff(baseline) * steps, np.diff(baseline, 2) * steps**2
        before, after = bend[at - 2], bend[at]
        jumps.append([rms(slope[at] - slope[at - 1]), rms(after - before)])
    slope_jump, bend_jump = np.divide(jumps[1], jumps[0])
    return {
        "property.7": Value(np.mean(np.isin(at, parts.knots[1]) | (before * after < 0))),
        "property.9.first": Value(slope_jump),
        "property.9.second": Value(bend_jump),
    }
