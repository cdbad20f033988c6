"""What homogenisation found at one station."""

from __future__ import annotations

import json
from dataclasses import asdict, dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from tendency.method.breaks.doubt import Doubt
from tendency.method.breaks.panel import Ints
from tendency.method.inputs import Floats

Z90 = 1.645
_NO_STEPS: Any = partial(np.empty, 0, np.int64)
_NO_VALUES: Any = partial(np.empty, 0, float)


@dataclass(frozen=True)
class Fit:
    """One station's breaks. Without `neighbours` it could not be checked.

    A step is a year, or a month counted from January of the year 0. With `ratios`, every size is
    the logarithm of a factor.
    """

    starts: Ints = field(default_factory=_NO_STEPS)  # the first step after each break
    sizes: Floats = field(default_factory=_NO_VALUES)  # after less before
    errors: Floats = field(default_factory=_NO_VALUES)  # the sizes' standard errors
    outliers: Ints = field(default_factory=_NO_STEPS)
    excesses: Floats = field(default_factory=_NO_VALUES)  # what is taken off each; 0 if it is kept
    neighbours: Ints = field(default_factory=_NO_STEPS)  # the best first
    correlations: Floats = field(default_factory=_NO_VALUES)
    steps: Ints = field(default_factory=_NO_STEPS)  # those that had enough neighbours
    difference: Floats = field(default_factory=_NO_VALUES)  # raw less adjusted neighbours
    smallest: float = np.nan  # the step that is found four times in five amid a usual segment
    doubt: Doubt = field(default_factory=Doubt)
    ratios: bool = False
    per_year: int = 1

    @property
    def checked(self) -> bool:
        return len(self.neighbours) > 0

    def to_json(self) -> str:
        return json.dumps(asdict(self), default=np.ndarray.tolist)

    @classmethod
    def from_json(cls, text: str) -> Fit:
        given, empty = json.loads(text), cls()
        for key, value in given.items():
            if isinstance(value, list):
                given[key] = np.array(value, getattr(empty, key).dtype)
        doubt: Any = {k: tuple(v) if isinstance(v, list) else v for k, v in given["doubt"].items()}
        return cls(**given | {"doubt": Doubt(**doubt)})

    def labels(self, steps: Ints) -> list[str]:
        """Steps as YYYY or YYYY-MM."""
        if self.per_year == 1:
            return [f"{year:04}" for year in steps]
        return [f"{step // 12:04}-{step % 12 + 1:02}" for step in steps]

    def shifts(self, steps: Ints) -> Floats:
        """What brings the values at these steps to the latest segment's level."""
        later = np.append(self.sizes[::-1].cumsum()[::-1], 0.0)
        return later[np.searchsorted(self.starts, steps, "right")]

    def adjust(self, steps: Ints, values: Floats) -> Floats:
        if self.ratios:
            return values * np.exp(self.shifts(steps))
        change = self.shifts(steps)
        for step, excess in zip(self.outliers, self.excesses, strict=True):
            change[steps == step] -= excess
        return values + change

    def intervals(self) -> Floats:
        """Three rows: each break's size and its 90% bounds, as differences or as factors."""
        found = self.sizes + np.outer([0, -Z90, Z90], self.errors)
        return np.exp(found) if self.ratios else found

    def as_ratios(self, scale: float) -> Fit:
        """The fit in logarithms of factors, which are `scale` times its present unit."""
        return replace(
            self,
            sizes=scale * self.sizes,
            errors=scale * self.errors,
            excesses=0 * self.excesses,  # a storm may well hit one gauge alone
            difference=scale * self.difference,
            smallest=scale * self.smallest,
            doubt=self.doubt.scaled(scale),
            ratios=True,
        )
