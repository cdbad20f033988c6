"""A station's row of summary.csv. docs/survey.md explains the columns."""

from __future__ import annotations

from dataclasses import dataclass, field, fields
from typing import Any

from tendency.pipeline.results import QUOTED


@dataclass(slots=True)
class Row:
    station: str  # as `--station` takes it, until the survey is planned; then unique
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
    rule: str = ""
    warnings: str = ""
    rate_unit: str = ""
    neighbours: int | None = None
    breaks: int | None = None
    raw_change: float | None = None
    raw_period_change: float | None = None
    raw_ensemble_change: float | None = None
    raw_ensemble_period_change: float | None = None
    quoted: list[float] = field(default_factory=list)  # those of QUOTED, if the ensemble was run

    def cells(self) -> dict[str, Any]:
        own = {name: getattr(self, name) for name in FIELDS[:-1]}
        return own | dict(zip(QUOTED, self.quoted, strict=False))


FIELDS = tuple(one.name for one in fields(Row))
CHANGES = ("change", "period_change", "ensemble_change", "ensemble_period_change")
_HOMOGENISED = ("neighbours", "breaks", *(f"raw_{name}" for name in CHANGES))


def columns(homogenised: bool) -> list[str]:
    always = [name for name in FIELDS[:-1] if name not in _HOMOGENISED]
    return [*always, *QUOTED, *_HOMOGENISED * homogenised]
