"""One station of a survey, by the same steps as `tendency analyze`."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from tendency.config import Survey
from tendency.errors import InputError
from tendency.method.inputs import Floats
from tendency.method.selection import Fit, fit
from tendency.records.calendar import resample
from tendency.records.cleaning import clean
from tendency.records.reading import Entry
from tendency.records.record import Record
from tendency.survey.row import Row
from tendency.survey.stability import stability

NOTHING: Floats = np.empty((0, 0))


def examine(entry: Entry, survey: Survey) -> tuple[Row, Floats, Floats]:
    """The station's row, its annual means and its curves; or a row that says why it has none.

    The curves are the times, the values and the tendency, then the ensemble, its lower and its
    upper bound. The annual means are the complete years, then those of the tendency and ensemble.
    """
    row = Row(entry.station, entry.name, entry.latitude, entry.longitude, file=entry.file)
    try:
        record = entry.read()
        _describe(row, record)
        return _analysed(replace(row), clean(record, survey), survey)
    except MemoryError:
        raise
    except Exception as error:
        row.reason = why(error)
        return row, NOTHING, NOTHING


def why(error: Exception) -> str:
    if isinstance(error, InputError | OSError):
        return str(error)
    return f"{type(error).__name__}: {error}. This is a bug in tendency: please report it."


def _describe(row: Row, record: Record) -> None:
    row.n, row.cadence = len(record), record.cadence
    row.unit, row.variable = record.unit, record.variable
    spell = "{:.12g}".format if row.cadence == "index" else str
    row.start, row.end = spell(record.times[0]), spell(record.times[-1])


def _analysed(row: Row, record: Record, survey: Survey) -> tuple[Row, Floats, Floats]:
    y, t = record.values, record.steps
    found: Fit = fit(y, t, survey.boundary, survey.rule, survey.level)
    _describe(row, record)
    row.status, row.level = "analysed", found.level
    row.change = float(found.values[-1] - found.values[0])
    row.stability = stability(y, t, found, survey)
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
