"""summary.csv: a row for each series and boundary option."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

from tendency.files import write_csv
from tendency.pipeline.results import QUOTED, StoredSeries
from tendency.report.series.words import years

COLUMNS = (
    *("series", "boundary", "n", "start", "end", "source", "level", "rule_level", "paper_level"),
    *("levels", "change", "unit", "ensemble_change", "ensemble_lower", "ensemble_upper"),
    *("level_share", "title", "variable", "cadence", "file", "sha256", "reason", "warnings"),
    *("rule", "base", "period", "rate_unit", *QUOTED),
    *("breaks", "smallest_break", "neighbours", "raw_ensemble_change"),
)


def write_summary(path: Path, results: Iterable[StoredSeries]) -> None:
    rows = []
    for series in results:
        record, band, labels = series.record, series.ensemble, series.record.labels
        per = "unit of time" if record.years is None else "decade"
        for boundary, levels in series.levels.items():
            row = {
                "series": series.name,
                "boundary": boundary,
                "n": len(record),
                "start": labels[0],
                "end": labels[-1],
                "source": record.origin.get("source", record.origin["file"]),
                "level": levels.level,
                "rule_level": levels.rule_level,
                "paper_level": series.paper_level if boundary == "free" else None,
                "levels": len(levels.baselines) - 1,
                "change": levels.change,
                "unit": record.unit,
                "title": series.title,
                "variable": record.variable,
                "cadence": record.cadence,
                "file": record.origin["file"],
                "sha256": record.origin["sha256"],
                "rule": series.rule,
                "reason": levels.reason,
                "warnings": " ".join(levels.warnings),
            }
            if boundary == series.boundary:
                row |= {
                    "ensemble_change": band.change,
                    "ensemble_lower": band.change_lower,
                    "ensemble_upper": band.change_upper,
                    "level_share": band.level_shares.get(levels.level, 0.0),
                    "warnings": " ".join(series.warnings),
                    "base": years(record, series.estimates, "base").replace("–", "-"),
                    "period": years(record, series.estimates, "period").replace("–", "-"),
                    "rate_unit": f"{record.unit}/{per}",
                    **series.estimates,
                }
                if found := series.breaks:
                    row |= {"breaks": len(found.rows), "smallest_break": found.smallest}
                    row["neighbours"] = len(found.neighbours) if found.network else None
                    row["raw_ensemble_change"] = found.before.get("change")
            rows.append(row)
    write_csv(path, rows, COLUMNS)
