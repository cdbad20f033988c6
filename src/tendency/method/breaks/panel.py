"""A network's values in the flat layout of `kernel`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from tendency.method.inputs import Floats

Ints = NDArray[np.int64]
Series = tuple[Ints, Floats]  # increasing months or years, counted from a January; finite values


@dataclass(frozen=True)
class Panel:
    values: Floats
    at: Ints
    first: Ints
    stop: Ints
    per_year: int

    @classmethod
    def of(cls, series: Sequence[Series], per_year: int) -> Panel:
        first = np.array([steps[0] for steps, _ in series], np.int64)
        stop = np.array([steps[-1] + 1 for steps, _ in series], np.int64)
        at = np.cumsum(stop - first) - stop
        flat = np.full((stop - first).sum(), np.nan)
        for origin, (steps, values) in zip(at, series, strict=True):
            flat[origin + steps] = values
        return cls(flat, at, first, stop, per_year)

    def __len__(self) -> int:
        return len(self.at)

    @property
    def layout(self) -> tuple[Ints, Ints, Ints]:
        return self.at, self.first, self.stop

    def part(self, i: int) -> slice:
        """Where station i lies in a flat array."""
        return slice(self.at[i] + self.first[i], self.at[i] + self.stop[i])

    def steps(self, i: int) -> Ints:
        return np.arange(self.first[i], self.stop[i])


def normals(values: Floats, months: Ints, per_year: int) -> Floats:
    """The mean of each calendar month; 0 for one without values."""
    counts = np.bincount(months, minlength=per_year)
    return np.bincount(months, values, per_year) / np.maximum(counts, 1)
