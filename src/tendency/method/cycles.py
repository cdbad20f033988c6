"""Strict cycles, such as the seasons, which are fluctuation and no part of a trend.

Each row holds its values first, and NaN after them. `steps` is the time since its first value.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from tendency.method.compiled import MATRIX, OUT, VECTOR, compiled
from tendency.method.inputs import Floats
from tendency.method.padded import (
    filled,
    line,
    totals,
)
from tendency.method.rows import Integers

HARMONICS = 4
REPEATS = 8.5  # a wave that repeats more often than this is a cycle, and a slower one is trend,
YEARS = (12.0, 365.25)  # unless it dominates, repeats three times, and lasts this many steps
PEAK = 30.0  # a cycle's power over that on either side: noise reaches it in under 1% of series


def strict(
    y: Floats, since: Floats, n: Integers, step: Floats | float
) -> tuple[Floats, np.ndarray]:
    """The sum of up to three cycles of any period in each row, and whether one is no year's."""
    other = np.zeros(len(y), bool)
    found = np.zeros(y.shape)
    span = since[np.arange(len(y)), n - 1]
    step = np.fmax(step, span / (8 * n))
    steps = since / step[:, None]
    sizes = (n >= 24) * np.ceil(np.log2(2 * span / step + 2.1))
    for size in set(sizes.tolist()) - {0}:
        rows = (sizes == size).nonzero()[0]
        for _ in range(3):
            rest = y[rows] - found[rows]
            frequency = _frequency(rest, steps[rows], n[rows], 2 ** int(size))
            cyclic = frequency > 0
            if not cyclic.any():
                break
            rows = rows[cyclic]
            found[rows] += waves(rest[cyclic], steps[rows], frequency[cyclic])[0]
            other[rows] |= ~np.isin(frequency[cyclic], 1 / np.array(YEARS))
    return found, other


def _frequency(y: Floats, steps: Floats, n: Integers, size: int) -> Floats:
    """That of each row's strongest cycle, per step, or 0. `size` is the length of the transform."""
    rest, span = filled(y - line(y, steps, n)[0]), np.fmax.reduce(steps, axis=1) + 1
    spectrum = np.fft.rfft(totals((filled(steps) + 0.499).astype(np.int64), rest, size))
    power = spectrum.real**2 + spectrum.imag**2 + 1e-12
    peaks = np.zeros((len(y), 1))
    _peaks(np.log(power).cumsum(axis=1), power, REPEATS * size / span, peaks)
    found = peaks[:, 0] / size
    if (rows := found > 0).any():
        found[rows] = _refined(rest[rows], steps[rows], found[rows], span[rows])
    dominant, strongest = 4 * power.max(axis=1) > n * np.vecdot(rest, rest), power.argmax(1)
    dominant &= strongest * span > 2.3 * size  # a slower wave is near no year that repeats thrice
    for year in YEARS if dominant.any() else ():
        rows = dominant & (span > 2.9 * year) & (np.abs(strongest / size - 1 / year) * span < 0.5)
        if rows.any():
            exact = _refined(rest[rows], steps[rows], strongest[rows] / size, span[rows])
            found[rows] = np.where(abs(exact - 1 / year) * span[rows] < 0.07, 1 / year, found[rows])
    return found


@compiled(MATRIX, MATRIX, VECTOR, OUT, _nrt=False)
def _peaks(sums: Floats, power: Floats, slowest: Floats, out: Floats) -> None:
    """The strongest bin that stands out from the octaves on either side.

    `sums` are the running sums of the power's logarithm.
    """
    last = power.shape[1] - 1
    for row in range(len(power)):
        best = 0.0
        for k in range(2, last + 1):
            if k > slowest[row] and power[row, k] > best:
                half, top = k // 2, min(2 * k, last)
                around = (sums[row, k - 1] - sums[row, half - 1]) / (k - half)
                if top - k > half:
                    around = max(around, (sums[row, top] - sums[row, k]) / (top - k))
                if math.log(power[row, k] / PEAK) > around:
                    best, out[row, 0] = power[row, k], k


def _refined(y: Floats, steps: Floats, frequency: Floats, span: Floats) -> Floats:
    """The nearby frequency of least misfit, by three ever closer parabolas."""
    y = y + 0 * steps  # NaN past each row's end
    for reach in (0.2 / span, 0.05 / span, 0.01 / span):
        left, here, right = (waves(y, steps, frequency + d)[1] for d in (-reach, 0, reach))
        bend = left + right - 2 * here
        frequency = frequency + reach * np.where(bend > 0, (left - right) / bend / 2, 0).clip(-2, 2)
    return frequency


def waves(y: Floats, steps: Floats, frequency: Floats) -> tuple[Floats, Floats]:
    """Each row's cycle, fitted with a cubic that stands in for the trend; and the misfit."""
    seen = ~np.isnan(y)
    y, at = np.where(seen, y, 0), filled(steps)
    design = np.empty((len(y), 4 + 2 * HARMONICS, y.shape[1]))
    x, turn = (
        2 * at / at.max(axis=1, keepdims=True) - 1,
        np.exp(2j * np.pi * frequency[:, None] * at),
    )
    design[:, 0], wave = seen, turn
    for k in range(1, 4):
        design[:, k] = design[:, k - 1] * x
    for k in range(HARMONICS):
        kept = seen & ((k + 1) * frequency < 0.505)[:, None]
        design[:, 4 + 2 * k], design[:, 5 + 2 * k], wave = (
            wave.real * kept,
            wave.imag * kept,
            wave * turn,
        )
    # The waves are centred and lightly penalised. So one that the times cannot tell from the level,
    # as in a record of summers, is left in it.
    count = seen.sum(axis=1)[:, None, None]
    means = design[:, 4:].sum(axis=2, keepdims=True) / count
    design[:, 4:] -= means * seen[:, None]
    gram = design @ design.transpose(0, 2, 1)
    gram += count * np.diag([1e-12] * 4 + [1e-6] * 2 * HARMONICS)
    weights = np.linalg.solve(gram, design @ y[..., None]).transpose(0, 2, 1)
    cycle = (weights[..., 4:] @ design[:, 4:])[:, 0]
    misfit = y - cycle - (weights[..., :4] @ design[:, :4])[:, 0]
    # Where the whole cycle is seen, the trend is the mean over it, however uneven the sampling.
    twelfths = (12 * frequency[:, None] * at + 0.25).astype(np.int64) % 12
    twelfths += 12 * np.arange(len(y))[:, None]
    whole: Any = np.bincount(twelfths[seen], minlength=12 * len(y)).reshape(-1, 12).all(axis=1)
    return cycle + whole[:, None] * (weights[..., 4:] @ means)[:, 0], (misfit * misfit).sum(axis=1)
