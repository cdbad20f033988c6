"""`tendency.homogenise`: a table of dates by stations in, tables out."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from tendency.errors import InputError
from tendency.method.breaks.alone import months_of
from tendency.method.breaks.network import fit_network
from tendency.method.breaks.panel import Ints, Series
from tendency.method.dates import are_dates, plain_dates
from tendency.method.inputs import LARGEST, Floats

FILLED = 2 / 3  # the share of its days, or finer steps, that a month needs
MOST_YEARS = 20_000  # a larger number is a date such as 196101, and no year


@dataclass(frozen=True, eq=False)
class Homogenised:
    """A network, adjusted for its breaks.

    Attributes
    ----------
    adjusted, raw : pandas.DataFrame
        The values at the level of each station's latest segment, and as they were given.
    breaks : pandas.DataFrame
        `station`; `time`, the first after the break; `size`, after less before (with `ratios`,
        after over before); and its 90% interval, `lower` and `upper`.
    stations : pandas.DataFrame
        By station: `checked`, False if it had no usable neighbours and is left as it is; the
        numbers of `neighbours` and `breaks`; and the `smallest` step that is usually found.
    outliers : pandas.DataFrame
        The `station` and `time` of lone values far from the neighbours'. They take no part in
        the fit. One that is 10 standard deviations off is `corrected` to what the neighbours imply,
        unless it is a month's mean of finer values.
    """

    adjusted: pd.DataFrame
    raw: pd.DataFrame
    breaks: pd.DataFrame
    stations: pd.DataFrame
    outliers: pd.DataFrame


def homogenise(frame: pd.DataFrame, places: Any = None, *, ratios: bool = False) -> Homogenised:
    """Find the breaks of a network's stations by comparing neighbours, and remove them.

    Parameters
    ----------
    frame : pandas.DataFrame
        A column for each station, with NaN in the gaps. The index has dates, periods or years.
        Annual and monthly values are compared as they are, and finer ones as monthly means.
    places : pandas.DataFrame or mapping, optional
        Each station's latitude and longitude, by the index or by a column `station`. Without them,
        correlation alone chooses neighbours.
    ratios : bool
        Adjust by factors, as precipitation needs.

    Returns
    -------
    Homogenised
        The adjusted and the raw values, the breaks, and which stations could be checked.

    Examples
    --------
    >>> import numpy as np, pandas as pd, tendency
    >>> rng = np.random.default_rng(0)
    >>> values = rng.normal(size=(80, 1)) + 0.1 * rng.normal(size=(80, 6))
    >>> frame = pd.DataFrame(values, range(1941, 2021), list("ABCDEF"))
    >>> frame.loc[1975:, "C"] += 1
    >>> found = tendency.homogenise(frame).breaks
    >>> found[["station", "time", "size"]].round(1).values.tolist()
    [['C', 1975, 1.0]]
    """
    values = _values(frame, ratios)
    steps, per_year = _steps(frame.index)
    series = [_means(steps, column) for column in values.T]
    fits = fit_network(series, per_year, _places(places, frame.columns), ratios)
    if not any(fit.checked for fit in fits):
        warnings.warn(
            "No station has two neighbours that vary with it, so nothing was adjusted. "
            "For one pair of stations, use tendency.breaks(y, t, reference).",
            stacklevel=2,
        )
    if len(np.unique(steps)) < len(steps):  # one wrong day must not move the month's other days
        fits = [replace(fit, excesses=0 * fit.excesses) for fit in fits]
    adjusted = np.array([fit.adjust(steps, y) for fit, y in zip(fits, values.T, strict=True)]).T
    by_time = np.argsort(frame.index, kind="stable")
    ordered = steps[by_time]

    def listing(key: str, **more: np.ndarray) -> pd.DataFrame:
        found = [getattr(fit, key) for fit in fits]
        rows = by_time[np.searchsorted(ordered, np.concatenate(found))]
        station = frame.columns.repeat([len(own) for own in found])
        return pd.DataFrame({"station": list(station), "time": frame.index[rows], **more})

    size, lower, upper = np.hstack([fit.intervals() for fit in fits])
    stations = {
        "checked": [fit.checked for fit in fits],
        "neighbours": [len(fit.neighbours) for fit in fits],
        "breaks": [len(fit.starts) for fit in fits],
        "smallest": [np.exp(fit.smallest) if ratios else fit.smallest for fit in fits],
    }
    return Homogenised(
        adjusted=pd.DataFrame(adjusted, frame.index, frame.columns),
        raw=frame.copy(),
        breaks=listing("starts", size=size, lower=lower, upper=upper),
        stations=pd.DataFrame(stations, frame.columns),
        outliers=listing("outliers", corrected=np.hstack([fit.excesses != 0 for fit in fits])),
    )


def _values(frame: Any, ratios: bool) -> Floats:
    if not isinstance(frame, pd.DataFrame) or frame.empty:
        raise InputError("frame must be a DataFrame with a row a date and a column a station")
    for labels, kind in ((frame.columns, "station"), (frame.index, "time")):
        if labels.has_duplicates:
            raise InputError(
                f"frame has the {kind} {labels[labels.duplicated()][0]} twice: keep one, or for a "
                "long table use frame.pivot(index=date, columns=station, values=value)"
            )
    for name, dtype in frame.dtypes.items():
        if dtype.kind not in "fiu":
            raise InputError(
                f"the column {name!r} holds {dtype}, not numbers: make the dates the index, with "
                "frame.set_index, and convert the values with pandas.to_numeric"
            )
    values = frame.to_numpy(float, na_value=np.nan)
    if (bad := (np.abs(values) > LARGEST**0.25) | (ratios & (values < 0))).any():
        row, column = np.argwhere(bad)[0]
        raise InputError(
            f"{frame.columns[column]} is {values[row, column]} at {frame.index[row]}: "
            f"make missing values NaN{', or leave out ratios=True' if ratios else ''}"
        )
    return values


def _steps(index: pd.Index) -> tuple[Ints, int]:
    """Each row's year, or its month since the year 0; and how many of those a year has."""
    cure = "give frame an index of dates, periods or years, without a missing one"
    if isinstance(index, pd.MultiIndex) or index.isna().any():
        raise InputError(cure)
    local = index.tz_localize(None) if isinstance(index, pd.DatetimeIndex) else index
    times = plain_dates(local.infer_objects())
    if times.dtype.kind == "M":
        months = times.astype("M8[M]").astype(np.int64) + 1970 * 12
    elif are_dates(times):
        months = np.array([12 * one.year + one.month - 1 for one in times])
    elif times.dtype.kind in "fiu" and np.abs(times).max() <= MOST_YEARS:
        months = months_of(times.astype(float))
    else:
        raise InputError(f"the index runs from {index[0]} to {index[-1]}: {cure}")
    if len(np.unique(months // 12)) == len(months):
        return months // 12, 1
    return months, 12


def _means(steps: Ints, values: Floats) -> Series:
    known = ~np.isnan(values)
    own, which, counts = np.unique(steps[known], return_inverse=True, return_counts=True)
    full = counts >= FILLED * np.median(counts) if len(own) else known[:0]
    return own[full], (np.bincount(which, values[known]) / counts)[full]


def _places(places: Any, stations: pd.Index) -> Floats:
    cure = "give a latitude and a longitude for each station, as in {'A': (47.4, 8.5)}"
    if places is None:
        return np.full((len(stations), 2), np.nan)
    try:
        if isinstance(places, Mapping | pd.Series):
            places = pd.DataFrame.from_dict(dict(places), orient="index")
        elif not isinstance(places, pd.DataFrame):
            places = pd.DataFrame(list(places), stations)
        # A column of ids comes before the index, whose 0, 1, 2, … would match numbered stations.
        for label in places.columns:
            if str(label).lower().startswith(("sta", "id")) and places[label].isin(stations).any():
                places = places.set_index(label)
                break
        else:
            if places.index.equals(pd.RangeIndex(len(stations))) and 0 not in stations:
                raise ValueError("its rows are numbered from 0, and not named as frame's columns")
        short = places.rename(columns=lambda label: str(label).lower()[:3])
        for pair in (["y", "x"], ["lat", "lng"], ["lat", "lon"]):
            places = short[pair] if set(pair) <= set(short) else places
        if ("lat" in short) != ("lon" in short or "lng" in short):
            raise ValueError("it names only one of latitude and longitude")
        found = places.reindex(stations).to_numpy(float, na_value=np.nan)
    except (ValueError, TypeError, KeyError) as error:
        raise InputError(f"places cannot be read ({error}): {cure}") from None
    if found.shape[1] != 2 or np.isnan(found).all():
        raise InputError(f"places has no place under any of frame's column names: {cure}")
    if (off := (np.abs(found) > [90, 360]).any(1)).any():
        raise InputError(f"{stations[off][0]} is at {found[off][0]}, not on Earth: {cure}")
    return found
