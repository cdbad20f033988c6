"""Straight-line trends, with an interval and a test that allow for autocorrelation."""

from __future__ import annotations

from dataclasses import astuple, dataclass
from numbers import Real
from statistics import NormalDist
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tendency.errors import InputError
from tendency.method.inputs import Floats, as_series, as_years, require_finite
from tendency.method.sen import sen

_FEWEST_YEARS = 10  # for the autocorrelation of annual means to be worth estimating


@dataclass(frozen=True)
class Linear:
    """What `linear` returns. Slopes are per year for dates, and otherwise per unit of t.

    Attributes
    ----------
    slope, lower, upper : float
        The least-squares slope, and its interval.
    sen : float
        The Theil–Sen slope: the median of the slopes between all pairs of values.
    p : float
        The two-sided p-value of the Mann–Kendall test, as modified by Hamed and Rao (1998).
    """

    slope: Any
    lower: Any
    upper: Any
    sen: Any
    p: Any


def linear(y: ArrayLike, t: ArrayLike | None = None, coverage: float = 0.9) -> Linear:
    """The slope of a series, by least squares and by Theil and Sen's median.

    The interval uses the effective sample size n (1 − r) / (1 + r) of Santer et al. (2000), where
    r is the residuals' lag-1 autocorrelation, corrected for its bias. Monthly and daily values also
    vary from year to year, so their interval is at least as wide as that of their annual means.

    Parameters
    ----------
    y : array_like, pandas.Series, xarray.DataArray or Record
        Three or more finite values.
    t : array_like, optional
        Their times, as for `decompose`.
    coverage : float
        The probability that the interval holds the true slope.

    Returns
    -------
    Linear

    Examples
    --------
    >>> import numpy as np
    >>> years = np.arange(1901, 2001)
    >>> line = linear(0.02 * years + 0.3 * np.sin(years**2), years)
    >>> round(line.slope, 2), round(line.sen, 2), line.lower < 0.02 < line.upper, line.p < 0.01
    (0.02, 0.02, True, True)
    """
    if not (isinstance(coverage, Real) and 0 < coverage < 1):
        raise InputError(f"coverage is {coverage!r}, but must lie between 0 and 1, such as 0.9")
    values, steps, _ = as_series(y, t)
    require_finite(values, "y")
    if len(values) < 3:
        raise InputError(f"y has {len(values)} value(s), but a slope's interval needs 3: give more")
    years, dated = as_years(y, t)
    if not (np.diff(years) > 0).all():  # whole numbers too large for floats to tell apart
        years, dated = steps, False
    found = linear_many(values[None], years, float(coverage), dated)
    return Linear(*(float(column[0]) for column in astuple(found)))


def linear_many(
    stack: Floats, years: Floats, coverage: float = 0.9, dated: bool = True, ranks: bool = True
) -> Linear:
    """`linear` of each row, as arrays. NaN is a gap, and the result with fewer than 3 values.

    Without `ranks`, which take most of the time, `sen` and `p` are NaN.
    """
    with np.errstate(all="ignore"):
        y, t, counts = without_gaps(stack, years)
        scale = np.fmax.reduce(np.abs(y - y[:, :1]), axis=1)
        scale[~(scale > 0)] = 1.0
        y, t = (y - y[:, :1]) / scale[:, None], t - t[:, :1]
        slope, half = _least_squares(y, t, counts, coverage)
        starts = np.flatnonzero(np.diff(np.floor(years + 1e-6), prepend=-np.inf))
        if dated and _FEWEST_YEARS <= len(starts) < len(years):
            there = ~np.isnan(stack)
            sums = [
                np.add.reduceat(np.where(there, one, 0), starts, 1) for one in (stack, years, 1)
            ]
            annual = without_gaps(sums[0] / sums[2] / scale[:, None], sums[1] / sums[2])
            wider = _least_squares(*annual, coverage)[1]
            half = np.where(annual[2] >= _FEWEST_YEARS, np.fmax(half, wider), half)
        median, p = sen(y, t, counts) if ranks else np.full((2, len(y)), np.nan)
    columns = (*(one * scale for one in (slope, slope - half, slope + half, median)), p)
    return Linear(*(np.where(counts >= 3, column, np.nan) for column in columns))


def without_gaps(stack: Floats, years: Floats) -> tuple[Floats, Floats, Any]:
    """Each row's values and times moved to its front, with NaN behind them; and their number."""
    y = np.ascontiguousarray(stack, float)
    gaps = np.isnan(y)
    t = np.where(gaps, np.nan, years)
    if gaps.any():
        order = np.argsort(gaps, axis=1, kind="stable")
        y, t = np.take_along_axis(y, order, 1), np.take_along_axis(t, order, 1)
    return y, t, stack.shape[1] - gaps.sum(axis=1)


def _least_squares(y: Floats, t: Floats, n: Any, coverage: float) -> tuple[Floats, Floats]:
    """The slope, and the half-width of its interval."""
    there = ~np.isnan(y)
    y, t = (np.where(there, one - np.nansum(one, 1)[:, None] / n[:, None], 0) for one in (y, t))
    reach = np.abs(t).max(axis=1)
    t = t / reach[:, None]  # so that its squares neither overflow nor vanish
    spread = np.vecdot(t, t)
    slope = np.vecdot(t, y) / spread
    residuals = y - slope[:, None] * t
    squares = np.vecdot(residuals, residuals)
    r = np.nan_to_num(np.vecdot(residuals[:, 1:], residuals[:, :-1]) / squares)
    r = np.clip(r + (2 + 5 * r) / n, 0, 1)  # removing a line biases r low
    freedom = np.maximum(n * (1 - r) / (1 + r) - 2, 1)
    return slope / reach, _student(coverage, freedom) * np.sqrt(squares / freedom / spread) / reach


def _student(coverage: float, freedom: Floats) -> Floats:
    """The two-sided quantile of Student's t, by its Cornish–Fisher series in 1 / freedom."""
    z = NormalDist().inv_cdf((1 + coverage) / 2)
    terms = (
        (79 * z**9 + 776 * z**7 + 1482 * z**5 - 1920 * z**3 - 945 * z) / 92160,
        (3 * z**7 + 19 * z**5 + 17 * z**3 - 15 * z) / 384,
        (5 * z**5 + 16 * z**3 + 3 * z) / 96,
        (z**3 + z) / 4,
        z,
    )
    return np.asarray(np.polyval(terms, 1 / freedom), float)
