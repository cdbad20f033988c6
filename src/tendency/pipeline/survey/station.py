"""A survey's stations, by the same steps as `tendency analyze`."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np

from tendency.errors import InputError
from tendency.method.inputs import Floats
from tendency.method.selection import fit
from tendency.method.stability import level_shares
from tendency.pipeline.settings import Survey
from tendency.pipeline.survey.row import Row
from tendency.readers import Entry
from tendency.records.calendar import resample
from tendency.records.cleaning import clean
from tendency.records.record import Record

Result = tuple[Row, Floats, Floats]
PAIRS = 2  # of copies behind `stability`: a tenth of the ensemble's
NOTHING: Floats = np.empty((0, 0))


def examine(entries: Sequence[Entry], survey: Survey) -> list[Result]:
    """Each station's row, annual means and curves; or a row that says why it has none.

    The curves are the times, the values and the tendency, then the ensemble, its lower and its
    upper bound. The annual means are the complete years, then those of the tendency and ensemble.
    """
    rows = [Row(e.station, e.name, e.latitude, e.longitude, file=e.file) for e in entries]
    steps: list[Callable[[Row, Any], Any]] = [
        lambda row, entry: _described(row, entry.read()),
        lambda row, record: _described(row, clean(record, survey)),
        lambda row, record: _analysed(row, record, survey),
    ]
    # All take a step before any takes the next, which is faster: its code stays in the CPU's cache.
    states: list[Any] = list(entries)
    for step, (k, row) in product(steps, enumerate(rows)):
        if not row.reason:
            try:
                states[k] = step(row, states[k])
            except MemoryError:
                raise
            except Exception as error:
                row.reason, states[k] = why(error), (row, NOTHING, NOTHING)
    return states


def why(error: Exception) -> str:
    if isinstance(error, InputError | OSError):
        return str(error) or type(error).__name__
    return f"{type(error).__name__}: {error}. This is a bug in tendency: please report it."


def _described(row: Row, record: Record) -> Record:
    row.n, row.cadence = len(record), record.cadence
    row.unit, row.variable = record.unit, record.variable
    spell = "{:.12g}".format if row.cadence == "index" else str
    row.start, row.end = spell(record.times[0]), spell(record.times[-1])
    return record


def _analysed(row: Row, record: Record, survey: Survey) -> Result:
    y, t = record.values, record.steps
    found = fit(y, t, survey.boundary, survey.rule, survey.level, seed=survey.seed)
    row = replace(row, status="analysed", level=found.level)
    row.change = float(found.values[-1] - found.values[0])
    shares = level_shares(y, t, survey.boundary, survey.rule, survey.seed, PAIRS)
    row.stability = shares.get(found.level, 0.0)
    trends, bounds = [found.values], []
    if survey.ensemble:
        from tendency.method.ensemble import ensemble

        band = ensemble(y, t, survey.boundary, seed=survey.seed)
        row.level_share = band.level_shares.get(found.level, 0.0)
        row.ensemble_change = band.change
        row.ensemble_lower, row.ensemble_upper = band.change_lower, band.change_upper
        trends, bounds = [*trends, band.values], [band.lower, band.upper]
    return row, _annual(record, t, trends), np.array([t, y, *trends, *bounds])


def _annual(record: Record, steps: Floats, trends: list[Floats]) -> Floats:
    if record.cadence == "index":
        return NOTHING
    if record.cadence != "annual":
        means = [resample(replace(record, values=trend), "annual") for trend in trends]
        steps, trends = means[0].steps, [mean.values for mean in means]
    return np.array([steps + 1970, *trends])
