"""Tests of whether a fluctuation is normally distributed."""

from __future__ import annotations

import math

import numpy as np

from tendency.paper.signals import Floats


def lobato_velasco(x: Floats) -> float:
    """The p-value of a test of skewness and kurtosis that allows for autocorrelation.

    G = n μ₃² / (6 Σγ³) + n (μ₄ − 3μ₂²)² / (24 Σγ⁴) is χ² with two degrees of freedom, where the
    sums run over the autocovariances γ at all lags (Lobato and Velasco, 2004).
    """
    x, n = x - x.mean(), len(x)
    gamma = np.fft.irfft(np.abs(np.fft.rfft(x, 2 * n)) ** 2) / n
    squares, gamma2 = x * x, gamma * gamma
    m2, m3, m4 = squares.mean(), squares @ x / n, squares @ squares / n
    g = n * m3**2 / (6 * gamma2 @ gamma) + n * (m4 - 3 * m2**2) ** 2 / (24 * gamma2 @ gamma2)
    return math.exp(-g / 2)


def table(fluctuations: dict[str, Floats]) -> list[dict[str, str | float]]:
    return [{"trend": name, **describe(x)} for name, x in fluctuations.items()]


def describe(x: Floats) -> dict[str, float]:
    """The shape of x, with that test and Shapiro and Wilk's, which assumes independent values."""
    from scipy import stats

    return {
        "sd": x.std(ddof=1),
        "skewness": stats.skew(x),
        "excess_kurtosis": stats.kurtosis(x),
        "autocorrelation": np.corrcoef(x[1:], x[:-1])[0, 1],
        "p_shapiro_wilk": stats.shapiro(x).pvalue,
        "p_lobato_velasco": lobato_velasco(x),
    }
