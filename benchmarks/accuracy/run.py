"""Print the made-up series' tables of docs/accuracy.md, and exit with 1 if a target is missed."""

from __future__ import annotations

import argparse
import os
import sys
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from multiprocessing import get_context

import family
import measure
import numpy as np
import pandas as pd
from peers import PEERS
from rich.console import Console
from rich.progress import track
from tables import show, verdict

from tendency.method.itd import cores
from tendency.method.rules import RULES

RULE_NAMES = [f"{rule} rule" for rule in RULES]
GROUPS = ("kind", "noise", "n", "strength")
MEMORIES = (0, 0.5, 0.8, 0.9, 0.95)
LENGTHS = (60, 130, 500)


def mean(errors: pd.Series) -> float:
    """The geometric mean."""
    return float(np.exp(np.log(errors).mean()))


def groups(scores: pd.DataFrame) -> Iterable[tuple[str, pd.DataFrame]]:
    yield "all", scores
    for column in GROUPS:
        for value, part in scores.groupby(column, sort=False):
            yield f"{column}: {value}", part


def errors(scores: pd.DataFrame) -> dict[str, bool]:
    scores["best peer for each series"] = scores[list(PEERS)].min(axis=1)
    ranked = sorted(PEERS, key=lambda name: mean(scores[name]))
    rows = {}
    for name in ("ensemble", *ranked, "best peer for each series", *RULE_NAMES, "best baseline"):
        ratio = scores["ensemble"] / scores[name]
        rows[name] = {
            "RMS error": f"{mean(scores[name]):.3f}",
            "ensemble ÷ this": f"{mean(ratio):.2f}",
            "ensemble wins": f"{(ratio < 1).mean():.0%}" if name != "ensemble" else "",
        }
    show(f"Error on {len(scores):,} series", "Method", rows)

    rivals = {
        "÷ REML spline": "smoothing spline, REML with AR(1) noise",
        "÷ GCV spline": "smoothing spline, GCV",
        "÷ LOESS 0.2": "LOESS, span 0.2",
        "÷ line": "straight line",
        "÷ best for each series": "best peer for each series",
    }
    rows = {
        label: {head: f"{mean(part['ensemble'] / part[name]):.2f}" for head, name in rivals.items()}
        for label, part in groups(scores)
    }
    show("The ensemble's error over a peer's", "Series", rows)
    ratio = scores["ensemble"] / scores[ranked[0]]
    margin = 2 * mean(ratio) * np.log(ratio).sem()
    target = f"error over the best peer's is at most 0.95: {mean(ratio):.3f} ± {margin:.3f}"
    return {target: mean(ratio) <= 0.95}


def band(scores: pd.DataFrame) -> dict[str, bool]:
    shares = ("covered", "covered, ends", "covered, last value", "covered, change")
    rows = {
        label: {name: f"{part[name].mean():.0%}" for name in shares}
        | {name: f"{mean(part[name]):.2f}" for name in ("width", "width, ends")}
        for label, part in groups(scores)
    }
    show("The 90% band", "Series", rows)
    covered = scores["covered"].mean()
    return {f"the band covers 85% to 95%: {covered:.1%}": 0.85 <= covered <= 0.95}


def rules(scores: pd.DataFrame) -> dict[str, bool]:
    label = "straight to stepped, N ≥ 130, white or red"
    usual = scores.query(
        "kind not in ['none', 'short events'] and n >= 100 and noise != 'heavy-tailed'"
    )
    parts = {label: usual, **{k: v for k, v in groups(scores) if not k.startswith("strength")}}
    rows = {
        label: {name: f"{mean(part[name] / part['best baseline']):.2f}" for name in RULE_NAMES}
        for label, part in parts.items()
    }
    show("A rule's error over the best baseline's", "Series", rows)
    ratio = mean(usual["paper rule"] / usual["best baseline"])
    return {f"the paper's rule over the best baseline is at most 1.25: {ratio:.3f}": ratio <= 1.25}


def harder(scores: pd.DataFrame) -> None:
    rows = {
        str(name): {
            "÷ LOESS 0.2": f"{mean(part['ensemble'] / part['LOESS']):.2f}",
            **{
                key: f"{part[key].mean():.0%}"
                for key in ("covered", "covered, ends", "false alarm")
            },
        }
        for name, part in scores.groupby("noise", sort=False)
    }
    show(f"Harder records, {len(scores) // len(rows)} of each", "Noise", rows)


def significance(scores: pd.DataFrame) -> dict[str, bool]:
    shares = scores.groupby(["rise", "n", "memory"]).mean()
    rows: dict[str, dict[str, str]] = {}
    for (rise, n, memory), share in shares.iterrows():
        row = rows.setdefault(f"{f'rise of {rise} SD' if rise else 'no trend'}, N = {n}", {})
        row[f"φ = {memory:g}"] = f"{share['ensemble']:.0%} ({share['t-test']:.0%})"
    show("Changes called significant (in brackets, by a t-test of the slope)", "Series", rows)
    worst = shares.loc[0, "ensemble"].max()
    return {f"false alarms are at most 15% for every noise: {worst:.1%} at worst": worst <= 0.15}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--family", choices=("held-out", "development"), default="held-out")
    parser.add_argument("--draws", type=int, default=3, help="of noise for each case")
    parser.add_argument("--jobs", type=int, default=cores())
    options = parser.parse_args()
    if min(options.draws, options.jobs) < 1:
        parser.error("--draws and --jobs must be 1 or more")
    cases = list(family.cases(options.family, options.draws))
    some = [c for c in cases if c.draw == 0 and c.noise == "white" and c.n in (130, 500)]
    lines = [
        *product(LENGTHS, MEMORIES, [0], range(100 * options.draws)),
        *product(LENGTHS, MEMORIES, [2], range(30 * options.draws)),
    ]

    os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"  # for the workers
    with ProcessPoolExecutor(options.jobs, get_context("spawn")) as pool:

        def score(function: Callable[..., measure.Row], tasks: list[tuple]) -> pd.DataFrame:
            rows = pool.map(function, *zip(*tasks, strict=True), chunksize=8)
            bar = track(rows, function.__name__, len(tasks), console=Console(stderr=True))
            return pd.DataFrame(list(bar))

        scores = score(measure.known_trend, [(case,) for case in cases])
        targets = errors(scores) | band(scores) | rules(scores)
        targets |= significance(score(measure.significance, lines))
        harder(score(measure.harder, list(product(family.HARDER, some))))

    return verdict(targets)


if __name__ == "__main__":
    sys.exit(main())
