"""A stack of stations through the method at once, with the results of `tendency analyze`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from tendency.method.batch import Fits, fit_many
from tendency.method.ensemble import Ensembles, ensemble_many, outlier_warnings, time_axis
from tendency.method.inputs import as_years
from tendency.pipeline import cautions
from tendency.pipeline.estimates import estimates
from tendency.pipeline.results import QUOTED
from tendency.pipeline.settings import Survey
from tendency.pipeline.survey.journal import Station
from tendency.pipeline.survey.stacks import by_year, stacked
from tendency.records.options import base_years


def curve_names(survey: Survey) -> tuple[str, ...]:
    band = ("ensemble", "lower", "upper") * survey.ensemble
    return "value", "tendency", *band, *("raw",) * survey.homogenise


def analyse(stations: Sequence[Station], survey: Survey) -> None:
    """Fill in the rows of stations that are `alike`, and give each two arrays.

    "curves" has the times, then those of `curve_names` but "raw". "annual" has the complete years
    and their values, which are NaN where the trend set an outlier aside.
    """
    axis, stack = stacked([one.records["cleaned"] for one in stations])
    # A record without dates takes the survey's period only if the user chose it.
    period = survey.period if axis.cadence == "index" else stations[0].row.period or None
    given = stack, axis.steps, survey.boundary
    fit = partial(fit_many, *given, seed=survey.seed, shares=True, diagnostics=False)
    fits = fit(survey.rule, survey.level)
    columns: dict[str, Any] = {
        "level": fits.level,
        "change": fits.at_level(fits.changes),
        "stability": fits.at_level(fits.shares),
    }
    curves, trends = [stack, fits.values], None
    if survey.ensemble:
        years, dated = time_axis(*as_years(axis, None), axis.steps)
        trends = ensemble_many(stack, years, dated=dated, boundary=survey.boundary)
        if any(one.doubt for one in stations):
            from tendency.method.breaks.doubt import Doubt
            from tendency.method.breaks.widening import widened

            trends = widened(trends, years, [one.doubt or Doubt() for one in stations])
        options = survey.model_copy(update={"period": period})
        found = estimates(trends, stack, years, options, dated=dated)
        change = trends.estimate(trends.change)[0]
        by_paper = fits if survey.rule in ("paper", "consensus") else fit("paper")
        columns |= {
            "level_share": fits.at_level(by_paper.shares),
            "ensemble_change": change.value,
            "ensemble_lower": change.lower,
            "ensemble_upper": change.upper,
            "quoted": np.column_stack([found[name] for name in QUOTED]),
            "rate_unit": np.full(
                len(stack), f"{axis.unit}/{'decade' if dated else 'unit of time'}"
            ),
        }
        curves += [trends.values, trends.lower, trends.upper]

    whole_years, annual = by_year(axis, np.concatenate(curves[:3]))
    annual = annual.reshape(len(curves[:3]), len(stack), len(whole_years))
    if period and np.isin(base_years(period), whole_years).all():
        first, last = whole_years.searchsorted(base_years(period))
        covers = [not one.row.period_note for one in stations]
        changes = np.where(covers, annual[1:, :, last] - annual[1:, :, first], np.nan)
        columns |= dict(zip(("period_change", "ensemble_period_change"), changes, strict=False))

    if trends is not None and trends.outliers.any():
        sound = by_year(axis, np.where(trends.outliers, np.nan, stack))[1]
    else:
        sound = annual[0]
    cells = {name: column.tolist() for name, column in columns.items()}
    table = np.stack([np.broadcast_to(axis.steps, stack.shape), *curves], axis=1)
    for k, station in enumerate(stations):
        row, there, complete = station.row, ~np.isnan(stack[k]), ~np.isnan(annual[0, k])
        if fits.level[k] < 0:
            row.reason = (
                f"{row.file}: there is no level {survey.level} with {survey.boundary} ends: "
                f"choose a level from 0 to {fits.depth[k]}"
            )
            continue
        for name, column in cells.items():
            setattr(row, name, column[k] if column[k] == column[k] else None)  # NaN is None
        said = _warnings(station, survey, fits, trends, k, there)
        row.status, row.rule = "analysed", survey.rule
        row.warnings = " ".join(dict.fromkeys(filter(None, (row.warnings, *said))))
        sloped = row.quoted and not np.isnan(row.quoted[QUOTED.index("linear")])
        station.about["period"] = period if sloped else None
        station.arrays = {
            "curves": table[k][:, there],
            "annual": np.array([whole_years[complete], sound[k, complete]]),
        }


def _warnings(
    station: Station, survey: Survey, fits: Fits, trends: Ensembles | None, k: int, there: Any
) -> Iterator[str]:
    row, record = station.row, station.records["cleaned"]
    yield from cautions.of_record(record)
    if trends is None:
        return
    if trends.outliers[k].any():
        yield from outlier_warnings(record.values, record.labels, trends.outliers[k, there])
    found = dict(zip(QUOTED, row.quoted, strict=True))
    if survey.base and np.isnan(found["present"]):
        yield f"The record spans under half of the base period {survey.base}."
    else:
        yield from cautions.of_present(record, survey, found)
    yield from cautions.of_rate(record)
    changes = {j: fits.changes[k, j] for j in np.flatnonzero(fits.candidates[k]).tolist()}
    width = (row.ensemble_upper or 0.0) - (row.ensemble_lower or 0.0)
    yield from cautions.of_candidates(record, changes, width)
