"""A stack of series from arrays as CF files hold them: in any unit, and in any calendar."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tendency.errors import InputError
from tendency.method.dates import are_dates, month_numbers, plain_dates
from tendency.records.days import first_days
from tendency.records.record import Caution
from tendency.records.stack import Stack
from tendency.records.units import CELSIUS, spelled, to_celsius
from tendency.records.variables import ANOMALY, BY_NAME, identify, named, words_of

_FILL_VALUES = (-999, -999.9, -9999, -9999.9, -99999, -32767, -32768)
_HUGE = 9e19  # fill values such as 1e20 and 9.97e36


def as_stack(values: NDArray[Any], times: Any, variable: str, unit: str, calendar: str) -> Stack:
    """In the variable's own unit and at its cadence, with NaN for what cannot be a value."""
    values = np.asarray(values, np.float64)
    filled = ~(np.abs(values) < _HUGE) | np.isin(np.round(values, 2), _FILL_VALUES)
    times = plain_dates(times)
    if values.ndim != 2 or values.shape[1] != len(times) or not (times[1:] > times[:-1]).all():
        raise InputError("its times must increase, with one for each column of values: sort them")
    calendar = (calendar or getattr(times[0], "calendar", "") or "standard").lower()
    stack = Stack(np.where(filled, np.nan, values), times, "index", calendar=calendar)
    per_step = (spelled(unit) or "").endswith(("/month", "/year"))
    cadence = _on_axis(stack, times).cadence if per_step else ""
    return _plausible(_on_axis(_converted(stack, variable, unit.strip(), cadence), times))


def _converted(stack: Stack, text: str, unit: str, cadence: str) -> Stack:
    anomaly = bool(ANOMALY.search(words_of(text)))
    suffix, values, plain = " anomaly" * anomaly, stack.values, spelled(unit)
    if plain in (CELSIUS, "°F", "K"):
        quantity = next((q for q in named(text) if q.temperature), BY_NAME["temperature"])
        difference: Any = anomaly or quantity.difference
        if plain == "K":  # no air is as cold as 50 K
            near_zero = 2 * (np.abs(values) < 50).sum(axis=1) > (~np.isnan(values)).sum(axis=1)
            difference = difference | near_zero[:, None]
        values, target = to_celsius(values, plain[-1], difference), CELSIUS
    elif (known := identify(text, unit)) and unit and (to := known.conversion(unit, cadence)):
        quantity, values, target = known, values * to[0], to[1]
    elif known and not unit and not known.temperature:
        quantity, target = known, ""
    else:
        return replace(stack, variable=text or "value", unit=unit)
    notes = [f"Values in {unit} were converted to {target}."] * ((plain or unit) != target)
    return stack.noted(*notes, values=values, variable=quantity.name + suffix, unit=target)


def _plausible(stack: Stack) -> Stack:
    low, high = stack.quantity.bounds_in(stack.unit, stack.cadence)
    values = stack.values
    if stack.quantity.total and low == 0:  # models leave rounding errors around zero
        values = np.where((values < 0) & (values > -1e-3), 0.0, values)
    return replace(stack, values=np.where((values < low) | (values > high), np.nan, values))


def _on_axis(stack: Stack, times: NDArray[Any]) -> Stack:
    if not are_dates(times):
        years = times.astype(np.float64)
        if years[0] >= 1 and years[-1] < 10_000 and not (years % 1).any():
            return replace(stack, steps=years.astype(np.int64) - 1970, cadence="annual")
        return replace(stack, steps=years, plain_years=years)
    if times.dtype != "M8[D]" or len(times) > 1:
        labelled = month_numbers(times)
        if labelled is not None:
            months = labelled - 1970 * 12
            if times.dtype != "M8[M]" and not (np.diff(months) % 12).any():
                return replace(stack, steps=months // 12, cadence="annual")
            return replace(stack, steps=months, cadence="monthly")
    if times.dtype.kind == "M":
        months = times.astype("M8[M]").astype(np.int64)
        day = times.astype("M8[D]").astype(np.int64) - first_days(months)
    else:
        months, day = np.array([(12 * (t.year - 1970) + t.month - 1, t.day - 1) for t in times]).T
    return _daily(stack, first_days(months, stack.calendar) + day)


def _daily(stack: Stack, days: NDArray[np.int64]) -> Stack:
    days, first, counts = np.unique(days, return_index=True, return_counts=True)
    if counts.max() == 1:
        return replace(stack, steps=days, cadence="daily")
    name, how = stack.quantity.name, stack.quantity.aggregation
    extreme = re.match("max|min", name if stack.quantity.temperature and how == "mean" else how)
    operation = {"max": np.maximum, "min": np.minimum}[extreme[0]] if extreme else np.add
    values = operation.reduceat(stack.values, first, axis=1)
    summed = how == "sum" and not stack.unit.endswith("/day")
    word = "extreme" if extreme else "total" if summed else "mean"
    usual = int(np.median(counts))
    note = f"Each day is the {word} of its {usual} values, and needs them all."
    return stack.noted(
        Caution(f"{note} They must not be running totals.") if summed else note,
        values=values / counts if word == "mean" else values,
        steps=days,
        cadence="daily",
    ).only(counts >= usual)
