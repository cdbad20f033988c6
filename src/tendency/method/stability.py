"""How firmly a series holds its level: a vote among slightly perturbed copies."""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tendency.method import rules
from tendency.method.inputs import Floats
from tendency.method.itd import end_flags
from tendency.method.rows import CHUNK, Integers, Rows, decompose_rows

NUDGE = 0.25  # the added noise's SD, over the series' scatter from one value to the next
PAIRS = 32  # a pair of copies has one noise added, and taken away
_ORDER = 6  # differences of this order keep white noise, and lose any smooth signal
_STRIDE = 101  # each pair reads the seed's stream of noise from this many values further on


def level_shares(
    y: Floats,
    t: Floats,
    boundary: str = "free",
    rule: str = "paper",
    seed: int = 0,
    pairs: int = PAIRS,
) -> dict[int, float]:
    """The share of copies in which a rule chooses each level. With the defaults, the consensus."""
    rows, ends = Rows.of(y, t), end_flags(boundary, 0.5)
    depths = decompose_rows(rows, ends, 0.5).depths
    return as_shares(vote(rows, depths, ends, 0.5, rule, seed, pairs)[0])


def as_shares(shares: Floats) -> dict[int, float]:
    return {level: share for level, share in enumerate(shares.tolist()) if share > 0}


def vote(
    rows: Rows, depths: Integers, ends: int, alpha: float, rule: str, seed: int, pairs: int = PAIRS
) -> Floats:
    """The share of copies that choose each level 0 … D, by series.

    A copy that chooses a level which the series lacks counts for the nearest that it has.
    """
    series, width = rows.values.shape
    rule = "paper" if rule == "consensus" else rule
    sizes = np.where(depths > 0, NUDGE * scatter(rows), 0.0)[:, None, None]
    noise = sliding_window_view(_noise(seed, width + _STRIDE * (pairs - 1)), width)[::_STRIDE]
    chosen = np.empty((series, pairs, 2), np.int64)
    at_once = max(1, CHUNK // (2 * width))  # pairs
    group = max(1, at_once // pairs)  # series
    for first in range(0, series, group):
        these = slice(first, first + group)
        y, times = rows.values[these, None], rows.times[these if len(rows.times) > 1 else slice(1)]
        for pair in range(0, pairs, at_once):
            shifts = sizes[these] * noise[pair : pair + at_once]
            copies = np.stack([y + shifts, y - shifts], axis=2).reshape(-1, width)
            counts = np.repeat(rows.counts[these], 2 * shifts.shape[1])
            found = rules.apply(rule, decompose_rows(Rows(copies, times, counts), ends, alpha))
            chosen[these, pair : pair + at_once] = found.level.reshape(len(y), -1, 2)
    level = np.minimum(np.maximum(chosen.reshape(series, -1), 1), depths[:, None])
    return (level[:, :, None] == np.arange(depths.max() + 1)).mean(axis=1)  # type: ignore[no-any-return]


def scatter(rows: Rows) -> Floats:
    """Each series' SD of white noise, from its highest differences up to the sixth."""
    ranges = np.maximum(rows.ranges, 1e-300)
    rough, variances = np.diff(rows.values, axis=1) / ranges[:, None], np.zeros(len(ranges))
    for order in range(2, min(_ORDER + 1, rows.values.shape[1])):
        rough, left = np.diff(rough, axis=1), rows.counts - order
        here = np.flatnonzero((left > 0) if order == _ORDER else (left == 1))
        # Added up in order, so that the padding of a row cannot change its rounding.
        sums = np.cumsum(rough[here] ** 2, axis=1)[np.arange(len(here)), left[here] - 1]
        variances[here] = sums / left[here] / math.comb(2 * order, order)
    return np.sqrt(variances) * ranges  # type: ignore[no-any-return]


@lru_cache(maxsize=1)
def _noise(seed: int, size: int) -> Floats:
    """A longer stream starts as a shorter one does, so a row's noise is the same in any batch."""
    return np.random.default_rng([seed, 1]).standard_normal(size)
