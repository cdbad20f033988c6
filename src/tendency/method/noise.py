"""How much of a series is noise at each frequency.

The cosine coefficients of the series less its line are taken as independent and normal. Their
variance is that of a noise, mostly AR(1), plus that of a trend of unknown size and smoothness.
Every model on a grid is weighted by its posterior probability, so a short record that could be
either a trend or red noise is treated as some of both.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.fft import dct
from scipy.special import stdtr, stdtrit

from tendency.method.inputs import Floats

# Only the slowest cosines are fitted. They are those that can be mistaken for a trend, and no
# simple model fits the noise of a daily record from days to decades.
BAND = 300


class Colour(NamedTuple):
    """A noise's spectrum, and its prior odds for the best guess and for the band."""

    memory: float  # an AR(1) process' correlation over a step, or N / BAND steps if that is more
    order: int  # 2 makes the spectrum fall more steeply, as El Niño's does
    white: float  # the spectrum of an added white noise, over the process' at frequency 0
    odds: float
    sceptical_odds: float


COLOURS = (
    Colour(0, 1, 0, 12, 4),
    *(
        Colour(memory, 1, 0, 1, (1 - memory) ** -0.5)
        for memory in (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.78, 0.85, 0.9, 0.94, 0.97)
    ),
    *(Colour(memory, 1, white, 0.1, 0.5) for memory in (0.6, 0.8, 0.9) for white in (0.1, 0.3)),
    *(Colour(memory, 2, white, 0.1, 0.3) for memory in (0.3, 0.45, 0.6) for white in (0.005, 0.04)),
)
STRAIGHT, SCEPTICAL_STRAIGHT = 0.25, 0.75  # the prior probability of no trend beyond the line


class Noise(NamedTuple):
    """Entry k of a spectrum belongs to the cosine with k half waves in the record."""

    chances: Floats  # the probability of each of COLOURS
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


def estimate(residual: Floats) -> tuple[Noise, Noise]:
    """The noise in three or more values whose line has been removed: a best guess and a sceptic's.

    The first starts from nearly even odds of white noise, and serves the trend. The second expects
    long memory and no trend beyond the line, and serves the band.
    """
    n = len(residual)
    power = dct(residual, norm="ortho")[2:BAND] ** 2 + 1e-24
    # A finite record's mean feels the frequencies up to about its first cosine.
    spectra = _spectra(n, np.maximum(np.arange(n), 0.7))
    noises, trends = spectra[:, 2:BAND], _trends(n)
    precisions = 1 / (noises[:, None] + trends * noises[:, :1, None])  # colour, trend, cosine
    misfit = precisions @ power
    evidence = (np.log(precisions).sum(axis=2) - len(power) * np.log(misfit)) / 2
    likelihood = np.exp(np.maximum(evidence - evidence.max(), -200))

    def given(odds: list[float], straight: float) -> Noise:
        bent = np.full(len(trends) - 1, (1 - straight) / (len(trends) - 1))
        posterior = likelihood * np.outer(odds, np.r_[straight, bent])
        posterior /= posterior.sum()
        chances = posterior.sum(axis=1)
        variances = (posterior * misfit).sum(axis=1) / chances / len(power)
        signal = np.zeros(n)
        signal[2:BAND] = 1 - (noises * (posterior[:, None] @ precisions)[:, 0]).sum(axis=0)
        return Noise(chances, variances[:, None] * spectra, signal.clip(0, 1), len(power))

    return (
        given([colour.odds for colour in COLOURS], STRAIGHT),
        given([colour.sceptical_odds for colour in COLOURS], SCEPTICAL_STRAIGHT),
    )


def _spectra(n: int, k: Floats) -> Floats:
    """Those of COLOURS, at the cosines k of a record of n values."""
    memory, order, white = np.array(COLOURS).T[:3, :, None]
    memory = memory ** min(BAND / n, 1)
    fall = 4 * memory * (np.sin(np.pi * k / (2 * n)) / (1 - memory)) ** 2
    return np.asarray(1 / (1 + fall**order) + white)


def _trends(n: int) -> Floats:
    """Spectra of trends at the fitted cosines, over the noise's at the first. Row 0 is no trend."""
    k = np.arange(2.0, min(n, BAND))
    corners = [corner for corner in (3, 6, 12, 24) if corner <= n / 4]
    shapes = np.array(
        [(1 + (k / corner) ** 2) ** -2 for corner in (1.5, *corners)]  # bends and events
        + [1 / (1 + (k / corner) ** 8) for corner in corners]  # waves
        + [(k / 2) ** -2]  # steps
    )
    return np.vstack([0 * k, *(size * shapes for size in np.geomspace(1, 1e6, 13))])
