"""A survey's page: the map, the distributions, and the table."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from tendency.pipeline.survey.gather import Findings
from tendency.pipeline.survey.period import COVERAGE
from tendency.pipeline.survey.row import COLUMNS, Row
from tendency.records.record import CELSIUS
from tendency.report.html import write_page
from tendency.report.survey.coast import coastlines


def conclusion(findings: Findings) -> str:
    rows, analysed = findings.rows, findings.analysed
    if not rows:
        wanted = findings.survey.station
        cure = f"no station {wanted!r}" if wanted else "no station: give one with station files"
        return f"{findings.survey.path}: it holds {cure}"
    if not analysed:
        reasons = list(dict.fromkeys(row.reason for row in rows))
        head = [f"None of the {len(rows):,} stations could be analysed."] * (len(rows) > 1)
        return "\n".join([*head, *reasons[:3], *["…"] * (len(reasons) > 3)])
    text = f"Analysed {len(analysed):,} of {len(rows):,} stations."
    if len(analysed) < len(rows):
        text += f" Skipped {len(rows) - len(analysed):,}: summary.csv gives each one's reason."
    if not findings.period:
        return f"{text} They have no common period."
    covering = sum(row.period_change is not None for row in rows)
    return "{} The common period is {} to {}, covered by {:,}.".format(
        text, *findings.period, covering
    )


def write_survey_page(path: Path, findings: Findings) -> None:
    rows, analysed = findings.rows, findings.analysed
    covering = [row for row in rows if row.period_change is not None]
    units = Counter(row.unit for row in covering)
    unit = CELSIUS if CELSIUS in units or not units else units.most_common(1)[0][0]
    compared = [row for row in covering if row.unit == unit]
    placed = [row for row in compared if row.latitude is not None and row.longitude is not None]
    write_page(
        path,
        "survey.html.j2",
        findings=findings,
        conclusion=conclusion(findings),
        coverage=COVERAGE,
        unit=unit,
        counts={
            "analysed": len(analysed),
            "skipped": len(rows) - len(analysed),
            "uncovered": len(analysed) - len(covering),
            "other_unit": len(covering) - len(compared),
            "compared": len(compared),
            "placed": len(placed),
        },
        variables=Counter(_quantity(row.variable) for row in compared).most_common(),
        levels=_levels(analysed),
        data={
            "columns": {name: _column([getattr(row, name) for row in rows]) for name in COLUMNS},
            "unit": unit,
            "ensemble": findings.survey.ensemble,
            "limit": _limit([abs(row.period_change or 0.0) for row in compared]),
            "coast": coastlines() if placed else None,
        },
    )


def _quantity(variable: str) -> str:
    """An anomaly changes just as its quantity does."""
    name = variable.removesuffix(" anomaly")
    return "mean temperature" if name == "temperature" else name


def _levels(rows: Sequence[Row]) -> list[dict[str, Any]]:
    """For each level, its stations, and those that three copies in four confirm."""
    counts = Counter(row.level or 0 for row in rows)
    firm = Counter(row.level for row in rows if (row.stability or 0) >= 0.75)
    span = range(min(counts), max(counts) + 1) if counts else ()
    return [{"level": level, "count": counts[level], "firm": firm[level]} for level in span]


def _column(values: list[Any]) -> Any:
    """Numbers to six digits. Few distinct values are listed once, with each row's index."""
    distinct = {value: k for k, value in enumerate(dict.fromkeys(values))}
    short = [float(f"{v:.6g}") if isinstance(v, float) else v for v in distinct]
    if len(distinct) == len(values):
        return {"values": short}
    return {"values": short, "index": [distinct[value] for value in values]}


def _limit(sizes: list[float]) -> float:
    """The end of the colour scale: a round number that 19 changes in 20 stay within."""
    most = sorted(sizes)[math.ceil(0.95 * len(sizes)) - 1] if sizes else 0.0
    if most < 1e-12:
        return 1.0
    power = 10.0 ** math.floor(math.log10(most))
    return next(step * power for step in (1, 2, 4, 6, 8, 10) if step * power >= most * (1 - 1e-9))
