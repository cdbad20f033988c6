"""Rules that choose the tendency among the baselines B^1 … B^D, D ≥ 1."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from tendency.method.inputs import Floats

# On noise alone, a step leaves nearly half of c. It has collapsed if a step leaves under COLLAPSED
# of it, or if under SPENT is left in all.
COLLAPSED, SPENT = 0.2, 0.02
GENTLE = 2.0  # a fall of log c up to this many times the gentlest still belongs to the plateau
SIGNIFICANCE = 0.05
_DIGITS = 9  # ties are compared to this many decimals, so that rounding does not break them


class Choice(NamedTuple):
    level: int
    candidates: tuple[int, ...]
    reason: str


def paper(baselines: Floats, table: dict[str, Floats]) -> Choice:
    """The paper's criteria: c gives the candidates, and |s| chooses among them.

    c falls while noise is stripped, levels off once the noise is gone, and collapses when the
    rotations start to take the signal. The candidates are the last two levels of that plateau.
    """
    c, s = table["c"].round(_DIGITS).tolist(), np.abs(table["s"]).round(_DIGITS).tolist()
    collapses = (j for j in range(1, len(c)) if not c[j] >= max(COLLAPSED * c[j - 1], SPENT))
    standing = next(collapses, len(c))
    if len(c) == 1:
        return Choice(1, (1,), "Level 1 is the only baseline after the series itself.")
    if standing <= 1:
        after = "is undefined" if np.isnan(c[1]) else f"collapses from 1 to {c[1]:.2f}"
        return Choice(1, (1,), f"Level 1 is the only candidate, because c {after} at level 2.")

    falls = {j + 1: math.log(c[j - 1] / c[j]) for j in range(1, standing)}
    limit = GENTLE * max(min(falls.values()), 0.0)
    candidates = tuple(level for level, fall in falls.items() if fall <= limit)[-2:]
    level = min(candidates, key=lambda j: s[j - 1])
    if len(candidates) == 1:
        reason = (
            f"Level {level} is the only candidate: of the levels where c has not collapsed, it is "
            f"the one reached by the gentlest fall (from {c[level - 2]:.2f} to {c[level - 1]:.2f})."
        )
    else:
        first, second = candidates
        reason = (
            f"c levels off at levels {first} and {second} ({c[first - 1]:.2f} and "
            f"{c[second - 1]:.2f}), and level {level} leaves the more symmetric fluctuation "
            f"(|s| = {s[level - 1]:.3f} against {s[first + second - level - 1]:.3f})."
        )
    return Choice(level, candidates, reason)


def prominence(baselines: Floats, table: dict[str, Floats]) -> Choice:
    """The baseline from which one step most lowers the largest swing between adjacent extrema.

    Our reading of Alves, Restrepo and Ramirez (arXiv:2401.04232). The ends count as extrema, and
    the series itself is no candidate.
    """
    if len(baselines) == 2:
        return Choice(1, (1,), "Level 1 is the only baseline after the series itself.")
    scale = np.ptp(baselines[0])
    swings = np.array([_largest_swing(baseline / scale) for baseline in baselines[1:]])
    level = int((swings[:-1] - swings[1:]).round(_DIGITS).argmax()) + 1
    reason = (
        f"The step after level {level} lowers the largest swing between extrema most, from "
        f"{swings[level - 1]:.0%} to {swings[level]:.0%} of the series' range."
    )
    return Choice(level, (level,), reason)


def _largest_swing(baseline: Floats) -> float:
    steps = np.diff(baseline)
    steps = steps[np.abs(steps) > 1e-10]
    turns = np.flatnonzero(np.diff(np.sign(steps), prepend=0.0))
    return float(np.abs(np.add.reduceat(steps, turns)).max()) if len(steps) else 0.0


def stationarity(baselines: Floats, table: dict[str, Floats]) -> Choice:
    """The last baseline of the run whose rotations are all stationary.

    Our reading of Alves, Restrepo and Ramirez: an augmented Dickey–Fuller test at 5%, with a
    constant and ⌊(N − 1)^⅓⌋ lags, on the samples in their order.
    """
    rotations = -np.diff(baselines, axis=0) / np.ptp(baselines[0])
    level = next((j for j, r in enumerate(rotations) if not _stationary(r)), len(rotations))
    test = f"stationary (augmented Dickey–Fuller test at {SIGNIFICANCE:.0%})"
    if level == 0:
        return Choice(1, (1,), f"Level 1 is taken because no rotation is shown to be {test}.")
    return Choice(level, (level,), f"Level {level} is the last whose rotation is still {test}.")


def _stationary(rotation: Floats) -> bool:
    from statsmodels.tsa.stattools import adfuller

    if len(rotation) < 8 or np.ptp(rotation) < 1e-9:
        return False
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # a perfect fit divides by zero
        test = adfuller(rotation, maxlag=int((len(rotation) - 1) ** (1 / 3)), autolag=None)
    return bool(test[1] < SIGNIFICANCE)


RULES: dict[str, Callable[[Floats, dict[str, Floats]], Choice]] = {
    "paper": paper,
    "prominence": prominence,
    "stationarity": stationarity,
}
