"""The paper's synthetic signals."""

from __future__ import annotations

from functools import cache

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


def all_extrema(z: Floats, scale: float = 1.0) -> Floats:
    """Z(i) = (−1)^i |scale · z_i| for i = 1 … N, along the last axis: all samples are extrema."""
    return np.copysign(scale * z, np.arange(1, z.shape[-1] + 1) % 2 * -2 + 1.0)


def end_effect(a: float) -> tuple[Floats, Floats]:
    """t = 0, 0.01, … ≤ 2π and f(t) = 0.5 e^t + a cos 10t."""
    t = np.arange(0, 2 * np.pi, 0.01)
    return t, 0.5 * np.exp(t) + a * np.cos(10 * t)


def multiscale(steps: int = 400) -> tuple[Floats, Floats]:
    """t in `steps` equal steps over [0, 1], and a modulated wave on a slow, peaked one."""
    t = np.linspace(0, 1, steps + 1)
    turn = 2 * np.pi * t
    wave = np.cos(16 * turn + 0.2 * np.cos(32 * turn)) / (1.5 + np.sin(turn))
    return t, wave + multiscale_carrier(t)


def multiscale_carrier(t: Floats) -> Floats:
    """The slow part of the multiscale signal."""
    return 1 / (1.2 + np.cos(2 * np.pi * t))


def fbm(n: int = 512, hurst: float = 0.7, seed: int | np.random.Generator = 0) -> Floats:
    """Fractional Brownian motion at the times 1 … n, with variance t^(2H).

    Exact: the increments' covariance is embedded in a circulant matrix (Davies and Harte).
    """
    noise = np.fft.rfft(np.random.default_rng(seed).standard_normal(2 * n))
    return np.cumsum(np.fft.irfft(_amplitudes(n, hurst) * noise)[:n])


@cache
def _amplitudes(n: int, hurst: float) -> Floats:
    k, power = np.arange(n + 1.0), 2 * hurst
    covariance = ((k + 1) ** power - 2 * k**power + np.abs(k - 1) ** power) / 2
    return np.sqrt(np.fft.rfft(np.concatenate([covariance, covariance[-2:0:-1]])).real)
