import cftime
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from tendency import InputError, Record
from tendency.records.cleaning import clean, clean_many
from tendency.records.options import Cleaning

DAYS = np.arange("1990-01-01", "1998-01-01", dtype="M8[D]")


def with_gaps():
    rng = np.random.default_rng(0)
    stack = rng.uniform(0, 20, (6, len(DAYS)))
    stack[1, rng.random(len(DAYS)) < 0.002] = np.nan
    stack[2, 400:520] = np.nan
    stack[3, 1:1000:2] = np.nan
    stack[4, :800] = np.nan
    stack[5] = np.nan
    return stack


@pytest.mark.parametrize("about", [("mean temperature", "°C"), ("precipitation", "mm")])
@pytest.mark.parametrize(
    "options",
    [
        {"cadence": "monthly"},
        {"cadence": "daily", "base": "1991-1994"},
        {"cadence": "annual", "anomalies": "mean", "start": 1991},
        {"season": "DJF", "base": "1993-1996"},
        {"cadence": "monthly", "base": "1990-1991", "start": 1993},
    ],
)
def test_each_row_is_cleaned_as_a_record_is(about, options):
    stack, (variable, unit), options = with_gaps(), about, Cleaning(**options)
    many = clean_many(stack, DAYS, options, variable=variable, unit=unit)
    for row, cleaned in zip(stack[:-1], many.values, strict=False):
        record = Record(row[~np.isnan(row)], DAYS[~np.isnan(row)], unit, variable=variable)
        there = ~np.isnan(cleaned)
        try:
            one = clean(record, options)
        except InputError:
            assert not there.any()
            continue
        assert_array_equal(many.times[there], one.times)
        assert_allclose(cleaned[there], one.values, atol=1e-11)
        assert_allclose(many.years[there], one.years)
        assert many.label == one.label
    assert np.isnan(many.values[-1]).all()
    part = clean_many(stack[1:2], DAYS, options, variable=variable, unit=unit)
    assert_array_equal(part.values, many.values[1:2])
    assert part.notes == many.notes


@pytest.mark.parametrize(
    ("calendar", "days"),
    [
        ("360_day", [360] * 4),
        ("noleap", [365] * 4),
        ("all_leap", [366] * 4),
        ("julian", [365, 366, 365, 365]),
        ("standard", [365] * 4),
    ],
)
def test_a_flux_gives_the_total_of_its_calendar(calendar, days):
    daily = cftime.num2date(np.arange(sum(days)) + 0.5, "days since 1899-01-01", calendar)
    for times in (daily, [time for time in daily if time.day == 16]):
        flux = np.full((1, len(times)), 2 / 86_400)
        years = clean_many(
            flux, times, Cleaning(cadence="annual"), variable="pr", unit="kg m-2 s-1"
        )
        assert_allclose(years.values[0], 2 * np.array(days))
        assert (years.label, years.years[0]) == ("Precipitation (mm)", 1899)


def test_kelvins_lose_their_offset_unless_they_are_differences():
    stack = np.array([[283.15, 284.15, 1e20, 400], [0.5, -0.5, -999, 1]])
    years = clean_many(stack, [2001, 2002, 2003, 2004], Cleaning(), variable="tas", unit="K")
    assert_allclose(years.values, [[10, 11, np.nan, np.nan], [0.5, -0.5, np.nan, 1]])
    assert (years.cadence, years.unit) == ("annual", "°C")


def test_hours_become_days_and_pascals_hectopascals():
    hours = np.arange("2001-01-01T12", "2001-01-05", 6, dtype="M8[h]")
    options = Cleaning(cadence="daily", anomalies="none")
    days = clean_many(np.full((1, 14), 101_300), hours, options, variable="psl", unit="Pa")
    assert_allclose(days.values, [[1013] * 3])
    assert (days.label, str(days.times[0])) == ("Sea level pressure (hPa)", "2001-01-02")
