"""Series with a known trend. Shapes are functions on [0, 1], and the noise has an SD of 1."""

from __future__ import annotations

import zlib
from collections.abc import Callable, Iterator
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.signal import lfilter

from tendency.method.inputs import Floats

Shape = Callable[[Floats], Floats]


def _bump(x: Floats, centre: float, width: float) -> Floats:
    return np.exp(-0.5 * ((x - centre) / width) ** 2)


def _dip(x: Floats, start: float) -> Floats:
    """A sudden fall and a slow recovery, as after an eruption."""
    return -np.exp(-np.abs(x - start) / 0.04) * (x >= start)


# Each entry is (kind, shape). The constants of the ensemble were fitted on the like of DEVELOPMENT.
DEVELOPMENT: dict[str, tuple[str, Shape]] = {
    "flat": ("none", np.zeros_like),
    "rising line": ("straight", lambda x: x),
    "parabola": ("accelerating", lambda x: x**2),
    "hinge": ("accelerating", lambda x: np.maximum(x - 0.6, 0)),
    "two waves": ("oscillating", lambda x: np.sin(4 * np.pi * x)),
    "five waves on a slope": ("oscillating", lambda x: 3 * x + np.cos(10 * np.pi * x + 1)),
    "one step": ("stepped", lambda x: 1.0 * (x > 0.5)),
    "step on a slope": ("stepped", lambda x: x - 0.8 * (x > 0.3)),
    "one event": ("short events", lambda x: _bump(x, 0.6, 0.03)),
    "event on a slope": ("short events", lambda x: x + 1.5 * _bump(x, 0.35, 0.02)),
}
HELD_OUT: dict[str, tuple[str, Shape]] = {
    "flat": ("none", np.zeros_like),
    "falling line": ("straight", lambda x: -x),
    "exponential": ("accelerating", lambda x: np.exp(3 * x)),
    "rise, pause, rise": ("accelerating", lambda x: np.interp(x, [0, 0.4, 0.65, 1], [0, 1, 1, 3])),
    "slow wave on a bend": ("oscillating", lambda x: 2 * x**2 + 0.6 * np.sin(3 * np.pi * x + 2)),
    "chirp": ("oscillating", lambda x: np.sin(2 * np.pi * (x + 2.5 * x**2))),
    "staircase": ("stepped", lambda x: 1.0 * (x > 0.25) + 0.6 * (x > 0.55) + 1.2 * (x > 0.8)),
    "regime and return": ("stepped", lambda x: np.tanh(60 * (x - 0.4)) - 1.2 * (x > 0.7)),
    "eruptions on a bend": ("short events", lambda x: x**2 + _dip(x, 0.2) + 0.8 * _dip(x, 0.7)),
    "two events": ("short events", lambda x: _bump(x, 0.3, 0.04) - 0.8 * _bump(x, 0.75, 0.015)),
}
LENGTHS = (60, 130, 500, 2000)
STRENGTHS = (0.5, 1.0, 2.0, 5.0)  # the trend's SD over the noise's


def red(rng: np.random.Generator, n: int, memory: float) -> Floats:
    """Stationary AR(1) noise whose lag-one correlation is `memory`."""
    shocks = rng.standard_normal(n)
    shocks[1:] *= np.sqrt(1 - memory**2)
    return lfilter([1], [1, -memory], shocks)


NOISES: dict[str, Callable[[np.random.Generator, int], Floats]] = {
    "white": lambda rng, n: rng.standard_normal(n),
    "red": lambda rng, n: red(rng, n, rng.uniform(0.3, 0.8)),
    "heavy-tailed": lambda rng, n: rng.standard_t(3, n) / np.sqrt(3),
}


class Case(NamedTuple):
    kind: str
    shape: str
    n: int
    noise: str
    strength: float
    draw: int
    trend: Floats
    y: Floats


def generator(*labels: object) -> np.random.Generator:
    """A stream of its own for each case, so that none depends on which others are run."""
    return np.random.default_rng(zlib.crc32(repr(labels).encode()))


def cases(family: str, draws: int) -> Iterator[Case]:
    shapes = {"development": DEVELOPMENT, "held-out": HELD_OUT}[family]
    for labels in product(shapes, LENGTHS, NOISES, STRENGTHS, range(draws)):
        name, n, noise, strength, draw = labels
        kind, shape = shapes[name]
        trend = shape(np.linspace(0, 1, n))
        trend = strength * trend / (trend.std() or 1.0)
        y = trend + NOISES[noise](generator(family, *labels), n)
        yield Case(kind, name, n, noise, strength, draw, trend, y)


def _long_memory(rng: np.random.Generator, n: int) -> Floats:
    """Its power falls as the frequency to the −½, for a Hurst exponent of 0.75."""
    amplitudes = np.maximum(np.arange(4 * n + 1), 1) ** -0.25
    values = np.fft.irfft(amplitudes * np.fft.rfft(rng.standard_normal(8 * n)))
    return values[:n] / values.std()


def _seasons(rng: np.random.Generator, n: int) -> Floats:
    phase = np.arange(n) * np.pi / 6 + rng.uniform(0, 2 * np.pi)
    return rng.standard_normal(n) + 8 * np.sin(phase) + np.sin(2 * phase)


def _all(rng: np.random.Generator, n: int) -> Floats:
    return np.arange(n)


def _hole(rng: np.random.Generator, n: int) -> Floats:
    return np.flatnonzero(np.abs(np.linspace(0, 1, n) - rng.uniform(0.3, 0.7)) > 0.15)


# What real records do beyond the family: each entry is (the noise, the positions observed).
HARDER = {
    "seasonal cycle left in": (_seasons, _all),
    "red, half missing at random": (
        NOISES["red"],
        lambda rng, n: np.flatnonzero(rng.random(n) < 0.5),
    ),
    "red, one gap of 30%": (NOISES["red"], _hole),
    "skewed (exponential)": (lambda rng, n: rng.exponential(size=n) - 1, _all),
    "SD falling from 1.7 to 0.3": (lambda rng, n: rng.normal(0, np.linspace(1.7, 0.3, n)), _all),
    "AR(1) of 0.8 plus white": (lambda rng, n: (red(rng, n, 0.8) + red(rng, n, 0)) / 2**0.5, _all),
    "long memory, H = 0.75": (_long_memory, _all),
}
