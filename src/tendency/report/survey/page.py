"""A survey's page: the answer, the network's mean, the map, the levels, and the table."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from tendency.pipeline.results import QUOTED
from tendency.pipeline.survey import mean
from tendency.pipeline.survey.gather import Findings, quantity
from tendency.pipeline.survey.period import COVERAGE
from tendency.pipeline.survey.row import FIELDS, Row
from tendency.report.html import write_page
from tendency.report.series.words import quoted
from tendency.report.survey import words
from tendency.report.survey.coast import coastlines
from tendency.report.survey.figure import draw_mean

_UNSHOWN = ("period", "level_share", "rule", "raw_change", "raw_ensemble_change", "quoted")


def write_survey_page(path: Path, findings: Findings) -> None:
    """The page links to the tables that `findings.save` wrote beside it."""
    rows, analysed, compared = findings.rows, findings.analysed, words.compared(findings)
    covering = sum(row.period_change is not None for row in rows)
    placed = [row for row in compared if row.latitude is not None and row.longitude is not None]
    columns = {
        name: [getattr(row, name) for row in rows] for name in FIELDS if name not in _UNSHOWN
    }
    for k, name in enumerate(QUOTED if findings.survey.ensemble else ()):
        values = (row.quoted[k] if row.quoted else math.nan for row in rows)
        columns[name] = [x // 1 if name.endswith(("_start", "_end")) else x for x in values]
    shown = "ensemble_period_change" if findings.survey.ensemble else "period_change"
    write_page(
        path,
        "survey.html.j2",
        findings=findings,
        folder=path.parent,
        conclusion=words.conclusion(findings),
        answer=words.answer(findings),
        picture=findings.mean and draw_mean(findings.mean),
        numbers=findings.mean and quoted(findings.mean.record, findings.mean.estimates).values(),
        coverage=COVERAGE,
        least_area=mean.COVERED,
        unit=findings.unit,
        counts={
            "analysed": len(analysed),
            "skipped": len(rows) - len(analysed),
            "uncovered": len(analysed) - covering,
            "other_unit": covering - len(compared),
            "compared": len(compared),
            "placed": len(placed),
        },
        variables=Counter(map(quantity, compared)).most_common(),
        levels=_levels(analysed),
        data={
            "columns": {name: _column(values) for name, values in columns.items()},
            "unit": findings.unit,
            "ensemble": findings.survey.ensemble,
            "limit": _limit([abs(getattr(row, shown) or 0.0) for row in compared]),
            "coast": coastlines() if placed else None,
        },
    )


def _levels(rows: Sequence[Row]) -> list[dict[str, Any]]:
    """For each level, its stations, and those that three copies in four confirm."""
    counts = Counter(row.level or 0 for row in rows)
    firm = Counter(row.level for row in rows if (row.stability or 0) >= 0.75)
    span = range(min(counts), max(counts) + 1) if counts else ()
    return [{"level": level, "count": counts[level], "firm": firm[level]} for level in span]


def _column(values: list[Any]) -> Any:
    """Numbers to five digits. Few distinct values are listed once, with each row's index."""
    short = [
        (float(f"{v:.5g}") if math.isfinite(v) else None) if isinstance(v, float) else v
        for v in values
    ]
    distinct = {value: k for k, value in enumerate(dict.fromkeys(short))}
    if 2 * len(distinct) > len(short) and not isinstance(short[0], str):
        return {"values": short}
    return {"values": list(distinct), "index": [distinct[value] for value in short]}


def _limit(sizes: list[float]) -> float:
    """The end of the colour scale: a round number that 19 changes in 20 stay within."""
    most = sorted(sizes)[math.ceil(0.95 * len(sizes)) - 1] if sizes else 0.0
    if most < 1e-12:
        return 1.0
    power = 10.0 ** math.floor(math.log10(most))
    return next(step * power for step in (1, 2, 4, 6, 8, 10) if step * power >= most * (1 - 1e-9))
