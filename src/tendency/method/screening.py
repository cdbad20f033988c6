"""What the ensemble sets aside first, since neither belongs to a trend: cycles and outliers."""

from __future__ import annotations

import numpy as np
from scipy.fft import next_fast_len, rfft
from scipy.ndimage import median_filter

from tendency.method.inputs import Floats

REPEATS = 8.5  # a wave that repeats more often than this is a cycle, and a slower one is trend …
YEARS = (12.0, 365.25)  # … unless it dominates, repeats thrice, and lasts this many steps
PEAK = 25.0  # a cycle's power over the median power on either side
HARMONICS = 4
CLIP = 2.0  # robust SDs from the running median
JUMP = 7.0
_PADDING = 4


def line(y: Floats, x: Floats) -> Floats:
    """The least-squares line through y, or through each of its rows. The mean of x must be 0."""
    return np.asarray(y.mean(axis=-1, keepdims=True) + (y @ x / (x @ x))[..., None] * x)


def cycles(y: Floats, x: Floats) -> Floats:
    """The sum of up to three strictly periodic parts of y, such as a seasonal cycle."""
    total, unseen = np.zeros_like(y), False
    step = max(float(np.median(np.diff(x))), np.ptp(x) / (8 * len(x)))
    steps = (x - x[0]) / step
    for _ in range(3 if len(y) >= 24 else 0):
        rest = y - total
        frequency = _frequency(rest - line(rest, x), steps)
        if frequency is None:
            break
        multiples = [h * frequency for h in range(1, HARMONICS + 1) if h * frequency < 0.505]
        total += _waves(rest, steps, multiples)[0]
        phases = np.sort(steps * frequency % 1)
        unseen |= np.diff(phases, append=phases[0] + 1).max() > max(0.14, 1.1 * frequency)
    # If a season is never observed, the trend is that of the others: the yearly mean is unknown.
    return total - total.mean() if unseen else total


def _waves(y: Floats, steps: Floats, frequencies: list[float]) -> tuple[Floats, float]:
    """Sinusoids fitted together with a cubic, which stands in for the trend; and the misfit."""
    phases = 2 * np.pi * np.outer(steps, frequencies)
    design = np.hstack([np.vander(2 * steps / steps[-1] - 1, 4), np.cos(phases), np.sin(phases)])
    # The cut-off drops waves that the times cannot tell from the others.
    weights = np.linalg.lstsq(design.T @ design, design.T @ y, rcond=1e-3)[0]
    return design[:, 4:] @ weights[4:], float(np.sum((y - design @ weights) ** 2))


def _frequency(y: Floats, steps: Floats) -> float | None:
    """That of the strongest cycle, per step, if there is one."""
    if np.ptp(y) < 1e-6:
        return None
    span = steps[-1] + 1
    size = next_fast_len(_PADDING * round(span))
    power = np.abs(rfft(np.bincount((steps + 0.499).astype(int), y), size)) ** 2

    top = int(power.argmax())
    for year in YEARS:
        near = span > 2.9 * year and abs(top / size - 1 / year) * span < 0.5
        if near and 4 * power[top] > len(y) * (y @ y):  # it holds over half of the variance
            multiples = [h / year for h in range(2, HARMONICS + 1)]
            fundamental = y - _waves(y, steps, [1 / year, *multiples])[0]
            fundamental += _waves(y - fundamental, steps, [1 / year])[0]
            if abs(_refined(fundamental, steps, top / size) - 1 / year) * span < 0.07:
                return 1 / year

    sides = np.r_[power, power[-2]]
    peaks = np.flatnonzero((power[1:] > sides[:-2]) & (power[1:] >= sides[2:])) + 1
    peaks = peaks[peaks > REPEATS * size / span]
    for k in peaks[np.argsort(-power[peaks])[:5]]:
        below, above = power[k // 2 : k], power[k : 2 * k]
        floor = max(np.median(below), np.median(above) if len(above) > len(below) else 0.0)
        if power[k] > PEAK * floor:
            return _refined(y, steps, k / size)
    return None


def _refined(y: Floats, steps: Floats, frequency: float) -> float:
    """The nearby frequency of least misfit, by three ever closer parabolas."""
    for reach in np.array([0.2, 0.05, 0.01]) / steps[-1]:
        left, here, right = (_waves(y, steps, [frequency + d])[1] for d in (-reach, 0, reach))
        if left + right > 2 * here:
            frequency += reach * np.clip((left - right) / (2 * (left + right - 2 * here)), -2, 2)
    return frequency


def outliers(y: Floats) -> Floats:
    """What lies, alone, more than CLIP robust SDs from the running median.

    Nothing is returned if that is clearly one-sided, as for rainfall: clipping a skewed noise
    would shift the trend.
    """
    reach = int(np.clip(round(0.4 * len(y) ** 0.4), 1, 6))
    departure = y - median_filter(y, 2 * reach + 1, mode="mirror")
    limit = CLIP * _scatter(y)
    excess = departure - np.clip(departure, -limit, limit)
    # Neighbours that stray the same way make it the top of an event.
    sign, beside = np.sign(excess), np.pad(excess, 1)
    support = np.maximum(sign * beside[:-2], sign * beside[2:]).clip(0)
    excess = sign * (np.abs(excess) - 2 * support).clip(0)
    one_sided = excess.sum() ** 2 / max(excess @ excess, 1e-30)  # a z-score, squared
    return np.asarray(excess * np.exp(-((one_sided / 9) ** 2)))


def jumps(y: Floats) -> Floats:
    """The staircase of lasting jumps of more than JUMP robust SDs."""
    steps = np.diff(y, prepend=y[0])
    lasting = np.diff(median_filter(y, 7, mode="mirror"), prepend=y[0])
    large = np.minimum(np.abs(steps), np.abs(lasting)) > JUMP * _scatter(y)
    return np.cumsum(steps * large)


def _scatter(y: Floats) -> float:
    """A robust SD of white noise, from the steps. The floor serves series that rarely change."""
    steps = np.abs(np.diff(y)) / np.sqrt(2)
    within = np.quantile(steps, 0.6) / 0.8416  # 60% of a normal variable lies within 0.8416 SD
    return float(max(within, np.sqrt(np.mean(steps**2)) / 2))
