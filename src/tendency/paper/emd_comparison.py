"""Sections 5 and 7: the criteria on EMD's candidates, and the tendency beside the EMD trend."""

from __future__ import annotations

from typing import Any

import numpy as np

from tendency.method.selection import fit, select
from tendency.method.trends import emd_baselines, emd_tests, emd_trend
from tendency.paper.evidence import (
    Evidence,
    correlation,
    generator,
    jackknife,
    mean_of,
    padded,
    rms,
)
from tendency.pipeline.settings import PaperSettings

LENGTH, NOISE = 512, 0.5  # the noise's SD, for trends of SD 1
KINDS = ("smooth", "step", "intermittent")


def run(settings: PaperSettings) -> Evidence:
    rng, draws = generator(settings, "emd"), 5 if settings.quick else 50
    cases = {kind: [_case(kind, rng) for _ in range(draws)] for kind in KINDS}
    smooth = cases["smooth"]
    gaps = {kind: [rms(c["tendency"] - c["emd"]) for c in cases[kind]] for kind in KINDS}
    rows = [
        {"trend": kind, "tendency_from_emd": np.mean(gaps[kind])}
        | {
            f"{name}_error": np.mean([rms(c[name] - c["trend"]) for c in cases[kind]])
            for name in ("tendency", "emd")
        }
        for kind in KINDS
    ]

    stacks = [case["stack"] for case in smooth]
    chosen = [select(stack, rule="paper") for stack in stacks]
    signs = (np.signbit(np.diff(stack[:5], axis=0)) for stack in stacks)
    crossings = np.array([padded(np.diff(sign).sum(axis=1), 4) for sign in signs])
    slopes = [[rms(np.diff(case[name])) for name in ("tendency", "emd")] for case in smooth]
    values = {
        "emd.select": mean_of(
            [
                correlation(one.values, case["trend"])
                for one, case in zip(chosen, smooth, strict=True)
            ]
        ),
        "emd.crossings": mean_of((crossings[:, -1] / crossings[:, 0]) ** (1 / 3)),
        "emd.agree": mean_of([correlation(case["tendency"], case["emd"]) for case in smooth]),
        "emd.h1": jackknife(lambda mean: mean[0] / mean[1], np.array(slopes)),
    }
    for kind in KINDS[1:]:
        both = np.transpose([gaps[kind], gaps["smooth"]])
        values[f"emd.{kind}"] = jackknife(lambda mean: mean[0] / mean[1], both)
    smooth[0]["selected"] = chosen[0].values
    examples = {kind: cases[kind][0] | {"stack": None} for kind in KINDS}
    return Evidence(values, {"emd_comparison": rows}, {"emd": examples, "emd_draws": draws})


def _case(kind: str, rng: np.random.Generator) -> dict[str, Any]:
    t = np.linspace(0, 1, LENGTH)
    if kind == "smooth":
        trend = np.sin(2 * np.pi * (t + rng.uniform()))
    elif kind == "step":
        trend = 1.0 * (t > rng.uniform(0.3, 0.7))
    else:  # eight jumps at random times, each to a new random height
        trend = rng.standard_normal(9)[np.searchsorted(np.sort(rng.uniform(size=8)), t)]
    trend = (trend - trend.mean()) / trend.std()
    y = trend + NOISE * rng.standard_normal(LENGTH)
    stack = emd_baselines(y)
    return {"y": y, "trend": trend, "stack": stack} | {
        "tendency": fit(y, rule="paper").values,
        "emd": emd_trend(stack, np.logical_and(*emd_tests(stack))),
    }
