"""A station's row of summary.csv. docs/survey.md explains the columns."""

from __future__ import annotations

from dataclasses import dataclass, fields


@dataclass(slots=True)
class Row:
    station: str  # as `--station` takes it, until the batches are gathered; then unique
    name: str = ""
    latitude: float | None = None
    longitude: float | None = None
    status: str = "skipped"
    n: int | None = None
    start: str = ""
    end: str = ""
    cadence: str = ""
    level: int | None = None
    stability: float | None = None
    change: float | None = None
    period_change: float | None = None
    period: str = ""
    period_note: str = ""
    unit: str = ""
    variable: str = ""
    level_share: float | None = None
    ensemble_change: float | None = None
    ensemble_lower: float | None = None
    ensemble_upper: float | None = None
    ensemble_period_change: float | None = None
    reason: str = ""
    file: str = ""
    command: str = ""


COLUMNS = tuple(field.name for field in fields(Row))
