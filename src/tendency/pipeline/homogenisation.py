"""Homogenising records as they were read, before a season, a period or anomalies are taken."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container, Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from tendency.method.breaks.doubt import Doubt
from tendency.method.breaks.fit import Fit
from tendency.method.breaks.panel import Ints
from tendency.records.calendar import resample
from tendency.records.cleaning import clean
from tendency.records.options import Cleaning
from tendency.records.record import Caution, Record
from tendency.records.variables import BY_NAME

BREAKS = "breaks.csv"
BREAK_COLUMNS = ("station", "time", "size", "lower", "upper", "unit")
UNCHECKED = "It has no usable neighbours, so it is left as it is."


def comparable(record: Record) -> Record:
    """All that `fit_records` needs of a record: its monthly or annual values, and no notes."""
    coarse = resample(record, "monthly") if record.cadence == "daily" else record
    return replace(coarse, notes=(), origin={})


def fit_records(records: Iterable[Record], shown: Container[int] = ()) -> list[Fit]:
    """Each record's breaks, whatever their order. Only those of one kind are compared.

    Monthly records are compared month by month. Annual ones, and monthly ones that have no monthly
    neighbours, are compared with all by year. The fits numbered in `shown` keep their difference.
    """
    held = [comparable(record) for record in records]
    fits = [Fit()] * len(held)
    kinds = defaultdict(list)
    for i, record in enumerate(held):
        if record.cadence != "index" and len(record):
            kinds[kind(record)].append(i)
    for members in kinds.values():
        monthly = [i for i in members if held[i].cadence == "monthly"]
        passes = [(monthly, 12)] + [(members, 1)] * (len(monthly) < len(members))
        for group, per_year in passes:
            some = [held[i] if per_year > 1 else resample(held[i], "annual") for i in group]
            found = _fit(some, per_year, [k for k, i in enumerate(group) if i in shown])
            for i, fit in zip(group, found, strict=True):
                if not fits[i].checked:
                    fits[i] = replace(fit, neighbours=np.array(group)[fit.neighbours])
    return fits


def _fit(records: list[Record], per_year: int, shown: list[int]) -> list[Fit]:
    from tendency.method.breaks.network import fit_network

    series = [(steps_of(record, per_year), record.values) for record in records]
    places = np.array([(record.latitude, record.longitude) for record in records], float)
    return fit_network(series, per_year, places, bool(records) and kind(records[0])[2], shown)


def kind(record: Record) -> tuple[str, str, bool]:
    """The unit, the quantity, and whether it is adjusted by ratios."""
    quantity = record.quantity
    # Each column of a wide table may name an unknown variable after its station.
    name = quantity.name.removeprefix("mean ") if quantity.name in BY_NAME else ""
    return record.unit, name, quantity.total and bool(record.values.min() >= 0)


def steps_of(record: Record, per_year: int) -> Ints:
    """Each value's year, or its month since the year 0."""
    return record.times.astype("M8[M]" if per_year > 1 else "M8[Y]").astype(int) + 1970 * per_year


def adjusted(record: Record, fit: Fit) -> Record:
    """The record at its latest segment's level, with a note on what was done."""
    if not fit.checked:
        return record.noted(UNCHECKED)
    found = [
        f"{row['time']} ({'×{:.2f}' if fit.ratios else '{:+.2f}'})".format(row["size"])
        for row in break_rows(record, fit)
    ]
    listed = ", ".join(found).replace("(-", "(−")
    result = f"the breaks of {listed} were removed" if found else "no break was found"
    notes = [f"It was compared with {len(fit.neighbours)} neighbours, and {result}."]
    if len(kept := fit.outliers[fit.excesses == 0]):
        notes.append(
            "These lone values are far from the neighbours', and were kept, but not used to find "
            f"breaks: {_some(fit.labels(kept))}."
        )
    gross = np.flatnonzero(fit.excesses)
    if len(gross) and record.cadence != ("monthly" if fit.per_year > 1 else "annual"):
        # One wrong day must not move the month's other days.
        text = (
            f"The means of {_some(fit.labels(fit.outliers[gross]))} are too far from the "
            "neighbours' to be true. They were kept: check the values within them."
        )
        notes.append(Caution(text))
        fit = replace(fit, excesses=0 * fit.excesses)
    elif len(gross):
        pairs = zip(fit.labels(fit.outliers[gross]), -fit.excesses[gross], strict=True)
        changes = [
            f"{time} by {x:+.3g} {record.unit}".replace(" -", " −").strip() for time, x in pairs
        ]
        text = (
            f"Lone values too far from the neighbours' to be true were corrected: {_some(changes)}."
        )
        notes.append(Caution(text))
    values = fit.adjust(steps_of(record, fit.per_year), record.values)
    if not fit.ratios and (share := _share(record, fit)) != 1:
        values = record.values + share * (values - record.values)
    return record.noted(*notes, values=values)


def _some(items: list[str]) -> str:
    return ", ".join(items[:12]) + " and more" * (len(items) > 12)


def _share(record: Record, fit: Fit) -> float:
    """How much of a break's size falls to one value: of a year's total, a twelfth to a month's."""
    if record.quantity.aggregation != "sum" or record.unit.endswith("/day"):
        return 1.0
    return fit.per_year / {"daily": 365.25, "monthly": 12}.get(record.cadence, 1)


def doubt_of(fit: Fit, record: Record, options: Cleaning) -> Doubt:
    """The doubt about an `adjusted` record, in the unit that cleaning with `options` leads to."""
    if not fit.checked or record.quantity.aggregation != "sum":
        return fit.doubt
    unit_error = record.values if fit.ratios else np.full(len(record), _share(record, fit))
    totals = options.model_copy(update={"anomalies": "none", "base": None})
    return fit.doubt.scaled(float(clean(replace(record, values=unit_error), totals).values.mean()))


def break_rows(record: Record, fit: Fit) -> list[dict[str, Any]]:
    """The station's rows of breaks.csv."""
    unit = "ratio" if fit.ratios else record.unit
    found = zip(fit.labels(fit.starts), *fit.intervals().tolist(), strict=True)
    return [dict(zip(BREAK_COLUMNS, (record.station, *row, unit), strict=True)) for row in found]
