"""Our addition to the paper: a trend averaged over smoothness and noise models, with a band.

docs/trend.md gives the model, and docs/accuracy.md its errors.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import timedelta
from functools import partial
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tendency.errors import InputError
from tendency.method import stability
from tendency.method.contrasts import Contrast, Estimate, level, rate
from tendency.method.dates import are_dates, decimal_years, plain_dates
from tendency.method.ensembles import CURVES, Ensembles, check_options, ensemble_many, fitted
from tendency.method.inputs import Floats, as_series, as_years, like_input, require_finite

__all__ = ["Ensemble", "Ensembles", "Estimate", "ensemble", "ensemble_many", "level", "rate"]

_CODES = (-99.0, -99.9, -99.99, -999.0, -999.9, -999.99, -9999.0, -9999.9, -99999.0)


class _Deferred:
    """A field that may be given as a function, which is called when it is first read."""

    def __get__(self, owner: Any, _: type) -> dict[int, float]:
        if owner is None:
            raise AttributeError  # tells the dataclass that the field has no default
        stored = vars(owner)
        if callable(stored["level_shares"]):
            stored["level_shares"] = stored["level_shares"]()
        return stored["level_shares"]

    def __set__(self, owner: Any, value: dict[int, float] | Callable[[], dict[int, float]]) -> None:
        vars(owner)["level_shares"] = value


@dataclass(eq=False)
class Ensemble:
    """A trend with its band, as `ensemble` returns it.

    Attributes
    ----------
    values, lower, upper : ndarray or Series
        The trend, and the band that holds it at each time with probability `coverage`.
    rate, rate_lower, rate_upper : ndarray or Series
        Its slope between any jumps, with a band: per year for dates, otherwise per unit of t.
    change, change_lower, change_upper : float
        The last of `values` less the first, and its interval.
    level_shares : dict
        For each level of the ITD, the share of slightly perturbed copies in which the paper's rule
        chooses it. It is worked out when first read.
    warnings : tuple of str
        Which values were set aside as outliers, and where the trend jumps.
    """

    values: Any = field(repr=False)
    lower: Any = field(repr=False)
    upper: Any = field(repr=False)
    level_shares: _Deferred = _Deferred()
    change: float  # type: ignore[misc]
    change_lower: float  # type: ignore[misc]
    change_upper: float  # type: ignore[misc]
    coverage: float  # type: ignore[misc]
    rate: Any = field(default=None, repr=False)
    rate_lower: Any = field(default=None, repr=False)
    rate_upper: Any = field(default=None, repr=False)
    warnings: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        self._fit: tuple[Ensembles, Floats, bool] | None = None  # with its times, and if years

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({"_fit": None} | state)  # a pickle from an earlier version has no fit

    @property
    def significant(self) -> bool:
        """Whether the interval of the change leaves out zero."""
        return self.change_lower > 0 or self.change_upper < 0

    def between(self, first: Any, second: Any) -> Estimate:
        """The trend at `second` less that at `first`, with its interval.

        Parameters
        ----------
        first, second : time, or pair of times
            A pair is a span that includes both ends, and stands for the trend's mean at the
            record's times within it. For dates, a whole number is all of that calendar year, and
            any other time is a date or a decimal year.

        Returns
        -------
        Estimate
            `value`, `lower`, `upper`, and the two-sided `p`.

        Examples
        --------
        >>> years = np.arange(1901, 2001)
        >>> y = 0.01 * (years - 1900) + 0.1 * np.random.default_rng(0).standard_normal(100)
        >>> warming = ensemble(y, years).between((1901, 1930), 2000)
        >>> warming.lower < 0.845 < warming.upper
        True
        """
        if self._fit is None:
            raise InputError("this Ensemble holds no fit: make it with tendency.ensemble")
        many, times, dated = self._fit
        contrast = _level(second, times, dated) - _level(first, times, dated)
        return Estimate(*(float(one[0]) for one in many.estimate(contrast)[0]))


def _level(when: Any, times: Floats, dated: bool) -> Contrast:
    pair = isinstance(when, tuple | list | np.ndarray)
    if pair and np.shape(when) != (2,):
        raise InputError(f"{when!r} is no span: give its first and last time, as in (1961, 1990)")
    (start, _), (last, stop) = (
        _extent(one, times, dated) for one in (when if pair else [when] * 2)
    )
    if start > last:
        raise InputError(f"the span {when!r} runs backwards: give the earlier time first")
    slack = 1e-7 * (times[-1] - times[0]) / len(times)
    if ((times >= start - slack) & (times <= stop + slack)).any():
        return level(start, stop)
    if not pair and times[0] <= start <= times[-1]:
        return level(start)
    raise InputError(
        f"the record has no value {'in' if pair else 'at'} {when!r}: choose times with values, "
        f"from {times[0]:g} to {times[-1]:g}"
    )


def _extent(when: Any, times: Floats, dated: bool) -> tuple[float, float]:
    """The first and last moment of a time, on the record's axis."""
    if isinstance(when, str) and when.isdecimal():
        when = int(when)
    if isinstance(when, Real):
        whole = dated and isinstance(when, Integral)
        return float(when), float(when) + (1 - 1e-5 if whole else 0)
    try:
        date = plain_dates([when])
    except InputError:
        date = np.zeros(1)
    if not (dated and are_dates(date)):
        wanted = "a year, or a date such as 2024-07-31" if dated else "a number, in the unit of t"
        raise InputError(f"{when!r} is no time of this record: give {wanted}")
    year, months = float(decimal_years(date)[0]), 12 * times
    if (times == times.round()).all():  # annual values stand at the year's start
        return year, year
    if date.dtype.kind == "M":
        month = float(date.astype("M8[M]").astype(int)[0]) / 12 + 1970
        day = np.timedelta64(1, "D")
    else:
        month, day = when.year + (when.month - 1) / 12, timedelta(days=1)  # type: ignore[assignment]
    if np.allclose(months, months.round(), rtol=0, atol=1e-6):  # and monthly ones at the month's
        return month, month
    # Among other days, a date is read as a day and not as the label of its month.
    exact = decimal_years(np.concatenate([date, date + day, date + 2 * day]))
    return float(exact[0]), float(exact[0])


def ensemble(
    y: ArrayLike,
    t: ArrayLike | None = None,
    boundary: str = "free",
    coverage: float = 0.9,
    seed: int = 0,
) -> Ensemble:
    """The trend of a series, averaged over how smooth it is and how long its noise remembers.

    This is a statistical model, and not the paper's ITD. Jumps and short events belong to the
    trend. Seasons and other strict cycles count as fluctuation. Outliers are set aside, with a
    note in the result's `warnings`.

    Parameters
    ----------
    y : array_like, Series, DataArray or Record
        Finite values.
    t : array_like, optional
        Rising numbers or dates; by default y's own, or 0, 1, 2, …. Give dates or decimal years for
        monthly and daily values, so that they get the trend of their yearly means.
    boundary : str
        As for `decompose`. Unless it is "free", the trend is bent to the end values, and the
        intervals also take in those of free ends.
    coverage : float
        The probability of the band and of every interval.
    seed : int
        For the copies behind `level_shares`. Nothing else is random.

    Returns
    -------
    Ensemble

    Examples
    --------
    >>> years = np.arange(1901, 2001)
    >>> y = 0.01 * (years - 1900) + 0.1 * np.random.default_rng(0).standard_normal(100)
    >>> band = ensemble(y, years)
    >>> round(band.change, 1), band.significant
    (1.0, True)
    """
    if not isinstance(seed, Integral) or isinstance(seed, bool) or seed < 0:
        raise InputError(f"seed is {seed!r}, but must be a whole number, 0 or more")
    values, steps, index = as_series(y, t)
    require_finite(values, "y")
    times, dated = time_axis(*as_years(y, t, (values, steps)), steps)
    check_options(coverage, boundary)
    many = fitted(values[None], times, float(coverage), dated, boundary)
    (low, high), trend = many.change_interval(), many.values[0]
    rise = float(trend[-1] - trend[0])
    band = Ensemble(
        **{name: like_input(getattr(many, name)[0], index) for name in CURVES},
        level_shares=partial(
            stability.level_shares, values.copy(), steps, boundary, seed=int(seed)
        ),
        change=rise,
        change_lower=min(float(low[0]), rise),
        change_upper=max(float(high[0]), rise),
        coverage=many.coverage,
        warnings=outlier_warnings(values, times, many.outliers[0])
        + _code_warnings(values, many.outliers[0])
        + _jump_warnings(times, many.jumps(0)),
    )
    band._fit = many, times, dated
    return band


def time_axis(times: Floats, dated: bool, steps: Floats) -> tuple[Floats, bool]:
    """From `as_years`, the times at which a trend is fitted, and whether they count as years."""
    gaps = times[1:] - times[:-1]
    if not (gaps > 0).all():  # whole numbers too large for floats to tell apart
        return steps, False
    # Plain numbers count as years if they could be those of a long monthly or daily record.
    plain_years = len(times) > 150 and times[0] >= 1000 and times[-1] <= 3000
    return times, bool(dated or (plain_years and 2 * np.count_nonzero(gaps < 0.99) > len(gaps)))


def outlier_warnings(y: Floats, times: Any, outliers: np.ndarray) -> tuple[str, ...]:
    """One sentence that names the values set aside by their times or labels, if there are any."""
    at = outliers.nonzero()[0]
    if not len(at):
        return ()
    # A whole year may be set aside for some of its months, so the furthest values are shown.
    shown = np.sort(at[np.argsort(-np.abs(y[at] - np.median(y[~outliers])), kind="stable")[:5]])
    labels = (f"{times[i]:.7g}" if isinstance(times[i], Real) else times[i] for i in shown)
    some = ", ".join(f"{y[i]:g} at {label}" for i, label in zip(shown, labels, strict=True))
    count = "1 outlier" if len(at) == 1 else f"{len(at)} outliers"
    more = f" and {len(at) - 5} more" if len(at) > 5 else ""
    return (f"The trend ignores {count}, far from all other values: {some}{more}.",)


def _code_warnings(y: Floats, outliers: np.ndarray) -> tuple[str, ...]:
    """For a usual missing-value code that lies too near the values to be set aside, as in rain."""
    kept = y[~outliers]
    low = float(kept.min())
    if round(low, 3) not in _CODES:  # rounded, since it may have been stored in single precision
        return ()
    count = np.count_nonzero(kept == low)
    return (
        f"The lowest value, {low:g} ({count} of {len(y)}), looks like a code for a missing value, "
        "but counts in the trend. If it is one, drop it, and pass the times of the others as t.",
    )


def _jump_warnings(times: Floats, jumps: list[tuple[int, float]]) -> tuple[str, ...]:
    if not jumps:
        return ()
    listed = " and ".join(f"by {size:+.3g} at {times[at]:.7g}" for at, size in jumps)
    return (f"The trend jumps {listed}. A jump may be real, a new instrument, or wrong values.",)
