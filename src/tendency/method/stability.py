"""How firmly a series holds its level: a vote among slightly perturbed copies."""

from __future__ import annotations

import math
from collections import Counter

import numpy as np

from tendency.method.diagnostics import diagnose
from tendency.method.inputs import Floats
from tendency.method.itd import decompose_many
from tendency.method.kernel import FLAT
from tendency.method.rules import RULES

NUDGE = 0.25  # the added noise's SD, over the series' scatter from one value to the next


def level_shares(
    y: Floats, t: Floats, boundary: str, rule: str, seed: int, pairs: int
) -> dict[int, float]:
    """The share of copies that choose each level. A pair has one noise added, and taken away."""
    steps = y[1:] - y[:-1]
    if len(y) < 3 or min(steps.max(), -steps.min()) <= FLAT * np.ptp(y):
        return {0: 1.0}  # monotone: there is no fluctuation to perturb
    order = min(6, len(y) - 1)  # high differences keep white noise, and lose any smooth signal
    rough = np.diff(steps, order - 1)
    size = NUDGE * math.sqrt(
        float((rough * rough).sum()) / len(rough) / math.comb(2 * order, order)
    )
    rng = np.random.default_rng([seed, 1])
    votes: Counter[int] = Counter()
    for done in range(0, pairs, 2):  # a few at a time, to keep the memory small
        shifts = size * rng.standard_normal((min(2, pairs - done), len(y)))
        for copy in decompose_many(y + np.concatenate([shifts, -shifts]), t, boundary, workers=1):
            levels = copy.baselines
            votes[RULES[rule](levels, diagnose(levels)).level if len(levels) > 1 else 0] += 1
    return {level: count / (2 * pairs) for level, count in sorted(votes.items())}
