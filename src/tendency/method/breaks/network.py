"""Homogenising a network: value = local climate + the level of the station's segment + noise.

In each round, one station after another is segmented against the mean of its neighbours as they
are adjusted so far. The most broken goes first, so a break is taken by its owner before its echo
can be by a neighbour. Then all levels are fitted together, as in Caussinus and Mestre's ANOVA.
"""

from __future__ import annotations

import hashlib
from collections.abc import Container, Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import cg

from tendency.method.breaks import difference, kernel, pairs
from tendency.method.breaks.doubt import Doubt
from tendency.method.breaks.fit import Fit
from tendency.method.breaks.panel import Ints, Panel, Series, normals
from tendency.method.inputs import Floats

FEWEST = 2  # neighbours at a time: with one, a break could be either station's
# The χ² that a break must gain in the first rounds. Were it low at once, sound stations would get
# staircases of breaks that follow the drift of their unadjusted neighbours, and confirm it.
COSTS = (300, 100, 50, 30, 20, 14)
ROUNDS = 3  # with the penalty and the persistence that the data suggest
POOLED = 0.25  # what a neighbour's residuals count, against the station's own
LARGE = 10  # the SD of the level of a segment without values, in SDs of a year's noise
SHARED = 0.35  # a break is shared if this part of the neighbours has one like it,
TOGETHER = 2  # within so many years
DRIFT = 1.3  # the variance of the steps missed in a usual segment, in squares of the smallest found
MISTAKEN = 0.4  # over neighbours², the part of the breaks' variance that goes to the wrong station
GROSS = 10  # SDs: a lone value this far from the neighbours' is an error, and is corrected
DRY = 0.25  # of a station's mean, added before taking logarithms


def fit_network(
    series: Sequence[Series],
    per_year: int,
    places: Floats,
    ratios: bool = False,
    shown: Container[int] = (),
) -> list[Fit]:
    """Each station's fit. The stations' order changes nothing.

    `places` has a latitude and a longitude for each station, or NaN. With `ratios`, the values
    must not be negative. Only the stations in `shown` get their `difference`.
    """
    if ratios:
        logs = [_logarithms(values) for _, values in series]
        series = [(steps, values) for (steps, _), (values, _) in zip(series, logs, strict=True)]
        found = fit_network(series, per_year, places, shown=shown)
        return [fit.as_ratios(scale) for fit, (_, scale) in zip(found, logs, strict=True)]

    def content(i: int) -> bytes:
        return hashlib.sha256(b"".join(a.tobytes() for a in (*series[i], places[i]))).digest()

    fits = [Fit()] * len(series)
    order = np.array(sorted((i for i, s in enumerate(series) if len(s[0])), key=content))
    if len(order) > FEWEST:
        network = _Network(Panel.of([series[i] for i in order], per_year), places[order])
        network.settle()
        for k, i in enumerate(order):
            fits[i] = network.fit(k, order, i in shown)
    return fits


def _logarithms(values: Floats) -> tuple[Floats, float]:
    """log(y + c), which is finite in a dry month; and d log(factor) / d mean(log(y + c))."""
    if not values.any():
        return values, 1.0
    raised = values + DRY * values.mean()
    return np.log(raised), float(1 / (values / raised).mean())


class _Compared(NamedTuple):
    where: Ints  # positions in the station's span
    difference: Floats
    precision: Floats
    weight: Floats  # of the neighbours that are present
    lone: Ints
    lone_difference: Floats
    lone_precision: Floats


class _Network:
    def __init__(self, panel: Panel, places: Floats) -> None:
        self.panel, self.near = panel, pairs.choose(panel, places)
        n = len(panel)
        for i in range(n):
            values, months = panel.values[panel.part(i)], panel.steps(i) % panel.per_year
            known = ~np.isnan(values)
            values -= normals(values[known], months[known], panel.per_year)[months]
        self.adjusted = panel.values.copy()  # less the levels, and without outliers
        self.trust = np.zeros(len(panel.values))
        self.edges = [np.array([0, length]) for length in panel.stop - panel.first]
        self.levels = [np.zeros(1) for _ in range(n)]
        self.scatter, self.freedom, self.breaks, self.years, self.noise = np.zeros((5, n))
        self.left = np.arange(n).repeat([len(near.stations) for near in self.near])
        self.right = np.concatenate([near.stations for near in self.near])
        self.weights = np.concatenate([near.weights for near in self.near])

    def settle(self) -> None:
        stations = range(len(self.panel))
        # Anomalies from different periods must first be brought to one level.
        for i in stations:
            self.trust[self.panel.part(i)] = 1 / max(self.near[i].weights.sum(), 1e-300)
            self.trust[self.panel.part(i)] /= self.near[i].own
        self._solve()
        self._hide_outliers()
        order = np.argsort([-self._brokenness(i) for i in stations], kind="stable")
        for cost in COSTS:
            for i in order:
                self._segment(i, 1.0, cost)
            self._drop_shared()
            self._solve()
        for _ in range(ROUNDS):
            persistence, penalty = self._pooled()
            for i in order:
                self._segment(i, min(persistence[i], difference.MOST_PERSISTENT), penalty[i])
            self._solve()
        self.persistence, self.penalty = self._pooled()
        self.squares = np.array([(np.diff(levels) ** 2).sum() for levels in self.levels])

    def _pooled(self) -> tuple[list[float], list[float]]:
        """Each station's persistence and penalty, from its own and its neighbours' last round."""

        def around(values: Floats) -> Floats:
            return values + POOLED * np.bincount(self.left, values[self.right], len(values))

        return (
            list(map(difference.persistence, around(self.scatter), around(self.freedom))),
            list(map(difference.penalty, around(self.breaks), around(self.years))),
        )

    def _compare(self, i: int) -> _Compared | None:
        panel, near = self.panel, self.near[i]
        total, weight, count = kernel.gather(
            self.adjusted, *panel.layout, i, near.stations, near.weights
        )
        values = panel.values[panel.part(i)]
        where = np.flatnonzero((count >= FEWEST) & ~np.isnan(values))
        if len(where) < difference.fewest(panel.per_year):
            return None
        weight = weight[where]
        d = values[where] - total[where] / weight
        # Half of the neighbours' noise is taken to be shared, and does not average out.
        relative = near.own + (1 + count[where]) / (2 * weight)
        precision, lone = difference.precisions(d, relative, panel.per_year)
        kept = ~lone
        return _Compared(
            where[kept],
            d[kept],
            precision[kept],
            weight[kept],
            where[lone],
            d[lone],
            precision[lone],
        )

    def _hide_outliers(self) -> None:
        """A wild value makes its neighbours' look wild too, so only the wildest of a step goes."""
        panel, wildness = self.panel, np.zeros(len(self.adjusted))
        for i in range(len(panel)):
            if found := self._compare(i):
                excess = found.lone_difference - np.interp(
                    found.lone, found.where, found.difference
                )
                wildness[panel.part(i)][found.lone] = np.abs(excess)
        for i, near in enumerate(self.near):
            others = near.stations
            for step in panel.first[i] + np.flatnonzero(wildness[panel.part(i)]):
                there = others[(panel.first[others] <= step) & (step < panel.stop[others])]
                if wildness[panel.at[i] + step] >= wildness[panel.at[there] + step].max():
                    self.adjusted[panel.at[i] + step] = np.nan

    def _brokenness(self, i: int) -> float:
        """The largest χ² that one break would gain."""
        if not (found := self._compare(i)):
            return 0.0
        w = found.precision
        sums = (w * (found.difference - w @ found.difference / w.sum())).cumsum()[:-1]
        before = w.cumsum()[:-1]
        return float((sums**2 * (1 / before + 1 / (w.sum() - before))).max())

    def _segment(self, i: int, persistence: float, penalty: float) -> None:
        panel, part = self.panel, self.panel.part(i)
        values = panel.values[part]
        self.trust[part] = 0
        if not (found := self._compare(i)):
            return
        fit = difference.segment(
            found.difference, found.precision, panel.per_year, persistence * penalty
        )
        edges = np.concatenate([[0], found.where[fit.edges[1:-1]], [len(values)]])
        levels = fit.levels.repeat(edges[1:] - edges[:-1])
        if panel.per_year > 1:  # normals of different periods leave a cycle in the difference
            months = panel.steps(i) % panel.per_year
            rest = found.difference - levels[found.where]
            values -= normals(rest, months[found.where], panel.per_year)[months]
        self.adjusted[part] = values - levels
        self.adjusted[part][found.lone] = np.nan
        self.trust[part][found.where] = found.precision / (persistence * found.weight)
        self.edges[i], self.levels[i] = edges, fit.levels
        self.scatter[i], self.freedom[i] = fit.scatter, fit.freedom
        self.breaks[i], self.years[i] = len(edges) - 2, len(found.where) / panel.per_year
        self.noise[i] = persistence * self.years[i] / fit.weights.sum()

    def _drop_shared(self) -> None:
        """Undo the breaks that many neighbours have at once and in one direction.

        A few stations that break together put a step into everyone's reference. If the others
        took it for their own, nothing would be left to show that they were right.
        """
        panel, signs = self.panel, 0 * self.panel.values
        broken, near = np.flatnonzero(self.breaks).tolist(), TOGETHER * panel.per_year
        for i in broken:
            own = signs[panel.part(i)]
            for edge, size in zip(self.edges[i][1:-1], np.diff(self.levels[i]), strict=True):
                own[max(0, edge - near) : edge + near + 1] += np.sign(size)
        for i in broken:
            edges, levels, others = self.edges[i], self.levels[i], self.near[i].stations
            total, _, count = kernel.gather(signs, *panel.layout, i, others, np.ones(len(others)))
            sizes, at = np.diff(levels), edges[1:-1]
            kept = np.sign(sizes) * total[at] <= SHARED * count[at]
            if not kept.all():
                after = levels[0] + np.append(0, (sizes * kept).cumsum())
                self.adjusted[panel.part(i)] += (levels - after).repeat(np.diff(edges))
                self.edges[i], self.levels[i] = (
                    edges[np.r_[True, kept, True]],
                    after[np.r_[True, kept]],
                )

    def _solve(self) -> None:
        """Move all levels so as to minimise the weighted squares of neighbours' differences."""
        counts = np.array([len(levels) for levels in self.levels])
        levels, n = np.concatenate(self.levels), counts.sum()
        lengths = np.concatenate([edges[1:] - edges[:-1] for edges in self.edges])
        most = (counts[self.left] + counts[self.right]).sum()
        pairing = self.left, self.right, self.weights / 2, most  # most pairs occur both ways
        segments = np.arange(n).repeat(lengths)
        p, q, w, pull = kernel.link(
            self.adjusted, self.trust, segments, *self.panel.layout, *pairing
        ).T
        owner = np.arange(len(counts)).repeat(counts)
        after = np.flatnonzero(owner[1:] == owner[:-1]) + 1
        sizes = levels[after] - levels[after - 1]
        # Where the data leave it open, few large breaks are preferred to many small ones.
        prior = 1 / (sizes**2 + self.noise[owner[after]])
        p, q = np.append(p, after).astype(np.int64), np.append(q, after - 1).astype(np.int64)
        w, pull = np.append(w, prior), np.append(pull, -prior * sizes)

        links = sparse.csr_array((w, (p, q)), shape=(n, n))
        degree = np.bincount(p, w, n) + np.bincount(q, w, n)
        degree = np.where(degree > 0, degree * (1 + 1e-7), 1.0)  # a common constant is free
        moves, _ = cg(
            sparse.diags_array(degree) - links - links.T,
            np.bincount(p, pull, n) - np.bincount(q, pull, n),
            rtol=1e-6,
            maxiter=500,
            M=sparse.diags_array(1 / degree),
        )
        self.adjusted -= moves[segments]
        self.levels = np.split(levels + moves, counts.cumsum()[:-1])

    def fit(self, i: int, numbers: Ints, shown: bool) -> Fit:
        """Station i's result, with its neighbours under the caller's `numbers`."""
        if not (found := self._compare(i)) or not self.years[i]:
            return Fit()
        panel, near, edges = self.panel, self.near[i], self.edges[i]
        first, per_year = panel.first[i], panel.per_year
        which = np.searchsorted(edges, found.where, "right") - 1
        weights = np.bincount(which, found.precision, len(edges) - 1) / self.persistence[i]
        variances = difference.INFLATION / (weights + 1 / (LARGE**2 * self.noise[i]))
        where = np.concatenate([found.where, found.lone])
        order = np.argsort(where) if shown else where[:0]
        smallest = difference.smallest(self.penalty[i], self.noise[i], self.years[i])

        excesses = (
            found.lone_difference
            - self.levels[i][np.searchsorted(edges[1:-1], found.lone, "right")]
        )

        group = np.append(near.stations, i)
        shared = near.weights @ near.weights / near.weights.sum() ** 2
        walk = self.squares[group].sum() / self.years[group].sum()
        missed = DRIFT * shared * smallest**2 / difference.USUAL
        return Fit(
            starts=first + edges[1:-1],
            sizes=np.diff(self.levels[i]),
            errors=np.sqrt(variances[1:] + variances[:-1]),
            outliers=first + found.lone,
            excesses=excesses * (excesses**2 * found.lone_precision > GROSS**2),
            neighbours=numbers[near.stations],
            correlations=near.correlations,
            steps=first + where[order],
            difference=np.append(found.difference, found.lone_difference)[order]
            - self.levels[i][-1],
            smallest=float(smallest),
            per_year=per_year,
            doubt=Doubt(
                edges=tuple(((first + edges) / per_year).tolist()),
                variances=tuple(variances.tolist()),
                checked=tuple(((first + found.where[[0, -1]] + [0, 1]) / per_year).tolist()),
                drift=float(missed + MISTAKEN * walk / len(near.stations) ** 2),
                unchecked=float(walk),
            ),
        )
