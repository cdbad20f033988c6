"""The Intrinsic Time-scale Decomposition: Y = B^D + R^1 + … + R^D."""

from __future__ import annotations

import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tendency.errors import InputError
from tendency.method import kernel
from tendency.method.inputs import Floats, as_floats, as_series, as_times, require_finite

BOUNDARIES = {
    "free": 0,
    "clamped": kernel.CLAMP_LEFT | kernel.CLAMP_RIGHT,
    "free-clamped": kernel.CLAMP_RIGHT,
    "clamped-free": kernel.CLAMP_LEFT,
    "periodic": kernel.PERIODIC,
}
_BLOCK = 2**22  # values


@dataclass(eq=False)
class Decomposition:
    """`baselines` is (D + 1, N), and its row 0 is y. `index` is that of a pandas Series."""

    baselines: Floats
    _starts: NDArray[np.int64] = field(repr=False)
    _where: NDArray[np.int64] = field(repr=False)
    index: Any = field(default=None, repr=False)

    @cached_property
    def rotations(self) -> Floats:
        """(D, N): row j − 1 is R^j = B^{j−1} − B^j."""
        return self.baselines[:-1] - self.baselines[1:]

    @cached_property
    def knots(self) -> list[NDArray[np.int64]]:
        """For each baseline, the positions of its extrema, with both ends unless periodic."""
        return [self._where[start:stop] for start, stop in pairwise(self._starts)]


def decompose(
    y: ArrayLike, t: ArrayLike | None = None, boundary: str = "free", *, alpha: float = 0.5
) -> Decomposition:
    """Split y into ever smoother baselines, until one has no more than two knots.

    `t` is any increasing numbers or dates; by default a Series' index, or even steps. `boundary` is
    free, clamped, free-clamped, clamped-free (left, then right) or periodic, where the first sample
    follows the last after one mean step. `alpha` is Frei and Osorio's α, between 0 and 1.
    """
    values, times, index = as_series(y, t)
    starts, where, knots = kernel.sift(values, times, _ends(boundary, alpha), alpha)
    if not len(starts):
        require_finite(values, "y")
    baselines = np.empty((len(starts) - 1, len(values)))
    kernel.fill(values, starts, where, knots, baselines)
    return Decomposition(baselines, starts, where, index)


def decompose_many(
    stack: ArrayLike,
    t: ArrayLike | None = None,
    boundary: str = "free",
    *,
    alpha: float = 0.5,
    workers: int | None = None,
) -> list[Decomposition]:
    """Decompose each row of a stack of series with the same times, by default on all cores."""
    rows = as_floats(stack, "stack", 2)
    require_finite(rows, "stack")
    times, ends = as_times(t, rows.shape[1]), _ends(boundary, alpha)
    workers = min(workers or cores(), len(rows))

    def run(part: Floats) -> list[Decomposition]:
        # The results share large blocks: threads that each allocate a row's wait for one another.
        done: list[Decomposition] = []
        n = part.shape[1]
        depth = n.bit_length() + 2  # room for a series; noise needs four fifths of it
        while left := len(part) - len(done):
            size = depth * min(left, 1 + _BLOCK // (depth * n))
            block, knots = np.empty((size, n)), np.empty(size * (n // 4 + 2), np.int64)
            firsts, edges = kernel.decompose_rows(part[-left:], times, ends, alpha, block, knots)
            done += [
                Decomposition(block[first:stop], edges[first : stop + 1], knots)
                for first, stop in pairwise(firsts.tolist())
            ]
            if len(firsts) == 1:  # not even one had room
                depth *= 2
        return done

    if workers == 1:
        return run(rows)
    with ThreadPoolExecutor(workers) as pool:
        return [one for part in pool.map(run, np.array_split(rows, workers)) for one in part]


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _ends(boundary: str, alpha: float) -> int:
    if not 0 < alpha < 1:
        raise InputError(f"alpha is {alpha}, but must lie between 0 and 1")
    if boundary not in BOUNDARIES:
        raise InputError(f"unknown boundary {boundary!r}: use one of {', '.join(BOUNDARIES)}")
    return BOUNDARIES[boundary]
