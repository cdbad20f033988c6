"""Choosing each station's neighbours, without comparing all pairs.

Stations are compared by their changes from one step to the next, of which a break spoils only one.
Candidates are sought era by era, so that a long record has neighbours in its early years too.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from tendency.method.breaks import difference, kernel
from tendency.method.breaks.panel import Ints, Panel, normals
from tendency.method.inputs import Floats
from tendency.method.places import EARTH_KM, unit_vectors

ERA = 30  # years
CANDIDATES = 30  # in each era
BEST = 16  # neighbours that are always taken
ENOUGH = 6  # further ones are taken for the years that have fewer
MOST = 40
FARTHEST_KM = 1200
LEAST_CORRELATION = 0.5
COPY = 0.9995  # a correlation that only the same values reach
_LEAF, _TREES = 200, 4


class Neighbours(NamedTuple):
    """The difference from neighbour j has the variance `own` + 1 / weights[j]."""

    stations: Ints
    weights: Floats
    correlations: Floats
    own: float


def choose(panel: Panel, places: Floats) -> list[Neighbours]:
    """`places` has a latitude and a longitude for each station, or NaN."""
    changes, exact = _changes(panel)
    points = unit_vectors(places[:, 0], places[:, 1])
    placed = ~np.isnan(points[:, 0])
    left, right = _candidates(panel, changes, points, placed)
    n, aa, bb, ab, apart, _ = kernel.compare(changes, *panel.layout, left, right)
    shared, *_, equal = kernel.compare(exact, *panel.layout, left, right)
    with np.errstate(all="ignore"):
        correlation = ab / np.sqrt(aa * bb)
        variance = np.pi / 4 * (apart / n) ** 2
        # Fisher's z; successive changes are dependent, so three count as two.
        evidence = np.arctanh(np.minimum(correlation, 0.9999)) * np.sqrt(2 * n / 3 - 3)
    usable = (
        (correlation >= LEAST_CORRELATION)
        & (evidence >= np.where(placed[left] & placed[right], 2.5, 3.5))
        & (n >= difference.fewest(panel.per_year))
        # A copy of a station has the same breaks, and would hide them.
        & (equal < 0.8 * shared)
        & (correlation < COPY)
    )
    order = np.flatnonzero(usable)
    order = order[np.lexsort((variance[order], left[order]))]
    edges = np.searchsorted(left[order], np.arange(len(panel) + 1))
    years = [
        np.unique(panel.steps(i)[~np.isnan(panel.values[panel.part(i)])] // panel.per_year)
        for i in range(len(panel))
    ]
    found = []
    for i, own in enumerate(np.split(order, edges[1:-1])):
        own = own[_covering(years[i], [years[j] for j in right[own]])]
        # Half of the variance of the closest differences is taken to be the station's own.
        noise = float(variance[own[:3]].mean() / 2) if len(own) else 1.0
        weights = 1 / np.maximum(variance[own] - noise, noise / 2)
        found.append(Neighbours(right[own], weights, correlation[own], noise))
    return found


def _changes(panel: Panel) -> tuple[Floats, Floats]:
    """The anomalies' changes with the wildest clipped, and the values' changes as they are."""
    changes, exact = np.full((2, len(panel.values)), np.nan)
    for i in range(len(panel)):
        part = panel.part(i)
        exact[part][1:] = steps = np.diff(panel.values[part])
        if (known := ~np.isnan(steps)).any():
            months = panel.steps(i)[1:] % panel.per_year
            steps -= normals(steps[known], months[known], panel.per_year)[months]
            limit = 6 * np.median(np.abs(steps[known]))
            changes[part][1:] = steps.clip(-limit, limit)
    return changes, exact


def _covering(years: Ints, others: list[Ints]) -> list[int]:
    """The best of the others, and then those that serve years which have too few."""
    if len(others) <= BEST:
        return list(range(len(others)))
    lacking = np.zeros(years[-1] - years[0] + 3, np.int64)  # the two ends take all other years
    lacking[years - years[0] + 1] = ENOUGH
    taken: list[int] = []
    for k, theirs in enumerate(others):
        shared = np.minimum(np.maximum(theirs - (years[0] - 1), 0), len(lacking) - 1)
        if k < BEST or np.count_nonzero(lacking[shared] > 0) >= 3:
            taken.append(k)
            lacking[shared] -= 1
            if len(taken) == MOST or (k >= BEST - 1 and np.count_nonzero(lacking > 0) < 3):
                break
    return taken


def _candidates(
    panel: Panel, changes: Floats, points: Floats, placed: np.ndarray
) -> tuple[Ints, Ints]:
    """Pairs worth comparing: the nearest, or where a place is unknown, the most alike."""
    length, size = ERA * panel.per_year, len(panel)
    counts: dict[int, dict[int, int]] = {}
    for i in range(size):
        eras = panel.steps(i)[~np.isnan(changes[panel.part(i)])] // length
        for era, count in zip(*np.unique(eras, return_counts=True), strict=True):
            counts.setdefault(era, {})[i] = count
    found = [np.empty(0, np.int64)]
    for era, held in counts.items():
        present = np.array(list(held))
        # Short records must not crowd out those that span the era.
        full = present[np.array(list(held.values())) >= 0.7 * length]
        asking = present[placed[present]]
        for offered in (asking, full[placed[full]]):
            if len(offered):
                chords, nearest = KDTree(points[offered]).query(
                    points[asking],
                    list(range(1, CANDIDATES + 2)),
                    distance_upper_bound=2 * np.sin(FARTHEST_KM / EARTH_KM / 2),
                )
                near = np.isfinite(chords)
                found.append(asking[near.nonzero()[0]] * size + offered[nearest[near]])
        if len(asking) < len(present):
            i, j = present[_alike(_profiles(panel, changes, present, era * length, length))]
            found.append((i * size + j)[~(placed[i] & placed[j])])
    left, right = np.divmod(_distinct(np.concatenate(found)), size)
    return left[left != right], right[left != right]


def _distinct(keys: Ints) -> Ints:
    keys = np.sort(keys)  # several times as fast as np.unique
    return keys[np.diff(keys, prepend=-1) > 0]


def _profiles(panel: Panel, changes: Floats, stations: Ints, start: int, length: int) -> Floats:
    """The stations' changes in an era, as rows of length 1 with 0 in the gaps."""
    rows = np.zeros((len(stations), length))
    for row, i in zip(rows, stations, strict=True):
        a, b = max(start, panel.first[i]), min(start + length, panel.stop[i])
        row[a - start : b - start] = changes[panel.at[i] + a : panel.at[i] + b]
    rows[np.isnan(rows)] = 0
    return rows / np.maximum(np.linalg.norm(rows, axis=1, keepdims=True), 1e-300)


def _alike(rows: Floats) -> Ints:
    """For each row, about the CANDIDATES with the largest products, by random projection trees."""
    rng, n = np.random.default_rng(0), len(rows)

    def leaves(members: Ints) -> Iterator[Ints]:
        if len(members) <= _LEAF:
            yield members
            return
        held = rows[members]
        # A step of power iteration turns the cut towards the largest pattern.
        direction = (held @ (rng.standard_normal(len(held)) @ held)) @ held
        for half in np.array_split(members[np.argsort(held @ direction, kind="stable")], 2):
            yield from leaves(half)

    keys, scores = [], []
    for _ in range(_TREES if n > _LEAF else 1):
        for leaf in leaves(np.arange(n)):
            products = rows[leaf] @ rows[leaf].T
            best = np.argsort(-products, axis=1, kind="stable")[:, : CANDIDATES + 1]
            keys.append((leaf[:, None] * n + leaf[best]).ravel())
            scores.append(np.take_along_axis(products, best, 1).ravel())
    pairs, once = np.unique(np.concatenate(keys), return_index=True)
    pairs = pairs[np.lexsort((-np.concatenate(scores)[once], pairs // n))]
    rank = np.arange(len(pairs)) - np.searchsorted(pairs // n, pairs // n)
    return np.array(np.divmod(pairs[rank <= CANDIDATES], n))
