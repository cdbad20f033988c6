"""The analysis of one series, and the folder in which it is stored."""

from __future__ import annotations

from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tendency.errors import InputError
from tendency.files import read_json, write_csv, write_json
from tendency.pipeline.homogenisation import BREAK_COLUMNS, BREAKS
from tendency.records.parquet import FORMAT_VERSION, load_all, save_record
from tendency.records.record import Record

Floats = NDArray[np.float64]
_OURS = ("present", "rate", "period_rate", "rate_change")
_ENDS = ("", "_lower", "_upper")
QUOTED = (  # the numbers that pipeline.estimates works out
    *("base_start", "base_end", "period_start", "period_end"),
    *(name + end for name in (*_OURS, "linear") for end in _ENDS),
    *("sen", "mann_kendall_p", "knmi_present"),
)
_BAND = {"values": "ensemble", "lower": "ensemble_lower", "upper": "ensemble_upper"}


@dataclass(frozen=True)
class Levels:
    """The decomposition under one boundary option, and the level chosen in it."""

    baselines: Floats  # (D + 1, N); row 0 is the series
    diagnostics: dict[str, Floats]  # for the levels 1 … D, with `level` and `knots`
    level: int
    rule_level: int
    candidates: list[int]
    reason: str
    warnings: list[str]

    @property
    def tendency(self) -> Floats:
        return np.asarray(self.baselines[self.level])

    @property
    def fluctuation(self) -> Floats:
        return np.asarray(self.baselines[0] - self.tendency)

    @property
    def rotations(self) -> Floats:
        return self.baselines[:-1] - self.baselines[1:]

    @property
    def change(self) -> float:
        """The tendency's last value less its first."""
        return float(self.tendency[-1] - self.tendency[0])


@dataclass(frozen=True)
class Band:
    """Our ensemble, under the leading boundary option."""

    values: Floats
    lower: Floats
    upper: Floats
    coverage: float
    change: float
    change_lower: float
    change_upper: float
    significant: bool
    level_shares: dict[int, float]


@dataclass(frozen=True)
class Breaks:
    """A series' steps. Only with `neighbours` have they been removed from its record."""

    rows: list[dict[str, Any]]  # as in breaks.csv
    smallest: float | None  # a smaller step could be missed; None if the record is too short
    ratios: bool = False  # whether sizes and differences are factors
    network: str = ""  # where neighbours were sought
    neighbours: list[dict[str, Any]] = field(default_factory=list)
    difference: dict[str, list[float]] = field(default_factory=dict)  # year, value and level
    doubt: float = 0.0  # the half-width that the adjustments alone give the change's interval
    before: dict[str, float] = field(default_factory=dict)  # the raw record's estimates and change
    raw: dict[str, Floats] = field(default_factory=dict)  # its values, trend and band


@dataclass(frozen=True)
class StoredSeries:
    name: str
    title: str
    record: Record
    boundary: str  # the option that the report leads with
    levels: dict[str, Levels]
    ensemble: Band
    trends: dict[str, Floats]  # by key: line, loess, and where they apply hp, ssa and emd
    trend_labels: dict[str, str]
    warnings: list[str]
    paper_level: int | None
    paper_notes: list[str]  # where our data differ from the paper's
    provenance: dict[str, Any]
    estimates: dict[str, float] = field(default_factory=dict)  # see pipeline.estimates
    concerns: dict[str, list[str]] = field(default_factory=dict)  # the warnings, by their number
    breaks: Breaks | None = None

    @property
    def rule(self) -> str:
        return str(self.provenance["settings"].get("rule", "paper"))

    @property
    def main(self) -> Levels:
        return self.levels[self.boundary]


def save_series(folder: Path, series: StoredSeries) -> None:
    trace = {"provenance": series.provenance}
    summary: dict[str, Any] = {"format_version": FORMAT_VERSION}
    summary |= _without(series, "record", "levels", "ensemble", "trends")
    summary |= {"ensemble": _without(series.ensemble, *_BAND), "levels": {}}
    summary["estimates"] = _nulled(series.estimates)
    if found := series.breaks:
        summary["breaks"] = _without(found, "raw") | {"before": _nulled(found.before)}
    if found and found.network:
        write_csv(folder / BREAKS, found.rows, BREAK_COLUMNS)
        save_record(folder / "raw.parquet", series.record, found.raw, **trace)
    for boundary, levels in series.levels.items():
        choice = _without(levels, "baselines", "diagnostics")
        columns = {"tendency": levels.tendency}
        columns |= {f"baseline_{j}": row for j, row in enumerate(levels.baselines) if j}
        columns |= {f"rotation_{j}": row for j, row in enumerate(levels.rotations, 1)}
        extra = {"boundary": boundary, "rule": series.rule, **choice, **trace}
        if boundary == series.boundary:
            columns |= {name: getattr(series.ensemble, key) for key, name in _BAND.items()}
            extra["ensemble"] = summary["ensemble"]
        save_record(folder / boundary / "decomposition.parquet", series.record, columns, **extra)

        table = {name: column.tolist() for name, column in levels.diagnostics.items()}
        rows = [dict(zip(table, row, strict=True)) for row in zip(*table.values(), strict=True)]
        write_csv(folder / boundary / "diagnostics.csv", rows, list(table))
        nulled = {name: [v if v == v else None for v in column] for name, column in table.items()}
        summary["levels"][boundary] = choice | {"diagnostics": nulled}
    save_record(folder / "trends.parquet", series.record, series.trends, **trace)
    write_json(folder / "result.json", summary)


def load_series(folder: Path) -> StoredSeries:
    folder = Path(folder)
    summary = read_json(folder / "result.json")
    if summary.pop("format_version") > FORMAT_VERSION:
        raise InputError(f"{folder} was written by a later release: upgrade tendency")
    record, trends, _ = load_all(folder / "trends.parquet")
    for boundary, choice in summary["levels"].items():
        columns = load_all(folder / boundary / "decomposition.parquet")[1]
        table = {
            name: np.array(column, dtype=int if name in ("level", "knots") else float)
            for name, column in choice.pop("diagnostics").items()
        }
        baselines = np.vstack([record.values, *(columns[f"baseline_{j}"] for j in table["level"])])
        summary["levels"][boundary] = Levels(baselines, table, **choice)
        if boundary == summary["boundary"]:
            band = summary["ensemble"] | {key: columns[name] for key, name in _BAND.items()}
    band["level_shares"] = {int(level): share for level, share in band["level_shares"].items()}
    summary["estimates"] = _with_nans(summary.get("estimates", {}))
    if found := summary.get("breaks"):
        raw = load_all(folder / "raw.parquet")[1] if found["network"] else {}
        summary["breaks"] = Breaks(**found | {"before": _with_nans(found["before"]), "raw": raw})
    return StoredSeries(**summary | {"record": record, "trends": trends, "ensemble": Band(**band)})


def _nulled(numbers: dict[str, float]) -> dict[str, float | None]:
    return {key: v if v == v else None for key, v in numbers.items()}


def _with_nans(numbers: dict[str, float | None]) -> dict[str, float]:
    return {key: np.nan if v is None else v for key, v in numbers.items()}


def _without(item: Any, *names: str) -> dict[str, Any]:
    return {f.name: getattr(item, f.name) for f in fields(item) if f.name not in names}
