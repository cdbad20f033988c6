"""Values far from their neighbours: typos are set aside, and heavy tails are clipped.

Each row holds its n values first, and NaN after them.
"""

from __future__ import annotations

import numpy as np

from tendency.method.inputs import Floats
from tendency.method.padded import (
    filled,
    ranked,
    steps_to,
)
from tendency.method.rows import Integers

# Outliers lie this many times further out than all other values. Rain's long tail has wide gaps
# of its own, so a value on the long side of a skewed noise needs the second factor.
APART, APART_IF_SKEWED = 4.0, 12.0
CLIP = 2.5  # robust SDs: 1% of normal noise lies further out
_WINDOW = 7  # of the running median, which so ignores three wrong values in a row


def codes(y: Floats, n: Integers) -> np.ndarray:
    """Which values are a row's lowest or highest, repeated, and far from the rest, as −999 is.

    This comes before any scaling, in which a code of 1e20 would round the other values away.
    """
    found, ranks, each = np.zeros(y.shape, bool), np.sort(y, axis=1), np.arange(len(y))
    if y.shape[1] < 7:
        return found
    gaps = np.fmax.reduce(ranks[:, 1:] - ranks[:, :-1], axis=1)
    # A code is half the others' range away, so even with several codes one gap is wide.
    for row in np.flatnonzero(5 * gaps > ranks[each, n - 1] - ranks[:, 0]):
        left = ranks[row, : n[row]]
        for _ in range(3):
            if not (wrong := [end for end in left[[0, -1]] if _is_code(end, left, y[row])]):
                break
            found[row] |= np.isin(y[row], wrong)
            left = left[~np.isin(left, wrong)]
    return found


def _is_code(end: float, ranks: Floats, y: Floats) -> bool:
    others, same = ranks[(ranks > ranks[0]) & (ranks < ranks[-1])], y == end
    if len(others) < 5 or others[0] == others[-1]:
        return False
    count, extent, spacing = same.sum(), others[-1] - others[0], np.diff(others)
    gap = max(others[0] - end, end - others[-1])
    if count < 3 and not (same[1:] & same[:-1]).any():
        return bool(gap > 1e4 * extent)  # anything nearer is left to `gross`
    if end == 0 or 2 * count > len(ranks):  # dry days are real, however wet the others
        return bool(gap > APART_IF_SKEWED * extent)
    # A few values say little of their range. And counts repeat by nature, so a code must also be
    # many of their own steps away.
    return bool(gap > max(extent * max(0.5, 20 / len(others)), 10 * spacing[spacing > 0].min()))


def departures(y: Floats, n: Integers) -> Floats:
    """y less its running median, and 0 past a row's end or in a row too short to judge."""
    found, width = np.zeros_like(y), y.shape[1] - _WINDOW + 1
    if width < 4:
        return found
    v = [y[:, k : k + width] for k in range(_WINDOW)]
    for i, j in ("05", "03", "16", "24", "01", "35", "26", "23", "36", "45", "14", "13", "34"):
        a, b = int(i), int(j)  # a sorting network for the median of seven
        v[a], v[b] = np.minimum(v[a], v[b]), np.maximum(v[a], v[b])
    found[:, 3:-3] = y[:, 3:-3] - v[3]
    # At an end the median may stay level or keep its slope: a value must stray from both.
    rows, beyond, last = (
        np.arange(len(y))[:, None],
        np.array([-3, -2, -1, 1, 2, 3]),
        np.maximum(n, 10)[:, None] - _WINDOW,
    )
    way = np.array([-1, -1, -1, 1, 1, 1])
    end = last * (way > 0)
    at, median = end + 3 + beyond, v[3][rows, end]
    level = y[rows, at] - median
    sloped = level - (median - v[3][rows, end - 3 * way]) * np.abs(beyond) / 3
    low, high = np.minimum(level, sloped), np.maximum(level, sloped)
    found[rows, at] = np.maximum(low, np.minimum(high, 0))
    found[np.isnan(found) | (n < 10)[:, None]] = 0
    return found


def gross(y: Floats, n: Integers, departure: Floats) -> np.ndarray:
    """Which values stand apart from all the rest: at most three, or 5% of a row."""
    most, size = np.minimum(np.maximum(3, n // 20), n // 5), np.abs(departure)
    sizes = np.sort(size, axis=1)[:, : -int(most.max()) - 2 : -1]
    usual = ranked(np.abs(steps_to(y)), n - 2 - 2 * most)[:, None] / 2
    rest = np.maximum(sizes[:, 1:], usual)
    apart = (sizes[:, :-1] > APART * rest) & (usual > 1e-9)
    apart &= np.arange(rest.shape[1]) < most[:, None]
    if not apart.any():
        return np.zeros(y.shape, bool)
    rest = np.where(apart, rest, np.inf).min(axis=1, keepdims=True)
    others = departure * (size <= APART * rest)
    cubes = others * others * others
    lean = cubes.sum(axis=1, keepdims=True) / (np.abs(cubes).sum(axis=1, keepdims=True) + 1e-300)
    return np.asarray(
        size > rest * np.where(lean * np.sign(departure) > 0.7, APART_IF_SKEWED, APART)
    )


def excess(y: Floats, n: Integers, departure: Floats) -> Floats:
    """The part of each lone departure that lies past CLIP robust SDs.

    It fades to 0 if it is clearly one-sided, as for rain: clipping would then shift the mean.
    """
    steps = np.abs(steps_to(y)) / np.sqrt(2)
    # 60% of a normal variable lies within 0.8416 SD. The floor serves values that seldom change.
    floor = np.sqrt(filled(steps * steps).sum(axis=1) / n) / 2
    limit = CLIP * np.fmax(ranked(steps, 3 * (n - 1) // 5) / 0.8416, floor)[:, None]
    over = departure - np.maximum(np.minimum(departure, limit), -limit)
    # Neighbours that stray the same way make it the top of an event.
    sign, beside = np.sign(over), np.zeros((len(y), y.shape[1] + 2))
    beside[:, 1:-1] = over
    support = np.maximum(np.maximum(sign * beside[:, :-2], sign * beside[:, 2:]), 0)
    over = sign * np.maximum(np.abs(over) - 2 * support, 0)
    one_sided = over.sum(axis=1) ** 2 / ((over * over).sum(axis=1) + 1e-300)  # a z-score, squared
    # Where half the values are the lowest, as in a desert, a few wet ones carry the whole mean.
    low, high = np.fmin.reduce(y, axis=1)[:, None], np.fmax.reduce(y, axis=1)[:, None]
    dry = np.maximum((y < low + 1e-9).sum(axis=1), (y > high - 1e-9).sum(axis=1))
    return np.asarray(over * ((2 * dry < n) * np.exp(-((one_sided / 9) ** 2)))[:, None])
