"""The ensemble with one step left out or replaced. No constant is fitted again."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from unittest.mock import patch

import numpy as np
from scipy.fft import dct, idct

from tendency import fit
from tendency.method import blend, ensemble, screening
from tendency.method.inputs import Floats


def _with(y: Floats, module: object, **replaced: object) -> Floats:
    with patch.multiple(module, **replaced), patch.object(ensemble, "VOTES", 0):
        return ensemble.ensemble(y).values


def _plain(y: Floats) -> Floats:
    """40 copies, with noise of half the fluctuation's SD."""
    noises = (y - fit(y).values).std() / 2 * np.random.default_rng(0).standard_normal((40, len(y)))
    return np.mean([fit(y + noise).values for noise in noises], axis=0)


def _same_throughout(values: Floats, width: int) -> Floats:
    return np.full_like(values, values.mean())


def _filtered(y: Floats, *_: object) -> Floats:
    return np.vstack([y, idct(blend.responses(len(y))[1:] * dct(y))])


ABLATIONS: dict[str, Callable[[Floats], Floats]] = {
    "plain mean of the paper's tendency over 40 copies": _plain,
    "no perturbed copies": partial(_with, module=ensemble, ADDED=0.0, PAIRS=1),
    "40 copies, not 400": partial(_with, module=ensemble, PAIRS=20),
    "the same weights at all times": partial(_with, module=blend, _smooth=_same_throughout),
    "outliers not clipped": partial(_with, module=screening, outliers=np.zeros_like),
    "cycles not set aside": partial(_with, module=screening, cycles=lambda y, x: 0 * y),
    "peaks not restored": partial(_with, module=blend, SHARPEN=0.0),
    "end slopes not restored": partial(_with, module=blend, UNBEND=0.0),
    "fixed filters for the mean baselines": partial(
        _with, module=ensemble, _mean_baselines=_filtered
    ),
}
