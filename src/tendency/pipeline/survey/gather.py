"""The last step: from the batches' journals to the survey's rows, its mean and its tables."""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from tendency.files import sha256, write_csv
from tendency.pipeline.settings import Survey
from tendency.pipeline.survey import journal, mean
from tendency.pipeline.survey.analysis import curve_names
from tendency.pipeline.survey.dataset import write_dataset
from tendency.pipeline.survey.inputs import (
    BREAKS,
    MEAN,
    SUMMARY,
    TENDENCIES,
    fingerprint,
    with_inventories,
)
from tendency.pipeline.survey.row import Row, columns
from tendency.provenance import provenance
from tendency.records.options import base_years
from tendency.records.record import CELSIUS

_REPEATED = ("status", "cadence", "unit", "variable", "file", "period", "period_note", "warnings")


@dataclass
class Findings:
    survey: Survey
    rows: list[Row]
    period: tuple[int, int] | None
    provenance: dict[str, Any]
    mean: mean.Mean | None = None
    breaks: list[dict[str, Any]] = field(default_factory=list)
    _journals: Sequence[Path] = ()
    _fingerprint: str = ""

    @property
    def analysed(self) -> list[Row]:
        return [row for row in self.rows if row.status == "analysed"]

    @property
    def unit(self) -> str:
        """That of the map and the mean: °C if any station has it, and otherwise the commonest."""
        covering = [row for row in self.analysed if not row.period_note]
        units = Counter(row.unit for row in covering or self.analysed)
        return CELSIUS if CELSIUS in units or not units else units.most_common(1)[0][0]

    def save(self, out: Path) -> None:
        stations = (
            (one.row, one.arrays["curves"])
            for one in journal.merged(self._journals, self._fingerprint)
            if one.arrays
        )
        metadata = {"provenance": self.provenance, "period": self.period}
        write_dataset(out / TENDENCIES, stations, curve_names(self.survey), metadata)
        write_csv(out / SUMMARY, map(Row.cells, self.rows), columns(self.survey.homogenise))
        names = [name for name in mean.COLUMNS if name != "raw" or self.survey.homogenise]
        write_csv(out / MEAN, self.mean.rows() if self.mean else (), names)
        if self.survey.homogenise:
            from tendency.pipeline.homogenisation import BREAK_COLUMNS

            write_csv(out / BREAKS, self.breaks, BREAK_COLUMNS)


def gather(survey: Survey, files: Sequence[str], journals: Sequence[Path]) -> Findings:
    inputs = {}
    for file in with_inventories(files):
        with suppress(OSError):  # its row says why
            if Path(file).is_file():
                inputs[file] = sha256(Path(file))
    mark = fingerprint(survey, files)
    rows, annuals, breaks = [], [], []
    for station in journal.merged(journals, mark):
        rows.append(row := station.row)
        for name in _REPEATED:
            setattr(row, name, sys.intern(getattr(row, name)))
        if station.arrays:
            annuals.append((row, station.arrays["annual"].copy()))
            breaks += station.about.get("breaks", ())
    period = next((row.period for row in rows if row.period), survey.period or "")
    trace = provenance(inputs, survey.model_dump(exclude_none=True, exclude={"batches"}))
    years = base_years(period) if period else None
    found = Findings(survey, rows, years, trace, None, breaks, journals, mark)

    unit = found.unit
    annuals = [one for one in annuals if one[0].unit == unit]
    for name, _ in Counter(quantity(row) for row, _ in annuals).most_common(1):
        same = [one for one in annuals if quantity(one[0]) == name]
        found.mean = mean.network_mean(same, survey, period)
    return found


def quantity(row: Row) -> str:
    """An anomaly changes just as its quantity does."""
    name = row.variable.removesuffix(" anomaly")
    return "mean temperature" if name == "temperature" else name
