"""Sections 6.2 and 7: what the paper says about the three climate records.

The claims are tried with free ends and the paper's rule, whatever the series' own settings. They
are tried again on copies with a little noise, which stand for other releases of the record.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from tendency.method.diagnostics import diagnose
from tendency.method.selection import Fit, fit
from tendency.paper import moscow, normality
from tendency.paper.evidence import Evidence, Value, padded
from tendency.paper.firmness import compare_releases, consensus_fit, paper_fit, perturb
from tendency.pipeline.results import StoredSeries
from tendency.pipeline.settings import PaperSettings
from tendency.records.options import season_months
from tendency.records.record import CELSIUS, Record

if TYPE_CHECKING:
    from tendency.sources.spec import Source
    from tendency.sources.store import Release

# The noise, in °C. NOAA's ocean releases up to 2024-07 and 2025-02 differ by an SD of 0.004.
REVISION = 0.005
OCEAN_LEVEL = 3

# The paper's times, from the first to the one after the last.
SPANS = {
    "ocean": ("1880-01", "2013-01"),
    "arizona-monthly": ("1948-01", "2012-01"),
    "moscow": ("1881", "2012"),
}
COMPLETE = 0.9  # the share of those times that a record must have


def run(
    series: StoredSeries,
    settings: PaperSettings,
    source: Source | None = None,
    releases: Sequence[Release] = (),
) -> Evidence:
    """The evidence from one of the paper's series, unless the config has made it another."""
    if mismatch := _mismatch(series):
        reason = f"The series {series.name} is not the paper's: {mismatch}."
        return Evidence(skipped={series.name: reason})
    experiment, count = {
        "ocean": (ocean, "ocean.months"),
        "arizona-monthly": (arizona, "arizona.months"),
        "moscow": (moscow.run, "moscow.years"),
    }[series.name]
    evidence, name = experiment(series, settings), count.split(".")[0]
    evidence.values[count] = _length(series.record, *SPANS[series.name])
    evidence.tables[f"{name}_releases"], words = compare_releases(series, source, releases)
    evidence.findings[f"releases.{name}"] = words
    return evidence


def _mismatch(series: StoredSeries) -> str | None:
    record, cleaning = series.record, series.provenance["settings"]
    times = np.arange(*SPANS[series.name], dtype="datetime64")
    if record.times.dtype != times.dtype or not np.isin(record.times, times).all():
        return f"it must have one value for each of {times[0]}, {times[1]} … {times[-1]}, no others"
    if len(record) < COMPLETE * len(times):
        return f"it has only {len(record):,} of the {len(times):,} values"
    if record.unit != CELSIUS or np.ptp(record.values) == 0:
        return "it must be a temperature that varies"
    if series.name == "moscow" and season_months(cleaning.get("season") or "jan") != (7,):
        return "it needs `season: July`"
    if series.name == "arizona-monthly" and cleaning.get("anomalies") not in ("none", "mean"):
        return "it needs `anomalies: none`, to keep the seasonal cycle"
    return None


def ocean(series: StoredSeries, settings: PaperSettings) -> Evidence:
    record = series.record
    values, levels, firm = perturb(series, _ocean, REVISION, settings)
    chosen, common = paper_fit(record), consensus_fit(record, series)
    fluctuations = {
        f"Level {j}": record.values - chosen.baselines[j]
        for j in sorted({OCEAN_LEVEL, chosen.level, common.level})
        if j < len(chosen.baselines)
    }
    tables = {"ocean_normality": normality.table(fluctuations), "ocean_stability": levels}

    notes = [f"The consensus rule takes level {common.level}."] * (common.level != chosen.level)
    months, years = (record.times.astype(f"datetime64[{unit}]").astype(int) for unit in "MY")
    base = (years >= 1901 - 1970) & (years <= 2000 - 1970)
    if len(set(months[base] % 12)) == 12:
        normals = np.array([record.values[base & (months % 12 == m)].mean() for m in range(12)])
        level = fit(record.values - normals[months % 12], record.steps, rule="paper").level
        notes.append(
            "With a 1901–2000 mean for each calendar month in place of one mean, the paper's rule "
            f"takes level {level}."
        )
        firm += f" {notes[-1]}"
    values["ocean.level"].note = " ".join(notes)
    share = next((row["share"] for row in levels if row["level"] == OCEAN_LEVEL), 0)
    copies = f"and level {OCEAN_LEVEL} on {share:.0%} of copies with noise the size of a revision"
    return Evidence(values, tables, findings={"firm.ocean": firm, "ocean.copies": copies})


def _ocean(record: Record, chosen: Fit) -> dict[str, float]:
    table = {name: padded(column, 4) for name, column in diagnose(chosen.baselines).items()}
    row, depth = OCEAN_LEVEL - 1, len(chosen.baselines) - 1
    fluctuation = record.values - chosen.baselines[min(OCEAN_LEVEL, depth)]
    return {
        "ocean.level": chosen.level,
        "ocean.candidates": len({3, 4} & set(chosen.candidates)),
        "ocean.symmetry": abs(table["s"][2]) - abs(table["s"][3]),
        "ocean.gradual": (table["c"][1:] / table["c"][:-1]).min(),
        "ocean.hellinger": table["hellinger_baseline"][row] / table["hellinger_rotation"][row],
        "ocean.spread": table["spread"][row],
        "ocean.normal": normality.lobato_velasco(fluctuation),
    }


def arizona(series: StoredSeries, settings: PaperSettings) -> Evidence:
    record = series.record
    values, _, firm = perturb(series, _arizona, moscow.ROUNDING * 5 / 9, settings)
    chosen, common, mean = paper_fit(record), consensus_fit(record, series), record.values.mean()
    candidates = " and ".join(map(str, chosen.candidates))
    note = f"The paper's rule takes level {chosen.level} of {candidates}."
    if common.level != chosen.level:
        share = np.mean(common.values < mean)
        note += f" The consensus rule's level {common.level} gives {share:.2f}."
    values["arizona.below"].note = note
    rows = [
        {"level": j, "chosen": "yes" if j == chosen.level else ""}
        | {"offset": baseline.mean() - mean, "share_below_mean": np.mean(baseline < mean)}
        for j, baseline in enumerate(chosen.baselines[1:], 1)
    ]
    return Evidence(values, {"arizona_offset": rows}, findings={"firm.arizona": firm})


def _arizona(record: Record, chosen: Fit) -> dict[str, float]:
    y, years = record.values, record.times.astype("datetime64[Y]")
    starts = np.unique(years, return_index=True)[1]
    lows, highs = np.minimum.reduceat(y, starts), np.maximum.reduceat(y, starts)
    other = next((j for j in chosen.candidates if j != chosen.level), chosen.level)
    return {
        "arizona.below/other": np.mean(chosen.baselines[other] < y.mean()),
        "arizona.offset": np.mean(y - chosen.values),
        "arizona.below": np.mean(chosen.values < y.mean()),
        "arizona.lows": lows.std() / highs.std(),
    }


def _length(record: Record, start: str, stop: str) -> Value:
    """How many values there are, and which are absent."""
    expected = np.arange(start, stop, dtype="datetime64")
    absent = np.setdiff1d(expected, record.times.astype(expected.dtype))
    if not len(absent):
        return Value(len(record))
    listed = ", ".join(map(str, absent[:5])) + (", …" if len(absent) > 5 else "")
    return Value(len(record), note=f"Our record lacks {listed}.")
