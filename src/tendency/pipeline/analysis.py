"""The full analysis of a cleaned record: every boundary option, the ensemble, other trends."""

from __future__ import annotations

from dataclasses import fields
from pathlib import Path

import numpy as np

from tendency.method.ensemble import ensemble
from tendency.method.itd import decompose
from tendency.method.selection import choose
from tendency.method.trends import other_trends
from tendency.pipeline.preparation import trace
from tendency.pipeline.results import Band, Levels, StoredSeries
from tendency.pipeline.settings import PAPER_BOUNDARIES, Method, Series
from tendency.records.anomalies import seasonal_share
from tendency.records.record import Record

STABLE = 2 / 3  # a level that fewer of the ensemble's copies choose is unstable
SEASONAL = 0.25  # a seasonal cycle with this share of the variance disturbs the tendency


def analyse(name: str, record: Record, settings: Series) -> StoredSeries:
    method = settings.part(Method)
    boundaries = dict.fromkeys((*PAPER_BOUNDARIES, method.boundary))
    levels = {boundary: levels_of(record, method, boundary) for boundary in boundaries}
    copies = ensemble(record.values, record.steps, method.boundary, seed=method.seed)
    band = Band(**{field.name: getattr(copies, field.name) for field in fields(Band)})
    others = other_trends(record.values, record.steps, record.cadence)
    return StoredSeries(
        name=name,
        title=settings.title or record.name or _label(record, settings) or name,
        record=record,
        boundary=method.boundary,
        levels=levels,
        ensemble=band,
        trends={key: values for key, (_, values) in others.items()},
        trend_labels={key: label for key, (label, _) in others.items()},
        warnings=[*_seasons_left_in(record), *_warnings(levels, method, band, record.unit)],
        paper_level=settings.paper_level,
        paper_notes=_against_paper(record, settings),
        provenance=trace(record, settings),
    )


def _label(record: Record, settings: Series) -> str:
    return f"Station {record.station}" if record.station else Path(settings.file or "").name


def levels_of(record: Record, method: Method, boundary: str) -> Levels:
    parts = decompose(record.values, record.steps, boundary)
    chosen = by_rule = choose(parts.baselines, method.rule, None)
    if method.level is not None and boundary == method.boundary:
        chosen = choose(parts.baselines, method.rule, method.level)
    table = {
        "level": np.arange(1, len(parts.baselines)),
        "knots": np.array([len(knots) for knots in parts.knots[1:]], dtype=int),
        **chosen._table,
    }
    return Levels(
        parts.baselines,
        table,
        chosen.level,
        by_rule.level,
        list(chosen.candidates),
        chosen.reason,
        list(chosen.warnings),
    )


def _warnings(levels: dict[str, Levels], method: Method, band: Band, unit: str) -> list[str]:
    main = levels[method.boundary]
    warnings = list(main.warnings)
    share = band.level_shares.get(main.level, 0.0)
    if share < STABLE and method.rule == "paper":  # the copies choose by the paper's rule
        warnings.append(
            f"The level is unstable: only {share:.0%} of slightly perturbed copies choose "
            f"level {main.level}."
        )
    for end, word in ((0, "first"), (-1, "last")):
        spread = np.ptp([option.tendency[end] for option in levels.values()])
        if spread > (band.upper[end] - band.lower[end]) / 2 + 1e-9 * np.ptp(main.baselines[0]):
            warnings.append(
                f"The tendency's {word} value depends on the boundary option: it moves by "
                f"{f'{spread:.3g} {unit}'.strip()}, more than half the band's width there."
            )
    return warnings


def _seasons_left_in(record: Record) -> list[str]:
    if seasonal_share(record) < SEASONAL:
        return []
    return [
        "The seasonal cycle is left in, so the tendency's ends, and its change, depend on the "
        "season in which the record starts and ends. Seasonal anomalies avoid that."
    ]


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
