"""report.html: the findings, then each series, then the companion to the paper."""

from __future__ import annotations

import base64
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from tendency.pipeline.results import Floats, StoredSeries
from tendency.records.calendar import long_gaps
from tendency.report.html import write_page
from tendency.report.series import words


def write_report(
    folder: Path,
    results: Sequence[StoredSeries],
    *,
    commands: Mapping[str, str],
    refused: Mapping[str, str],
    missing: Mapping[str, str] | None = None,
    paper: Mapping[str, Any] | None = None,
) -> None:
    """Write folder/report.html, with the figures in folder/series/.

    `commands` has each series' command that pins a {level} and a {boundary}. `refused` and
    `missing` say why a file or a record is not there. `paper` is the companion's context.
    """
    write_page(
        folder / "report.html",
        "report.html.j2",
        folder=folder,
        results=results,
        explorers={one.name: _explorer(one, commands[one.name]) for one in results},
        refused=refused,
        missing=missing or {},
        paper=paper,
        words=words,
    )


def _explorer(series: StoredSeries, command: str) -> dict[str, Any]:
    """What explorer.js draws. Curves are float32 departures from `offset`, in base64."""
    record, band = series.record, series.ensemble
    offset = float(record.values.mean())

    def packed(values: Floats) -> str:
        return base64.b64encode((values - offset).astype("<f4").tobytes()).decode()

    return {
        "times": record.labels,
        "cadence": record.cadence,
        "gaps": long_gaps(record).tolist(),
        "offset": offset,
        "unit": record.unit,
        "variable": record.variable,
        "decimals": min(words.decimals(record), 12),
        "command": command,
        "boundary": series.boundary,
        "options": {
            boundary: {
                "level": levels.level,
                "ruleLevel": levels.rule_level,
                "baselines": [packed(row) for row in levels.baselines],
                "diagnostics": {
                    name: [
                        None if np.isnan(value) else round(value, 5) for value in column.tolist()
                    ]
                    for name, column in levels.diagnostics.items()
                },
            }
            for boundary, levels in series.levels.items()
        },
        "coverage": band.coverage,
        "band": [packed(values) for values in (band.values, band.lower, band.upper)],
        "trends": {
            key: {"label": series.trend_labels[key], "values": packed(values)}
            for key, values in series.trends.items()
        },
    }
