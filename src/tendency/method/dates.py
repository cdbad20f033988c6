"""Dates of any kind as numbers: NumPy's, pandas', cftime's, Python's, or ISO strings."""

from __future__ import annotations

from contextlib import suppress
from datetime import UTC, date, datetime
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tendency.errors import InputError

_MID_MONTH = np.timedelta64(3, "D")  # a month's middle falls on its 15th or 16th


def plain_dates(t: Any) -> NDArray[Any]:
    """Dates as datetime64 without a time zone, or as cftime objects. Numbers stay numbers."""
    array = t if isinstance(t, np.ma.MaskedArray) else np.asarray(t)
    if array.ndim != 1 or not array.size or array.dtype.kind not in "OUS":
        return array
    items = array.astype(str).tolist() if array.dtype.kind == "S" else array.tolist()
    if isinstance(items[0], str):
        with suppress(ValueError, TypeError):
            return np.array(items, dtype=float)
        items = [_parsed(text, i) for i, text in enumerate(items)]
    items = [one.start_time if hasattr(one, "freqstr") else one for one in items]  # periods
    if any(one is None or one != one for one in items):
        raise InputError("t has a missing time: drop it, with its value")
    if not isinstance(items[0], date | np.datetime64):
        return array
    if getattr(items[0], "tzinfo", None):
        local = np.array([one.replace(tzinfo=None) for one in items], dtype="M8[us]")
        if month_numbers(local) is not None:
            return local
        items = [one.astimezone(UTC).replace(tzinfo=None) for one in items]
    return np.array(items, dtype="M8[us]")


def _parsed(text: str, i: int) -> datetime:
    try:
        return datetime.fromisoformat(f"{text}-01" if len(text) == 7 else text)
    except (ValueError, TypeError):
        raise InputError(
            f"t[{i}] is {text!r}, which is no ISO date: write it as 2024-07-31 or 2024-07, "
            "or convert the times with pandas.to_datetime"
        ) from None


def are_dates(t: NDArray[Any]) -> bool:
    return t.ndim == 1 and len(t) > 0 and (t.dtype.kind == "M" or hasattr(t[0], "calendar"))


def month_numbers(dates: NDArray[Any]) -> NDArray[Any] | None:
    """Months since the year 0, if the dates label months or years; otherwise None.

    Such labels lie about equally far from their month's start, or exactly as far from its end.
    The months are then equal steps, whatever their lengths in days.
    """
    if dates.dtype.kind == "M":
        starts = dates.astype("M8[M]")
        if np.datetime_data(dates.dtype)[0] in "YM":  # labels by their type, and quick to tell
            months = starts.astype(np.int64) + 1970 * 12
            return months if np.diff(months).all() else None
        dates = dates.astype(np.result_type(dates, "M8[D]"))
        months, into, left = starts.astype(np.int64) + 1970 * 12, dates - starts, starts + 1 - dates
    else:
        months = np.array([12 * one.year + one.month - 1 for one in dates])
        into = np.array([one.day for one in dates], dtype="m8[D]")
        left = np.array([one.daysinmonth for one in dates], dtype="m8[D]") - into
    alike = into.max() - into.min() <= _MID_MONTH or (left == left[0]).all()
    return months if alike and np.diff(months).all() else None


def elapsed(dates: NDArray[Any]) -> NDArray[Any]:
    """The dates in months where they label months or years, and otherwise in any fixed unit."""
    if (months := month_numbers(dates)) is not None:
        return months - 1970 * 12
    steps = dates - dates[0]
    return (steps.astype("m8[us]") if steps.dtype.kind == "O" else steps).astype(np.int64)


def decimal_years(dates: NDArray[Any]) -> NDArray[np.float64]:
    """A year or a month stands at its start: 2024 is 2024.0, and its February 2024 + 1/12."""
    if (months := month_numbers(dates)) is not None:
        return (months / 12 if (np.diff(months) % 12).any() else months // 12).astype(float)
    if dates.dtype.kind == "M":
        years = dates.astype("M8[Y]")
        start, stop, whole = (
            years.astype("M8[D]"),
            (years + 1).astype("M8[D]"),
            years.astype(int) + 1970,
        )
    else:
        whole = np.array([one.year for one in dates])
        start, stop = (
            np.array([type(one)(one.year + k, 1, 1, calendar=one.calendar) for one in dates])
            for k in (0, 1)
        )
    return np.asarray(whole + (dates - start) / (stop - start), dtype=float)
