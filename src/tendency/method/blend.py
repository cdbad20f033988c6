"""Weighting the levels of averaged baselines against the noise, and the error that is left.

A stack of baselines here has the series less its line in row 0, and zero (the line alone) last.
"""

from __future__ import annotations

import math

import numpy as np
from scipy.fft import fft
from scipy.ndimage import median_filter, uniform_filter1d
from scipy.special import expit, logit, ndtr

from tendency.method.inputs import Floats
from tendency.method.noise import BAND, Noise

# Averaged over noisy copies, level j damps a wave of ω radians a step by about
# (1 + (ω s)² / ORDER)^−ORDER, where s = FIRST · GROWTH^(j − 1). Measured on white noise.
FIRST, GROWTH, ORDER = 1.21, 2.63, 3.4

# The log odds of stopping before a rotation are
# ODDS + OVERALL · logit(the trend's share at its scale) + NEARBY · log(1 + local power / noise).
# These, and the constants below, were fitted to the benchmark's development shapes.
ODDS, OVERALL, NEARBY = -9.4, 1.55, 5.5
WINDOW = 4.0  # the reach of "local", in units of the rotation's own scale
SHARPEN, UNBEND = 0.12, 0.7  # see `combine` and `unbend`
PASSED = 0.75  # the variance that a level passes, over the weight that it gives a value itself
GAP = 5  # the fewest missing steps that count as a gap


def depth(n: int) -> int:
    """The last level whose scale is not much longer than the record."""
    return max(1, int(math.log(n / (6 * FIRST), GROWTH) + 1.5))


def responses(n: int) -> Floats:
    """The share of each cosine that each row of the stack keeps."""
    scales = np.r_[0, FIRST * GROWTH ** np.arange(depth(n))]
    waves = 2 * np.sin(np.pi * np.arange(n) / (2 * n))
    kept = (1 + np.outer(scales, waves) ** 2 / ORDER) ** -ORDER
    kept[:, :2] = 0  # these went with the line
    return np.vstack([kept, np.zeros(n)])


def unbend(baselines: Floats) -> None:
    """Give each level back, in place, UNBEND of the slope that free ends take from it.

    They act as a mirror, so a slope at an end becomes a corner, which the level rounds off.
    """
    n = baselines.shape[1]
    for j, row in enumerate(baselines[1:-1]):
        sd = math.sqrt(2) * FIRST * GROWTH**j  # of the level's nearly Gaussian weights
        if sd > n / 3:
            break
        u, inside = (np.arange(n) + 0.5) / sd, min(int(2.5 * sd), n // 2)
        rounded = 2 * (np.exp(-(u**2) / 2) / math.sqrt(2 * math.pi) - u * ndtr(-u))  # less |u|
        rise = (u + rounded)[inside] - (u + rounded)[0]
        left, right = (row[inside] - row[0]) / rise, (row[-1 - inside] - row[-1]) / rise
        row -= UNBEND * (left * rounded + right * rounded[::-1])


def weigh(baselines: Floats, noise: Noise) -> Floats:
    """The weight of each level at each time. None is negative, and they sum to 1.

    We go down the levels, and stop before the first rotation that stands out from the noise.
    """
    n = baselines.shape[1]
    rotations, bands = -np.diff(baselines, axis=0), -np.diff(responses(n), axis=0)
    power = noise.spectrum * bands**2
    share = power @ noise.signal / power.sum(axis=1)

    nearby = rotations**2 / _in_time(power)
    for j, row in enumerate(nearby):
        if power[j, BAND:].sum() > power[j, :BAND].sum():  # finer than the noise model reaches
            row /= max(row.mean(), 1.0)
        row[:] = _smooth(row, _width(j))
    overall = logit(np.clip(share, 1e-3, 1 - 1e-3))[:, None]
    stop = expit(ODDS + OVERALL * overall + NEARBY * np.log1p(np.maximum(nearby, 0)))
    return np.diff(1 - np.cumprod(1 - stop, axis=0), axis=0, prepend=0, append=1)


def variance(baselines: Floats, weights: Floats, noise: Noise, t: Floats) -> Floats:
    """The expected squared error at each time, apart from that of the line.

    Its parts are the noise in the rotations kept, the doubt whether to keep them, and the trend
    that the dropped ones may hide.
    """
    rotations, bands = -np.diff(baselines, axis=0), -np.diff(responses(weights.shape[1]), axis=0)
    kept = np.cumsum(weights[:-1], axis=0).clip(0, 1)
    parts = (
        PASSED * kept * _in_time(noise.spectrum * bands)
        + kept * (1 - kept) * rotations**2
        + (1 - kept) * _in_time(noise.spectrum * noise.signal * bands**2)
    )
    # Beside a gap, as at an end, a level sees only one side.
    steps = np.diff(t)
    missing = np.r_[steps / median_filter(steps, 15, mode="mirror") - 1, 0].round(6)
    missing[missing < GAP] = 0
    for j, part in enumerate(parts if missing.any() else ()):
        width = _width(j)
        edges = _smooth(np.minimum(missing / width, 1) * width, width)
        part *= 1 + 2 * edges.clip(0, 1)
    return np.asarray(parts.sum(axis=0))


def combine(baselines: Floats, weights: Floats, noise: Noise) -> Floats:
    """The weighted mean. A baseline flattens peaks, so it gets a share of its next rotation.

    That share is SHARPEN ± SHARPEN / 3 beforehand, and is updated by what the mean leaves of the
    series. So it falls to 0 where the peaks stand so far above the noise that none was flattened.
    """
    mean = (weights * baselines).sum(axis=0)
    peaks = -(weights[1:-1] * np.diff(baselines[1:], axis=0)).sum(axis=0)
    trust = (SHARPEN / 3 / noise.size) ** 2
    share = (SHARPEN + trust * peaks @ (baselines[0] - mean)) / (1 + trust * peaks @ peaks)
    return np.asarray(mean + np.clip(share, 0, 2 * SHARPEN) * peaks)


def _width(rotation: int) -> int:
    return int(2 * round(WINDOW * FIRST * GROWTH ** (rotation - 0.5) / 2) + 1)


def _smooth(values: Floats, width: int) -> Floats:
    return np.asarray(uniform_filter1d(uniform_filter1d(values, width), width))


def _in_time(power: Floats) -> Floats:
    """The variance at each time of a sum of cosines with these variances: double at the ends."""
    n = power.shape[1]
    ripple = fft(power * np.exp(-1j * np.pi * np.arange(n) / n)).real
    total = power.sum(axis=1, keepdims=True)
    return np.asarray(np.maximum(total + ripple, total / 4) / n)
