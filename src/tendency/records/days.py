"""Days and months in the CF calendars, both counted from the start of 1970."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

_COMMON = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
_LEAP = _COMMON + (np.arange(12) == 1)
# The lengths of the months, until they repeat. Any other calendar is the Gregorian.
_CYCLES = {
    "360_day": np.full(12, 30),
    **dict.fromkeys(("noleap", "365_day"), _COMMON),
    **dict.fromkeys(("all_leap", "366_day"), _LEAP),
    "julian": np.concatenate([_COMMON, _COMMON, _LEAP, _COMMON]),
}


def first_days(months: NDArray[Any], calendar: str = "standard") -> NDArray[np.int64]:
    """The day on which each month begins."""
    if (lengths := _CYCLES.get(calendar)) is None:
        return months.astype("M8[M]").astype("M8[D]").astype(np.int64)
    cycles, month = np.divmod(months, len(lengths))
    return cycles * lengths.sum() + (np.cumsum(lengths) - lengths)[month]


def months_of(days: NDArray[Any], calendar: str = "standard") -> NDArray[np.int64]:
    """The month in which each day lies."""
    if (lengths := _CYCLES.get(calendar)) is None:
        return days.astype("M8[D]").astype("M8[M]").astype(np.int64)
    cycles, day = np.divmod(days, lengths.sum())
    return cycles * len(lengths) + np.searchsorted(np.cumsum(lengths), day, side="right")


def year_length(calendar: str) -> float:
    return 12 * float(_CYCLES[calendar].mean()) if calendar in _CYCLES else 365.2425
