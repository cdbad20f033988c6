"""Section 2.1: on the all-extrema signal Z, the first step is a linear filter (figures 1, 2)."""

from __future__ import annotations

import numpy as np

from tendency.method.itd import decompose
from tendency.method.trends import hodrick_prescott
from tendency.paper.evidence import Evidence, Value, generator, jackknife, max_abs
from tendency.paper.signals import all_extrema
from tendency.pipeline.settings import PaperSettings

LENGTH = 1024
SMOOTHING = 1600  # any λ would do for the test of the Hodrick–Prescott formula


def run(settings: PaperSettings) -> Evidence:
    rng = generator(settings, "first step")
    example = decompose(all_extrema(rng.normal(0, 2, 128)))
    z = all_extrema(rng.normal(0, 2, LENGTH))
    parts = decompose(z, boundary="periodic")
    baseline, rotation = parts.baselines[1], parts.rotations[0]
    second = np.roll(z, 1) - 2 * z + np.roll(z, -1)

    spectra = np.fft.rfft([z, baseline, rotation], norm="ortho") / np.sqrt(np.sum(z * z))
    gains = spectra[1:] / spectra[0]
    cosine = np.cos(2 * np.pi * np.arange(LENGTH // 2 + 1) / LENGTH)
    energy = np.abs(spectra) ** 2
    energy[:, 1:-1] *= 2  # each of these stands for a negative frequency too

    pulse = np.eye(1, LENGTH, LENGTH // 2)[0]
    response = np.abs(np.fft.rfft(hodrick_prescott(pulse, SMOOTHING)))
    weight = 4 * SMOOTHING * (1 - cosine) ** 2

    draws = all_extrema(rng.normal(0, 2, (20 if settings.quick else 200, LENGTH)))
    firsts = (decompose(one).baselines[:2] for one in draws)
    norms = np.array([np.linalg.norm([y, b, y - b], axis=1) for y, b in firsts])
    rotation_norm = jackknife(lambda mean: mean[2] / mean[0], norms, 1)
    values = {
        "filter.baseline": Value(max_abs(baseline - (z + second / 4))),
        "filter.rotation": Value(
            max_abs(rotation + second / 2), corrected=max_abs(rotation + second / 4)
        ),
        "filter.baseline_gain": Value(max_abs(gains[0] - (1 + cosine) / 2)),
        "filter.rotation_gain": Value(max_abs(gains[1] - (1 - cosine) / 2)),
        "filter.highest": Value(len(decompose(np.sign(z), boundary="periodic").rotations)),
        "filter.hodrick_prescott": Value(
            max_abs(response - weight / (1 + weight)),
            corrected=max_abs(response - 1 / (1 + weight)),
        ),
        "filter.peak": Value(energy[0].argmax()),
        "filter.peak_share": Value(energy[0, -1]),
        "filter.baseline_norm": jackknife(lambda mean: mean[1] / mean[0], norms, 1),
        "filter.rotation_norm": rotation_norm,
    }
    curves = {
        "all_extrema": {"baselines": example.baselines, "rotations": example.rotations},
        "spectra": {
            "energy": energy,
            "gains": gains.real,
            "formulas": [(1 + cosine) / 2, (1 - cosine) / 2],
            "hodrick_prescott": response,
            "smoothing": SMOOTHING,
        },
    }
    return Evidence(values, curves=curves)
