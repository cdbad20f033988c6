"""Several readings a day become one value: their mean, their extreme or their total."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from tendency.errors import InputError
from tendency.readers.cadence import Times
from tendency.readers.contents import Readings
from tendency.readers.text import counted
from tendency.records.record import Caution

_NEARBY = 15  # days on each side, which show how many readings a day has


def daily_levels(name: str, how: str, readings: Readings, notes: list[str]) -> Readings:
    """Each day's mean, max or min."""
    days, first, counts = _days(readings.times)
    if not len(days):
        return Readings(days, readings.values)
    if how == "mean":
        values, how = np.round(np.add.reduceat(readings.values, first) / counts, 12), "plain mean"
    else:
        extreme = np.maximum if how == "max" else np.minimum
        values, how = extreme.reduceat(readings.values, first), "extreme"
    notes.append(
        f"Each day is the {how} of its readings of {name}, {counts.min()} to "
        f"{counts.max()} a day. If the hours of reading changed, that shows as a false trend."
    )
    around = np.maximum(np.r_[0, counts[:-1]], np.r_[counts[1:], 0])
    if (partial := (around >= 8) & (2 * counts < around)).any():
        count = counted(int(partial.sum()), "day")
        notes.append(f"Dropped {count} with less than half the readings of an adjacent day.")
    return Readings(days, values)[~partial]


def daily_totals(
    name: str, readings: Readings, stored: Times, rate: bool, notes: list[str]
) -> Readings:
    """The total of each day that lacks no reading. `stored` has the times of the missing ones too.

    The total of a `rate`, which is so much a day, is its mean.
    """
    days, first, counts = _days(readings.times)
    if not len(days):
        return Readings(days, readings.values)
    if not rate and _are_running(readings.values, first):
        raise InputError(
            f"the readings of {name} only rise through each day, so they are running totals: "
            "keep one total a day"
        )
    all_days, _, rows = _days(np.unique(stored))
    window = np.lib.stride_tricks.sliding_window_view(
        np.pad(rows, _NEARBY, "reflect"), 2 * _NEARBY + 1
    )
    own = np.searchsorted(all_days, days)
    usual, rows = np.quantile(window, 0.75, axis=1, method="higher")[own], rows[own]
    # Where the clocks go forward, a Sunday of spring has 23 hours.
    month = days.astype("M8[M]").astype(np.int64) % 12 + 1
    short = np.is_busday(days, weekmask="Sun") & np.isin(month, (3, 4, 9, 10))
    whole = (counts >= rows) & ((counts >= usual) | (short & (24 * counts == 23 * usual)))
    totals = np.add.reduceat(readings.values, first) / (counts if rate else 1)
    note = f"Each day is the total of its readings of {name}, and needs them all."
    if lacking := len(all_days) - int(whole.sum()):
        note = f"{note} Dropped {counted(lacking, 'incomplete day')}."
    notes.append(Caution(note) if lacking > len(all_days) / 10 else note)
    return Readings(days, np.round(totals, 10))[whole]


def _days(times: Times) -> tuple[Times, NDArray[Any], NDArray[Any]]:
    return np.unique(times.astype("M8[D]"), return_index=True, return_counts=True)


def _are_running(values: NDArray[np.float64], first: NDArray[Any]) -> bool:
    """Whether amounts rise often and fall at most once a day, as a counter that is reset does."""
    steps = np.diff(values)
    rises, falls = int((steps > 0).sum()), int((steps < 0).sum())
    return rises >= 20 and rises > 2.5 * falls and falls <= len(first)
