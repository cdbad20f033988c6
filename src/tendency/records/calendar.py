"""A record in time: its years, its values at another cadence, and its gaps."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from tendency.records.aggregation import at_cadence
from tendency.records.record import Record
from tendency.records.stack import Stack

LONG_GAP = 3  # a gap is long if it is more than this many of the record's usual steps
NEARBY = 9  # steps on each side of a gap, which give the usual step there
VISIBLE = 0.02  # of the record's span


def years_of(times: NDArray[Any]) -> NDArray[np.int64]:
    return times.astype("datetime64[Y]").astype(np.int64) + 1970


def resample(record: Record, cadence: str) -> Record:
    """The record as daily, monthly or annual means or totals; never finer than it is."""
    return at_cadence(Stack.of(record), cadence).as_record(record)


def long_gaps(record: Record) -> NDArray[np.int64]:
    """The positions of the values after which a long gap opens, and a drawn line breaks.

    A step is compared with the usual steps on both sides, since sampling may thin out, as it does
    down an ice core. Among uneven times, a gap must also take up a visible share of the record.
    """
    steps = np.diff(record.steps)
    if not len(steps):
        return np.empty(0, np.int64)
    long = np.flatnonzero(steps > LONG_GAP * np.quantile(steps, 0.5, method="lower"))
    if record.cadence == "index" and (steps == steps.min()).mean() < 0.5:
        long = long[steps[long] > VISIBLE * steps.sum()]
    padded = np.pad(steps, NEARBY, mode="reflect")
    around = np.lib.stride_tricks.sliding_window_view(padded, NEARBY)
    before, after = (np.median(around[long + shift], axis=1) for shift in (0, NEARBY + 1))
    return long[steps[long] > LONG_GAP * np.maximum(before, after)]
