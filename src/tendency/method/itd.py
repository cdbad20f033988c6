"""The Intrinsic Time-scale Decomposition: Y = B^D + R^1 + … + R^D."""

from __future__ import annotations

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tendency.errors import InputError
from tendency.first_run import cores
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
    """A series of N values split into D ever smoother baselines, as `decompose` returns it.

    Attributes
    ----------
    baselines : ndarray, shape (D + 1, N)
        Row j is the baseline B^j, and row 0 is the series.
    index : pandas.Index or None
        That of the input, if it had one.

    Examples
    --------
    >>> import tendency
    >>> parts = tendency.decompose([0, 4, 2, 6, 4, 8])
    >>> parts.baselines[-1] + parts.rotations.sum(axis=0)
    array([0., 4., 2., 6., 4., 8.])
    """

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

    Parameters
    ----------
    y : array_like, Series, DataArray or Record
        One series of finite values. Leave a missing value out, and give the times of the others.
    t : array_like, optional
        Increasing numbers or dates. By default the times that `y` carries, or even steps.
    boundary : {"free", "clamped", "free-clamped", "clamped-free", "periodic"}
        The next baseline's value at an end: the mean of the last two knots (free), or the series'
        own value (clamped); a pair gives the left end, then the right. With periodic ends, the
        first sample follows the last after one mean step.
    alpha : float
        Frei and Osorio's α, between 0 and 1: the weight of a knot's neighbours in its next value.

    Returns
    -------
    Decomposition
        The `baselines`, the `rotations` between them, and each baseline's `knots`.

    Examples
    --------
    >>> import tendency
    >>> parts = tendency.decompose([0, 4, 2, 6, 4, 8])
    >>> parts.baselines[1]
    array([2. , 2.5, 3.5, 4.5, 5.5, 6. ])
    >>> parts.knots[1].tolist()
    [0, 5]
    """
    values, times, index = as_series(y, t)
    starts, where, knots = kernel.sift(values, times, end_flags(boundary, alpha), alpha)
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
    """Decompose each row of a stack of series with the same times.

    Parameters
    ----------
    stack : array_like, shape (series, N)
        Finite values.
    t, boundary, alpha
        As for `decompose`.
    workers : int, optional
        How many threads share the rows. By default one a core.

    Returns
    -------
    list of Decomposition
        For each row, what `decompose` gives.

    Examples
    --------
    >>> import tendency
    >>> noisy, straight = tendency.decompose_many([[0, 4, 2, 6, 4, 8], [0, 1, 2, 3, 4, 5]])
    >>> len(noisy.rotations), len(straight.rotations)
    (1, 0)
    """
    rows = as_floats(stack, "stack", 2)
    require_finite(rows, "stack")
    times, ends = as_times(t, rows.shape[1]), end_flags(boundary, alpha)
    workers = min(workers or cores(), len(rows))

    def run(part: Floats) -> list[Decomposition]:
        # The results share large blocks: threads that each allocate a row's wait for one another.
        done: list[Decomposition] = []
        n = part.shape[1]
        counts = np.full(len(part), n)
        depth = n.bit_length() + 2  # baselines to allow a series: noise has a fifth fewer
        while left := len(part) - len(done):
            size = depth * min(left, 1 + _BLOCK // (depth * n))
            block, knots = np.empty((size, n)), np.empty(size * (n // 4 + 2), np.int64)
            firsts, edges = kernel.decompose_rows(
                part[-left:], times[None], counts, ends, alpha, block, knots
            )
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


def end_flags(boundary: str, alpha: float) -> int:
    """The kernel's code for a boundary option, once it and α are checked."""
    if not 0 < alpha < 1:
        raise InputError(f"alpha is {alpha}, but must lie between 0 and 1")
    if boundary not in BOUNDARIES:
        raise InputError(f"unknown boundary {boundary!r}: use one of {', '.join(BOUNDARIES)}")
    return BOUNDARIES[boundary]
