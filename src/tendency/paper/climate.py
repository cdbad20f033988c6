"""Sections 6.2 and 7: what the paper says about the three climate records.

The claims are tried with free ends and the paper's rule, whatever the series' own settings. They
are tried again on copies with a little noise, which stand for other releases of the record.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from tendency.method.diagnostics import diagnose
from tendency.method.selection import Fit, fit, select
from tendency.method.trends import emd, emd_baselines
from tendency.paper import normality
from tendency.paper.evidence import Evidence, Rows, Value, generator, padded, rms
from tendency.paper.signals import Floats
from tendency.pipeline.results import StoredSeries
from tendency.pipeline.settings import PaperSettings
from tendency.records.calendar import years_of
from tendency.records.options import season_months
from tendency.records.record import CELSIUS, Record

# The noise, in °C. NOAA's ocean releases up to 2024-07 and 2025-02 differ by an SD of 0.004.
REVISION = 0.005
# The SD of rounding to a tenth of a degree, in which the station records are kept.
ROUNDING = 0.1 / math.sqrt(12)
OCEAN_LEVEL, HOT_YEAR = 3, "2010"

Statistics = Callable[[Record, Fit], dict[str, float]]


# The paper's times, from the first to the one after the last.
SPANS = {
    "ocean": ("1880-01", "2013-01"),
    "arizona-monthly": ("1948-01", "2012-01"),
    "moscow": ("1881", "2012"),
}
COMPLETE = 0.9  # the share of those times that a record must have


def run(series: StoredSeries, settings: PaperSettings) -> Evidence:
    """The evidence from one of the paper's series, unless the config has made it another."""
    if mismatch := _mismatch(series):
        reason = f"The series {series.name} is not the paper's: {mismatch}."
        return Evidence(skipped={series.name: reason})
    experiment = {"ocean": ocean, "arizona-monthly": arizona, "moscow": moscow}[series.name]
    return experiment(series, settings)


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
    values, levels = _measure(record, _ocean, REVISION, settings)
    values["ocean.months"] = _length(record, *SPANS["ocean"])
    chosen = _fit(record)
    fluctuations = {
        f"Level {j}": record.values - chosen.baselines[j]
        for j in sorted({OCEAN_LEVEL, chosen.level})
        if j < len(chosen.baselines)
    }
    tables = {"ocean_normality": _normality(fluctuations), "ocean_stability": levels}

    months, years = (record.times.astype(f"datetime64[{unit}]").astype(int) for unit in "MY")
    base = (years >= 1901 - 1970) & (years <= 2000 - 1970)
    if len(set(months[base] % 12)) == 12:
        normals = np.array([record.values[base & (months % 12 == m)].mean() for m in range(12)])
        level = fit(record.values - normals[months % 12], record.steps).level
        values[
            "ocean.level"
        ].note = (
            f"With a 1901–2000 mean for each calendar month in place of one mean, it is {level}."
        )
    return Evidence(values, tables)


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
    values, _ = _measure(record, _arizona, ROUNDING * 5 / 9, settings)
    values["arizona.months"] = _length(record, *SPANS["arizona-monthly"])
    chosen, mean = _fit(record), record.values.mean()
    rows = [
        {"level": j, "chosen": "yes" if j == chosen.level else ""}
        | {"offset": baseline.mean() - mean, "share_below_mean": np.mean(baseline < mean)}
        for j, baseline in enumerate(chosen.baselines[1:], 1)
    ]
    return Evidence(values, {"arizona_offset": rows})


def _arizona(record: Record, chosen: Fit) -> dict[str, float]:
    y, years = record.values, record.times.astype("datetime64[Y]")
    starts = np.unique(years, return_index=True)[1]
    lows, highs = np.minimum.reduceat(y, starts), np.maximum.reduceat(y, starts)
    return {
        "arizona.offset": np.mean(y - chosen.values),
        "arizona.below": np.mean(chosen.values < y.mean()),
        "arizona.lows": lows.std() / highs.std(),
    }


def moscow(series: StoredSeries, settings: PaperSettings) -> Evidence:
    record = series.record
    y, chosen = record.values, _fit(record)
    values, _ = _measure(record, _moscow, ROUNDING, settings)
    values["moscow.years"] = _length(record, *SPANS["moscow"])

    trends = {f"Tendency (level {chosen.level})": chosen.values}
    trends |= {
        series.trend_labels[k]: series.trends[k] for k in ("ssa", "emd", "hp") if k in series.trends
    }
    on_emd = select(emd_baselines(y))
    trends[f"Criteria on EMD's candidates (level {on_emd.level})"] = on_emd.values
    correlation = np.corrcoef(chosen.values, on_emd.values)[0, 1]
    values[
        "moscow.emd"
    ].note = f"With the paper's criteria on EMD's candidates, it is {correlation:.2f}."
    hot = np.flatnonzero(record.times.astype("datetime64[Y]") == np.datetime64(HOT_YEAR))
    rows = []
    for name, trend in trends.items():
        at, excess = (padded(x[hot], 1)[0] for x in (trend, y - trend))
        sd = np.std(y - trend, ddof=1)
        rows.append(
            {"trend": name, "from_tendency": rms(trend - chosen.values), "sd": sd}
            | {"trend_2010": at, "excess_2010": excess, "excess_2010_sd": excess / sd}
        )
    fluctuations = {name: y - trend for name, trend in trends.items()}
    tables = {"moscow_trends": rows, "moscow_normality": _normality(fluctuations)}
    years = years_of(record.times)
    curves = {"years": years, "y": y, "trends": trends, "hot": hot}
    return Evidence(values, tables, {"moscow": curves})


def _moscow(record: Record, chosen: Fit) -> dict[str, float]:
    return {
        # EMD knows no times: it takes the Julys that there are as consecutive.
        "moscow.emd": np.corrcoef(chosen.values, emd(record.values))[0, 1],
    }


def _fit(record: Record) -> Fit:
    return fit(record.values, record.steps)


def _measure(
    record: Record, statistics: Statistics, noise: float, settings: PaperSettings
) -> tuple[dict[str, Value], Rows]:
    """The statistics of the record and of its perturbed copies, and the levels that those chose."""
    rng = generator(settings, statistics.__name__)
    copies = [
        replace(record, values=record.values + rng.normal(0, noise, len(record)))
        for _ in range(40 if settings.quick else 200)
    ]
    fits = [_fit(copy) for copy in copies]
    others = [statistics(*pair) for pair in zip(copies, fits, strict=True)]
    values = {
        name: Value(ours, others=[other[name] for other in others])
        for name, ours in statistics(record, _fit(record)).items()
    }
    levels = zip(*np.unique([one.level for one in fits], return_counts=True), strict=True)
    return values, [{"level": j, "share": count / len(fits)} for j, count in levels]


def _length(record: Record, start: str, stop: str) -> Value:
    """How many values there are; and how many there would be in a release without our gaps."""
    expected = np.arange(start, stop, dtype="datetime64")
    absent = np.setdiff1d(expected, record.times.astype(expected.dtype))
    if not len(absent):
        return Value(len(record))
    listed = ", ".join(map(str, absent[:5])) + (", …" if len(absent) > 5 else "")
    return Value(
        len(record), others=[len(record) + len(absent)], note=f"Our record lacks {listed}."
    )


def _normality(fluctuations: dict[str, Floats]) -> Rows:
    return [{"trend": name} | normality.describe(x) for name, x in fluctuations.items()]
