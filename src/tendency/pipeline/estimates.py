"""The numbers that people quote, for one record or for many series at once.

docs/results.md defines each. Rates are per decade, or per unit of t where times are no years.
"""

from __future__ import annotations

import numpy as np

from tendency.errors import InputError
from tendency.method.breaks.doubt import Doubt
from tendency.method.breaks.widening import Widened, widened
from tendency.method.contrasts import Estimate, level, rate
from tendency.method.ensemble import Ensemble, ensemble, outlier_warnings
from tendency.method.ensembles import Ensembles
from tendency.method.inputs import Floats
from tendency.method.linear import linear_many, without_gaps
from tendency.method.trends import knmi_last
from tendency.pipeline.results import QUOTED
from tendency.pipeline.settings import FileOptions
from tendency.records.options import base_years
from tendency.records.record import Record

NORMAL = 30  # years that define a climate


def estimates(
    trends: Ensembles,
    stack: Floats,
    years: Floats,
    options: FileOptions,
    *,
    dated: bool = True,
    least: float = 0.5,
    brief: bool = False,
) -> dict[str, Floats]:
    """The QUOTED numbers of each row of `stack`, which was cleaned with these `options`.

    `trends` is its `ensemble_many`. The base and the period shrink to the times with values. Where
    less than the share `least` of a chosen one is left, its numbers are NaN. `brief` is for the
    many cells of a grid: it has `change` in place of `rate_change`, and no Sen or KNMI.
    """
    there, last = ~np.isnan(stack), trends.last
    with np.errstate(all="ignore"):
        first_years = np.floor(trends.first + 1e-6) + np.array([[0], [NORMAL - 1]])
        in_base = _within(there, years, options.base, least, first_years) & dated
        in_period = _within(there, years, options.period, least, np.array([[-np.inf], [np.inf]]))
        base, period = _extent(in_base, years), _extent(in_period, years)
        present = level(last) - level(*base)
        normal = np.where(in_base, stack, 0).sum(axis=1) / in_base.sum(axis=1)
        if dated and base_is_cut_off(options):
            base = np.outer(base_years(str(options.base)), np.ones(len(stack)))
            present, normal = level(last), np.zeros(len(stack))
        knmi = (np.nan if brief else _knmi(stack, years)) - normal
    unit = 10.0 if dated else 1.0
    now, mean = rate(last) * unit, rate(*period) * unit
    if brief and not options.period:  # the mean rate is then the change over the span
        *ours, change = trends.estimate(present, now, trends.change)
        per = unit / np.where(last > trends.first, last - trends.first, np.nan)
        ours += [
            Estimate(change.value * per, change.lower * per, change.upper * per, change.p),
            change,
        ]
    else:
        ours = trends.estimate(present, now, mean, trends.change if brief else now - mean)
    used = in_period.any(axis=0) if in_period.any() else slice(None)
    line = linear_many(
        np.where(in_period, stack, np.nan)[:, used], years[used], trends.coverage, dated, not brief
    )
    ends = line.lower, line.upper
    if isinstance(trends, Widened):
        ends = trends.bounds(line.slope, *ends, trends.slope_variances(in_period))
    slopes = (unit * one for one in (line.slope, *ends, line.sen))
    columns = (*base, *period, *(end for one in ours for end in one[:3]), *slopes, line.p, knmi)
    names = (name.replace("rate_change", "change") if brief else name for name in QUOTED)
    return dict(zip(names, columns, strict=True))


def of_record(
    record: Record, options: FileOptions, doubt: Doubt | None = None
) -> tuple[Ensemble, dict[str, float]]:
    """A record's trend, and its QUOTED numbers. A `doubt` widens every interval."""
    trend = ensemble(record, boundary=options.boundary, seed=options.seed)  # type: ignore[arg-type]
    assert trend._fit
    many, years, dated = trend._fit
    if doubt:
        many = widened(many, years, [doubt])
        trend.lower, trend.upper = many.lower[0], many.upper[0]
        trend.rate_lower, trend.rate_upper = many.rate_lower[0], many.rate_upper[0]
        change = many.estimate(many.change)[0]
        trend.change_lower, trend.change_upper = float(change.lower[0]), float(change.upper[0])
    found = estimates(many, record.values[None], years, options, dated=dated, least=0)
    trend.warnings = ()  # a record's steps get their own warning, and its reader drops codes
    if many.outliers.any():
        trend.warnings = outlier_warnings(record.values, record.labels, many.outliers[0])
    return trend, {key: float(column[0]) for key, column in found.items()}


def check_period(record: Record, options: FileOptions) -> None:
    """Refuse a period in which the record has no slope."""
    years = record.steps if record.years is None else record.years
    if options.period and _within(np.True_, years, options.period, 0, np.empty(0)).sum() < 3:
        raise InputError(
            f"{record.origin['file']}: fewer than 3 values lie in the period {options.period}: "
            f"choose a --period within {np.floor(years[0]):.0f}-{np.floor(years[-1]):.0f}"
        )


def _within(
    there: np.ndarray | np.bool, years: Floats, span: str | None, least: float, default: Floats
) -> np.ndarray:
    """By series and time, whether there is a value in these calendar years."""
    whole = np.floor(years + 1e-6)
    start, stop = np.array(base_years(span))[:, None] if span else default
    inside = there & (whole >= start[:, None]) & (whole <= stop[:, None])
    if span:
        first, last = _extent(inside, whole)
        inside &= (last - first + 1 >= least * (stop - start + 1))[:, None]
    return np.asarray(inside)


def _extent(inside: np.ndarray, years: Floats) -> Floats:
    ends = years[[inside.argmax(axis=1), -1 - inside[:, ::-1].argmax(axis=1)]]
    return np.where(inside.any(axis=1), ends, np.nan)


def base_is_cut_off(options: FileOptions) -> bool:
    """Whether the values are departures from a base that `start` or `end` then cut into."""
    if not options.base or options.anomalies == "none":
        return False
    first, last = base_years(options.base)
    return (options.start or first) > first or (options.end or last) < last


def _knmi(stack: Floats, years: Floats) -> Floats:
    """KNMI's line is defined for annual values, and so for no coarser ones."""
    y, t, counts = without_gaps(stack, years)
    found, rows = np.full(len(stack), np.nan), counts >= 10
    if rows.any() and np.median(np.diff(years)) < 1.5:
        found[rows] = knmi_last(y[rows], t[rows], counts[rows])
    return found
