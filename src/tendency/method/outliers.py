"""Values far from their neighbours: typos are set aside, and heavy tails are clipped.

Each row holds its n values first, and NaN after them.
"""

from __future__ import annotations

import math

import numpy as np

from tendency.method.compiled import INDICES, MATRIX, OUT, compiled
from tendency.method.inputs import Floats
from tendency.method.padded import ranked, steps_to
from tendency.method.rows import Integers

# Outliers lie this many times further out than all other values. Rain's long tail has wide gaps
# of its own, so a value on the long side of a skewed noise needs the second factor.
APART, APART_IF_SKEWED = 4.0, 12.0
CLIP = 2.5  # robust SDs: 1% of normal noise lies further out


def codes(y: Floats, n: Integers) -> np.ndarray:
    """Which values are a row's lowest or highest, repeated, and far from the rest, as −999 is.

    This comes before any scaling, in which a code of 1e20 would round the other values away.
    """
    found, ranks = np.zeros(y.shape, bool), np.sort(y, axis=1)
    gaps = np.fmax.reduce(ranks[:, 1:] - ranks[:, :-1], axis=1, initial=0)
    # A code is half the others' range away, so even with several codes one gap is wide.
    for row in (5 * gaps > ranks[np.arange(len(y)), n - 1] - ranks[:, 0]).nonzero()[0]:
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
    """y less its running median of seven, which ignores three wrong values in a row.

    It is 0 past a row's end, and in a row too short to judge.
    """
    found = np.zeros(y.shape)
    _departures(y, n, found)
    return found


@compiled(MATRIX, INDICES, OUT, _nrt=False)
def _departures(y: Floats, n: Integers, out: Floats) -> None:
    for row in range(len(y)):
        if n[row] < 10:
            continue
        for i in range(3, n[row] - 3):
            a = b = c = d = np.inf  # the four smallest so far, in order
            for k in range(7):
                new = y[row, i - 3 + k]
                d, c = min(d, max(c, new)), min(c, max(b, new))
                b, a = min(b, max(a, new)), min(a, new)
            out[row, i] = d
        # At an end the median may stay level or keep its slope: a value must stray from both.
        for way in range(-1, 2, 2):
            end = 3 if way < 0 else n[row] - 4
            slope = (out[row, end] - out[row, end - 3 * way]) / 3
            for k in range(1, 4):
                level = y[row, end + way * k] - out[row, end]
                sloped = level - slope * k
                nearer = level if abs(level) < abs(sloped) else sloped
                out[row, end + way * k] = nearer if (level > 0) == (sloped > 0) else 0.0
        for i in range(3, n[row] - 3):
            out[row, i] = y[row, i] - out[row, i]


def gross(y: Floats, n: Integers, departure: Floats) -> np.ndarray:
    """Which values stand apart from all the rest: at most three, or 5% of a row."""
    most, size = np.minimum(np.maximum(3, n // 20), n // 5), np.abs(departure)
    sizes = np.sort(size, axis=1)[:, : -int(most.max()) - 2 : -1]
    if not (sizes[:, :-1] > APART * sizes[:, 1:]).any():
        return np.zeros(y.shape, bool)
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
    found = np.zeros(y.shape)
    _excess(y, n, departure, np.sort(np.abs(y[:, 1:] - y[:, :-1]), axis=1), found)
    return found


@compiled(MATRIX, INDICES, MATRIX, MATRIX, OUT, _nrt=False)
def _excess(y: Floats, n: Integers, departure: Floats, steps: Floats, out: Floats) -> None:
    """`steps` holds the sizes of each row's steps, in rising order."""
    for row in range(len(y)):
        count, low, high, power = n[row], y[row, 0], y[row, 0], 0.0
        for i in range(1, count):
            low, high = min(low, y[row, i]), max(high, y[row, i])
            power += steps[row, i - 1] * steps[row, i - 1]
        lowest = highest = 0
        for i in range(count):
            lowest += y[row, i] < low + 1e-9
            highest += y[row, i] > high - 1e-9
        # Where half the values are the lowest, as in a desert, a few wet ones carry the whole mean.
        if 2 * lowest >= count or 2 * highest >= count:
            continue
        # 60% of a normal variable lies within 0.8416 SD. The floor serves rounded values.
        usual = max(steps[row, 3 * (count - 1) // 5] / 0.8416, math.sqrt(power / count) / 2)
        limit, total, squares = CLIP * usual / math.sqrt(2.0), 0.0, 1e-300
        for i in range(count):
            sign, support = math.copysign(1.0, departure[row, i]), 0.0
            for j in range(i - 1, i + 2, 2):  # neighbours that stray alike make it an event's top
                if 0 <= j < count:
                    support = max(support, sign * departure[row, j] - limit)
            over = sign * max(sign * departure[row, i] - limit - 2 * support, 0.0)
            out[row, i], total, squares = over, total + over, squares + over * over
        one_sided = total * total / squares / 9  # a z-score over 3, squared
        fade = math.exp(-one_sided * one_sided)
        for i in range(count):
            out[row, i] *= fade
