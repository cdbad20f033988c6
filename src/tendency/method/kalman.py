"""The Kalman filter and smoother of the trend model, for many series and settings at once.

The state is the trend's level and slope, and a red noise. Every variance is a multiple of one σ²:

    y = level + spread · (red + white) + an extra error of that value alone
    d level = slope dt + jumps,   d slope = √(roughness + bend) dW,   red is AR(1)

The recursions are those of Durbin and Koopman's *Time Series Analysis by State Space Methods*,
written out for three states. Settings are worked on LANES at a time, at fixed offsets in one flat
array, since only then does the compiler use vector instructions.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numba import types
from numpy.typing import NDArray

from tendency.method.compiled import INDICES, compiled, helper
from tendency.method.inputs import Floats

# The columns of a series' nodes. STEP, JUMP and BEND belong to the time since the node before.
VALUE, STEP, SPREAD, EXTRA, JUMP, BEND = range(6)
# The columns of a setting. MEMORY is the logarithm of the red noise's correlation over a unit time.
# The roughness fades towards each end of the record, over a time of 1 / FADING.
ROUGHNESS, MEMORY, RED, WHITE, FADING = range(5)
# What the smoother gives at each node. The last is the slope of the log likelihood in the size of
# a jump there; that over its variance is the likeliest size.
LEVEL, SLOPE, JUMP_SCORE = range(3)

LANES = 16
# Offsets in the workspace. Kept for each node: the gain K, the precision F of the prediction, its
# error times that precision U, and the filtered state A with its covariance P.
K0, K1, K2, F, U, A0, A1, P00, P01, P02, P11, P12, _KEPT = range(0, 13 * LANES, LANES)
A2, P22, Q, LOG, VAR, NUGGET, FADE, DECAY, SQUARES, PRODUCT, LOGDET = range(
    _KEPT, 23 * LANES, LANES
)
# The smoother's vector R and matrix N; then three means M, their variances V, and the weights W.
R0, R1, R2, N00, N01, N02, N11, N12, N22, BEST, M = range(23 * LANES, 34 * LANES, LANES)
V, W, _SIZE = M + 3 * LANES, M + 6 * LANES, M + 8 * LANES
# The first level, and the rise over the whole record, have these variances beforehand: so wide as
# to leave the line free, yet narrow enough that rounding does no harm.
FREE_LEVEL, FREE_RISE = 1e4, 1e6

_IN = [types.Array(types.float64, dimensions, "C", readonly=True) for dimensions in (3, 4)]
_OUT = [types.Array(types.float64, dimensions, "C") for dimensions in (1, 2, 3, 4)]
_FAST: dict[str, Any] = {"fastmath": {"contract", "reassoc"}, "_nrt": False}


@helper(**_FAST)
def _decay(s: Floats, h: float, last: float) -> float:
    if abs(h - last) < 1e-9:
        return last
    for m in range(LANES):
        s[DECAY + m] = math.exp(h * s[LOG + m])
    return h


@helper(**_FAST)
def _filter(nodes: Floats, n: int, s: Floats, kept: Floats) -> None:
    """Run forward under the settings in `s`, and sum up the likelihood."""
    span, last, now = 1.0, -1.0, 0.0
    for i in range(n):
        span += nodes[i, STEP]
    for m in range(Q):
        s[m] = 0.0
    for m in range(LANES):
        s[P00 + m], s[P22 + m] = FREE_LEVEL, s[VAR + m]
        s[P11 + m] = FREE_RISE / (span * span) + 100 * s[Q + m] * span
        # Taking the prior's width out again gives the restricted likelihood.
        s[SQUARES + m], s[PRODUCT + m], s[LOGDET + m] = 0.0, 1 / s[P11 + m], 0.0
    for i in range(n):
        y, h, z = nodes[i, VALUE], nodes[i, STEP], nodes[i, SPREAD]
        extra, jump, bend = nodes[i, EXTRA], nodes[i, JUMP], nodes[i, BEND]
        now += h
        room = min(now - h / 2, span - 1 - now + h / 2) + 1
        half, third, last = h / 2, h * h / 3, _decay(s, h, last)
        for m in range(LANES):
            d, fade = s[DECAY + m], room * s[FADE + m]
            q = h * (s[Q + m] * (fade * fade if fade < 1 else 1.0) + bend)
            a0, a1, a2 = s[A0 + m] + h * s[A1 + m], s[A1 + m], d * s[A2 + m]
            p01 = s[P01 + m] + h * s[P11 + m]
            p00 = s[P00 + m] + h * (s[P01 + m] + p01) + q * third + jump
            p01, p11 = p01 + q * half, s[P11 + m] + q
            p02, p12 = d * (s[P02 + m] + h * s[P12 + m]), d * s[P12 + m]
            p22 = s[VAR + m] + d * d * (s[P22 + m] - s[VAR + m])
            c0, c1, c2 = p00 + z * p02, p01 + z * p12, p02 + z * p22
            variance = c0 + z * (c2 + z * s[NUGGET + m]) + extra
            f, error = 1 / variance, y - a0 - z * a2
            k0, k1, k2 = c0 * f, c1 * f, c2 * f
            s[A0 + m], s[A1 + m], s[A2 + m] = a0 + k0 * error, a1 + k1 * error, a2 + k2 * error
            s[P00 + m], s[P01 + m], s[P02 + m] = p00 - k0 * c0, p01 - k0 * c1, p02 - k0 * c2
            s[P11 + m], s[P12 + m], s[P22 + m] = p11 - k1 * c1, p12 - k1 * c2, p22 - k2 * c2
            s[K0 + m], s[K1 + m], s[K2 + m], s[F + m], s[U + m] = k0, k1, k2, f, f * error
            s[SQUARES + m] += f * error * error
            s[PRODUCT + m] *= variance
        for m in range(kept.shape[1] if len(kept) else 0):
            kept[i, m] = s[m]
        if i % 24 == 23 or i == n - 1:  # seldom, since logarithms are slow
            for m in range(LANES):
                s[LOGDET + m] += math.log(s[PRODUCT + m])
                s[PRODUCT + m] = 1.0


@helper(**_FAST)
def _smooth(nodes: Floats, n: int, s: Floats, kept: Floats, out: Floats) -> None:
    """Run back. BEST gets the most that one jump takes from SQUARES, and `out` the moments."""
    for m in range(R0, M):
        s[m] = 0.0
    last = -1.0
    for i in range(n - 1, -1, -1):
        h, z = nodes[i, STEP], nodes[i, SPREAD]
        last, free = _decay(s, h, last), 1.0 if i > 1 and i < n - 1 else 0.0
        for m in range(kept.shape[1]):
            s[m] = kept[i, m]
        for m in range(LANES if out.size else 0):
            r0, r1, r2 = s[R0 + m], s[R1 + m], s[R2 + m]
            n00, n01, n02 = s[N00 + m], s[N01 + m], s[N02 + m]
            n11, n12, n22 = s[N11 + m], s[N12 + m], s[N22 + m]
            a, b, c = s[P00 + m], s[P01 + m], s[P02 + m]
            s[M + m] = s[A0 + m] + a * r0 + b * r1 + c * r2
            less = a * (a * n00 + 2 * (b * n01 + c * n02)) + b * (b * n11 + 2 * c * n12)
            s[V + m] = a - less - c * c * n22
            a, b, c = s[P01 + m], s[P11 + m], s[P12 + m]
            s[M + LANES + m] = s[A1 + m] + a * r0 + b * r1 + c * r2
            less = a * (a * n00 + 2 * (b * n01 + c * n02)) + b * (b * n11 + 2 * c * n12)
            s[V + LANES + m] = b - less - c * c * n22
        for m in range(LANES):
            r0, r1, r2, d = s[R0 + m], s[R1 + m], s[R2 + m], s[DECAY + m]
            n00, n01, n02 = s[N00 + m], s[N01 + m], s[N02 + m]
            n11, n12, n22 = s[N11 + m], s[N12 + m], s[N22 + m]
            k0, k1, k2 = s[K0 + m], s[K1 + m], s[K2 + m]
            g0, g1 = n00 * k0 + n01 * k1 + n02 * k2, n01 * k0 + n11 * k1 + n12 * k2
            g2 = n02 * k0 + n12 * k1 + n22 * k2
            u, e = s[U + m] - k0 * r0 - k1 * r1 - k2 * r2, s[F + m] + k0 * g0 + k1 * g1 + k2 * g2
            r0, n00, n01 = r0 + u, n00 - 2 * g0 + e, n01 - g1
            n02, n12, n22 = n02 - g2 + z * (e - g0), n12 - z * g1, n22 + z * (z * e - 2 * g2)
            s[M + 2 * LANES + m], s[V + 2 * LANES + m] = r0, n00
            gain = free * r0 * r0 / (n00 + 1e-12)
            s[BEST + m] = gain if gain > s[BEST + m] else s[BEST + m]
            s[R0 + m], s[R1 + m], s[R2 + m] = r0, r1 + h * r0, d * (r2 + z * u)
            s[N00 + m], s[N01 + m], s[N02 + m] = n00, n01 + h * n00, d * n02
            s[N11 + m], s[N12 + m] = n11 + h * (2 * n01 + h * n00), d * (n12 + h * n02)
            s[N22 + m] = d * d * n22
        for k in range(out.shape[1]):
            first = second = third = 0.0
            for m in range(LANES):
                mean = s[M + k * LANES + m]
                first += s[W + m] * mean
                second += s[W + m] * mean * mean
                spread = s[W + LANES + m] * s[V + k * LANES + m]
                third += math.sqrt(abs(s[W + m] * spread)) if k == LEVEL else spread
            out[0, k, i] += first
            out[1, k, i] += second
            out[2, k, i] += third


@helper(**_FAST)
def _sum(nodes: Floats, n: int, s: Floats, kept: Floats, weights: Floats, out: Floats) -> None:
    """The moments of weighted sums of the levels and slopes.

    A running sum is filtered as a fourth state, whose covariance with the others is R.
    """
    for k in range(len(weights)):
        for m in range(R0, W):
            s[m] = 0.0
        last, begun = -1.0, False
        for i in range(n):
            h, z, a, b = nodes[i, STEP], nodes[i, SPREAD], weights[k, 0, i], weights[k, 1, i]
            begun = begun or a != 0 or b != 0
            if not begun:
                continue
            last = _decay(s, h, last)
            for m in range(_KEPT if a != 0 or b != 0 else A0):
                s[m] = kept[i, m]
            for m in range(LANES):
                r0, r1, r2 = s[R0 + m] + h * s[R1 + m], s[R1 + m], s[DECAY + m] * s[R2 + m]
                c = r0 + z * r2
                r0, r1, r2 = r0 - s[K0 + m] * c, r1 - s[K1 + m] * c, r2 - s[K2 + m] * c
                c0, c1 = a * s[P00 + m] + b * s[P01 + m], a * s[P01 + m] + b * s[P11 + m]
                s[M + m] += c * s[U + m] + a * s[A0 + m] + b * s[A1 + m]
                s[V + m] += a * (2 * r0 + c0) + b * (2 * r1 + c1) - c * c * s[F + m]
                s[R0 + m], s[R1 + m] = r0 + c0, r1 + c1
                s[R2 + m] = r2 + a * s[P02 + m] + b * s[P12 + m]
        for m in range(LANES):
            out[0, k] += s[W + m] * s[M + m]
            out[1, k] += s[W + m] * s[M + m] * s[M + m]
            out[2, k] += s[W + LANES + m] * s[V + m]


@compiled(_IN[0], INDICES, *_IN, types.int64, *_OUT[:3], *_OUT[2:], **_FAST)
def _run(
    nodes: Floats,
    n: NDArray[np.int64],
    settings: Floats,
    weights: Floats,
    searched: int,
    s: Floats,
    kept: Floats,
    fits: Floats,
    sums: Floats,
    curves: Floats,
) -> None:
    """Work through the settings whose weight, in column 5, is above zero."""
    for row in range(len(nodes)):
        used = 0
        for j in range(settings.shape[1]):
            if settings[row, j, 5] > 0:
                for k in range(5):
                    s[Q + k * LANES + used] = settings[row, j, k]
                s[W + used], s[W + LANES + used] = settings[row, j, 5], settings[row, j, 6]
                used += 1
            if used == LANES or (used > 0 and j == settings.shape[1] - 1):
                for m in range(used, LANES):  # idle lanes get a harmless setting and no weight
                    s[Q + m], s[LOG + m], s[VAR + m], s[NUGGET + m] = 0.0, 0.0, 0.0, 1.0
                    s[FADE + m] = s[W + m] = s[W + LANES + m] = 0.0
                search = fits.size > 0 and j < searched
                _filter(nodes[row], n[row], s, kept if search or not fits.size else kept[:0])
                if sums.size:
                    _sum(nodes[row], n[row], s, kept, weights[row], sums[row])
                if search or curves.size:
                    _smooth(nodes[row], n[row], s, kept, curves[row])
                for m in range(used if fits.size else 0):
                    at = j + 1 - used + m
                    fits[0, row, at], fits[1, row, at] = s[SQUARES + m], s[LOGDET + m]
                    fits[2, row, at] = s[BEST + m] if search else 0.0
                used = 0


def likelihoods(nodes: Floats, n: NDArray[np.int64], settings: Floats, searched: int) -> Floats:
    """By series and setting: yᵀΣ⁻¹y, log det Σ, and the most that one jump takes from the first.

    `nodes` is series × nodes × columns, of which the first n count. `settings` is series ×
    settings × columns. A jump is looked for under the first `searched`, a multiple of LANES.
    """
    rows, length = nodes.shape[:2]
    fits = np.empty((3, *settings.shape[:2]))
    every = np.concatenate([settings, np.ones((*settings.shape[:2], 2))], axis=2)
    spaces = np.zeros((rows, 0, 2, 0)), searched, np.zeros(_SIZE), np.empty((length, A0))
    _run(nodes, n, every, *spaces, fits, np.zeros((rows, 3, 0)), np.zeros((rows, 3, 0, 0)))
    return fits


def moments(
    nodes: Floats,
    n: NDArray[np.int64],
    settings: Floats,
    shares: Floats,
    variances: Floats,
    curves: int = 0,
    weights: Floats | None = None,
) -> tuple[Floats, Floats]:
    """The moments of the smoother's first `curves` results, and of weighted sums of the states.

    Each setting has a share and a σ². `weights` is series × sums × 2 × nodes, for the levels and
    the slopes. Axis 1 of each result holds, averaged over the settings: the mean, its square, and
    the variance; but for the level's curve, the SD.
    """
    rows, length = nodes.shape[:2]
    weights = np.zeros((rows, 0, 2, 0)) if weights is None else weights
    sums, smooth = np.zeros((rows, 3, weights.shape[1])), np.zeros((rows, 3, curves, length))
    every = np.concatenate([settings, shares[..., None], (shares * variances)[..., None]], axis=2)
    spaces = np.zeros(_SIZE), np.empty((length, _KEPT)), np.empty((3, 0, 0))
    _run(nodes, n, every, weights, 0, *spaces, sums, smooth)
    return smooth, sums
