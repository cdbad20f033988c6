"""Many series with gaps of their own, packed so that the kernel takes them in one call."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tendency.method import kernel
from tendency.method.inputs import Floats

Integers = NDArray[np.int64]
CHUNK = 2**15  # values a call: their baselines then stay in the processor's cache


class Rows(NamedTuple):
    """Series k is values[k, :counts[k]], and NaN follows it.

    Equal runs of series share a row of `times`, which has no columns if the steps are even.
    """

    values: Floats
    times: Floats
    counts: Integers

    @classmethod
    def of(cls, y: Floats, t: Floats) -> Rows:
        return cls(y[None], t[None], np.array([len(y)]))

    @property
    def ranges(self) -> Floats:
        return np.fmax.reduce(self.values, axis=1) - np.fmin.reduce(self.values, axis=1)


class Baselines(NamedTuple):
    """The baseline B^j of series k is block[firsts[k] + j, :counts[k]], and NaN follows it."""

    block: Floats
    firsts: Integers
    counts: Integers

    @classmethod
    def of(cls, baselines: Floats) -> Baselines:
        return cls(baselines, np.array([0, len(baselines)]), np.array([baselines.shape[1]]))

    @property
    def depths(self) -> Integers:
        return self.firsts[1:] - self.firsts[:-1] - 1


def chunks(stack: Floats, t: Floats) -> Iterator[tuple[Integers, Rows]]:
    """The rows that have any value, a few of like length at a time, with their positions."""
    counts = stack.shape[1] - np.isnan(stack).sum(axis=1)
    order = np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)]
    while len(order):
        width = int(counts[order[0]])
        which, order = np.split(order, [max(1, CHUNK // width)])
        part = stack[which]
        if counts[which[-1]] == stack.shape[1]:
            yield which, Rows(part, t[None], counts[which])
            continue
        present, packed = ~np.isnan(part), np.arange(width) < counts[which, None]
        values, times = np.full((2, *packed.shape), np.nan)
        values[packed] = part[present]
        times[packed] = np.broadcast_to(t, part.shape)[present]
        yield which, Rows(values, times, counts[which])


def decompose_rows(rows: Rows, ends: int, alpha: float) -> Baselines:
    """Every baseline of series that are known to be finite."""
    series, width = rows.values.shape
    depth, no_knots = width.bit_length() + 2, np.empty(0, np.int64)
    while True:
        block = np.empty((series * depth, width))
        firsts, _ = kernel.decompose_rows(*rows, ends, alpha, block, no_knots)
        if len(firsts) > series:
            return Baselines(block[: firsts[-1]], firsts, rows.counts)
        depth *= 2  # clamped ends can take some thirty levels to settle
