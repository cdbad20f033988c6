"""The results of a block of cells, by the functions that analyse one record."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from tendency.errors import InputError
from tendency.method.batch import fit_many
from tendency.method.contrasts import probability, quantile
from tendency.method.dates import decimal_years
from tendency.method.ensembles import ensemble_many
from tendency.method.inputs import Floats
from tendency.pipeline.estimates import estimates
from tendency.pipeline.grid.variables import BY_CELL, BY_TIME, COVERAGE, FALSE_DISCOVERIES
from tendency.pipeline.settings import FileOptions
from tendency.records.cleaning import clean_stack
from tendency.records.options import base_years
from tendency.records.stack import Stack

FEWEST = 10  # values that a cell needs
Results = dict[str, Floats]


def cleaned(stack: Stack, options: FileOptions) -> Stack:
    """Raises what concerns every cell, and so can be tried on a blank stack before any is read."""
    stack = clean_stack(stack, options)
    if options.period:
        first, last = base_years(options.period)
        years = np.floor(_times(stack)[1] + 1e-6)
        if np.count_nonzero((years >= first) & (years <= last)) < 3:
            raise InputError(
                f"fewer than 3 values lie in the period {options.period}: "
                f"choose a --period within {years[0]:.0f}-{years[-1]:.0f}"
            )
    return stack


def fewest(stack: Stack) -> int:
    return min(FEWEST, len(stack))


def analyse_cells(stack: Stack, options: FileOptions) -> Results:
    """BY_TIME and BY_CELL of a cleaned stack. A cell with too few values has only its count."""
    counts = np.count_nonzero(~np.isnan(stack.values), axis=1).astype(float)
    enough = counts >= fewest(stack)
    if enough.all():
        return _analysed(stack.values, stack, options) | {"count": counts}
    results: Results = {name: np.full(stack.values.shape, np.nan) for name in BY_TIME}
    results |= {name: np.full(len(counts), np.nan) for name in BY_CELL}
    if enough.any():
        for name, values in _analysed(stack.values[enough], stack, options).items():
            results[name][enough] = values
    return results | {"count": counts}


def _analysed(values: Floats, axis: Stack, options: FileOptions) -> Results:
    (steps, years), dated = _times(axis), axis.years is not None
    trends = ensemble_many(values, years, COVERAGE, dated=dated, boundary=options.boundary)
    quoted = estimates(trends, values, years, options, dated=dated, brief=True)
    method = options.boundary, options.rule, options.level
    fits = fit_many(values, steps, *method, seed=options.seed, diagnostics=False)
    return {
        "ensemble": trends.values,
        "lower": trends.lower,
        "upper": trends.upper,
        "tendency": fits.values,
        **{name: column for name, column in quoted.items() if name in BY_CELL},
        "level": np.where(fits.level < 0, np.nan, fits.level),
        "first_time": trends.first,
        "last_time": trends.last,
    }


def _times(stack: Stack) -> tuple[Floats, Floats]:
    """The steps and the years, as a Record of these times has them."""
    steps, times = stack.steps.astype(float), stack.times
    if stack.cadence != "index" and (times[1:] > times[:-1]).all():
        return times.astype(np.int64).astype(float), decimal_years(times)
    return steps, steps if stack.years is None else stack.years


def significant(value: Floats, lower: Floats, upper: Floats) -> Floats:
    """1 or 0 for each cell of one map, from its estimate and interval; NaN where it has none."""
    # In slices, so that a large map needs no large intermediate arrays.
    slices = (
        np.array_split(np.ravel(one), 1 + np.size(value) // 50_000) for one in (value, lower, upper)
    )
    p = np.concatenate(list(map(_probability, *slices))).reshape(np.shape(value))
    return np.where(np.isnan(p), np.nan, discoveries(p, FALSE_DISCOVERIES))


def _probability(value: Floats, lower: Floats, upper: Floats) -> Floats:
    with np.errstate(all="ignore"):
        # A boundary option may stretch one side of an interval. The other side gives the SD.
        half = np.minimum(value - lower, upper - value)
        clear = np.maximum(lower + half, half - upper).clip(0)
        return np.asarray(probability(np.where(clear == 0, 0, clear / half * quantile(COVERAGE))))


def discoveries(p: Floats, rate: float) -> NDArray[np.bool_]:
    """Benjamini and Hochberg's test: every p up to the largest p(i) ≤ rate × i / n."""
    ordered = np.sort(p[~np.isnan(p)])
    passing = ordered[ordered <= rate * np.arange(1, len(ordered) + 1) / max(len(ordered), 1)]
    return np.asarray(p <= passing.max(initial=-1))
