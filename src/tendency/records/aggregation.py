"""Months, seasons and years, as each variable aggregates. No gap is filled."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from tendency.errors import InputError
from tendency.records.completeness import complete_months, intervals
from tendency.records.days import first_days
from tendency.records.options import MONTHS
from tendency.records.stack import Stack

YEAR = tuple(range(1, 13))
# What one such value is called, and what several are.
WORDS = {
    "mean": ("mean", "means"),
    "sum": ("total", "totals"),
    "max": ("highest", "maxima"),
    "min": ("lowest", "minima"),
}


def at_cadence(stack: Stack, cadence: str) -> Stack:
    """Daily, monthly or annual values; never finer than they are."""
    order = ("daily", "monthly", "annual")
    if stack.cadence == "index":
        raise InputError(f"it has no dates, so it has no {cadence} values: leave that option out")
    if order.index(cadence) < order.index(stack.cadence):
        raise InputError(f"its values are {stack.cadence}, not {cadence}: leave that option out")
    if stack.cadence == "daily" and cadence != "daily":
        stack = _monthly(stack)
    if stack.cadence == "monthly" and cadence == "annual":
        stack = yearly(stack, YEAR)
    return stack


def sampling(stack: Stack) -> NDArray[np.int64]:
    """The days between samples at each time of a daily axis."""
    return intervals(np.zeros_like(stack.steps), stack.steps)


def _reduced(values: NDArray[Any], first: NDArray[Any], how: str) -> NDArray[np.float64]:
    """Of each run of columns that begins at `first`, over the values that are there."""
    if how in ("max", "min"):
        return (np.fmax if how == "max" else np.fmin).reduceat(values, first, axis=1)
    there = ~np.isnan(values)
    sums = np.add.reduceat(np.where(there, values, 0), first, axis=1)
    counts = np.add.reduceat(there, first, axis=1, dtype=np.int64)
    with np.errstate(invalid="ignore"):
        return np.where(counts, sums, np.nan) if how == "sum" else sums / counts


def _as_amounts(stack: Stack) -> Stack:
    """A rate such as mm/day as the amount of each day or month."""
    if stack.quantity.aggregation != "sum" or not stack.unit.endswith("/day"):
        return stack
    start, stop = (first_days(stack.months + k, stack.calendar) for k in (0, 1))
    values = stack.values if stack.cadence == "daily" else stack.values * (stop - start)
    unit = stack.unit.removesuffix("/day")
    note = f"Rates in {stack.unit} were multiplied by their days, which gives {unit}."
    return stack.noted(note, values=values, unit=unit)


def _monthly(stack: Stack) -> Stack:
    stack = _as_amounts(stack)
    how, limits = stack.quantity.aggregation, stack.quantity.completeness
    months, first = np.unique(stack.months, return_index=True)
    edges = first_days(np.arange(months[0], months[-1] + 2), stack.calendar)
    # The first row has no gaps of its own, and decides which months the axis has.
    there = np.vstack([np.ones(len(stack), bool), ~np.isnan(stack.values)])
    complete = complete_months(there, stack.steps, edges, limits)[:, months - months[0]]
    values = np.where(complete[1:], _reduced(stack.values, first, how), np.nan)
    rule = ": a month is missing if any of its days is."
    if limits[0] > 1:
        rule = " by the WMO rule: a month is missing with {} or more missing days, or {} in a row."
        if (apart := sampling(stack).max()) > 1:
            rule += f" Where samples are up to {apart} days apart, they stand for the days between."
    dropped = _dropped(months[~complete[0]].astype("M8[M]"), "month")
    note = f"Days became monthly {WORDS[how][1]}{rule.format(*limits)} {dropped}"
    return stack.noted(note, values=values, steps=months, cadence="monthly").only(complete[0])


def yearly(stack: Stack, months: tuple[int, ...]) -> Stack:
    """Of monthly values, one a year: from a run of months that are all there.

    A season that crosses the new year, such as DJF, belongs to the year in which it ends.
    """
    stack = _as_amounts(stack).only((stack.steps + 1 - months[0]) % 12 < len(months))
    how = stack.quantity.aggregation
    year, month = np.divmod(stack.steps, 12)
    years, first, counts = np.unique(
        year + (month + 1 > months[-1]), return_index=True, return_counts=True
    )
    present = np.add.reduceat(~np.isnan(stack.values), first, axis=1, dtype=np.int64)
    values = np.where(present == len(months), _reduced(stack.values, first, how), np.nan)
    whole = counts == len(months)
    if len(months) == 1:
        note = f"Only {MONTHS[months[0] - 1]} was taken, one value a year."
    else:
        span = f"{MONTHS[months[0] - 1]} to {MONTHS[months[-1] - 1]}"
        dated = ", dated by the year in which it ends" if months[0] > months[-1] else ""
        note = (
            f"Each value is the {WORDS[how][0]} of {span}{dated}, and needs all {len(months)} "
            f"months. {_dropped(years[~whole].astype('M8[Y]'), 'year')}"
        )
    return stack.noted(note, values=values, steps=years, cadence="annual").only(whole)


def _dropped(times: NDArray[Any], kind: str) -> str:
    if not len(times):
        return f"No {kind} was dropped for that."
    listed = ", ".join(np.datetime_as_string(times[:8])) + (" and more" if len(times) > 8 else "")
    count = (
        f"1 incomplete {kind} was" if len(times) == 1 else f"{len(times)} incomplete {kind}s were"
    )
    return f"{count} dropped: {listed}."
