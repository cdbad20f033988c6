"""Section 4: how the boundary option, and a record's growth, move the tendency's end."""

from __future__ import annotations

from typing import Any

import numpy as np

from tendency.method.itd import decompose
from tendency.method.selection import fit
from tendency.paper.evidence import Evidence, Value, max_abs, rms
from tendency.paper.signals import Floats, end_effect, fbm

BOUNDARIES = ("free", "free-clamped")


def run() -> Evidence:
    rows, signals = [], []
    for a in (50, 10):
        t, y = end_effect(a)
        carrier = end_effect(0)[1]
        tendencies = {boundary: fit(y, t, boundary, "paper").values for boundary in BOUNDARIES}
        signals.append({"a": a, "t": t, "y": y, "carrier": carrier, **tendencies})
        rows += [
            {"a": a, "boundary": boundary, "last_extremum": t[decompose(y).knots[0][-2]]}
            | {"signal_end": y[-1], "tendency_end": values[-1], "rms_error": rms(values - carrier)}
            for boundary, values in tendencies.items()
        ]
    large, _, free, clamped = rows
    walk = fbm()
    growth = [_growth(*end_effect(50)), _growth(np.arange(1.0, len(walk) + 1), walk)]
    moves = growth[1]["free"] - growth[1]["final"]
    values = {
        "ends.extremum": Value(large["last_extremum"] - free["last_extremum"]),
        "ends.clamped": Value(max_abs(clamped["tendency_end"] - clamped["signal_end"])),
        "ends.strong": Value((clamped["tendency_end"] - free["tendency_end"]) / np.ptp(y)),
        "ends.reasonable": Value(clamped["rms_error"] / free["rms_error"]),
        "ends.growth": Value(rms(moves) / walk.std()),
    }
    return Evidence(values, {"end_effects": rows}, {"end_effects": signals, "growth": growth})


def _growth(t: Floats, y: Floats) -> dict[str, Any]:
    """The tendency's last value as a record grows from half its length, and its final value."""
    start = len(y) // 2
    lengths = range(start + 1, len(y) + 1)
    ends = {
        boundary: np.array([fit(y[:n], t[:n], boundary, "paper").values[-1] for n in lengths])
        for boundary in BOUNDARIES
    }
    return {"t": t[start:], "final": fit(y, t, rule="paper").values[start:], **ends}
