"""Checking the caller's values and times, and giving a pandas index back."""

from __future__ import annotations

import sys
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tendency.errors import InputError

Floats = NDArray[np.float64]
EVEN: Floats = np.empty(0)  # stands for the times 0, 1, 2, …
LARGEST = 1e300


def as_series(y: ArrayLike, t: ArrayLike | None) -> tuple[Floats, Floats, Any]:
    """Values, times (EVEN if there are none) and the index of a pandas Series (or None).

    The values may be the caller's own array, and are not yet known to be finite.
    """
    index = None
    if type(y) is not np.ndarray:
        pandas = sys.modules.get("pandas")
        if pandas and isinstance(y, pandas.Series):
            index = y.index
    values = as_floats(y, "y", 1)
    times = index if t is None else t
    return values, as_times(times, len(values)), index


def as_floats(data: Any, name: str, ndim: int) -> Floats:
    if type(data) is not np.ndarray or data.dtype != np.float64:
        try:
            if np.asarray(data).dtype.kind in "cMm":
                raise TypeError(f"they are of type {np.asarray(data).dtype}")
            if isinstance(data, np.ma.MaskedArray):  # what lies under the mask is no value
                data = np.ma.filled(data.astype(np.float64), np.nan)
            data = np.asarray(data, dtype=np.float64)
        except (TypeError, ValueError) as error:
            raise InputError(f"{name} must hold real numbers: {error}") from None
    if data.ndim != ndim:
        raise InputError(f"{name} must have {ndim} dimension(s), but its shape is {data.shape}")
    if not data.size:
        raise InputError(f"{name} is empty: give at least one value")
    return np.ascontiguousarray(data)


def require_finite(values: Floats, name: str) -> None:
    if values.min() >= -LARGEST and values.max() <= LARGEST:
        return
    at = np.argwhere(~(np.abs(values) <= LARGEST))[0]
    found = f"{name}[{', '.join(map(str, at))}] is {values[tuple(at)]}"
    if np.isfinite(values[tuple(at)]):
        raise InputError(f"{found}, too large to compute with: rescale the series")
    raise InputError(
        f"{found}, but every value must be finite (no NaN or infinity): "
        "drop missing values, and pass the times of the others as t"
    )


def as_times(t: Any, n: int) -> Floats:
    if t is None:
        return EVEN
    if hasattr(t, "asi8") and hasattr(t, "to_timestamp"):  # a PeriodIndex counts its periods
        t = np.where(t.isna(), np.nan, t.asi8)
    elif getattr(t, "tz", None) is not None:
        local = _months(t.tz_localize(None).to_numpy())
        t = t.tz_convert(None) if local is None else local
    if not isinstance(t, np.ma.MaskedArray):
        t = _elapsed(np.asarray(t))
    times = as_floats(t, "t", 1)
    if len(times) != n:
        raise InputError(f"t has {len(times)} times for {n} values: the lengths must be equal")
    require_finite(times, "t")
    late = times[1:] <= times[:-1]
    if late.any():
        i = int(late.argmax()) + 1
        raise InputError(
            f"times must be strictly increasing, but t[{i}] is not after t[{i - 1}]: "
            "sort the series, and keep one value for each time"
        )
    return times


def _elapsed(t: NDArray[Any]) -> NDArray[Any]:
    """Dates and durations as numbers. Anything else passes through."""
    if t.ndim != 1 or not t.size:
        return t
    if t.dtype.kind == "O" and hasattr(t[0], "isoformat"):
        t = t.astype("datetime64[us]")
    if t.dtype.kind not in "Mm":
        return t - t.min() if t.dtype.kind in "iu" and t.itemsize == 8 else t
    if np.isnat(t).any():
        return np.where(np.isnat(t), np.nan, 0.0)
    months = _months(t) if t.dtype.kind == "M" else None
    return (t - t[0]).astype(np.int64) if months is None else months


def _months(dates: NDArray[Any]) -> NDArray[Any] | None:
    """Month numbers, if all dates lie equally far from their month's start, or from its end.

    Such dates label months or years, which are equal steps whatever their lengths in days.
    """
    months = dates.astype("datetime64[M]")
    for offsets in (dates - months, months + 1 - dates):
        if (offsets == offsets[:1]).all():
            return months.astype(np.int64)
    return None


def like_input(values: Floats, index: Any) -> Any:
    """A Series on the caller's index if there was one, and otherwise the array."""
    return values if index is None else sys.modules["pandas"].Series(values, index=index)
