"""What explorer.js draws of a series."""

from __future__ import annotations

import base64
from dataclasses import replace
from typing import Any

import numpy as np

from tendency.pipeline.results import Floats, Levels, StoredSeries
from tendency.records.units import in_prose
from tendency.report.series import words
from tendency.report.series.thinning import drawn

_BINS = 60


def explorer(series: StoredSeries, command: str) -> dict[str, Any]:
    """Curves are thinned, and are float32 departures from `offset`, in base64."""
    record, band = series.record, series.ensemble
    offset, (kept, gaps) = float(record.values.mean()), drawn(record)

    def packed(values: Floats) -> str:
        return base64.b64encode((values[kept] - offset).astype("<f4").tobytes()).decode()

    return {
        "times": replace(record, times=record.times[kept], values=record.values[kept]).labels,
        "cadence": record.cadence,
        "timeLabel": record.time_label,
        "reversed": record.has_ages,
        "gaps": gaps.tolist(),
        "offset": offset,
        "unit": in_prose(record.unit),
        "label": record.label,
        "decimals": words.decimals(record),
        "name": series.name,
        "command": command,
        "boundary": series.boundary,
        "options": {
            boundary: _summaries(levels) | {"baselines": [packed(row) for row in levels.baselines]}
            for boundary, levels in series.levels.items()
        },
        "coverage": band.coverage,
        "band": [packed(values) for values in (band.values, band.lower, band.upper)],
        "trends": {
            key: {"label": series.trend_labels[key], "values": packed(values)}
            for key, values in series.trends.items()
        },
    }


def _summaries(levels: Levels) -> dict[str, Any]:
    """These come from all values, however few are drawn."""
    y = levels.baselines[0]
    bins = min(_BINS, int(np.ceil(2 * len(y) ** (1 / 3))))
    histograms = (np.histogram(y - baseline, bins) for baseline in levels.baselines)
    return {
        "level": levels.level,
        "ruleLevel": levels.rule_level,
        "histograms": [[edges[0], edges[-1], counts.tolist()] for counts, edges in histograms],
        "diagnostics": {
            name: [None if np.isnan(value) else round(value, 5) for value in column.tolist()]
            for name, column in levels.diagnostics.items()
        },
    }
