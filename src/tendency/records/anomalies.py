"""Departures from a base period: from its seasonal cycle, or from its one mean."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from tendency.errors import InputError
from tendency.records.calendar import years_of
from tendency.records.options import MONTHS
from tendency.records.record import Record

HARMONICS = 3
_WELL_COVERED = 0.8  # WMO asks this share of a base period's years for a normal


def anomalies(record: Record, base: Record, period: tuple[int, int] | None, kind: str) -> Record:
    """`record` less the normal of `base`, which is cut to `period` if that is given."""
    times, values = base.times, base.values
    if period:
        inside = (years_of(times) >= period[0]) & (years_of(times) <= period[1])
        times, values = times[inside], values[inside]
        if not len(values):
            raise InputError(
                f"it has no usable value in the base period {period[0]}–{period[1]}: choose a "
                f"--base within {base.labels[0]} to {base.labels[-1]}"
            )
    over = "{}–{}".format(*period) if period else "the whole period"

    if kind == "mean" or record.cadence in ("annual", "index"):
        normal: Any = values.mean()
        mean = f"{normal:.4g} {record.unit}".strip().replace("-", "−", int(normal < 0))
        notes = [f"Anomalies are departures from the mean of {over}, {mean}."]
        if period:
            years = len(np.unique(years_of(times)))
    else:
        normal, years = _seasonal_cycle(record, times, values, over)
        how = "each calendar month's mean"
        if record.cadence == "daily":
            how = f"a mean and {HARMONICS} annual harmonics, fitted"
        notes = [f"Anomalies have the seasonal cycle removed: {how} over {over}."]
        if years < 3:
            notes.append(
                f"Caution: some calendar months occur only {'once' if years == 1 else 'twice'}, so "
                "removing the seasonal cycle also removes much of any trend."
            )
    if period and years < _WELL_COVERED * (period[1] - period[0] + 1):
        notes.append(f"Caution: the base period rests on as few as {years} of its years.")
    variable = record.variable if "anomal" in record.variable else f"{record.variable} anomaly"
    return record.noted(*notes, values=record.values - normal, variable=variable)


def seasonal_share(record: Record) -> float:
    """The share of the variance that the annual harmonic explains; 0 if it cannot be seen."""
    if record.cadence not in ("daily", "monthly") or len(record) < 12 or not record.values.var():
        return 0.0
    waves = _harmonics(record.times.astype("datetime64[D]"))[:, [0, 1, HARMONICS + 1]]
    return float((waves @ np.linalg.lstsq(waves, record.values)[0]).var() / record.values.var())


def _seasonal_cycle(
    record: Record, times: NDArray[Any], values: NDArray[np.float64], over: str
) -> tuple[NDArray[np.float64], int]:
    """The cycle at the record's times, and the fewest years that a calendar month has."""
    months = times.astype("datetime64[M]").astype(np.int64)
    wanted = record.times.astype("datetime64[M]").astype(np.int64) % 12
    daily = record.cadence == "daily"
    years = np.bincount((np.unique(months) if daily else months) % 12, minlength=12)
    needed = np.arange(12) if daily else wanted  # harmonics run wild in a season without data
    if not years[needed].all():
        raise InputError(
            f"it has no {MONTHS[needed[years[needed].argmin()]]} in {over}, so its seasonal cycle "
            "is unknown: choose another --base, or --anomalies none"
        )
    if daily:
        weights = np.linalg.lstsq(_harmonics(times), values)[0]
        return _harmonics(record.times) @ weights, int(years.min())
    if years.max() == 1 and np.array_equal(times, record.times):
        raise InputError(
            "no calendar month occurs twice, so nothing is left once the seasonal cycle is "
            "removed: use a longer record, or --anomalies none"
        )
    cycle = np.bincount(months % 12, values, minlength=12) / np.maximum(years, 1)
    return cycle[wanted], int(years[wanted].min())


def _harmonics(days: NDArray[Any]) -> NDArray[np.float64]:
    phase = np.outer(days.astype(np.int64) * 2 * np.pi / 365.2425, np.arange(1, HARMONICS + 1))
    return np.column_stack([np.ones(len(days)), np.cos(phase), np.sin(phase)])
