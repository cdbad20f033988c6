"""Linear contrasts of a trend, such as a level less an earlier one, and their intervals."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from tendency.method.inputs import Floats
from tendency.method.rows import Integers

# An average over noise models has heavier tails than a normal variable, so an interval is that of
# Student's t with the same variance, and with about as many degrees of freedom as there are
# independent decades in a record.
FREEDOM = 10


class Estimate(NamedTuple):
    """A value, the ends of its interval, and the two-sided probability of the other sign."""

    value: Any
    lower: Any
    upper: Any
    p: Any


@dataclass(frozen=True)
class Contrast:
    """A sum of multiples of `level` and `rate`. Contrasts add, subtract and scale."""

    terms: tuple[tuple[Any, str, Any, Any], ...]  # factor, kind, start, stop
    __array_ufunc__ = None  # so that an array times a contrast comes here

    def __add__(self, other: Contrast) -> Contrast:
        return Contrast(self.terms + other.terms)

    def __sub__(self, other: Contrast) -> Contrast:
        return self + other * -1.0

    def __mul__(self, factor: ArrayLike) -> Contrast:
        return Contrast(tuple((np.multiply(one[0], factor), *one[1:]) for one in self.terms))

    __rmul__ = __mul__


def level(start: ArrayLike, stop: ArrayLike | None = None) -> Contrast:
    """The trend at a time, or its mean over the times with a value from `start` to `stop`."""
    return Contrast(((1.0, "level" if stop is None else "mean", start, stop),))


def rate(start: ArrayLike, stop: ArrayLike | None = None) -> Contrast:
    """The trend's slope at a time, or its rise from `start` to `stop` over the time between."""
    if stop is None:
        return Contrast(((1.0, "slope", start, None),))
    length = np.subtract(stop, start)
    return (level(stop) - level(start)) * (1 / np.where(length == 0, np.nan, length))


CHANGE = Contrast(((1.0, "change", None, None),))  # each series' last value less its first


def weights(
    contrast: Contrast, t: Floats, n: Integers, rows: Any, total: int
) -> tuple[Floats, Floats, Floats]:
    """Weights on the level and the slope at each of the times t, for these of `total` series.

    Third comes the variance of a point between two times given both, for a roughness of 1.
    That is NaN where the contrast lies outside its record.
    """
    found, between = np.zeros((2, *t.shape)), np.zeros(len(t))
    each, valid = np.arange(len(t)), np.ones(len(t), bool)
    slack = 1e-7 * (t[each, n - 1] - t[:, 0]) / n
    for term in contrast.terms:
        kind = term[1]
        if kind == "change":
            factor = np.full(total, term[0], float)[rows]
            found[0, :, 0] -= factor
            found[0, each, n - 1] += factor
            continue
        factor, start, stop = (np.full(total, term[k], float)[rows] for k in (0, 2, 3))
        if kind == "mean":
            inside = (t >= (start - slack)[:, None]) & (t <= (stop + slack)[:, None])
            count = inside.sum(axis=1)
            found[0] += inside * (factor / count.clip(1))[:, None]
            valid &= count > 0
            continue
        valid &= (start >= t[:, 0] - slack) & (start <= t[each, n - 1] + slack)
        left = np.maximum((t <= (start + slack)[:, None]).sum(axis=1) - 1, 0)
        gone = start - t[each, left]
        if not (gone > slack).any():
            found[int(kind == "slope"), each, left] += factor
            continue
        right = np.minimum(left + 1, n - 1)
        h = t[each, right] - t[each, left]
        u = np.where((h > 0) & (gone > slack), gone / h, 0)
        v = 1 - u
        if kind == "level":  # the cubic through the levels and slopes on either side
            parts = v * v * (1 + 2 * u), u * u * (1 + 2 * v), h * u * v * v, -h * u * u * v
            between += factor**2 * (u * v * h) ** 3 / 3
        else:
            parts = 0 * u, 0 * u, v, u
            between += factor**2 * u * v * h
        for k, part in enumerate(parts):
            found[k // 2, each, right if k % 2 else left] += factor * part
    return found[0], found[1], np.where(valid, between, np.nan)


def probability(z: Any) -> Any:
    """The two-sided p of z standard deviations (Abramowitz and Stegun, 26.7.4)."""
    cosine = 1 / (1 + z * z / (FREEDOM - 2))  # squared
    term = total = 1.0
    for k in range(2, FREEDOM, 2):
        term = term * cosine * (k - 1) / k
        total = total + term
    return np.maximum(1 - np.sqrt(1 - cosine) * total, 0.0)


@lru_cache(maxsize=16)
def quantile(coverage: float) -> float:
    """The half-width of an interval, in standard deviations."""
    low, high = 0.0, 200.0
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (middle, high) if probability(middle) > 1 - coverage else (low, middle)
    return high
