"""Departures from a base period: from its seasonal cycle, or from its one mean."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from tendency.errors import InputError
from tendency.records.days import year_length
from tendency.records.options import MONTHS
from tendency.records.record import Caution, Record
from tendency.records.stack import Stack

HARMONICS = 3
_WELL_COVERED = 0.8  # WMO asks this share of a base period's years for a normal


def anomalies(stack: Stack, base: Stack, period: tuple[int, int] | None, kind: str) -> Stack:
    """`stack` less the normal of `base`, which is cut to `period` if that is given.

    What the axis lacks is refused. A series that lacks it through its own gaps becomes all NaN.
    """
    if period:
        whole, base = base, base.only(base.within(*period))
        if not len(base):
            first, last = np.floor(np.asarray(whole.years)[[0, -1]])
            raise InputError(
                f"it has no usable value in the base period {period[0]}–{period[1]}: choose a "
                f"--base within the years {first:.0f} to {last:.0f}"
            )
    over = "{}–{}".format(*period) if period else "the whole period"

    if kind == "mean" or stack.cadence in ("annual", "index"):
        normal = _means(base.values, np.ones((len(base), 1)))
        mean = f"{normal[0, 0]:.4g} {stack.unit}".strip().replace("-", "−", int(normal[0, 0] < 0))
        mean = f", {mean}" if stack.alone else ""
        notes = [f"Anomalies are departures from the mean of {over}{mean}."]
        years = len(np.unique(np.floor(np.asarray(base.years)))) if period else 0
    else:
        normal, years = _seasonal_cycle(stack, base, over)
        how = "each calendar month's mean"
        if stack.cadence == "daily":
            how = f"a mean and {HARMONICS} annual harmonics, fitted"
        notes = [f"Anomalies have the seasonal cycle removed: {how} over {over}."]
        if years < 3:
            times = "once" if years == 1 else "twice"
            notes.append(
                Caution(
                    f"Caution: some calendar months occur only {times}, so removing the seasonal "
                    "cycle also removes much of any trend."
                )
            )
    if period and stack.cadence != "index" and years < _WELL_COVERED * (period[1] - period[0] + 1):
        notes.append(Caution(f"Caution: the base period rests on as few as {years} of its years."))
    variable = stack.variable if "anomal" in stack.variable else f"{stack.variable} anomaly"
    return stack.noted(*notes, values=stack.values - normal, variable=variable)


def seasonal_share(record: Record) -> float:
    """The share of the variance that the annual harmonic explains; 0 if it cannot be seen."""
    if record.cadence not in ("daily", "monthly") or len(record) < 12 or not record.values.var():
        return 0.0
    days = record.times.astype("datetime64[D]").astype(np.int64)
    waves = _harmonics(days, "standard")[:, [0, 1, HARMONICS + 1]]
    return float((waves @ np.linalg.lstsq(waves, record.values)[0]).var() / record.values.var())


def _means(values: NDArray[Any], groups: NDArray[Any]) -> NDArray[np.float64]:
    """Series × group, from time × group of ones and zeros. NaN for a group without values."""
    there = ~np.isnan(values)
    # A matrix product would round a series' sum differently in different company.
    sums = np.einsum("st,tg->sg", np.where(there, values, 0), groups)
    with np.errstate(invalid="ignore"):
        return np.asarray(sums / (there @ groups))


def _seasonal_cycle(stack: Stack, base: Stack, over: str) -> tuple[NDArray[np.float64], int]:
    """The cycle at the stack's times, and the fewest years that a calendar month has."""
    months, wanted, daily = base.months, stack.months % 12, stack.cadence == "daily"
    years = np.bincount(np.unique(months) % 12, minlength=12)
    needed = np.arange(12) if daily else wanted  # harmonics run wild in a season without data
    if not years[needed].all():
        raise InputError(
            f"it has no {MONTHS[needed[years[needed].argmin()]]} in {over}, so its seasonal cycle "
            "is unknown: choose another --base, or --anomalies none"
        )
    if not daily and years.max() == 1 and np.array_equal(months, stack.steps):
        raise InputError(
            "no calendar month occurs twice, so nothing is left once the seasonal cycle is "
            "removed: use a longer record, or --anomalies none"
        )
    means = _means(base.values, np.eye(12)[months % 12])
    if daily:
        known = ~np.isnan(means).any(axis=1)
        cycle = np.full(stack.values.shape, np.nan)
        weights = _least_squares(_harmonics(base.steps, base.calendar), base.values[known])
        cycle[known] = np.einsum("sk,tk->st", weights, _harmonics(stack.steps, stack.calendar))
    else:
        cycle = means[:, wanted]
        cycle[(np.isnan(cycle) & ~np.isnan(stack.values)).any(axis=1)] = np.nan
    return cycle, int(years[needed].min())


def _least_squares(design: NDArray[Any], values: NDArray[Any]) -> NDArray[np.float64]:
    """Each series' coefficients, from the normal equations over the times that it has."""
    there, terms = ~np.isnan(values), design.shape[1]
    products = (design[:, :, None] * design[:, None, :]).reshape(len(design), -1)
    left = np.einsum("st,tk->sk", there.astype(float), products).reshape(-1, terms, terms)
    right = np.einsum("st,tk->sk", np.where(there, values, 0), design)
    return np.linalg.solve(left, right[:, :, None])[:, :, 0]


def _harmonics(days: NDArray[Any], calendar: str) -> NDArray[np.float64]:
    phase = np.outer(days * 2 * np.pi / year_length(calendar), np.arange(1, HARMONICS + 1))
    return np.column_stack([np.ones(len(days)), np.cos(phase), np.sin(phase)])
