"""From the batches' journals to the survey's rows, and its two tables."""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tendency.files import sha256, write_csv
from tendency.pipeline.catalog import analyze_command
from tendency.pipeline.settings import FileOptions, Survey
from tendency.pipeline.survey import journal, period
from tendency.pipeline.survey.dataset import write_dataset
from tendency.pipeline.survey.inputs import SUMMARY, TENDENCIES, fingerprint, with_inventories
from tendency.pipeline.survey.row import COLUMNS, Row
from tendency.provenance import provenance
from tendency.records.options import base_years

if TYPE_CHECKING:
    from tendency.method.inputs import Floats


@dataclass
class Findings:
    survey: Survey
    rows: list[Row]
    period: tuple[int, int] | None
    provenance: dict[str, Any]
    _positions: list[journal.Position]
    _journals: Sequence[Path]
    _fingerprint: str

    @property
    def analysed(self) -> list[Row]:
        return [row for row in self.rows if row.status == "analysed"]

    def save(self, out: Path) -> None:
        rows = dict(zip(self._positions, self.rows, strict=True))
        stations = (
            (row, line.curves)
            for line in journal.merged(self._journals, self._fingerprint)
            if (row := rows.get(line.position)) and row.status == "analysed"
        )
        metadata = {"provenance": self.provenance, "period": self.period}
        write_dataset(out / TENDENCIES, stations, self.survey.ensemble, metadata)
        cells = ({name: getattr(row, name) for name in COLUMNS} for row in self.rows)
        write_csv(out / SUMMARY, cells, COLUMNS)


def gather(survey: Survey, files: Sequence[str], journals: Sequence[Path]) -> Findings:
    inputs = {}
    for file in with_inventories(files):
        with suppress(OSError):  # its row says why
            if Path(file).is_file():
                inputs[file] = sha256(Path(file))
    mark = fingerprint(survey, files)
    positions, rows, annuals = [], [], []
    for line in journal.merged(journals, mark):
        row = line.row
        for name in ("status", "start", "end", "cadence", "unit", "variable", "file"):
            setattr(row, name, sys.intern(getattr(row, name)))
        positions.append(line.position)
        rows.append(row)
        annuals.append(line.annual)
    _withdraw_broken(rows, positions)
    years = _compare(
        survey, [(r, a) for r, a in zip(rows, annuals, strict=True) if r.status == "analysed"]
    )
    _add_commands(rows, survey)
    _make_unique(rows, survey)
    settings = survey.model_dump(exclude_none=True, exclude={"batches"})
    return Findings(survey, rows, years, provenance(inputs, settings), positions, journals, mark)


def _withdraw_broken(rows: list[Row], positions: list[journal.Position]) -> None:
    """Nothing counts from a file that broke off: its checksum failed, or a station is in parts."""
    broken = {
        row.file: row.reason
        for row, (_, index) in zip(rows, positions, strict=True)
        if index == journal.BROKEN
    }
    for k, row in enumerate(rows):
        if row.file in broken:
            place = (row.name, row.latitude, row.longitude)
            rows[k] = Row(row.station, *place, file=row.file, reason=broken[row.file])


def _compare(survey: Survey, stations: list[tuple[Row, Floats]]) -> tuple[int, int] | None:
    """Fill in each station's change over the common period, and return that period."""
    if survey.period:
        years: tuple[int, int] | None = base_years(survey.period)
    else:
        years = period.common_period([annual[0] for _, annual in stations if len(annual)])
    label = "{}-{}".format(*years) if years else ""
    for row, annual in stations:
        row.period = label
        if not len(annual):
            row.period_note = "it has no dates"
        elif not years:
            row.period_note = "no station has enough complete years for a period"
        elif note := period.shortfall(annual[0], *years):
            row.period_note = sys.intern(note)
        else:
            row.period_change, *others = period.changes(annual, *years)
            row.ensemble_period_change = others[0] if others else None
    return years


def _add_commands(rows: list[Row], survey: Survey) -> None:
    given = survey.part(FileOptions).model_dump(exclude_defaults=True, exclude={"station", "title"})
    for row in rows:
        if row.status == "analysed":
            row.command = analyze_command(row.file, {"station": row.station, **given})


def _make_unique(rows: list[Row], survey: Survey) -> None:
    """Stations with the same id in several files each get their file's name before it."""
    uses = Counter(row.station for row in rows)
    taken = set()
    for row in rows:
        key = row.station
        if uses[key] > 1 and row.file != survey.path:
            key = f"{Path(row.file).relative_to(survey.path).as_posix()}:{key}"
        key = key.encode(errors="backslashreplace").decode().replace("\r", " ")
        while key in taken:
            key += "+"
        taken.add(key)
        row.station = key
