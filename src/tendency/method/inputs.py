"""Checking the caller's values and times, and giving a pandas index back."""

from __future__ import annotations

import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tendency.errors import InputError
from tendency.method.dates import are_dates, decimal_years, elapsed, plain_dates

Floats = NDArray[np.float64]
EVEN: Floats = np.empty(0)  # stands for the times 0, 1, 2, …
LARGEST = 1e300


def as_series(y: Any, t: Any) -> tuple[Floats, Floats, Any]:
    """Values, times (EVEN if there are none) and the index of a pandas input (or None).

    The values may be the caller's own array, and are not yet known to be finite.
    """
    index = None
    if type(y) is not np.ndarray:
        y, own, index = _unpacked(y)
        t = own if t is None else t
    values = as_floats(y, "y", 1)
    return values, as_times(t, len(values)), index


def as_years(y: Any, t: Any, checked: tuple[Floats, Floats] | None = None) -> tuple[Floats, bool]:
    """The times in decimal years and True; or, where they are no dates, as they are and False.

    A caller who has the values and times from `as_series` may give them as `checked`.
    """
    if t is None and hasattr(y, "cadence"):  # a Record
        return (y.steps, False) if (years := y.years) is None else (years, True)
    values, times = checked or as_series(y, t)[:2]
    t = _unpacked(y)[1] if t is None else t
    if t is None:
        return np.arange(len(values), dtype=float), False
    if are_dates(t := plain_dates(t)):
        return decimal_years(t), True
    return (t.astype(float) if t.dtype.kind in "iu" else times), False


def _unpacked(y: Any) -> tuple[Any, Any, Any]:
    """The values, their own times if they have any, and their pandas index."""
    pandas, xarray = sys.modules.get("pandas"), sys.modules.get("xarray")
    if pandas and isinstance(y, pandas.DataFrame):
        if y.shape[1] != 1:
            raise InputError(f"y has {y.shape[1]} columns: choose one, as in y[name]")
        y = y.iloc[:, 0]
    if pandas and isinstance(y, pandas.Series):
        return y, y.index, y.index
    if xarray and isinstance(y, xarray.DataArray | xarray.Dataset):
        if getattr(y, "ndim", 0) != 1:
            raise InputError(
                f"y has the dimensions {tuple(y.dims)}: select one variable at one place, "
                "or give a DataArray to tendency.trend_map"
            )
        return y.values, y.coords[y.dims[0]].values if y.dims[0] in y.coords else None, None
    return (y.values, y.steps, None) if hasattr(y, "cadence") else (y, None, None)


def as_floats(data: Any, name: str, ndim: int) -> Floats:
    if type(data) is not np.ndarray or data.dtype != np.float64:
        try:
            if np.asarray(data).dtype.kind in "cMm":
                raise TypeError(f"they are of type {np.asarray(data).dtype}")
            if isinstance(data, np.ma.MaskedArray):  # what lies under the mask is no value
                data = np.ma.filled(data.astype(np.float64), np.nan)
            data = np.asarray(data, dtype=np.float64)
        except (TypeError, ValueError) as error:
            raise InputError(
                f"{name} must hold real numbers ({error}): convert them, or use tendency.read"
            ) from None
    if data.ndim != ndim:
        cure = "give one series, such as a column" if ndim == 1 else "give a row for each series"
        raise InputError(
            f"{name} must have {ndim} dimension(s), not the shape {data.shape}: {cure}"
        )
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
    try:
        t = _numbers(plain_dates(t))
    except InputError:
        raise
    except (TypeError, ValueError, AttributeError) as error:
        raise InputError(f"t must be all numbers, or all dates of one kind: {error}") from None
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


def _numbers(t: NDArray[Any]) -> NDArray[Any]:
    if t.ndim != 1 or not t.size or isinstance(t, np.ma.MaskedArray):
        return t
    if t.dtype.kind in "Mm" and np.isnat(t).any():
        return np.where(np.isnat(t), np.nan, 0.0)
    if are_dates(t):
        return elapsed(t)
    if t.dtype.kind == "m":
        return (t - t[0]).astype(np.int64)
    return t - t.min() if t.dtype.kind in "iu" and t.itemsize == 8 else t


def like_input(values: Floats, index: Any) -> Any:
    """A Series on the caller's index if there was one, and otherwise the array."""
    return values if index is None else sys.modules["pandas"].Series(values, index=index)
