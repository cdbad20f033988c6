"""The full analysis of a cleaned record: every boundary option, the ensemble, other trends."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from tendency.method.itd import decompose
from tendency.method.selection import fit
from tendency.method.stability import level_shares
from tendency.method.trends import other_trends
from tendency.pipeline import cautions
from tendency.pipeline.estimates import of_record
from tendency.pipeline.preparation import trace
from tendency.pipeline.results import Band, Levels, StoredSeries
from tendency.pipeline.settings import PAPER_BOUNDARIES, Method, Series
from tendency.pipeline.steps import breaks_of, homogenised
from tendency.records.record import Record

if TYPE_CHECKING:
    from tendency.pipeline.neighbours import Neighbourhood


def analyse(
    name: str, record: Record, settings: Series, among: Neighbourhood | None = None
) -> StoredSeries:
    return with_other_trends(our_trends(name, record, settings, among))


def with_other_trends(series: StoredSeries) -> StoredSeries:
    others = other_trends(series.record.values, series.record.steps, series.record.cadence)
    return replace(
        series,
        trends={key: values for key, (_, values) in others.items()},
        trend_labels={key: label for key, (label, _) in others.items()},
    )


def our_trends(
    name: str, raw: Record, settings: Series, among: Neighbourhood | None = None
) -> StoredSeries:
    record, doubt = homogenised(among, settings) if among else (raw, None)
    boundaries = dict.fromkeys((*PAPER_BOUNDARIES, settings.boundary))
    levels = {boundary: levels_of(record, settings, boundary) for boundary in boundaries}
    trend, found = of_record(record, settings, doubt)
    breaks, steps = breaks_of(raw, settings, trend.change, among, doubt)
    band = Band(
        *(trend.values, trend.lower, trend.upper, trend.coverage),
        *(trend.change, trend.change_lower, trend.change_upper, trend.significant),
        level_shares(record.values, record.steps, settings.boundary, seed=settings.seed),
    )
    concerns = {
        "record": [*cautions.of_record(record), *trend.warnings, *steps],
        "present": [*cautions.of_present(record, settings, found), *cautions.of_end(record, band)],
        "rate": [*cautions.of_rate(record)],
        "period_rate": [*cautions.of_period(settings, found)],
        "sen": [*cautions.of_rank_test(found)],
        "tendency": [*cautions.of_tendency(record, levels, settings, band)],
    }
    return StoredSeries(
        name=name,
        title=settings.title or settings.titled(record.name or _label(record, settings) or name),
        record=record,
        boundary=settings.boundary,
        levels=levels,
        ensemble=band,
        trends={},
        trend_labels={},
        warnings=[warning for group in concerns.values() for warning in group],
        paper_level=settings.paper_level,
        paper_notes=_against_paper(record, settings),
        provenance=trace(record, settings, among.inputs if among else {}),
        estimates=found,
        concerns=concerns,
        breaks=breaks,
    )


def _label(record: Record, settings: Series) -> str:
    return f"Station {record.station}" if record.station else Path(settings.file or "").name


def levels_of(record: Record, method: Method, boundary: str) -> Levels:
    y, t = record.values, record.steps
    level = method.level if boundary == method.boundary else None
    chosen = fit(y, t, boundary, method.rule, level, seed=method.seed)
    table = {
        "level": np.arange(1, len(chosen.baselines)),
        "knots": np.array([len(knots) for knots in decompose(y, t, boundary).knots[1:]], dtype=int),
        **chosen._table,
    }
    return Levels(
        chosen.baselines,
        table,
        chosen.level,
        chosen.rule_level,
        list(chosen.candidates),
        chosen.reason,
        list(chosen.warnings),
    )


def _against_paper(record: Record, settings: Series) -> list[str]:
    notes = [settings.paper_note] if settings.paper_note else []
    if settings.paper_points and settings.paper_points != len(record):
        note = f"The paper has {settings.paper_points:,} values, and we have {len(record):,}"
        if settings.start and settings.end and record.cadence != "index":
            years = (f"{settings.start:04}", f"{settings.end + 1:04}")
            absent = np.setdiff1d(np.arange(*years, dtype=record.times.dtype), record.times)
            if len(absent):
                listed = ", ".join(map(str, absent[:12])) + (
                    " and more" if len(absent) > 12 else ""
                )
                note += f": {record.origin.get('source', 'the file')} lacks {listed}"
        notes.append(note + ".")
    return notes
