"""The loops of homogenisation.

A network is one flat array: station i's value at step t is flat[at[i] + t], for first[i] ≤ t <
stop[i], and NaN in a gap. So memory follows the records' lengths, and not the network's span.
"""

from __future__ import annotations

import numpy as np
from numba import types
from numpy.typing import NDArray

from tendency.method.compiled import INDICES, OUT, VECTOR, compiled, helper
from tendency.method.inputs import Floats

Ints = NDArray[np.int64]
_LAYOUT = (INDICES, INDICES, INDICES)


@compiled(VECTOR, *_LAYOUT, INDICES, INDICES)
def compare(flat: Floats, at: Ints, first: Ints, stop: Ints, left: Ints, right: Ints) -> Floats:
    """For each pair, sums over the shared steps of 1, a², b², ab, |a − b| and [a = b]."""
    sums = np.zeros((6, len(left)))
    for k in range(len(left)):
        i, j = left[k], right[k]
        n = aa = bb = ab = apart = equal = 0.0
        for t in range(max(first[i], first[j]), min(stop[i], stop[j])):
            a, b = flat[at[i] + t], flat[at[j] + t]
            gap = abs(a - b)
            if gap == gap:
                n, aa, bb, ab = n + 1, aa + a * a, bb + b * b, ab + a * b
                apart += gap
                equal += gap <= 1e-9 * abs(a)
        sums[0, k], sums[1, k], sums[2, k] = n, aa, bb
        sums[3, k], sums[4, k], sums[5, k] = ab, apart, equal
    return sums


@compiled(VECTOR, *_LAYOUT, types.int64, INDICES, VECTOR)
def gather(
    flat: Floats, at: Ints, first: Ints, stop: Ints, i: int, others: Ints, weights: Floats
) -> tuple[Floats, Floats, Floats]:
    """At each step of station i, over the others that have a value: Σ w·value, Σ w and Σ 1."""
    n = stop[i] - first[i]
    total, weight, count = np.zeros(n), np.zeros(n), np.zeros(n)
    for k in range(len(others)):
        j, w = others[k], weights[k]
        start = max(first[i], first[j])
        values = flat[at[j] + start : at[j] + max(start, min(stop[i], stop[j]))]
        shift = start - first[i]
        sums, weights_here, counts = total[shift:], weight[shift:], count[shift:]
        for t in range(len(values)):
            present = values[t] == values[t]
            sums[t] += w * values[t] if present else 0.0
            weights_here[t] += w if present else 0.0
            counts[t] += 1.0 if present else 0.0
    return total, weight, count


@compiled(VECTOR, VECTOR, INDICES, *_LAYOUT, INDICES, INDICES, VECTOR, types.int64)
def link(
    flat: Floats,
    trust: Floats,
    segment: Ints,
    at: Ints,
    first: Ints,
    stop: Ints,
    left: Ints,
    right: Ints,
    weights: Floats,
    most: int,
) -> Floats:
    """For each two segments of neighbours that overlap: their numbers, Σ w and Σ w·(a − b).

    w is the pair's weight times the left station's `trust` at that step.
    """
    links, used = np.empty((most, 4)), 0
    for k in range(len(left)):
        i, j = left[k], right[k]
        t, end = max(first[i], first[j]), min(stop[i], stop[j])
        while t < end:
            p, q = segment[at[i] + t], segment[at[j] + t]
            weight = total = 0.0
            while t < end and segment[at[i] + t] == p and segment[at[j] + t] == q:
                gap = flat[at[i] + t] - flat[at[j] + t]
                if gap == gap:
                    weight += trust[at[i] + t]
                    total += trust[at[i] + t] * gap
                t += 1
            links[used, 0], links[used, 1] = p, q
            links[used, 2], links[used, 3] = weights[k] * weight, weights[k] * total
            used += 1
    return links[:used]


@compiled(VECTOR, VECTOR, VECTOR, types.float64, types.float64, types.int64, OUT, _nrt=False)
def weigh(
    d: Floats, relative: Floats, jumps: Floats, limit: float, floor: float, half: int, out: Floats
) -> None:
    """Fill out[0] with each value's precision, from the jumps within `half` steps and from all.

    On both sides of a large jump, out[1] gets the χ² of the value from the median of five.
    """
    n, sums = len(d), out[2]
    for i in range(1, n):
        sums[i] = sums[i - 1] + min(jumps[i - 1], limit)
    for i in range(n):
        a, b = max(i - half, 0), min(i + half, n - 1)
        mean = ((sums[b] - sums[a]) / (b - a) + sums[n - 1] / (n - 1)) / 2
        out[0, i] = 2 / np.pi / (max(mean, floor) ** 2 * relative[i])
        if i and n >= 5 and jumps[i - 1] > 3 * mean:
            for k in range(i - 1, i + 1):
                first = min(max(k - 2, 0), n - 5)
                low = second = middle = np.inf  # the three smallest so far
                for j in range(first, first + 5):
                    middle, second = min(middle, max(second, d[j])), min(second, max(low, d[j]))
                    low = min(low, d[j])
                out[1, k] = (d[k] - middle) ** 2 * out[0, k]


@helper()
def _gain(total: Floats, weight: Floats, a: int, c: int, b: int) -> float:
    """What an edge at c takes off the squares of the segment from a to b."""
    early, late = weight[c] - weight[a], weight[b] - weight[c]
    step = (total[b] - total[c]) / late - (total[c] - total[a]) / early
    return step * step * early * late / (early + late)


@helper()
def _split(total: Floats, weight: Floats, a: int, b: int, shortest: int) -> tuple[float, int]:
    """The largest gain, and its edge."""
    most, best = -1.0, a + shortest
    for c in range(a + shortest, b - shortest + 1):
        gain = _gain(total, weight, a, c, b)
        if gain > most:
            most, best = gain, c
    return most, best


@compiled(VECTOR, VECTOR, types.int64, types.float64)
def partition(total: Floats, weight: Floats, stride: int, penalty: float) -> Ints:
    """The edges 0, …, n of the segments that minimise Σ w·(d − level)² + penalty × breaks.

    `total` and `weight` are the running sums of w·d and w, from 0. Dynamic programming finds the
    best edges among multiples of `stride`; each then moves to its best place, and goes if it no
    longer pays. A segment has at least 2 × stride values.
    """
    n = len(total) - 1
    blocks = max(n // stride, 1)
    cost, before = np.zeros(blocks + 1), np.zeros(blocks + 1, np.int64)
    for b in range(1, blocks + 1):
        end = n if b == blocks else b * stride
        cost[b] = -(total[end] ** 2) / weight[end]
        for a in range(2, b - 1):
            fit = (total[end] - total[a * stride]) ** 2 / (weight[end] - weight[a * stride])
            if cost[a] + penalty - fit < cost[b]:
                cost[b], before[b] = cost[a] + penalty - fit, a
    edges, b = [n], blocks
    while b:
        b = before[b]
        edges.insert(0, b * stride)
    while len(edges) > 2:
        least, weakest, merged = np.inf, 0, 0
        for k in range(1, len(edges) - 1):
            gain, edges[k] = _split(total, weight, edges[k - 1], edges[k + 1], 2 * stride)
            if gain < least:
                least, weakest = gain, k
        # A sharp step between two multiples gets an edge on each side, and one would do.
        for k in range(1, len(edges) - 2):
            a, b = edges[k - 1], edges[k + 2]
            two = _gain(total, weight, a, edges[k], b)
            two += _gain(total, weight, edges[k], edges[k + 1], b)
            one, best = _split(total, weight, a, b, 2 * stride)
            if two - one < least:
                least, weakest, merged = two - one, k, best
        if least >= penalty:
            break
        edges.pop(weakest)
        if merged:
            edges[weakest] = merged
    return np.array(edges)
