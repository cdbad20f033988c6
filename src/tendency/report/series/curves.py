"""tendency.csv: a series with all its trends."""

from __future__ import annotations

from pathlib import Path

from tendency.files import write_text
from tendency.pipeline.results import StoredSeries


def write_curves(folder: Path, series: StoredSeries) -> None:
    """Every value of the main figure, however few are drawn."""
    record, band = series.record, series.ensemble
    columns = {"value": record.values, "ensemble": band.values, "ensemble_lower": band.lower}
    columns |= {"ensemble_upper": band.upper, "tendency": series.main.tendency, **series.trends}
    columns |= series.breaks.raw if series.breaks else {}
    line = "%s" + ",%.8g" * len(columns) + "\n"
    rows = zip(record.labels, *(column.tolist() for column in columns.values()), strict=True)
    write_text(
        folder / "tendency.csv",
        ",".join(["time", *columns]) + "\n" + "".join(line % row for row in rows),
    )
