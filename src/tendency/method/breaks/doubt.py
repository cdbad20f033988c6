"""How wrong an adjusted record may still be."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from tendency.method.inputs import Floats

MISSED = 0.5  # the variance of a step missed within a segment, in variances of its estimate
REACH = 21  # years to each side, over which a trend is taken to smooth an error
_NODES = 80


@dataclass(frozen=True)
class Doubt:
    """The error that is left after adjustment, relative to the record's end. It has three parts.

    Each segment's level is off by its variance. Each may hide a step too small to be found. And
    what the neighbours share or hide adds up to a random walk, as the station's own steps do
    outside the years that were `checked`. Times are decimal years; all fields are JSON data.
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

    def covariance(self, years: Floats) -> Floats:
        edges, variances = np.array(self.edges), np.array(self.variances)
        k = np.searchsorted(edges[1:-1], years + 1e-6)
        u = ((years - edges[k]) / np.diff(edges)[k]).clip(0, 1)
        # A step at a random place, less the segment's mean, has this covariance times 1/6.
        hidden = 2 + 3 * np.add.outer(u**2, u**2) - 6 * np.maximum.outer(u, u)
        own = np.equal.outer(k, k) * variances[k] * (1 + MISSED * hidden)
        last = k == len(variances) - 1  # its level is the datum
        own += variances[-1] * (1 - np.add.outer(last, last, dtype=float))
        inside = self.checked[1] - years.clip(self.checked[0], self.checked[1])
        walk = self.drift * inside + self.unchecked * np.maximum(edges[-1] - years - inside, 0)
        return own + np.minimum.outer(walk, walk)


class TrendError:
    """What a doubt adds to a trend through values at these years. It is kept on even nodes."""

    def __init__(self, doubt: Doubt, years: Floats) -> None:
        span = max(years[-1] - years[0], 1)
        n = min(_NODES, max(3, round(span) + 1))
        self.step = span / (n - 1)
        position = (years - years[0]) / self.step
        self.node = np.minimum(position.astype(int), n - 2)
        self.past = position - self.node
        smoother = _local_lines(n, round(span))
        rough = doubt.covariance(years[0] + self.step * np.arange(n))
        self.covariance = smoother @ rough @ smoother.T

    def variance(self, levels: Floats, slopes: Floats | float = 0.0) -> float:
        """Of Σ levels × the trend + Σ slopes × its rate per year."""
        n, turn = len(self.covariance), slopes / self.step
        weights = np.bincount(self.node, levels * (1 - self.past) - turn, n)
        weights += np.bincount(self.node + 1, levels * self.past + turn, n)
        return max(float(weights @ self.covariance @ weights), 0.0)

    def of_levels(self) -> Floats:
        own = self.covariance.diagonal()
        return np.interp(self.node + self.past, np.arange(len(own)), own).clip(0)

    def of_rates(self) -> Floats:
        c, k = self.covariance, self.node
        return np.maximum(c[k, k] + c[k + 1, k + 1] - 2 * c[k, k + 1], 0) / self.step**2


@lru_cache(maxsize=256)
def _local_lines(n: int, span: int) -> Floats:
    """The matrix of a local straight line with tricube weights, whose window keeps its length."""
    nodes = np.linspace(0, span, n)
    x = nodes - nodes[:, None]
    reach = np.maximum(REACH, 2 * REACH - np.minimum(nodes, span - nodes))
    w = (1 - np.minimum(np.abs(x) / np.maximum(reach, 3 * x[0, 1])[:, None], 1) ** 3) ** 3
    s0, s1, s2 = ((w * x**power).sum(1, keepdims=True) for power in range(3))
    return w * (s2 - s1 * x) / (s0 * s2 - s1**2)
