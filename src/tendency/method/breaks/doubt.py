"""How wrong an adjusted record may still be, and what that does to its trend."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from tendency.method.inputs import Floats

MISSED = 2.0  # the variance of a step missed within a segment, in variances of its estimate
REACH = 21  # years to each side, over which a trend is taken to smooth an error
_NODES = 120


@dataclass(frozen=True)
class Doubt:
    """The error that is left after adjustment, relative to the record's end. It has three parts.

    Each segment's level is off by its variance. Each may hide a step too small to be found. And
    the neighbours' own missed steps add up to a random walk, as the station's do outside the years
    that were `checked`. Times are decimal years; all fields are JSON data.
    """

    edges: tuple[float, ...] = ()
    variances: tuple[float, ...] = ()
    checked: tuple[float, ...] = ()
    drift: float = 0.0  # variance a year
    unchecked: float = 0.0  # variance a year

    def scaled(self, factor: float) -> Doubt:
        """The doubt about the values times `factor`."""
        return replace(
            self,
            variances=tuple(factor**2 * variance for variance in self.variances),
            drift=factor**2 * self.drift,
            unchecked=factor**2 * self.unchecked,
        )

    def variance(self, years: ArrayLike, weights: ArrayLike) -> Floats:
        """The variance added to Σ weights × trend(years). `weights` may have a row a contrast."""
        years, weights = np.asarray(years, float), np.asarray(weights, float)
        if not self.edges:
            return np.zeros(weights.shape[:-1])
        covariance, k, share = self._on_nodes(years)
        gathered = np.zeros((len(covariance), *weights.shape[:-1]))
        np.add.at(gathered, k, (weights * (1 - share)).T)
        np.add.at(gathered, k + 1, (weights * share).T)
        return np.maximum((gathered * (covariance @ gathered)).sum(0), 0)

    def pointwise(self, years: ArrayLike) -> Floats:
        """The variance added to the trend at each time."""
        years = np.asarray(years, float)
        if not self.edges:
            return np.zeros(len(years))
        covariance, k, share = self._on_nodes(years)
        return np.interp(k + share, np.arange(len(covariance)), covariance.diagonal())

    def of_rates(self, years: ArrayLike) -> Floats:
        """The variance added to the trend's rate per year at each time."""
        years = np.asarray(years, float)
        if not self.edges:
            return np.zeros(len(years))
        c, k, _ = self._on_nodes(years)
        step = max(np.ptp(years), 1) / (len(c) - 1)
        return np.maximum(c[k, k] + c[k + 1, k + 1] - 2 * c[k, k + 1], 0) / step**2

    def _on_nodes(self, years: Floats) -> tuple[Floats, Floats, Floats]:
        """The smoothed error's covariance on even nodes; each year's node, and how far past it."""
        span = max(np.ptp(years), 1)
        n = min(_NODES, max(3, round(span) + 1))
        nodes = years.min() + np.linspace(0, span, n)
        position = (years - nodes[0]) / span * (n - 1)
        k = np.minimum(position.astype(int), n - 2)
        smoother = _local_lines(nodes)
        return smoother @ self._covariance(nodes) @ smoother.T, k, position - k

    def _covariance(self, nodes: Floats) -> Floats:
        edges, variances = np.array(self.edges), np.array(self.variances)
        k = np.searchsorted(edges[1:-1], nodes + 1e-6)
        u = ((nodes - edges[k]) / np.diff(edges)[k]).clip(0, 1)
        # A step at a random place, less the segment's mean, has this covariance times 1/6.
        hidden = 2 + 3 * np.add.outer(u**2, u**2) - 6 * np.maximum.outer(u, u)
        own = np.equal.outer(k, k) * variances[k] * (1 + MISSED * hidden)
        last = k == len(variances) - 1  # its level is the datum
        own += variances[-1] * (1 - np.add.outer(last, last, dtype=float))
        inside = self.checked[1] - nodes.clip(*self.checked)
        walk = self.drift * inside + self.unchecked * np.maximum(edges[-1] - nodes - inside, 0)
        return own + np.minimum.outer(walk, walk)


def _local_lines(nodes: Floats) -> Floats:
    """The matrix of a local straight line with tricube weights, whose window keeps its length."""
    x = nodes - nodes[:, None]
    reach = np.maximum(REACH, 2 * REACH - np.minimum(nodes - nodes[0], nodes[-1] - nodes))
    w = (1 - np.minimum(np.abs(x) / np.maximum(reach, 3 * x[0, 1])[:, None], 1) ** 3) ** 3
    s0, s1, s2 = ((w * x**power).sum(1, keepdims=True) for power in range(3))
    return w * (s2 - s1 * x) / (s0 * s2 - s1**2)
