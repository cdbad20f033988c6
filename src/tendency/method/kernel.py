"""The ITD of the paper's appendix, in two passes.

Between two knots B^{j+1} is an affine function of B^j, so its extrema lie among the knots of B^j.
`sift` therefore finds every level's knots from the knots alone, and `fill` then writes each
baseline once, into an array of the right size.

Indices in the hot loops are unsigned, which spares Numba's test for negative ones.
"""

from typing import Any

import numpy as np
from numba import int64, types, uint64

from tendency.method.compiled import INDICES, INNER, MATRIX, VECTOR, compiled, helper

CLAMP_LEFT, CLAMP_RIGHT, PERIODIC = 1, 2, 4

# A step under this share of the input's range is flat. Quantised data give exact ties in the
# baselines, which rounding would otherwise break one way in °C and another in °F.
FLAT = 1e-10
_EPS = float(np.finfo(np.float64).eps)
_ONE = np.uint64(1)

Array = np.ndarray[Any, Any]


@helper(fastmath={"reassoc"})
def _tolerance(y: Array, alpha: float) -> float:
    """The largest flat step; NaN if a value is not finite, or so large that sums overflow."""
    low = high = y[0]
    probe = 0.0
    for i in range(len(y)):
        low = y[i] if y[i] < low else low
        high = y[i] if y[i] > high else high
        probe += y[i] * 0.0
    size = max(abs(low), abs(high))
    if probe != 0.0 or size > 1e300:
        return np.nan
    # The floors matter only where the range nears the values' own rounding. They end the loop.
    return max(FLAT * (high - low), 2 * _EPS * size / min(alpha, 1 - alpha), 1e-300)


# With its types given, it is compiled once for the read-only series and for the baselines.
@compiled(VECTOR, types.float64, types.boolean, types.int64[::1], **INNER)
def _extrema(v: Array, flat: float, periodic: bool, found: Array) -> int:
    """Put the positions of the knots of v in `found`, a plateau's at its last sample."""
    n = len(v)
    direction = 0
    if periodic:  # the direction in which the series arrives at its first sample
        for i in range(n - 1, -1, -1):
            step = v[(i + 1) % n] - v[i]
            direction = (step > flat) - (step < -flat)
            if direction:
                break
    found[0] = 0
    count = uint64(0 if periodic else 1)
    for i in range(n - 1):  # without branches: on noise they could not be predicted
        step = v[uint64(i) + _ONE] - v[uint64(i)]
        sign = (step > flat) - (step < -flat)
        found[count] = i
        count += uint64(sign * direction < 0)
        direction = sign if sign else direction
    found[count] = n - 1
    if periodic:
        return int64(count) + ((v[0] - v[n - 1]) * direction < -flat)
    return int64(count) + (n > 1)


@helper(inline="always")
def _knot(left: float, here: float, right: float, share: float, alpha: float) -> float:
    """α · (the line through the neighbouring knots, `share` of the way along) + (1 − α) · here."""
    return alpha * (left + share * (right - left)) + (1 - alpha) * here


@helper()
def _step(b: Array, tau: Array, ends: int, period: float, alpha: float, new: Array) -> None:
    """The next baseline's values at knots with values b and times tau."""
    last = len(b) - 1
    for i in range(last - 1):
        k = uint64(i) + _ONE
        share = (tau[k] - tau[k - _ONE]) / (tau[k + _ONE] - tau[k - _ONE])
        new[k] = _knot(b[k - _ONE], b[k], b[k + _ONE], share, alpha)
    if ends == PERIODIC:
        seam = period - (tau[last] - tau[0])
        first_gap, last_gap = tau[1] - tau[0], tau[last] - tau[last - 1]
        new[0] = _knot(b[last], b[0], b[1], seam / (seam + first_gap), alpha)
        new[last] = _knot(b[last - 1], b[last], b[0], last_gap / (last_gap + seam), alpha)
    else:
        new[0] = b[0] if ends & CLAMP_LEFT else (b[0] + b[1]) / 2
        new[last] = b[last] if ends & CLAMP_RIGHT else (b[last - 1] + b[last]) / 2


@helper(_nrt=True)
def _doubled(full: Array) -> Array:
    """Twice the room. np.concatenate would take as long to compile as all the rest."""
    larger = np.empty(2 * len(full), full.dtype)
    for i in range(len(full)):
        larger[i] = full[i]
    return larger


@compiled(VECTOR, VECTOR, types.int64, types.float64)
def sift(y: Array, t: Array, ends: int, alpha: float) -> tuple[Array, Array, Array]:
    """The knots of every level, as (starts, where, values). An empty t means even times.

    The knots of B^j are the samples where[starts[j]:starts[j + 1]], and the same slice of `values`
    holds B^{j+1} there. `starts` has D + 2 entries, or none if y is not finite.
    """
    n = len(y)
    where, values = np.empty(2 * n + 64, np.int64), np.empty(2 * n + 64)
    starts = np.empty(32, np.int64)
    starts[0] = 0
    flat = _tolerance(y, alpha)
    if np.isnan(flat):
        return starts[:0], where, values
    periodic, even = ends == PERIODIC, len(t) == 0
    period = n * (1.0 if even or n == 1 else (t[-1] - t[0]) / (n - 1))

    count = _extrema(y, flat, periodic, where)
    b, tau, found = np.empty(count), np.empty(count), np.empty(count + 1, np.int64)
    for k in range(count):
        i = uint64(where[k])
        b[k], tau[k] = y[i], i if even else t[i]

    level = start = 0
    while count > 2:
        stop = start + count
        if stop + count > len(where):
            where, values = _doubled(where), _doubled(values)
        if level + 3 > len(starts):
            starts = _doubled(starts)
        new, these, those = values[start:stop], where[start:stop], where[stop:]
        _step(b[:count], tau, ends, period, alpha, new)
        count = _extrema(new, flat, periodic, found)
        for k in range(count):
            i = uint64(found[k])
            b[k], tau[k], those[k] = new[i], tau[i], these[i]
        level += 1
        starts[level] = start = stop
    starts[level + 1] = start + count
    return starts[: level + 2], where, values


@helper(inline="always")
def _slope(rise: float, run: float) -> float:
    return rise / run if run != 0.0 else 0.0


@helper()
def _baseline(old: Array, where: Array, new: Array, out: Array) -> None:
    """out = new_k + (new_{k+1} − new_k) / (old_{k+1} − old_k) · (old − old_k), between knots."""
    n, last = uint64(len(old)), len(where) - 1
    for k in range(last):
        i, stop = uint64(where[k]), uint64(where[uint64(k) + _ONE])
        base, start = old[i], new[k]
        slope = _slope(new[uint64(k) + _ONE] - start, old[stop] - base)
        if stop - i <= uint64(4) and i + uint64(4) <= n:
            # Most stretches are short: write four samples, and let the next overwrite the excess.
            for m in range(4):
                out[i + uint64(m)] = start + slope * (old[i + uint64(m)] - base)
        else:
            for m in range(int64(stop - i)):
                out[i + uint64(m)] = start + slope * (old[i + uint64(m)] - base)
    # The last knot, and with periodic ends the stretch that wraps round to the first.
    base = old[where[last]]
    slope = _slope(new[0] - new[last], old[where[0]] - base)
    for m in range(where[last] - len(old), where[0]):
        out[m] = new[last] + slope * (old[m] - base)


@compiled(VECTOR, INDICES, INDICES, VECTOR, types.float64[:, ::1], _nrt=False)
def fill(y: Array, starts: Array, where: Array, values: Array, baselines: Array) -> None:
    """Write B^0 = y, B^1, … into as many rows as `baselines` has, and NaN past the end of y."""
    n, first = len(y), baselines[0]
    for i in range(n):
        first[i] = y[i]
    for j in range(len(baselines) - 1):
        knots = slice(starts[j], starts[j + 1])
        _baseline(baselines[j, :n], where[knots], values[knots], baselines[j + 1, :n])
    for j in range(len(baselines)):
        for i in range(n, len(first)):
            baselines[j, i] = np.nan


@compiled(
    MATRIX, MATRIX, INDICES, types.int64, types.float64, types.float64[:, ::1], types.int64[::1]
)
def decompose_rows(
    stack: Array, times: Array, counts: Array, ends: int, alpha: float, block: Array, knots: Array
) -> tuple[Array, Array]:
    """Write the baselines of each stack[k, :counts[k]] into `block`, for as many as fit in it.

    Equal runs of rows share a row of `times`. Returns (firsts, edges). Row k has
    block[firsts[k]:firsts[k + 1]], and the baseline block[i] has knots[edges[i]:edges[i + 1]].
    An empty `knots` is left alone.
    """
    firsts, edges = np.empty(len(stack) + 1, np.int64), np.empty(len(block) + 1, np.int64)
    firsts[0] = edges[0] = 0
    for row in range(len(stack)):
        y, t = stack[row, : counts[row]], times[row * len(times) // len(stack), : counts[row]]
        starts, where, values = sift(y, t, ends, alpha)
        first = firsts[row]
        stop = first + len(starts) - 1
        if stop > len(block) or 0 < len(knots) < edges[first] + starts[-1]:
            return firsts[: row + 1], edges
        fill(y, starts, where, values, block[first:stop])
        firsts[row + 1] = stop
        if len(knots):
            used = edges[first]
            for j in range(len(starts)):
                edges[first + j] = used + starts[j]
            for k in range(starts[-1]):
                knots[used + k] = where[k]
    return firsts, edges
