"""The series that need no download."""

from __future__ import annotations

import hashlib

import numpy as np

from tendency.paper import signals
from tendency.records.record import Record


def builtin_record(name: str) -> Record:
    if name == "nino12":
        from statsmodels.datasets import elnino

        table = elnino.load_pandas().data.to_numpy(dtype=float)
        months = (table[:, :1].astype(int) - 1970) * 12 + np.arange(12)
        times, values = months.ravel().astype("datetime64[M]"), table[:, 1:].ravel()
        source = "NOAA Niño 1+2 sea surface temperature, as shipped with statsmodels"
        unit, variable = "°C", "sea surface temperature"
    else:
        if name == "fbm":
            values = signals.fbm()
            times = np.arange(1.0, len(values) + 1)
            source = "Synthetic: exact fractional Brownian motion, drawn with seed 0"
        else:
            times, values = signals.multiscale()
            source = "Synthetic: the multiscale signal of the paper's section 6.1"
        unit, variable = "", "signal"
    checksum = hashlib.sha256(values.tobytes()).hexdigest()
    origin = {"file": name, "sha256": checksum, "format": "built in", "source": source}
    return Record(values, times, unit, origin, variable=variable)
