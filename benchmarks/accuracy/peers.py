"""The other trends, each at a stated setting. All take evenly spaced values."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, partial

import numpy as np
from scipy.interpolate import BSpline
from scipy.linalg import eigh

from tendency.method import trends
from tendency.method.inputs import Floats


@cache
def _spline_modes(n: int) -> tuple[Floats, Floats]:
    """Orthonormal cubic splines on up to 100 even knots, and the roughness ∫ f″² of each."""
    inner = np.linspace(0, 1, min(2 * n // 3, 100))
    basis = BSpline(np.r_[0, 0, 0, inner, 1, 1, 1], np.eye(len(inner) + 2), 3)
    values, bends = basis(np.linspace(0, 1, n)), basis((np.arange(2000) + 0.5) / 2000, nu=2)
    roughness, vectors = eigh(bends.T @ bends / 2000, values.T @ values)
    roughness[:2] = 0  # straight lines
    return values @ vectors, roughness


def spline(y: Floats, cost: float = 1.0) -> Floats:
    """The cubic smoothing spline with the least GCV score, RSS / (N − cost · freedom)²."""
    modes, roughness = _spline_modes(len(y))
    z = y @ modes
    gains = 1 / (1 + np.geomspace(1 / roughness[-1], 100 / roughness[2], 100)[:, None] * roughness)
    gains = gains[gains.sum(axis=1) < len(y) / 2]
    misfit = y @ y - z @ z + (1 - gains) ** 2 @ z**2
    return modes @ (z * gains[(misfit / (len(y) - cost * gains.sum(axis=1)) ** 2).argmin()])


def _whiten(values: Floats, memory: float) -> Floats:
    return np.concatenate([values[:1] * np.sqrt(1 - memory**2), values[1:] - memory * values[:-1]])


@cache
def _red_modes(n: int, memory: float) -> tuple[Floats, Floats]:
    """The splines that are orthonormal once whitened, and their roughness."""
    modes, roughness = _spline_modes(n)
    white = _whiten(modes, memory)
    roughness, vectors = eigh(np.diag(roughness), white.T @ white)
    roughness[:2] = 0
    return modes @ vectors, roughness


def red_spline(y: Floats) -> Floats:
    """The cubic smoothing spline for AR(1) noise, with smoothness and memory chosen by REML."""
    n, fits = len(y), []
    for memory in np.arange(10) / 10:
        modes, roughness = _red_modes(n, memory)
        white, lines = _whiten(y, memory), _whiten(np.vander(np.linspace(0, 1, n), 2), memory)
        z = white @ _whiten(modes, memory)
        gains = 1 / (
            1 + np.outer(np.geomspace(1 / roughness[-1], 100 / roughness[2], 100), roughness)
        )
        deviance = (
            (n - 2) * np.log(white @ white - gains @ z**2)
            - np.log(1 - gains[:, 2:]).sum(axis=1)
            + np.log(np.linalg.det(lines.T @ lines) / (1 - memory**2))
        )
        fits.append((deviance.min(), modes @ (z * gains[deviance.argmin()])))
    return min(fits, key=lambda fit: fit[0])[1]


def _loess(y: Floats, span: float) -> Floats:
    return trends.loess(y, np.arange(len(y), dtype=float), span)


def _hodrick_prescott(y: Floats) -> Floats:
    """Half the amplitude passes at a period of a quarter of the record."""
    return trends.hodrick_prescott(y, (2 * np.sin(4 * np.pi / len(y))) ** -4)


PEERS: dict[str, Callable[[Floats], Floats]] = {
    "straight line": lambda y: trends.line(y, np.arange(len(y), dtype=float)),
    "LOESS, span 0.2": partial(_loess, span=0.2),
    "LOESS, span 0.3": partial(_loess, span=0.3),
    "LOESS, span 0.5": partial(_loess, span=0.5),
    "Hodrick–Prescott, cut-off N/4": _hodrick_prescott,
    "SSA, window N/8": lambda y: trends.ssa(y, len(y) // 8),
    "smoothing spline, GCV": partial(spline, cost=1.4),
    "smoothing spline, REML with AR(1) noise": red_spline,
    "EMD trend": trends.emd,
}
