"""Rules that choose the tendency among the baselines B^1 … B^D of each of many series."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numba import types

from tendency.method.compiled import INDICES, MATRIX, compiled
from tendency.method.diagnostics import correlation_ratios, symmetries
from tendency.method.inputs import Floats
from tendency.method.rows import Baselines, Integers

RULES = ("paper", "consensus", "prominence", "stationarity")

# On noise alone, a step leaves nearly half of c. It has collapsed if a step leaves under COLLAPSED
# of it, or if under SPENT is left in all.
COLLAPSED, SPENT = 0.2, 0.02
GENTLE = 2.0  # a fall of log c up to this many times the gentlest still belongs to the plateau
SIGNIFICANCE = 0.05
_CRITICAL = -2.8615928  # the Dickey–Fuller statistic at which MacKinnon's (1994) p-value is that
DIGITS = 9  # ties are compared to this many decimals, so that rounding does not break them


class Choices(NamedTuple):
    """For each series its level, and the lower and the upper candidate, which may be the same."""

    level: Integers
    lower: Integers
    upper: Integers


def apply(rule: str, levels: Baselines) -> Choices:
    """What a rule chooses from the baselines alone. A series without a rotation gets level 0."""
    if rule == "paper":
        return paper(levels)
    level = {"prominence": prominence, "stationarity": stationarity}[rule](levels)
    level = np.minimum(np.maximum(level, 1), levels.depths)
    return Choices(level, level, level)


def paper(levels: Baselines, c: Floats | None = None, s: Floats | None = None) -> Choices:
    """The paper's criteria: c gives the candidates, and |s| chooses among them.

    c falls while noise is stripped, levels off once the noise is gone, and collapses when the
    rotations start to take the signal. The candidates are the last two levels of that plateau.
    Give c and s, by series and level, if they are at hand.
    """
    c = correlation_ratios(levels) if c is None else c
    found = np.empty((3, len(c)), np.int64)
    _plateau(c, levels.firsts, found)
    if s is None:  # it takes a sort, so only where it decides
        two = np.flatnonzero(found[1] != found[2])
        s = np.zeros_like(c)
        for level in found[1:, two]:
            s[two, level - 1] = symmetries(levels, two, level)
    _more_symmetric(s, found)
    return Choices(found[0], found[1], found[2])


@compiled(MATRIX, INDICES, types.int64[:, ::1])
def _plateau(ratios: Floats, firsts: Integers, found: Integers) -> None:
    """Put each series' lower candidate in found[1], and its upper one in found[2]."""
    falls = np.empty(ratios.shape[1], np.float64)
    for k in range(len(ratios)):
        depth = firsts[k + 1] - firsts[k] - 1
        before, gentlest, standing = 1.0, np.inf, 1
        while standing < depth:
            c = np.rint(ratios[k, standing] * 1e9) / 1e9
            if not c >= max(COLLAPSED * before, SPENT):
                break
            falls[standing] = math.log(before / c)
            before, gentlest, standing = c, min(gentlest, falls[standing]), standing + 1
        lower = upper = 1 if depth else 0
        for j in range(1, standing):
            if falls[j] <= GENTLE * max(gentlest, 0.0):
                lower, upper = upper if upper > 1 else j + 1, j + 1
        found[1, k], found[2, k] = lower, upper


@compiled(MATRIX, types.int64[:, ::1])
def _more_symmetric(s: Floats, found: Integers) -> None:
    """Put in found[0] the candidate with the smaller |s|, or the lower one in a tie."""
    for k in range(len(s)):
        lower, upper = found[1, k], found[2, k]
        found[0, k] = lower
        if lower < upper and (
            np.rint(abs(s[k, upper - 1]) * 1e9) < np.rint(abs(s[k, lower - 1]) * 1e9)
        ):
            found[0, k] = upper


def prominence(levels: Baselines) -> Integers:
    """The baseline from which one step most lowers the largest swing between adjacent extrema.

    Our reading of Alves, Restrepo and Ramirez (arXiv:2401.04232). The ends count as extrema, and
    the series itself is no candidate.
    """
    swings = largest_swings(levels)
    drops = np.nan_to_num(swings[:, 1:-1] - swings[:, 2:], nan=-np.inf).round(DIGITS)
    return np.c_[np.full(len(drops), -np.inf), drops].argmax(axis=1)


def largest_swings(levels: Baselines) -> Floats:
    """By series and level 0 … D, as a share of the series' range."""
    steps = np.diff(_scaled(levels), axis=1)
    row, column = np.nonzero(np.abs(steps) > 1e-10)
    moves = steps[row, column]
    turns = np.flatnonzero(np.diff(2 * row + (moves > 0), prepend=-1))  # a new row or direction
    swings = np.zeros(len(steps))
    np.maximum.at(swings, row[turns], np.abs(np.add.reduceat(moves, turns)))
    return by_level(levels, swings)


def stationarity(levels: Baselines) -> Integers:
    """The last baseline of the run whose rotations are all stationary, or 0 if the first is not.

    Our reading of Alves, Restrepo and Ramirez: an augmented Dickey–Fuller test at 5%, with a
    constant and ⌊(N − 1)^⅓⌋ lags, on the samples in their order.
    """
    block, level = _scaled(levels), np.zeros(len(levels.counts), np.int64)
    lags = ((levels.counts - 1) ** (1 / 3)).astype(int)
    for lag in np.unique(lags).tolist():
        going = np.flatnonzero((lags == lag) & (levels.counts >= 8) & (levels.depths > 0))
        while len(going):
            at = levels.firsts[going] + level[going]
            going = going[dickey_fuller(block[at] - block[at + 1], lag) < _CRITICAL]
            level[going] += 1
            going = going[level[going] < levels.depths[going]]
    return level


def dickey_fuller(x: Floats, lags: int) -> Floats:
    """The t-value of γ in Δx_i = a + γ x_{i−1} + Σ δ_k Δx_{i−k}, by row. Rows may end in NaN."""
    steps = np.lib.stride_tricks.sliding_window_view(np.diff(x, axis=1), lags + 1, axis=1)
    terms = np.concatenate([x[:, lags:-1, None], steps], axis=2)  # x_{i−1}, the lags, and last Δx_i
    used = ~np.isnan(terms[:, :, -1:])
    terms = np.where(used, terms - terms.mean(axis=1, keepdims=True, where=used), 0.0)
    triangle = np.asarray(np.linalg.qr(terms, mode="r"))
    design, target = triangle[:, :, :-1], triangle[:, :, -1:]
    inverse = np.linalg.pinv(design, rcond=1e-13)
    coefficients = inverse @ target
    freedom = used.sum(axis=(1, 2)) - lags - 2
    variance = ((target - design @ coefficients) ** 2).sum(axis=(1, 2)) / freedom
    with np.errstate(all="ignore"):  # a perfect fit divides by zero
        t = coefficients[:, 0, 0] / np.sqrt(variance * (inverse[:, 0] ** 2).sum(axis=1))
    return np.where(np.nanmax(x, axis=1) - np.nanmin(x, axis=1) < 1e-9, np.nan, t)


def _scaled(levels: Baselines) -> Floats:
    """The baselines over their series' range."""
    y = levels.block[levels.firsts[:-1]]
    ranges = np.maximum(np.nanmax(y, axis=1) - np.nanmin(y, axis=1), 1e-300)
    return levels.block / np.repeat(ranges, levels.depths + 1)[:, None]


def by_level(levels: Baselines, values: Floats) -> Floats:
    """A value for each row of the block, laid out by series and level 0 … D, with NaN past D."""
    table = np.full((len(levels.counts), levels.depths.max() + 1), np.nan)
    table[np.arange(table.shape[1]) <= levels.depths[:, None]] = values
    return table
