"""Results as plain sentences, for the page, the terminal and changes.md."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple

from tendency.records.options import MONTHS
from tendency.records.record import CELSIUS, Record
from tendency.records.units import in_prose

if TYPE_CHECKING:
    from tendency.pipeline.results import StoredSeries

Estimates = Mapping[str, float]
_CLIMATE = 9  # years: against a shorter base, no change is called clear
_MILLENNIA = 5000  # years: a longer record's rates are worded per thousand years


class Number(NamedTuple):
    """A row of the table of a series' numbers. Its `key` finds the warnings that concern it."""

    key: str
    label: str
    value: str
    interval: str = ""
    remark: str = ""

    def __str__(self) -> str:
        aside = "; ".join(filter(None, (self.interval, self.remark)))
        return f"{self.label}: {self.value}" + (f" ({aside})" if aside else "")


def decimals(record: Record) -> int:
    """How many decimals an amount deserves: hundredths of a degree, or three digits of the SD."""
    spread = float(record.values.std())
    wanted = 2 - math.floor(math.log10(spread)) if spread > 0 else 2
    return min(12, max(2, wanted - 1) if record.unit == CELSIUS else max(0, wanted))


def _number(value: float, digits: int, sign: str = "+") -> str:
    return f"{value:{sign}z.{digits}f}".replace("-", "−")


def amount(value: float, record: Record, sign: str = "+", unit: bool = True) -> str:
    return (
        f"{_number(value, decimals(record), sign)} {in_prose(record.unit) if unit else ''}".strip()
    )


def moment(record: Record, i: int) -> str:
    if record.cadence == "monthly":
        year, month = divmod(int(record.steps[i]), 12)
        return f"{MONTHS[month]} {1970 + year}"
    return f"{record.labels[i]} {record.time_unit if record.has_ages else ''}".strip()


def span(record: Record) -> str:
    return f"{record.labels[0] if record.has_ages else moment(record, 0)} to {moment(record, -1)}"


def years(record: Record, estimates: Estimates, which: str) -> str:
    """The `base` or the `period`, as years or ages."""
    ends = [estimates[f"{which}_start"], estimates[f"{which}_end"]]
    if math.isnan(ends[0]):
        return ""
    if record.has_ages:
        ages = dict.fromkeys(f"{age:.7g}" for age in record.ages(ends))
        return f"{' to '.join(ages)} {record.time_unit}"
    names = [f"{end:.7g}" if record.years is None else str(math.floor(end)) for end in ends]
    return ("–" if min(ends) >= 0 else " to ").join(dict.fromkeys(names))


def per(record: Record) -> tuple[str, float]:
    """The unit in which rates are worded, and what turns a stored rate into it."""
    if (when := record.years) is None:
        return f"{in_prose(record.unit)} per unit of time".strip(), 1.0
    long = when[-1] - when[0] > _MILLENNIA
    return (
        f"{in_prose(record.unit)} per {'1,000 years' if long else 'decade'}".strip(),
        100.0 if long else 1.0,
    )


def what_was_read(record: Record) -> str:
    cadence = "" if record.cadence == "index" else f" {record.cadence}"
    unit = f" in {in_prose(record.unit)}" if in_prose(record.unit) else ""
    unit = unit if record.unit else " without a stated unit"
    place = " ".join(dict.fromkeys(filter(None, (record.name, record.station))))
    return (
        f"{len(record):,}{cadence} values of {record.variable}{unit}, {span(record)}"
        f"{f', at {place}' if place else ''} ({record.origin['format']})."
    )


def quoted(record: Record, found: Estimates) -> dict[str, Number]:
    """The numbers that people quote, ours and then the usual ones. Undefined ones are left out."""
    now = f"{'on' if record.cadence == 'daily' else 'in'} {moment(record, -1)}"
    base, period = years(record, found, "base"), years(record, found, "period")
    unit, factor = per(record)
    turn = _sign(found, "rate_change")
    p = found["mann_kendall_p"]
    rows = (
        ("present", f"Level {now}, against {base}", ""),
        ("rate", f"Rate {now}", ""),
        ("period_rate", f"Mean rate, {period}", ""),
        (
            "rate_change",
            f"Rate {now}, less that mean",
            ("no clear change", "the rate has risen", "the rate has fallen")[turn],
        ),
        ("linear", f"Least-squares slope, {period}", ""),
        (
            "sen",
            f"Sen's slope, {period}",
            "Mann–Kendall p " + ("< 0.001" if p < 1e-3 else f"= {p:.2g}"),
        ),
        ("knmi_present", f"KNMI's line {now}, against {base}", ""),
    )
    numbers = {}
    for key, label, remark in rows:
        look = 1.0, decimals(record), in_prose(record.unit)
        if "present" not in key:
            like = "linear" if key == "sen" else key
            ends = factor * found[f"{like}_lower"], factor * found[f"{like}_upper"]
            look = factor, _rate_decimals(*ends), unit
        three = [found.get(key + end, math.nan) * look[0] for end in ("", "_lower", "_upper")]
        value, low, high = (_number(one, look[1]) for one in three)
        if not math.isnan(three[0]):
            interval = "" if math.isnan(three[1]) else f"{low} to {high}"
            numbers[key] = Number(key, label, f"{value} {look[2]}".strip(), interval, remark)
    return numbers


def _rate_decimals(low: float, high: float) -> int:
    """Two digits of the interval's width, but no more than four of its ends."""
    width = max(high - low, abs(low) / 100, abs(high) / 100)
    return min(12, max(0, 1 - math.floor(math.log10(width)))) if width > 0 else 2


def _sign(found: Estimates, key: str) -> int:
    """1 or −1 if the interval lies above or below zero, and otherwise 0."""
    return (found[f"{key}_lower"] > 0) - (found[f"{key}_upper"] < 0)


def numbers(series: StoredSeries) -> dict[str, Number]:
    """The quoted numbers, and the changes from the first value to the last."""
    record, band, main = series.record, series.ensemble, series.main
    low, high = (amount(x, record, unit=False) for x in (band.change_lower, band.change_upper))
    chooser = f"{series.rule} rule" if main.level == main.rule_level else "set by the user"
    changes = (
        Number(
            "change", f"Change, {span(record)}", amount(band.change, record), f"{low} to {high}"
        ),
        Number(
            "tendency",
            "Change of the ITD tendency",
            amount(main.change, record),
            remark=f"level {main.level}, {chooser}",
        ),
    )
    return quoted(record, series.estimates) | {one.key: one for one in changes}


def finding(series: StoredSeries) -> str:
    """The answer, in two or three sentences."""
    record, found, said = series.record, series.estimates, numbers(series)
    if "rate" not in said:
        return f"{said['change']}."
    level, rate = said.get("present", said["change"]), said["rate"]
    against = years(record, found, "base") if level.key == "present" else moment(record, 0)
    verdict = ""
    if level.key == "present" and found["base_end"] - found["base_start"] >= _CLIMATE:
        verdict = (": no clear change", ": a clear rise", ": a clear fall")[_sign(found, "present")]
    text = (
        f"In {moment(record, -1)} the trend stands at {level.value} against {against} "
        f"({series.ensemble.coverage:.0%} interval {level.interval}){verdict}. "
        f"Its rate is then {rate.value} ({rate.interval})"
    )
    if mean := said.get("period_rate"):
        how = ("not clearly different from", "above", "below")[_sign(found, "rate_change")]
        text += f", {how} the mean of {mean.value.split()[0]} for {years(record, found, 'period')}"
    if series.breaks and series.breaks.neighbours:
        return f"{text}. The record is homogenised with {len(series.breaks.neighbours)} neighbours."
    return text + "."
