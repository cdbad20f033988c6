"""What a survey found, in sentences for its page and the terminal."""

from __future__ import annotations

from collections.abc import Iterator
from statistics import median

from tendency.pipeline.results import QUOTED
from tendency.pipeline.survey.gather import Findings
from tendency.pipeline.survey.mean import Mean
from tendency.pipeline.survey.row import Row
from tendency.records.record import CELSIUS
from tendency.records.variables import label
from tendency.report.series.words import quoted, years

_LOWER, _UPPER = (QUOTED.index(f"period_rate_{end}") for end in ("lower", "upper"))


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


def compared(findings: Findings) -> list[Row]:
    """The stations that have a change over the common period, in the map's unit."""
    unit = findings.unit
    return [row for row in findings.rows if row.period_change is not None and row.unit == unit]


def answer(findings: Findings) -> list[str]:
    mean = [_of_mean(findings.mean)] if findings.mean else []
    return [*mean, *_of_stations(findings), *_of_breaks(findings)]


def mean_name(mean: Mean) -> str:
    return f"{'area-weighted' if mean.box else 'unweighted'} mean of {mean.stations:,} stations"


def _of_mean(mean: Mean) -> str:
    record, found = mean.record, mean.estimates
    said = quoted(record, found)
    text = f"{label(record.variable.removesuffix(' anomaly'), '')}, as the {mean_name(mean)}: "
    text += f"in {record.labels[-1]} its trend "
    if level := said.get("present"):
        text += f"stands at {level.value} against {years(record, found, 'base')} "
        text += f"({level.interval}), and "
    text += f"has a rate of {said['rate'].value} ({said['rate'].interval})."
    if rate := said.get("period_rate"):
        text += f" Its mean rate for {years(record, found, 'period')} is {rate.value} "
        text += f"({rate.interval})."
    return f"{text} In brackets, {mean.trend.coverage:.0%} intervals."


def _of_stations(findings: Findings) -> Iterator[str]:
    rows, ensemble = compared(findings), findings.survey.ensemble
    if not (rows and findings.period):
        return
    middle = median(
        (row.ensemble_period_change if ensemble else row.period_change) or 0.0 for row in rows
    )
    size = (
        f"{middle:+z.2f}"
        if findings.unit == CELSIUS
        else f"{middle:+z,.{3 if abs(middle) < 100 else 6}g}"
    )
    text = "From {} to {}, the median change of a station's {} is {}".format(
        *findings.period,
        "trend" if ensemble else "ITD tendency",
        f"{size.replace('-', '−')} {findings.unit}".strip(),
    )
    if ensemble:
        up = sum(row.quoted[_LOWER] > 0 for row in rows)
        down = sum(row.quoted[_UPPER] < 0 for row in rows)
        text += f". Of {_many(len(rows), 'station')}, it rises clearly at {_count(up)} "
        text += f"and falls clearly at {_count(down)}"
    yield f"{text}."


def _of_breaks(findings: Findings) -> Iterator[str]:
    if not findings.survey.homogenise:
        return
    rows = findings.analysed
    text = (
        f"Homogenising removed {_many(len(findings.breaks), 'break')} at "
        f"{_many(sum(bool(row.breaks) for row in rows), 'station')}."
    )
    if alone := sum(not row.neighbours for row in rows):
        text += f" Left unchecked, for lack of usable neighbours: {alone:,}."
    yield text


def _count(count: int) -> str:
    return f"{count:,}" if count else "none"


def _many(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
