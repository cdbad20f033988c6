"""How much of a series is noise at each frequency.

The cosine coefficients of the series less its line are taken as independent and normal. Their
variance is that of AR(1) noise plus that of a trend of unknown size and smoothness. Every model on
a grid is weighted by its posterior probability, so a short record that could be either a trend or
red noise is treated as some of both.
"""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.fft import dct
from scipy.special import stdtr, stdtrit

from tendency.method.inputs import Floats

# Only the slowest cosines are fitted. They are those that can be mistaken for a trend, and the
# noise of a long daily record is not AR(1) from days to decades.
BAND = 300
MEMORIES = np.array([0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.78, 0.85, 0.9, 0.94, 0.97])


class Prior(NamedTuple):
    memories: Floats  # the odds of each of MEMORIES
    straight: float  # the probability of no trend beyond the line


# The best guess at the trend starts from even odds of white noise. Its band must also
# satisfy a sceptic, who expects long memory and a straight trend.
OPEN = Prior(np.where(MEMORIES == 0, 12.0, 1.0), 0.25)
SCEPTICAL = Prior(np.where(MEMORIES == 0, 4.0, (1 - MEMORIES) ** -0.5), 0.75)


class Noise(NamedTuple):
    """Entry k of a spectrum belongs to the cosine with k half waves in the record."""

    chances: Floats  # the probability of each of MEMORIES
    spectra: Floats  # the noise's variance under each
    signal: Floats  # the expected share of trend in each coefficient
    freedom: int

    @property
    def spectrum(self) -> Floats:
        return self.chances @ self.spectra

    @property
    def size(self) -> float:
        """The SD of a white noise that is as strong, on average over the octaves."""
        octaves = 1 / np.arange(1, len(self.signal))
        return float(
            np.exp(self.chances @ np.log(self.spectra[:, 1:]) @ octaves / octaves.sum() / 2)
        )

    def reach(self, coverage: float) -> float:
        """How many SDs hold this share of a slow error, as the noise itself is uncertain."""
        scales = np.sqrt(self.spectra[:, 1] / self.spectrum[1])
        share = (1 + coverage) / 2
        tries = stdtrit(self.freedom, share) * np.geomspace(scales.min(), scales.max(), 60)
        held = stdtr(self.freedom, tries[:, None] / scales) @ self.chances
        return float(np.interp(share, held, tries))


def estimate(residual: Floats, prior: Prior) -> Noise:
    """The noise in a series of three or more values, not all zero, whose line has been removed."""
    n = len(residual)
    precisions, normalisers, shares = _models(n)
    power = dct(residual, norm="ortho")[2:BAND] ** 2 + 1e-24
    misfit = precisions @ power
    trends = np.full(misfit.shape[1], (1 - prior.straight) / (misfit.shape[1] - 1))
    trends[0] = prior.straight
    evidence = (
        np.log(np.outer(prior.memories, trends)) + normalisers - len(power) / 2 * np.log(misfit)
    )
    posterior = np.exp(np.maximum(evidence - evidence.max(), -200))
    posterior /= posterior.sum()
    chances = posterior.sum(axis=1)
    variances = (posterior * misfit).sum(axis=1) / chances / len(power)
    signal = np.zeros(n)
    signal[2:BAND] = np.tensordot(posterior, shares)
    # A finite record's mean feels the frequencies up to about its first cosine.
    spectra = variances[:, None] * _red(n, np.maximum(np.arange(n), 0.7))
    return Noise(chances, spectra, signal, len(power))


def _red(n: int, k: Floats) -> Floats:
    """AR(1) spectra, 1 at k = 0. MEMORIES are correlations over a step, or over N / BAND steps."""
    memory = MEMORIES[:, None] ** min(BAND / n, 1)
    return np.asarray(1 / (1 + 4 * memory * (np.sin(np.pi * k / (2 * n)) / (1 - memory)) ** 2))


@lru_cache(maxsize=1)
def _models(n: int) -> tuple[Floats, Floats, Floats]:
    """For each memory and trend: 1 / variance, the log of the normaliser, the trend's share."""
    k = np.arange(2.0, min(n, BAND))
    corners = [corner for corner in (3, 6, 12, 24) if corner <= n / 4]
    shapes = np.array(
        [(1 + (k / corner) ** 2) ** -2 for corner in (1.5, *corners)]  # bends and events
        + [1 / (1 + (k / corner) ** 8) for corner in corners]  # waves
        + [(k / 2) ** -2]  # steps
    )
    trends = np.vstack([0 * k, *(size * shapes for size in np.geomspace(1, 1e6, 13))])
    noises = _red(n, k)[:, None]
    precisions = 1 / (noises + trends * noises[:, :, :1])
    return precisions, np.log(precisions).sum(axis=2) / 2, 1 - noises * precisions
