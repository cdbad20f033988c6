"""From series to the nodes at which the trend is fitted: single values, or means of short spans.

Working on yearly means makes monthly and annual values of one station agree, and bounds the cost
of a long record. Each row holds its values or nodes first, and padding after them.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tendency.method import cycles, outliers, sudden
from tendency.method.compiled import INDICES, MATRIX, OUT, compiled
from tendency.method.inputs import Floats
from tendency.method.kalman import EXTRA, SPREAD, STEP, VALUE
from tendency.method.linear import without_gaps
from tendency.method.padded import (
    filled,
    line,
    picked,
    ranked,
    steps_to,
    totals,
)
from tendency.method.rows import Integers

MOST = 400  # nodes: a record with more values is averaged over a few steps at a time
FEWEST_YEARS = 15  # a shorter record has too few yearly means to measure their noise
YEARS = (30.0, 400.0)  # the prior takes a shorter or longer record as one of these lengths
_IGNORED = 1e9  # the variance of a node whose values are all outliers


@dataclass
class Nodes:
    """The filter's table, and the way back from the nodes to the values."""

    table: Floats  # series × nodes × the columns that `kalman` names, less the line
    n: Integers
    times: Floats  # in widths since the first value
    line: Floats  # the least-squares line at each node
    slope: Floats  # and its slope
    width: Floats  # of a node, in the caller's unit of time
    year: Floats  # the prior's year, in widths
    decadal: np.ndarray  # whether the record is short enough for decades to matter
    beating: np.ndarray  # whether it has a cycle that may drift out of step, as sunspots do
    labels: Integers  # the node of each value
    offsets: Floats  # the time of each value less that of its node
    outliers: np.ndarray

    @cached_property
    def averaged(self) -> bool:
        return bool(self.offsets.any())


class _Sound:
    """The values that are not `aside`, at the front of their rows, as if the rest were gaps."""

    def __init__(self, y: Floats, t: Floats, n: Integers, aside: np.ndarray) -> None:
        self.aside, self._all, self._rows = aside, (t, n), np.empty(0, int)
        self.y, self.t, self.n = y, t, n
        if aside.any():
            self._rows = np.flatnonzero(aside.any(axis=1))
            self.y, self.t, self.n = without_gaps(np.where(aside, np.nan, y), t)

    def spread_out(self, values: Floats) -> Floats:
        """Something known at the sound values, interpolated to all times."""
        found = values.copy()
        for row in self._rows:
            n, times = self.n[row], self._all[0][row, : self._all[1][row]]
            found[row, : len(times)] = np.interp(times, self.t[row, :n], values[row, :n])
        return found

    def without(self, more: np.ndarray) -> _Sound:
        """Less `more`, which marks some of the sound values."""
        aside = self.aside.copy()
        aside[~aside & ~np.isnan(self._all[0])] = more[~np.isnan(self.t)]
        return _Sound(self.spread_out(self.y), *self._all, aside)


def nodes_of(y: Floats, t: Floats, n: Integers, dated: bool, codes: np.ndarray) -> Nodes:
    """Set `codes`, outliers and cycles aside, and average what is left within each node."""
    there, since = ~np.isnan(y), t - t[:, :1]
    step = filled(ranked(steps_to(t), (n - 2) // 2), 1.0)
    span, every = since[np.arange(len(y)), n - 1] + step, np.ceil(n / MOST)
    seasonal = dated & (step < 0.51) & (span > 2.9)
    yearly = dated & (step < 0.99) & (span > FEWEST_YEARS - 0.01)
    width = np.where(yearly, np.ceil(n * step / MOST - 1e-6), every * step)
    year = 1.0 if dated else step
    decadal = span < (YEARS[1] + 0.01) * year
    year = np.minimum(np.maximum(year, span / YEARS[1]), span / YEARS[0]) / width

    y, aside, beating = _screened(_Sound(y, since, n, codes), step, seasonal, yearly)
    since /= width[:, None]
    spans = since
    if (pooled := yearly | (every > 1)).any():
        start = np.where(yearly, (t[:, 0] + 1e-6) % 1 / width, 0.499 / every)
        spans = np.where(pooled[:, None], np.floor(since + start[:, None]), since)
    starts = steps_to(spans) > 0
    if (width > 1.5 * step).any():
        starts |= _crowded(starts, every) & there & (~yearly & (every > 1))[:, None]
        starts |= sudden.edges(y, n, np.round(2 * width / step).astype(np.int64))
    labels: Integers = starts.cumsum(axis=1, dtype=np.int64)
    count, size = labels[:, -1] + 1, int(labels.max()) + 1
    held = np.where(aside, 1 / _IGNORED, there)  # how many values each node holds
    means, times, offsets = y, since, np.zeros(y.shape)
    if (count < n).any():
        weights, held = held, totals(labels, held, size)
        means, times = (totals(labels, filled(v) * weights, size) / held for v in (y, since))
        offsets = np.where(there & (count < n)[:, None], since - picked(times, labels), 0)

    if yearly.any():  # the means get the screening that annual values would
        sound = _Sound(means, times, count, (held > 0) & (held < 0.5))
        parts = sound.y[yearly], (sound.t - sound.t[:, :1])[yearly], sound.n[yearly]
        cycle, beating[yearly] = cycles.strict(*parts, 1.0)
        sound.y[yearly] -= cycle
        departure = outliers.departures(sound.y, sound.n) * yearly[:, None]
        if (wrong := outliers.gross(sound.y, sound.n, departure)).any():
            sound = sound.without(wrong)
            departure = outliers.departures(sound.y, sound.n) * yearly[:, None]
        means = sound.spread_out(sound.y - outliers.excess(sound.y, sound.n, departure))
        held[sound.aside] = 1 / _IGNORED
        aside |= picked(sound.aside, labels) & there

    straight, slope = line(means, times, count)
    table, rest = np.zeros((*means.shape, 6)), means - straight
    # Red noise cannot differ at one instant, so the filter would divide by zero there.
    table[..., VALUE], table[..., STEP] = rest, filled(np.maximum(steps_to(times), 1e-6))
    sound = _Sound(rest, times, count, (held > 0) & (held < 0.5))
    table[..., SPREAD] = spread = sound.spread_out(_spread(sound.y, sound.n))
    if (held != (held > 0)).any():
        usual = ranked(np.where(held > 0.5, held, np.nan), sound.n // 2)[:, None]
        table[..., EXTRA] = spread**2 * np.where(held > 0, usual / held - 1, 0).clip(0, _IGNORED)
    return Nodes(
        table, count, times, straight, slope, width, year, decadal, beating, labels, offsets, aside
    )


def _screened(
    sound: _Sound, step: Floats, seasonal: np.ndarray, yearly: np.ndarray
) -> tuple[Floats, np.ndarray, np.ndarray]:
    """y without outliers and cycles, which values were outliers, and `Nodes.beating`.

    Of the `yearly` rows, only the seasons and gross outliers go here, and the rest from the means.
    """
    departure = outliers.departures(sound.y, sound.n)
    if (wrong := outliers.gross(sound.y, sound.n, departure)).any():
        sound = sound.without(wrong)
    y, beating = _without_cycles(sound, step, seasonal, yearly)
    if (changed := np.abs(y - sound.y) > 0).any() or wrong.any():
        cyclic = changed.any(axis=1, keepdims=True)
        departure = outliers.departures(y, sound.n)
        if (wrong := outliers.gross(y, sound.n, departure) & cyclic).any():  # a cycle hid them
            sound = sound.without(wrong)
            y, beating = _without_cycles(sound, step, seasonal, yearly)
            departure = outliers.departures(y, sound.n)
    if not yearly.all():
        y -= ~yearly[:, None] * outliers.excess(y, sound.n, departure)
    return sound.spread_out(y), sound.aside.copy(), beating


def _without_cycles(
    sound: _Sound, step: Floats, seasonal: np.ndarray, yearly: np.ndarray
) -> tuple[Floats, np.ndarray]:
    y, since, beating = sound.y.copy(), sound.t - sound.t[:, :1], np.zeros(len(step), bool)
    if len(rows := seasonal.nonzero()[0]):
        y[rows] -= cycles.waves(y[rows], since[rows] / step[rows, None], step[rows])[0]
    if len(rows := (~yearly).nonzero()[0]):
        cycle, beating[rows] = cycles.strict(y[rows], since[rows], sound.n[rows], step[rows])
        y[rows] -= cycle
    return y, beating


def _crowded(starts: np.ndarray, every: Floats) -> np.ndarray:
    """Where to split nodes that hold too many values, as at the top of an ice core."""
    at = np.arange(starts.shape[1])
    rank = at - np.maximum.accumulate(at * starts, axis=1)
    return np.asarray((rank > 0) & (rank % (every + 1)[:, None] == 0))


def _spread(y: Floats, n: Integers) -> Floats:
    """The noise's SD at each node over its typical SD, from the steps in a quarter of the record.

    It is shrunk to 1 as far as chance explains its changes (James and Stein).
    """
    found = np.ones(y.shape)
    _fill_spread(y, n, np.zeros((1, y.shape[1] + 1)), found)
    return found


@compiled(MATRIX, INDICES, OUT, OUT, _nrt=False)
def _fill_spread(y: Floats, n: Integers, sums: Floats, out: Floats) -> None:
    for row in range(len(y)):
        count, reach, mean = n[row], max(n[row] // 8, 10), 0.0
        for i in range(1, count):
            mean += abs(y[row, i] - y[row, i - 1])
        mean, sums[0, 1] = mean / count + 1e-9, 1.0
        for i in range(1, count):
            sums[0, i + 1] = sums[0, i] + min(abs(y[row, i] - y[row, i - 1]) / mean, 4.0)
        centre, chance, squares = 0.0, 0.0, 1e-9
        for i in range(count):
            low, high = max(i - reach, 0), min(i + 1 + reach, count)
            out[row, i] = math.log((sums[0, high] - sums[0, low]) / (high - low) + 0.05)
            centre += out[row, i] / count
            chance += 2 / (high - low)  # about twice what even noise gives
        for i in range(count):
            out[row, i] -= centre
            squares += out[row, i] * out[row, i]
        for i in range(count):
            out[row, i] = math.exp(out[row, i] * max(1 - chance / squares, 0.0))
