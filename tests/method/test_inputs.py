from datetime import date

import cftime
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose

import tendency
from tendency.method.inputs import as_years

KEPT = np.delete(np.arange(72), [5, 6, 30])  # with gaps, so that the times matter
Y = np.random.default_rng(0).normal(size=len(KEPT))
MONTHS = np.datetime64("2000-01") + KEPT
STARTS = pd.DatetimeIndex(MONTHS.astype("M8[s]"))
YEAR_MONTH = [(2000 + k // 12, k % 12 + 1) for k in KEPT.tolist()]

TIMES = {
    "ISO months": MONTHS.astype(str).tolist(),
    "ISO days": MONTHS.astype("M8[D]").astype(str),
    "ISO with offsets": [f"{month}-01T00:00+02:00" for month in MONTHS],
    "periods": STARTS.to_period("M"),
    "a list of periods": list(STARTS.to_period("M")),
    "a column of periods": pd.Series(STARTS.to_period("M")),
    "a zone": STARTS.tz_localize("Europe/Berlin"),
    "a column with a zone": pd.Series(STARTS.tz_localize("Europe/Berlin")),
    "month ends": STARTS + pd.offsets.MonthEnd(),
    "mid-month": STARTS + pd.to_timedelta(STARTS.days_in_month / 2, "D"),
    "dates": [date(*one, 1) for one in YEAR_MONTH],
    "360 days": [cftime.Datetime360Day(*one, 30) for one in YEAR_MONTH],
    "no leap": xr.CFTimeIndex([cftime.DatetimeNoLeap(*one, 15) for one in YEAR_MONTH]),
}
SERIES = {
    "Record": tendency.Record(Y, MONTHS),
    "DataFrame": pd.DataFrame({"y": Y}, index=STARTS),
    "DataArray": xr.DataArray(Y, {"when": STARTS}, "when"),
    "cftime DataArray": xr.DataArray(Y, {"time": TIMES["360 days"]}, "time"),
}


@pytest.mark.parametrize("kind", [*TIMES, *SERIES])
def test_every_kind_of_input_gives_the_same_result(kind):
    y, t = SERIES.get(kind, Y), TIMES.get(kind)
    assert_allclose(tendency.decompose(y, t).baselines, tendency.decompose(Y, KEPT).baselines)
    years, dated = as_years(y, t)
    assert dated
    assert_allclose(years, 2000 + KEPT / 12, rtol=0, atol=1e-9)


@pytest.mark.parametrize(
    ("t", "years"),
    [
        (["2000-12-31", "2001-12-31", "2003-12-31"], [2000, 2001, 2003]),
        (["2000-01-01", "2000-01-02", "2001-07-02T12:00"], [2000, 2000 + 1 / 366, 2001.5]),
        (
            [cftime.Datetime360Day(1, *day) for day in ((2, 29), (2, 30), (3, 1))],
            1 + np.array([58, 59, 60]) / 360,
        ),
        ([1950, 1951, 1960], [1950, 1951, 1960]),
    ],
)
def test_decimal_years(t, years):
    assert_allclose(as_years([1, 2, 3], t)[0], years, rtol=0, atol=1e-9)


@pytest.mark.parametrize(
    ("y", "t", "cure"),
    [
        (pd.DataFrame({"a": Y, "b": Y}), None, "choose one"),
        (xr.DataArray(np.ones((4, 3))), None, "trend_map"),
        (xr.Dataset({"a": ("time", Y)}), None, "select one variable"),
        ("station.csv", None, "tendency.read"),
        ({"a": 1}, None, "tendency.read"),
        ([[1, 2], [3]], None, "real numbers"),
        ([1, 2], ["01/02/2000", "02/02/2000"], "pandas.to_datetime"),
        ([1, 2], [date(2000, 1, 1), None], "drop it"),
        ([1, 2], [cftime.Datetime360Day(1, 1, 1), cftime.DatetimeNoLeap(1, 1, 2)], "one kind"),
        ([1, 2], [[1], [2, 3]], "all numbers"),
        ([1, 2], ["2000-02", "2000-01"], "sort the series"),
    ],
)
def test_a_refusal_names_a_cure(y, t, cure):
    with pytest.raises(tendency.InputError, match=cure):
        tendency.fit(y, t)
