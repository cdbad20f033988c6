"""How often slight noise changes a rule's level, and how good that level is.

    python benchmarks/consensus.py [ARCHIVE]

The series are the held-out shapes of benchmarks/accuracy, and the annual and monthly values of the
stations in ARCHIVE. The exit status is 1 if a goal is missed.
"""

from __future__ import annotations

import sys
from contextlib import suppress
from itertools import islice
from pathlib import Path

import numpy as np
from accuracy.family import LENGTHS, cases

import tendency
from tendency.method.batch import fit_many
from tendency.readers import stations
from tendency.records.cleaning import clean
from tendency.records.options import Cleaning, ReadOptions

NOISE = 0.05  # of the series' own noise
CHANGED = 0.12  # the goal
RULES = ("paper", "consensus")
EVERY = 5  # one station in so many


def made_up(rng: np.random.Generator) -> dict[int, np.ndarray]:
    """By length: for each series and rule, whether the level changed, and the error ÷ the best."""
    scores, every = {}, list(cases("held-out", 4))
    for n in LENGTHS:
        y, trends = np.array([(case.y, case.trend) for case in every if case.n == n]).swapaxes(0, 1)
        errors = [
            np.sqrt(((tendency.decompose(one).baselines - trend) ** 2).mean(axis=1))
            for one, trend in zip(y, trends, strict=True)
        ]
        nudged, found = y + NOISE * rng.standard_normal(y.shape), []
        for rule in RULES:
            levels = fit_many(y, rule=rule).level
            excess = [e[level] / e.min() for e, level in zip(errors, levels, strict=True)]
            found.append([levels != fit_many(nudged, rule=rule).level, excess])
        scores[n] = np.array(found)
    return scores


def real(archive: Path, cadence: str, rng: np.random.Generator) -> np.ndarray:
    """For each station and rule, whether the level changed. Its noise is its SD about a line."""
    changed = []
    for entry in islice(stations(archive, ReadOptions()), 0, None, EVERY):
        with suppress(tendency.InputError):
            record = clean(entry.read(), Cleaning(cadence=cadence))
            y, t = record.values, record.steps
            if len(y) >= 30:
                size = (y - np.polyval(np.polyfit(t, y, 1), t)).std()
                pair = [y, y + NOISE * size * rng.standard_normal(len(y))]
                changed.append([np.ptp(fit_many(pair, t, rule=rule).level) > 0 for rule in RULES])
    return np.array(changed).T


def main(archive: Path | None) -> bool:
    print("| Series | Number | Changed, paper | Consensus | Error ÷ best, paper | Consensus |")
    print("| --- " + "| --: " * 5 + "|")

    def row(label: str, changed: np.ndarray, excess: np.ndarray | None = None) -> bool:
        errors = None if excess is None else np.exp(np.log(excess).mean(axis=1))
        cells = [f"{share:.1%}" for share in changed.mean(axis=1)]
        cells += ["", ""] if errors is None else [f"{error:.2f}" for error in errors]
        print(f"| {label} | {changed.shape[1]:,} | {' | '.join(cells)} |", flush=True)
        return changed[1].mean() <= CHANGED and (errors is None or errors[1] <= errors[0])

    rng = np.random.default_rng(0)
    scores = made_up(rng)
    for n, found in scores.items():
        row(f"Made up, {n:,} values", found[:, 0], found[:, 1])
    found = np.concatenate(list(scores.values()), axis=2)
    met = row("Made up, all", found[:, 0], found[:, 1])
    for cadence in ("annual", "monthly") if archive else ():
        met &= row(f"Stations, {cadence}", real(archive, cadence, rng))
    return met


if __name__ == "__main__":
    sys.exit(0 if main(Path(sys.argv[1]) if sys.argv[1:] else None) else "A goal was missed.")
