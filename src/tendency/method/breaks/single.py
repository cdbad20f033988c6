"""`tendency.breaks`: the steps of one series, alone or against a reference."""

from __future__ import annotations

import warnings
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from tendency.errors import InputError
from tendency.method.breaks import alone
from tendency.method.breaks.fit import Z90
from tendency.method.inputs import Floats, as_series, as_years, require_finite


def breaks(y: ArrayLike, t: ArrayLike | None = None, reference: Any = None) -> pd.DataFrame:
    """Find the steps in a series, such as those of a station's moves.

    Parameters
    ----------
    y : array_like, Series, DataArray or Record
        The values, with NaN in any gaps.
    t : array_like, optional
        Rising numbers or dates; by default y's own, or 0, 1, 2, …. Monthly and daily values need
        dates or decimal years, so that their seasons are removed.
    reference : array_like, Series, DataArray or Record, optional
        A series that shares y's weather and has no steps, such as a mean of neighbours. Steps are
        then sought in y less it, where far smaller ones show. If it and y have times of their own
        they are matched by these, and otherwise by position. Without it, a step may be climate.

    Returns
    -------
    pandas.DataFrame
        A row for each step: `time`, the first after it; `size`, after less before; and its 90%
        interval, `lower` and `upper`. `attrs["smallest"]` is the step that would have been found
        four times in five.

    Examples
    --------
    >>> import numpy as np, tendency
    >>> years = np.arange(1901, 2001)
    >>> y = 0.01 * years + 0.2 * np.random.default_rng(0).standard_normal(100) - (years >= 1950)
    >>> found = tendency.breaks(y, years)
    >>> found.time.tolist(), found["size"].round().tolist()
    ([1950], [-1.0])
    """
    values, years = as_series(y, t)[0], as_years(y, t)[0]
    times = _times(y, t, len(values))
    if reference is not None:
        values = values - _matched(reference, y, times)
    known = np.flatnonzero(~np.isnan(values))
    require_finite(np.nan_to_num(values, posinf=np.inf, neginf=-np.inf), "y")
    dated = as_years(y, t)[1] or bool(years[0] >= 1000 and years[-1] <= 3000)
    find = alone.find_steps if reference is None else _against_reference
    steps = find(values[known], years[known], dated)
    if np.isnan(steps.smallest):
        warnings.warn(f"y has too few values to search for steps: {len(known)}.", stacklevel=2)
    half = Z90 * steps.errors
    found = pd.DataFrame({"time": times[known[steps.starts]], "size": steps.sizes})
    found = found.assign(lower=steps.sizes - half, upper=steps.sizes + half)
    found.attrs["smallest"] = steps.smallest
    return found


def _own_times(series: Any) -> pd.Index | None:
    series = series.to_pandas() if hasattr(series, "to_pandas") else series
    return series.index if isinstance(series, pd.Series | pd.DataFrame) else None


def _times(y: Any, t: Any, n: int) -> pd.Index:
    if t is not None:
        return t if isinstance(t, pd.Index) else pd.Index(np.asarray(t))
    own = _own_times(y)
    return pd.RangeIndex(n) if own is None else own


def _matched(reference: Any, y: Any, times: pd.Index) -> Floats:
    if np.ndim(getattr(reference, "values", reference)) != 1:
        raise InputError("reference must be one series: for several, use tendency.homogenise")
    values, theirs, ours = as_series(reference, None)[0], _own_times(reference), _own_times(y)
    require_finite(np.nan_to_num(values, posinf=np.inf, neginf=-np.inf), "reference")
    if theirs is None or (ours is None and not times.isin(theirs).any()):
        if len(values) != len(times):
            raise InputError(
                f"reference has {len(values)} values, and y {len(times)}: give one for each time, "
                "or give both as pandas Series"
            )
        return values
    ours = times if ours is None else ours
    # A monthly value must not pass for its year's, though both are dated 1 January.
    steps = [
        np.median(np.diff(as_years(values, theirs)[0])),
        np.median(np.diff(as_years(y, ours)[0])),
    ]
    if not ours.isin(theirs).any() or max(steps) > 2.5 * min(steps):
        raise InputError(
            f"reference has the times {theirs[0]}, {theirs[1]}, …, and y {ours[0]}, {ours[1]}, …: "
            "give both at the same times"
        )
    return pd.Series(values, theirs).reindex(ours).to_numpy()


def _against_reference(d: Floats, years: Floats, dated: bool) -> alone.Steps:
    from tendency.method.breaks import difference

    groups, per_year = np.arange(len(d)), 1
    if dated and len(d) > 1 and np.median(np.diff(years)) < 0.6:
        groups = np.unique(alone.months_of(years), return_inverse=True)[1]
        d, per_year = alone.without_seasons(d, years), 12
    counts = np.bincount(groups)
    if len(counts) < difference.fewest(per_year):
        return alone.Steps()
    d = np.bincount(groups, d) / counts
    if np.ptp(d) <= 1e-9 * np.abs(d).max():
        return alone.Steps(smallest=0.0)
    found = difference.steps(d, 1 / counts, per_year)
    return found._replace(starts=np.searchsorted(groups, found.starts))
