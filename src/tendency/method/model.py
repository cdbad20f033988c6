"""The trend model's prior, and its posterior for each series, as in docs/trend.md.

The prior's weights were chosen on the training records of benchmarks/accuracy.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tendency.method import kalman, sudden
from tendency.method.compiled import MATRIX, OUT, compiled
from tendency.method.inputs import Floats
from tendency.method.nodes import Nodes
from tendency.method.rows import Integers

# The red noise's correlation over one node, its share of the variance, and the log prior weight.
NOISES = np.array(
    [(0, 0, 0), (0.25, 1, 0), (0.5, 1, 1), (0.7, 1, 3), (0.87, 1, 0), (0.98, 1, 1), (0.9, 0.25, 0)]
)
# A bandwidth in years, and its log weight in the two priors. The first leaves the choice to the
# record. The second holds that climate bends within decades, even where noise hides it.
BANDWIDTHS = np.array(
    [
        (0.6, -7, -11),
        (1.2, -6, -10),
        (2.0, -5, -8),
        (3.2, -4, -6),
        (5.0, -3, -4),
        (7.0, -1.5, 0),
        (10.0, 3, -np.inf),
        (18.0, 0.5, -np.inf),
        (1000.0, 2.5, -np.inf),
    ]
)
# In nearly white noise, bandwidths of 1 to 4 years have these weights instead. A clear, fast wave
# would otherwise pass for a random walk.
CLEAR = (0.5, -1.5)
# What was learnt from centuries says nothing of longer records. They take these bandwidths instead,
# from a 700th to a seventh of the record, with log weights that favour the smooth ones.
LONG = np.array(
    [(0.6, -4), (1.5, -3), (3.5, -2), (7, -1), (12, 0), (20, 0), (33, 0), (55, 0), (1000, 2)]
)
END = 2.0  # bandwidths from an end, within which the trend bends less, as a LOESS line does
# Real noise that remembers a year remembers decades longer than AR(1) does. So variances are
# widened by this multiple of the noise's correlation.
LONG_MEMORY = 0.8
JUMP_COST, EVENT_COST = 12.0, 8.0  # the log odds against each beforehand
NEAR, END_COST = 10, 2.0  # and more, for each node by which a jump is nearer than this to an end
UNLIKELY = 0.02  # a jump or event with a lower probability is left out
NEGLIGIBLE = 0.002  # and so is a setting with lower odds against the best


def _grid() -> Floats:
    """Every pair of noise and bandwidth. The likeliest come first, to screen for jumps."""
    memory, red, weight = np.repeat(NOISES.T, len(BANDWIDTHS), axis=1)
    years, first, second = np.tile(BANDWIDTHS.T, len(NOISES))
    order = np.argsort(-first, kind="stable")
    clear = (memory < 0.3) & (years > 1) & (years < 4)
    first, second = np.where(clear, CLEAR[0], first), np.where(clear, CLEAR[1], second)
    long_years, long = np.tile(LONG.T, len(NOISES))
    columns = memory, red, years, first + weight, second + weight, long_years, long
    return np.array(columns)[:, order]


_GRID = _grid()
_ALL = 4 * kalman.LANES


@dataclass
class Posterior:
    """By series and setting: the setting, its posterior probability, and σ² under it."""

    table: Floats
    n: Integers
    settings: Floats
    shares: Floats
    variances: Floats
    jumps: np.ndarray  # by series and node: the likeliest place of each probable jump

    def moments(self, curves: int = 0, weights: Floats | None = None) -> tuple[Floats, Floats]:
        parts = self.table, self.n, self.settings, self.shares, self.variances
        return kalman.moments(*parts, curves, weights)


class _Fits(NamedTuple):
    """What `kalman.likelihoods` gives, and the degrees of freedom."""

    squares: Floats
    logdet: Floats
    gain: Floats
    freedom: Floats

    def logs(self) -> Floats:
        """The log likelihood of each setting."""
        return (self.logdet + self.freedom * np.log(self.squares)) / -2

    def weigh(self, prior: Floats) -> tuple[Floats, Floats]:
        """The settings' probabilities, and the log likelihood of them all."""
        return _shares(prior + self.logs())

    def jumped(self) -> _Fits:
        return _Fits(np.maximum(self.squares - self.gain, 1e-6 * self.squares), *self[1:])

    def take(self, rows: Integers) -> _Fits:
        return _Fits(*(part[rows] for part in self))

    def put(self, rows: Integers, new: _Fits) -> None:
        for whole, part in zip(self, new, strict=True):
            whole[rows] = part


def posterior(nodes: Nodes) -> Posterior:
    memory, red, years, first, second, long_years, long = _GRID
    decadal = nodes.decadal[:, None]
    years, first = np.where(decadal, years, long_years), np.where(decadal, first, long)
    # What is left of a cycle that is out of step looks like fast waves, jumps and events.
    doubt = JUMP_COST * nodes.beating[:, None] * (years < 4)
    first, second = first - doubt, second - doubt
    table, n, bandwidth = nodes.table, nodes.n, nodes.year[:, None] * years
    # Scaled by the noise's spectrum there, a bandwidth smooths alike under every noise.
    spectrum = 1 - red + red * (1 - memory**2) / ((1 - memory) ** 2 + memory / bandwidth**2)
    columns = spectrum / bandwidth**4, np.log(memory + 1e-9), red, 1 - red, 1 / (END * bandwidth)
    settings = np.empty((*bandwidth.shape, len(columns)))
    for k, column in enumerate(columns):
        settings[..., k] = column

    fits = _fit(table, n, settings, kalman.LANES)
    cost = JUMP_COST * (1 + 2 * nodes.beating)
    staircase, jumps = _add_jumps(table, n, settings, fits, first, cost)
    bends = sudden.bends(table[..., kalman.VALUE] - staircase, n)
    if bends.any():
        bends *= ~nodes.beating[:, None] / np.maximum(table[..., kalman.STEP], 1e-3) ** 3
        _add_events(table, n, settings, fits, first, bends)
    part = decadal / 2
    logs = fits.logs()
    shares = (1 - part) * _shares(first + logs)[0] + part * _shares(second + logs)[0]
    variances = (
        fits.squares / np.maximum(fits.freedom - 1.5, 0.07) * (1 + LONG_MEMORY * memory * red)
    )
    return Posterior(table, n, settings, shares, variances, jumps)


def _fit(table: Floats, n: Integers, settings: Floats, searched: int = 0) -> _Fits:
    squares, logdet, gain = kalman.likelihoods(table, n, settings, searched)
    freedom = (n - 2.0 - (table[..., kalman.EXTRA] > 1e6).sum(axis=1))[:, None]
    return _Fits(np.where(freedom > 0, squares + 1e-24, 1.0), logdet, gain, freedom)


def _add_jumps(
    table: Floats, n: Integers, settings: Floats, fits: _Fits, prior: Floats, cost: Floats
) -> tuple[Floats, np.ndarray]:
    """Let the level jump, one place at a time, and update `fits`.

    Returns the jumps' staircase, and `Posterior.jumps`.
    """
    few, some = _Fits(*(part[:, : kalman.LANES] for part in fits)), prior[:, : kalman.LANES]
    hint = few.jumped().weigh(some)[1] - few.weigh(some)[1] > JUMP_COST / 2
    rows, at = (hint & (fits.freedom[:, 0] > 8)).nonzero()[0], np.arange(table.shape[1])
    jumps, places = np.zeros(table.shape[:2]), np.zeros(table.shape[:2], bool)
    if not len(rows):
        return jumps, places
    fits.put(rows, _fit(table[rows], n[rows], settings[rows], _ALL))
    for _ in range(sudden.MOST):
        now = fits.take(rows)
        after = now.jumped()
        shares, evidence = after.weigh(prior[rows])
        odds = evidence - now.weigh(prior[rows])[1] - cost[rows]
        more = odds > np.log(UNLIKELY)
        if not more.any():
            break
        variance = (shares * after.squares / after.freedom).sum(axis=1, keepdims=True)[more]
        rows, shares, odds = rows[more], shares[more], odds[more]
        parts = table[rows], n[rows], settings[rows], shares, np.ones_like(shares)
        score, _, information = kalman.moments(*parts, 3)[0][:, :, kalman.JUMP_SCORE].swapaxes(0, 1)
        information += 1e-12
        room = np.minimum(at, n[rows, None] - at)
        size = score / information
        logs = np.where(room > 1, size * score / variance / 2, -np.inf)
        # A few odd values at an end are more often weather than a new level.
        place, evidence = _shares(logs - END_COST * np.maximum(NEAR - room, 0))
        chance = _chance(odds + evidence - _shares(logs)[1])[:, None]
        # With this variance, the trend makes the jump as far as it is probable.
        wide = np.minimum(size**2 / variance, chance / (1 - chance + 1e-9) / information)
        table[rows, :, kalman.JUMP] += np.where(place > 0, place * wide, 0).clip(0, 1e6)
        jumps[rows] += chance * place * size
        fits.put(rows, _fit(table[rows], n[rows], settings[rows], _ALL))
        probable = chance[:, 0] > 0.5
        rows = rows[probable]
        places[rows, place[probable].argmax(axis=1)] = True
    return np.cumsum(jumps, axis=1), places


def _add_events(
    table: Floats, n: Integers, settings: Floats, fits: _Fits, prior: Floats, bends: Floats
) -> None:
    """Let the trend bend sharply where the values do, if that is likelier, and update `fits`."""
    rows = np.flatnonzero(bends.any(axis=1))
    if not len(rows):
        return
    trial, prior = table[rows], prior[rows]
    trial[..., kalman.BEND] = bends[rows]
    odds = _fit(trial, n[rows], settings[rows]).weigh(prior)[1] - fits.take(rows).weigh(prior)[1]
    chance = _chance(odds - EVENT_COST)
    rows, chance = rows[chance > 0], chance[chance > 0]
    table[rows, :, kalman.BEND] = chance[:, None] ** 2 * bends[rows]
    fits.put(rows, _fit(table[rows], n[rows], settings[rows]))


def _chance(log_odds: Floats) -> Floats:
    return np.asarray(np.maximum(1 / (1 + np.exp(-log_odds)) - UNLIKELY, 0) / (1 - UNLIKELY))


def _shares(logs: Floats) -> tuple[Floats, Floats]:
    """Probabilities from the logarithms of their odds, and the logarithm of the odds' sum."""
    shares, total = np.empty(logs.shape), np.empty((1, len(logs)))
    _fill_shares(np.ascontiguousarray(logs), shares, total)
    return shares, total[0]


@compiled(MATRIX, OUT, OUT, _nrt=False)
def _fill_shares(logs: Floats, shares: Floats, total: Floats) -> None:
    for row in range(len(logs)):
        top, every, kept = -math.inf, 0.0, 0.0
        for j in range(logs.shape[1]):
            top = max(top, logs[row, j])
        for j in range(logs.shape[1]):
            odds = math.exp(logs[row, j] - top)
            shares[row, j] = max(odds - NEGLIGIBLE, 0.0)
            every, kept = every + odds, kept + shares[row, j]
        for j in range(logs.shape[1]):
            shares[row, j] /= kept
        total[0, row] = top + math.log(every)
