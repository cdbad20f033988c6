"""A series' steps: looked for in it alone, or found with its neighbours and removed."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from tendency.method.breaks.alone import Steps, find_steps
from tendency.method.breaks.doubt import Doubt, TrendError
from tendency.method.breaks.fit import Z90, Fit
from tendency.method.contrasts import quantile
from tendency.method.ensemble import ensemble
from tendency.pipeline import cautions
from tendency.pipeline.estimates import of_record
from tendency.pipeline.homogenisation import BREAK_COLUMNS, adjusted, break_rows, doubt_of, steps_of
from tendency.pipeline.preparation import prepare
from tendency.pipeline.results import Breaks
from tendency.pipeline.settings import Series
from tendency.records.options import Cleaning
from tendency.records.record import Record

if TYPE_CHECKING:
    from tendency.pipeline.neighbours import Neighbourhood

COMPARED = 0.8  # a record with a smaller share of its years compared gets a warning


def homogenised(among: Neighbourhood, settings: Series) -> tuple[Record, Doubt]:
    """The cleaned record after its adjustment, and the doubt about that."""
    record = adjusted(among.record, among.fit).noted(*filter(None, [among.left_out]))
    return prepare(record, settings), doubt_of(among.fit, record, settings.part(Cleaning))


def breaks_of(
    raw: Record, settings: Series, change: float, among: Neighbourhood | None, doubt: Doubt | None
) -> tuple[Breaks, list[str]]:
    """The steps of a cleaned, unadjusted record, and warnings. `change` is the one reported."""
    if among is None:
        return _alone(raw, settings, change)
    if among.fit.checked:
        assert doubt
        ends, years = np.zeros(len(raw)), np.asarray(raw.years)
        ends[[0, -1]] = -1, 1
        half = quantile(0.9) * TrendError(doubt, years).variance(ends) ** 0.5
        found, warnings = replace(_compared(among), doubt=half), _limits(raw, among.fit, settings)
    else:
        found, warnings = _alone(raw, settings, change)
        warnings.insert(
            0,
            f"{settings.neighbours} has fewer than two stations that overlap the record and vary "
            f"with it, so nothing was adjusted. {among.left_out}".strip(),
        )
    trend, before = of_record(raw, settings)
    before |= {key: getattr(trend, key) for key in ("change", "change_lower", "change_upper")}
    curves = {"raw": raw.values, "raw_ensemble": trend.values}
    curves |= {"raw_lower": trend.lower, "raw_upper": trend.upper}
    return replace(found, network=str(settings.neighbours), before=before, raw=curves), warnings


def _alone(record: Record, settings: Series, change: float) -> tuple[Breaks, list[str]]:
    years = record.years
    steps = find_steps(record.values, record.steps if years is None else years, years is not None)
    labels = record.labels if len(steps.starts) else []
    rows = [
        (record.station, labels[start], size, size - half, size + half, record.unit)
        for start, size, half in zip(
            steps.starts, steps.sizes.tolist(), (Z90 * steps.errors).tolist(), strict=True
        )
    ]
    smallest = None if np.isnan(steps.smallest) else steps.smallest
    found = Breaks([dict(zip(BREAK_COLUMNS, row, strict=True)) for row in rows], smallest)
    return found, [_warning(record, settings, steps, found, change)] if rows else []


def _warning(record: Record, settings: Series, steps: Steps, found: Breaks, change: float) -> str:
    level = replace(record, values=record.values + steps.shifts(len(record)))
    without = ensemble(level, boundary=settings.boundary).change  # type: ignore[arg-type]
    ages = f" {record.time_unit}" if record.has_ages else ""
    at = "at" if record.cadence == "index" else "in"
    listed = " and ".join(
        f"by {cautions.amount(row['size'], record, '+')} {at} {row['time']}{ages}"
        for row in found.rows
    )
    it = "it" if len(found.rows) == 1 else "them"
    advice = "" if settings.neighbours or at == "at" else " For a station, --neighbours can tell."
    return (
        f"The record steps {listed}. The change is {cautions.amount(change, record, '+')} with "
        f"{it}, and {cautions.amount(without, record, '+')} without. A step may be a move or a new "
        f"instrument, or it may be real, so nothing was adjusted.{advice}"
    )


def _compared(among: Neighbourhood) -> Breaks:
    fit = among.fit
    scale: Any = np.exp if fit.ratios else np.asarray
    difference = {
        "year": (fit.steps / fit.per_year).tolist(),
        "value": scale(fit.difference).tolist(),
        "level": scale(-fit.shifts(fit.steps)).tolist(),
    }
    return Breaks(
        break_rows(among.record, fit),
        float(scale(fit.smallest)),
        ratios=fit.ratios,
        neighbours=among.neighbours,
        difference=difference,
    )


def _limits(record: Record, fit: Fit, settings: Series) -> list[str]:
    years = np.unique(steps_of(record, 1))
    compared = np.intersect1d(years, fit.steps // fit.per_year)
    warnings = []
    if len(compared) < COMPARED * len(years):
        span = f" ({compared[0]}-{compared[-1]})" if len(compared) else ""
        warnings.append(
            f"Neighbours cover only {len(compared)} of the record's {len(years)} years{span}. "
            "Breaks in the others are still there."
        )
    if len(fit.neighbours) < 5:
        warnings.append(
            f"With only {len(fit.neighbours)} neighbours, one of their breaks may have been taken "
            "for this station's."
        )
    if settings.season and len(fit.starts):
        warnings.append(
            f"Each break was removed at its mean size over the year. In {settings.season} it may "
            "have another, which the intervals do not cover."
        )
    return warnings
