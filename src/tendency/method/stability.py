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
_ORDER = 6  # differences of this order keep white noise, and lose any smooth signal
_STRIDE = 101  # each pair reads the seed's stream of noise from this many values further on


def level_shares(
    y: Floats,
    t: Floats,
    boundary: str = "free",
    rule: str = "paper",
    seed: int = 0,
    pairs: int | None = None,
) -> dict[int, float]:
    """The share of copies in which a rule chooses each level. With the defaults, the consensus."""
    rows, ends = Rows.of(y, t), end_flags(boundary, 0.5)
    depths = decompose_rows(rows, ends, 0.5).depths
    return as_shares(vote(rows, depths, ends, 0.5, rule, seed, pairs)[0])


def as_shares(shares: Floats) -> dict[int, float]:
    return {level: share for level, share in enumerate(shares.tolist()) if share > 0}


def pairs_for(counts: Integers) -> Integers:
    """How many pairs of copies vote: in each, one noise is added and taken away.

    A longer series has more levels and a more divided vote, so it needs more. Past a few thousand
    values their cost sets the limit.
    """
    return np.clip(np.minimum(counts // 4, 2**21 // counts), 32, 160)


def vote(
    rows: Rows,
    depths: Integers,
    ends: int,
    alpha: float,
    rule: str,
    seed: int,
    pairs: int | None = None,
) -> Floats:
    """The share of copies that choose each level 0 … D, by series.

    A copy that chooses a level which the series lacks counts for the nearest that it has.
    """
    series, width = rows.values.shape
    rule = "paper" if rule == "consensus" else rule
    own = np.full(series, pairs) if pairs else pairs_for(rows.counts)
    most = int(own.max())
    sizes = np.where(depths > 0, NUDGE * scatter(rows), 0.0)[:, None, None]
    noise = sliding_window_view(_noise(seed, width + _STRIDE * (most - 1)), width)[::_STRIDE]
    chosen = np.zeros((series, most, 2), np.int64)
    at_once = max(1, CHUNK // (2 * width))  # pairs
    group = max(1, at_once // most)  # series
    for first in range(0, series, group):
        these = slice(first, first + group)
        y, times = rows.values[these, None], rows.times[these if len(rows.times) > 1 else slice(1)]
        needed = int(own[these].max())
        for pair in range(0, needed, at_once):
            some = slice(pair, min(pair + at_once, needed))
            shifts = sizes[these] * noise[some]
            copies = np.stack([y + shifts, y - shifts], axis=2).reshape(-1, width)
            counts = np.repeat(rows.counts[these], 2 * shifts.shape[1])
            found = rules.apply(rule, decompose_rows(Rows(copies, times, counts), ends, alpha))
            chosen[these, some] = found.level.reshape(len(y), -1, 2)
    level = np.minimum(np.maximum(chosen, 1), depths[:, None, None])
    cells = level + (depths.max() + 1) * np.arange(series)[:, None, None]
    counted = cells[np.arange(most) < own[:, None]].ravel()
    votes = np.bincount(counted, minlength=series * (depths.max() + 1)).reshape(series, -1)
    return votes / (2 * own[:, None])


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
    return np.sqrt(variances) * ranges


@lru_cache(maxsize=1)
def _noise(seed: int, size: int) -> Floats:
    """A longer stream starts as a shorter one does, so a row's noise is the same in any batch."""
    return np.random.default_rng([seed, 1]).standard_normal(size)
