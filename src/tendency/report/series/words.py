"""Results as plain sentences, for the page and the terminal."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from tendency.records.record import CELSIUS, Record

if TYPE_CHECKING:
    from tendency.pipeline.results import StoredSeries


def decimals(record: Record) -> int:
    """How many decimals an amount deserves: hundredths of a degree, or three digits of the SD."""
    spread = float(record.values.std())
    wanted = 2 - math.floor(math.log10(spread)) if spread > 0 else 2
    return max(2, wanted - 1) if record.unit == CELSIUS else max(0, wanted)


def amount(value: float, record: Record, sign: str = "+", unit: bool = True) -> str:
    number = f"{value:{sign}z.{min(decimals(record), 12)}f}".replace("-", "−")
    return f"{number} {record.unit}".strip() if unit else number


def span(record: Record) -> str:
    labels = record.labels
    return f"{labels[0]} to {labels[-1]}"


def what_was_read(record: Record) -> str:
    cadence = "" if record.cadence == "index" else f" {record.cadence}"
    unit = f"in {record.unit}" if record.unit else "without a stated unit"
    place = " ".join(dict.fromkeys(filter(None, (record.name, record.station))))
    return (
        f"{len(record):,}{cadence} values of {record.variable} {unit}, {span(record)}"
        f"{f', at {place}' if place else ''} ({record.origin['format']})."
    )


def interval(series: StoredSeries) -> str:
    band, record = series.ensemble, series.record
    low, high = (amount(x, record, unit=False) for x in (band.change_lower, band.change_upper))
    return f"{low} to {high}"


def finding(series: StoredSeries) -> str:
    band, record = series.ensemble, series.record
    verdict = "which excludes zero" if band.significant else "which includes zero"
    return (
        f"The tendency is level {series.main.level}, and changes by "
        f"{amount(series.main.change, record)} from {span(record)}. Our ensemble gives "
        f"{amount(band.change, record)} ({band.coverage:.0%} interval {interval(series)}, "
        f"{verdict})."
    )
