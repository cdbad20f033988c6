"""Sen's slope and the Mann–Kendall test, without listing the n²/2 pairs of values.

The pairs with a slope below b are those that are out of order in y − b·t, and a merge sort counts
them. The median slope is bracketed by such counts, and only the last few pairs are listed.
"""

from __future__ import annotations

import math
from statistics import NormalDist

import numpy as np
from numba import types

from tendency.method.compiled import INDICES, INNER, MATRIX, VECTOR, compiled, helper
from tendency.method.inputs import Floats

_LISTED = 48  # slopes in a bracket that is narrow enough
_SHORT = 600  # values, up to which comparing every pair is quicker than sorting
_FLOATS, _INTEGERS, _ROWS = types.float64[::1], types.int64[::1], types.float64[:, ::1]


@compiled(VECTOR, VECTOR, types.float64, _FLOATS, _INTEGERS, **INNER)
def _below(y: Floats, t: Floats, slope: float, keys: Floats, order: Floats) -> int:
    """Count the pairs below `slope`. Leaves y − slope·t in keys[:n], sorted by order[:n]."""
    n, count, width = len(y), 0, 1
    for i in range(n):
        keys[i], order[i] = y[i] - slope * t[i], i
    source, target = 0, n  # the two halves of `order` take turns
    while width < n:
        for start in range(0, n, 2 * width):
            middle, stop = min(start + width, n), min(start + 2 * width, n)
            i, j = start, middle
            for k in range(start, stop):
                left, right = order[source + min(i, middle - 1)], order[source + min(j, stop - 1)]
                second = (i == middle) | ((j < stop) & (keys[right] < keys[left]))
                order[target + k] = right if second else left
                count += second * (middle - i)
                i, j = i + 1 - second, j + second
        source, target, width = target, source, 2 * width
    for i in range(n):
        order[i] = order[source + i]
    return count


@helper()
def _count(y: Floats, t: Floats, slope: float, keys: Floats) -> int:
    """The count of `_below`, pair by pair, in a loop that the compiler vectorises."""
    count = 0
    for i in range(len(y)):
        key = keys[i] = y[i] - slope * t[i]
        for j in range(i):
            count += key < keys[j]
    return count


@compiled(_FLOATS, _INTEGERS, _FLOATS, **INNER)
def _rank(keys: Floats, order: Floats, ranks: Floats) -> tuple[int, float]:
    """Fill in centred mean ranks. Returns the tied pairs, and Σ m(m − 1)(2m + 5) over the ties."""
    n, start, pairs, correction = len(ranks), 0, 0, 0.0
    for stop in range(1, n + 1):
        if stop == n or keys[order[stop]] != keys[order[start]]:
            for k in range(start, stop):
                ranks[order[k]] = (start + stop - n) / 2
            m, start = stop - start, stop
            pairs, correction = pairs + m * (m - 1) // 2, correction + m * (m - 1.0) * (2 * m + 5)
    return pairs, correction


@compiled(VECTOR, VECTOR, _FLOATS, _INTEGERS, _FLOATS, *[types.int64] * 3, **INNER)
def _slopes(
    y: Floats, t: Floats, keys: Floats, order: Floats, found: Floats, k: int, neg: int, tied: int
) -> tuple[float, float]:
    """The k-th smallest slope and the next (NaN if unknown), given the `neg` negative ones."""
    if neg <= k < neg + tied:
        return 0.0, np.nan
    n, steepest, size = len(y), 0.0, 0.0
    for i in range(1, n):
        steepest = max(steepest, abs(y[i] - y[i - 1]) / (t[i] - t[i - 1]))
        size = max(size, abs(y[i] - y[0]) / (t[n - 1] - t[0]))
    low, under, high, over = -2 * steepest, 0, 0.0, neg
    if k >= neg:
        low, under, high, over = 0.0, neg, 2 * steepest, n * (n - 1) // 2
    guess, turn = min(size, steepest) * (1 if k >= neg else -1), 0
    while over - under > _LISTED and low < guess < high and high - low > 1e-15 * size:
        count = _count(y, t, guess, keys) if n <= _SHORT else _below(y, t, guess, keys, order)
        if count <= k:
            low, under = guess, count
        else:
            high, over = guess, count
        # Interpolate a little past the target, to close in from the far side; bisect now and then.
        aim, turn = k + (-_LISTED if k - under > over - k else _LISTED) / 3, turn + 1
        share = min(max((aim - under) / (over - under), 0.01), 0.99)
        guess = low + (high - low) * (share if turn < 8 or turn % 2 else 0.5)
    if over - under > _LISTED:  # many pairs share this slope
        return (low + high) / 2, np.nan

    # The pairs that swap places between the bracket's ends are those with a slope inside it.
    under, listed = _below(y, t, low, keys, order), 0
    for i in range(1, n):
        while i and y[order[i]] - high * t[order[i]] < y[order[i - 1]] - high * t[order[i - 1]]:
            a, b = order[i - 1], order[i]
            order[i - 1], order[i], i = b, a, i - 1
            if a < b and listed < len(found):
                slope, j, listed = (y[b] - y[a]) / (t[b] - t[a]), listed, listed + 1
                while j and found[j - 1] > slope:
                    found[j], j = found[j - 1], j - 1
                found[j] = slope
    if not 0 <= k - under < listed:  # rounding has blurred the bracket
        return (low + high) / 2, np.nan
    return found[k - under], found[k - under + 1] if k - under + 1 < listed else np.nan


@compiled(MATRIX, MATRIX, INDICES, _ROWS, _ROWS, _FLOATS, _INTEGERS, _FLOATS, _nrt=False)
def _rows(
    stack: Floats,
    times: Floats,
    counts: Floats,
    out: Floats,
    ranks: Floats,
    keys: Floats,
    order: Floats,
    found: Floats,
) -> None:
    for row in range(len(stack)):
        n = counts[row]
        if n < 2:
            continue
        y, t, pairs = stack[row, :n], times[row, :n], n * (n - 1) // 2
        neg = _below(y, t, 0.0, keys, order)
        tied, correction = _rank(keys, order, ranks[row, :n])
        slope, following = _slopes(y, t, keys, order, found, (pairs - 1) // 2, neg, tied)
        if pairs % 2 == 0:
            if following != following:
                following = _slopes(y, t, keys, order, found, pairs // 2, neg, tied)[0]
            slope = (slope + following) / 2
        _below(y, t, slope, keys, order)
        _rank(keys, order, ranks[row, :n])
        out[0, row], out[1, row] = slope, pairs - tied - 2 * neg
        out[2, row] = (n * (n - 1.0) * (2 * n + 5) - correction) / 18


def sen(stack: Floats, times: Floats, counts: Floats) -> tuple[Floats, Floats]:
    """The median slope of each row's first `counts` values, and the two-sided p of Mann–Kendall.

    The variance of the score is corrected as by Hamed and Rao (1998), with each autocorrelation of
    the detrended ranks that is significant at 5%. A correction that is not positive is not made.
    """
    width = stack.shape[1]
    out, ranks = np.full((3, len(stack)), np.nan), np.zeros(stack.shape)
    scratch = np.empty(width), np.empty(2 * width, np.int64), np.empty(2 * _LISTED)
    _rows(stack, times, counts, out, ranks, *scratch)
    slope, score, variance = out

    size, n = 1 << (2 * width - 1).bit_length(), counts[:, None].astype(float)
    lagged = np.fft.irfft(np.abs(np.fft.rfft(ranks, size)) ** 2, size)[:, :width]
    with np.errstate(all="ignore"):
        rho, left = lagged[:, 1:] / lagged[:, :1], n - np.arange(1, width)
        rho = np.where(np.abs(rho) > NormalDist().inv_cdf(0.975) / np.sqrt(n), rho, 0.0)
        weights = left * (left - 1) * (left - 2) / (n * (n - 1) * (n - 2))
        factor = 1 + 2 * (weights * rho).sum(axis=1)
        z = (np.abs(score) - 1) / np.sqrt(variance * np.where(factor > 0, factor, 1.0))
    z[score == 0] = 0.0
    return slope, np.array([math.erfc(one / math.sqrt(2)) for one in z.tolist()])
