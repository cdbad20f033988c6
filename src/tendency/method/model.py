"""The trend model's prior, and its posterior for each series, as in docs/trend.md."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from tendency.method import kalman
from tendency.method.inputs import Floats
from tendency.method.nodes import JUMPS, Nodes
from tendency.method.rows import Integers

# The red noise's correlation over one node, its share of the variance, and the prior weight.
NOISES = np.array(
    [(0.0, 0.0, 1), (0.25, 1, 1), (0.5, 1, 1), (0.75, 1, 1), (0.92, 1, 1), (0.9, 0.3, 1)]
)
# Bandwidths in the prior's years, and their prior weights.
BANDWIDTHS = np.array([0.6, 1.1, 1.8, 2.8, 4, 5.5, 7.5, 10, 14, 22, 100.0])
PRIOR = np.array([0.01, 0.01, 0.01, 0.02, 0.05, 0.3, 1, 1, 1, 0.5, 0.5])
JUMP_COST = 9.0
NEGLIGIBLE = 0.002


@dataclass
class Posterior:
    """By series and setting: the setting, its posterior probability, and σ² under it."""

    table: Floats
    n: Integers
    settings: Floats
    shares: Floats
    variances: Floats

    def moments(self, curves: int = 0, weights: Floats | None = None) -> tuple[Floats, Floats]:
        parts = self.table, self.n, self.settings, self.shares, self.variances
        return kalman.moments(*parts, curves, weights)


def posterior(nodes: Nodes) -> Posterior:
    memory, red, weight = (np.repeat(column, len(BANDWIDTHS)) for column in NOISES.T)
    settings = np.empty((len(nodes.n), len(red), 4))
    settings[..., 1:] = np.c_[np.log(memory + 1e-9), red, 1 - red]
    settings[..., 0] = (np.tile(BANDWIDTHS, len(NOISES)) * nodes.year[:, None]) ** -4
    prior = np.log(weight * np.tile(PRIOR, len(NOISES)))
    table, n = nodes.table, nodes.n
    freedom = (n - 2 - (table[..., kalman.EXTRA] > 1e6).sum(axis=1))[:, None]
    fit = Posterior(table, n, settings, *np.empty((2, *settings.shape[:2])))
    rows = np.arange(len(n))
    for left in range(JUMPS, -1, -1):
        squares, logdet, gain = kalman.likelihoods(table[rows], n[rows], settings[rows])
        free = freedom[rows]
        squares = np.where(free > 0, squares + 1e-24, 1.0)
        fit.shares[rows], without = _shares(prior - (logdet + free * np.log(squares)) / 2)
        fit.variances[rows] = squares / (free - 1.5).clip(0.07)
        squares = np.maximum(squares - gain, 1e-6 * squares)
        shares, jumping = _shares(prior - (logdet + free * np.log(squares)) / 2)
        chance = 1 / (1 + np.exp(without - jumping + JUMP_COST))
        more = (chance > 0.02) & (free[:, 0] > 8)
        if not (left and more.any()):
            break
        rows, shares, variances = rows[more], shares[more], (squares / free)[more]
        parts = table[rows], n[rows], settings[rows], shares, np.ones_like(shares)
        score, _, information = kalman.moments(*parts, 4)[0][:, :, kalman.JUMP_SCORE].swapaxes(0, 1)
        at = np.arange(table.shape[1])
        size = np.where((at > 1) & (at < n[rows, None] - 1), score / (information + 1e-12), 0)
        size /= np.sqrt((shares * variances).sum(axis=1, keepdims=True))
        place = _shares(size**2 * information / 2)[0]
        table[rows, :, kalman.JUMP] += (chance[more, None] * place * size**2).clip(0, 1e6)
    return fit


def _shares(logs: Floats) -> tuple[Floats, Floats]:
    """Probabilities from the logarithms of their odds, and the logarithm of the odds' sum."""
    top = logs.max(axis=1, keepdims=True)
    odds = np.exp(logs - top)
    shares = (odds - NEGLIGIBLE).clip(0)
    return shares / shares.sum(axis=1, keepdims=True), top[:, 0] + np.log(odds.sum(axis=1))
