"""What speaks against trusting a series' numbers, in sentences."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping

import numpy as np

from tendency.pipeline.estimates import NORMAL
from tendency.pipeline.results import Band, Levels
from tendency.pipeline.settings import FileOptions, Series
from tendency.records.anomalies import seasonal_share
from tendency.records.calendar import long_gaps
from tendency.records.record import Record
from tendency.records.units import in_prose

STABLE = 2 / 3  # a level that fewer of the perturbed copies choose is unstable
SEASONAL = 0.25  # a seasonal cycle with this share of the variance disturbs the tendency
COVERED = 0.8  # WMO asks this share of a base period's years for a normal


def of_record(record: Record) -> Iterator[str]:
    yield from record.warnings
    if re.search(r"direction|\b(wind|w)[ _]?dir\b", record.variable, re.IGNORECASE):
        yield (
            "The values look like directions, where 359° lies beside 0°. Their means and trend "
            "are then meaningless: analyse the eastward and northward components instead."
        )
    unit = {"daily": "day", "monthly": "month"}.get(record.cadence)
    summed = unit and record.quantity.aggregation == "sum" and not record.unit.endswith("/day")
    if summed and len(record) > 1 and (steps := np.diff(record.steps)).min() > 1:
        yield (
            f"The totals are {np.median(steps):.0f} {unit}s apart, and each is taken as it stands: "
            f"levels and rates are those of one such total, not of a {unit}'s or a year's."
        )
    if (years := record.years) is not None and years[-1] - years[0] < NORMAL - 1:
        yield (
            f"The record spans under {NORMAL} years, too few to tell a change of climate from "
            "variability that lasts for decades."
        )


def of_present(record: Record, settings: FileOptions, found: Mapping[str, float]) -> Iterator[str]:
    if record.years is None:
        return
    if np.isnan(found["present"]):
        yield f"No value lies in the base period {settings.base}: choose another --base."
        return
    first, last = np.floor([found["base_start"], found["base_end"]])
    years, used = np.floor(record.years), f"{first:.0f}-{last:.0f}"
    had = years[np.append(True, years[1:] > years[:-1])]
    inside = np.count_nonzero((had >= first) & (had <= last))
    if settings.base and used != settings.base:
        yield f"Of the base period {settings.base}, the record has only {used}."
    elif not settings.base and record.cadence != "index" and inside < COVERED * NORMAL < len(had):
        yield f"Only {inside} of the first {NORMAL} years have values, so that base is uncertain."


def of_end(record: Record, band: Band) -> Iterator[str]:
    """A smooth trend lags a change that is brief for the record, as industry is for an ice core."""
    rest = record.values - band.values
    least = 3 * 1.4826 * np.median(np.abs(rest)) + 1e-9 * np.ptp(record.values)  # three SDs
    for sign, side in ((1, "above"), (-1, "below")):
        if len(rest) > 10 and (sign * rest[-3:] > least).all():
            yield (
                f"The last values lie far {side} the trend, the very last by "
                f"{amount(sign * rest[-1], record)}: its last level and rate do not follow them."
            )


def of_rate(record: Record) -> Iterator[str]:
    """The present rate rests on the last decade or two."""
    years = record.years
    if years is None or record.cadence == "index":
        return
    late = (years[1:] > years[-1] - 10) & (np.diff(years) > 5)
    for i in long_gaps(record) if late.any() else ():
        if late[i]:
            yield (
                f"The record has no value between {record.times[i]} and {record.times[i + 1]}, "
                "so the last level and rate rest on few values."
            )


def of_period(settings: Series, found: Mapping[str, float]) -> Iterator[str]:
    had = "{:.0f}-{:.0f}".format(*np.floor([found["period_start"], found["period_end"]]))
    if settings.period and had != settings.period:
        yield f"Of the period {settings.period}, the record has only {had}."


def of_rank_test(found: Mapping[str, float]) -> Iterator[str]:
    """Hamed and Rao's correction can also shrink the variance, and by chance it does so greatly."""
    half = (found["linear_upper"] - found["linear_lower"]) / 2
    if found["mann_kendall_p"] < 0.001 and abs(found["linear"]) < 1.4 * half:  # its p is over 0.02
        yield (
            "The Mann–Kendall p is far smaller than the least-squares interval suggests. Its "
            "allowance for autocorrelation can fail, so do not rely on that p alone."
        )


def amount(value: float, record: Record, sign: str = "") -> str:
    digits = 0 if abs(value) >= 100 else 2
    text = f"{value:{sign}z.{digits}f}" if np.ptp(record.values) > 0.5 else f"{value:{sign}z.3g}"
    return f"{text.replace('-', '−')} {in_prose(record.unit)}".strip()


def of_candidates(record: Record, changes: Mapping[int, float], width: float) -> Iterator[str]:
    """From each candidate level's change, and the width of the interval of the trend's change."""
    apart = max(changes.values(), default=0) - min(changes.values(), default=0)
    if apart > width and apart > width + 1e-9 * np.ptp(record.values):
        each = ", ".join(f"level {j} gives {amount(x, record, '+')}" for j, x in changes.items())
        yield f"The candidate levels disagree about the change by more than the band: {each}."


def of_tendency(
    record: Record, levels: Mapping[str, Levels], settings: Series, band: Band
) -> Iterator[str]:
    main, rounding = levels[settings.boundary], 1e-9 * np.ptp(record.values)
    if seasonal_share(record) >= SEASONAL:
        yield (
            "The seasonal cycle is left in, so the tendency's ends, and its change, depend on the "
            "season in which the record starts and ends. Seasonal anomalies avoid that."
        )
    yield from main.warnings
    changes = {j: main.baselines[j, -1] - main.baselines[j, 0] for j in main.candidates}
    yield from of_candidates(record, changes, band.change_upper - band.change_lower)
    share = band.level_shares.get(main.level, 0.0)
    if share < STABLE and settings.rule in ("paper", "consensus"):  # the copies use the paper's
        yield (
            f"The tendency's level is unstable: only {share:.0%} of slightly perturbed copies "
            f"choose level {main.level}."
        )
    moves = []
    for end, word in ((0, "first"), (-1, "last")):
        spread = np.ptp([option.tendency[end] for option in levels.values()])
        if spread > (band.upper[end] - band.lower[end]) / 2 + rounding:
            moves.append(f"its {word} value by {amount(spread, record)}")
    if moves:
        yield (
            f"The tendency depends on the boundary option, which moves {' and '.join(moves)}: "
            "more than half the band's width there."
        )
