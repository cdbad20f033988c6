"""Sections 6.2 and 7: Moscow's Julys, the heat of 2010, and the July that our record may lack."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from tendency.method.batch import fit_many
from tendency.method.rows import Integers
from tendency.method.selection import Fit, select
from tendency.method.trends import emd_baselines, emd_tests, emd_trend
from tendency.paper import normality
from tendency.paper.evidence import Evidence, Rows, correlation, padded, rms
from tendency.paper.firmness import consensus_fit, paper_fit, perturb, seed_of
from tendency.paper.signals import Floats
from tendency.pipeline.results import StoredSeries
from tendency.pipeline.settings import PaperSettings
from tendency.records.calendar import years_of
from tendency.records.record import Record

# The SD of rounding to a tenth of a degree, in which the station records are kept.
ROUNDING = 0.1 / math.sqrt(12)
HOT_YEAR, LAST_YEAR = np.datetime64("2010"), np.datetime64("2011")
RECENT = 30  # years, whose range of Julys the missing one is taken to lie in
SIGNIFICANCE = 0.05


def run(series: StoredSeries, settings: PaperSettings) -> Evidence:
    record = series.record
    y, chosen, stack = record.values, paper_fit(record), emd_baselines(record.values)
    values, _, firm = perturb(series, _moscow, ROUNDING, settings)
    if not np.logical_and(*emd_tests(stack)).any():
        values["moscow.emd"].note = "No mode passes both tests, so that trend is the residual."

    trends = {f"Tendency (level {chosen.level})": chosen.values}
    trends |= {
        series.trend_labels[k]: series.trends[k] for k in ("ssa", "emd", "hp") if k in series.trends
    }
    on_emd = select(stack, rule="paper")
    trends[f"Criteria on EMD's candidates (level {on_emd.level})"] = on_emd.values
    trends["EMD, by zero crossings alone"] = emd_trend(stack, emd_tests(stack)[1])
    if (common := consensus_fit(record, series)).level != chosen.level:
        trends[f"Consensus rule (level {common.level})"] = common.values
    hot = np.flatnonzero(record.times == HOT_YEAR)
    rows = []
    for name, trend in trends.items():
        at, excess = (padded(x[hot], 1)[0] for x in (trend, y - trend))
        sd = np.std(y - trend, ddof=1)
        rows.append(
            {"trend": name, "from_tendency": rms(trend - chosen.values), "sd": sd}
            | {"trend_2010": at, "excess_2010": excess, "excess_2010_sd": excess / sd}
        )
    shapes = normality.table({name: y - trend for name, trend in trends.items()})
    endings, ending = _last_july(series)
    tables = {"moscow_trends": rows, "moscow_normality": shapes, "moscow_2011": endings}
    curves = {"years": years_of(record.times), "y": y, "trends": trends, "hot": hot}
    findings = {
        "moscow.normal": _normality(y - chosen.values, hot),
        "moscow.2010": _heat(rows) if len(hot) else "",
        "firm.moscow": f"{firm} {ending}".strip(),
    }
    return Evidence(values, tables, {"moscow": curves}, findings=findings)


def _moscow(record: Record, chosen: Fit) -> dict[str, float]:
    stack = emd_baselines(record.values)  # EMD knows no times: it takes the Julys as consecutive
    rising, unusual = emd_tests(stack)
    trends = {
        "moscow.emd": emd_trend(stack, rising & unusual),
        "moscow.emd/crossings": emd_trend(stack, unusual),
        "moscow.emd/energy": emd_trend(stack, rising),
    }
    return {name: correlation(chosen.values, trend) for name, trend in trends.items()}


def _normality(fluctuation: Floats, hot: Integers) -> str:
    p = normality.lobato_velasco(fluctuation)
    verdict = "is not Gaussian" if p < SIGNIFICANCE else "passes as Gaussian"
    without = normality.lobato_velasco(np.delete(fluctuation, hot))
    caveat = f"; p = {without:.1g} without July 2010" if len(hot) else ""
    return f"Moscow's fluctuation {verdict} (p = {p:.1g}{caveat})."


def _heat(rows: Rows) -> str:
    excess, sds = rows[0]["excess_2010"], [abs(row["excess_2010_sd"]) for row in rows]
    return (
        f"July 2010 lies {abs(excess):.1f} °C {'above' if excess >= 0 else 'below'} the tendency, "
        f"or {sds[0]:.1f} standard deviations ({min(sds):.1f} to {max(sds):.1f} for the "
        f"{len(sds)} trends tried)."
    )


def _last_july(series: StoredSeries) -> tuple[Rows, str]:
    """The tendency's change if July 2011 had each value in the range of the recent Julys."""
    record = series.record
    y, times = (x[record.times != LAST_YEAR] for x in (record.values, record.times))
    low, high = y[-RECENT:].min(), y[-RECENT:].max()
    julys = np.linspace(low, high, min(round(10 * (high - low)), 200) + 1)
    stack = np.c_[np.tile(y, (len(julys), 1)), julys]
    steps = replace(record, values=stack[0], times=np.append(times, LAST_YEAR)).steps
    own, common = (
        fit_many(stack, steps, "free", rule, seed=seed_of(series))
        for rule in ("paper", "consensus")
    )
    changes, common_changes = own.at_level(own.changes), common.at_level(common.changes)
    names = ("july_2011", "level", "change", "consensus_level", "consensus_change")
    columns = zip(julys, own.level, changes, common.level, common_changes, strict=True)
    lacks = "lacks July 2011, the paper's last value" if len(y) == len(record) else "has July 2011"
    ours = paper_fit(record).values
    words = (
        f"Our record {lacks}, and the tendency changes by {ours[-1] - ours[0]:+.1f} °C from end "
        f"to end. With that July anywhere from {low:.1f} to {high:.1f} °C, as in the {RECENT} "
        f"before it, the change is {changes.min():+.1f} to {changes.max():+.1f} °C "
        f"({common_changes.min():+.1f} to {common_changes.max():+.1f} °C by the consensus rule)."
    )
    if len(julys) > 1:
        k = int(np.abs(np.diff(changes)).argmax())
        words += (
            f" Between {julys[k]:.1f} and {julys[k + 1]:.1f} °C alone, it goes from "
            f"{changes[k]:+.1f} to {changes[k + 1]:+.1f} °C."
        )
    return [dict(zip(names, row, strict=True)) for row in columns], words
