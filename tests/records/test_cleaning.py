from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from tendency import InputError
from tendency.records.anomalies import seasonal_share
from tendency.records.calendar import long_gaps, resample
from tendency.records.cleaning import clean
from tendency.records.options import Cleaning
from tendency.records.record import Record


def record(first, stop, without=()):
    """A seasonal cycle of ±10 °C, and 0.1 °C more each year from 1970 on."""
    times = np.setdiff1d(np.arange(first, stop, dtype="M8"), np.array(without, dtype="M8"))
    months = times.astype("M8[M]").astype(int)
    values = months // 12 / 10 - 10 * np.cos(months % 12 * np.pi / 6)
    return Record(values, times, origin={"file": "station.csv"})


def cleaned(given, **options):
    return clean(given, Cleaning(**options))


@given(st.sets(st.integers(0, 27), max_size=14))
def test_the_wmo_rule(missing):
    gone = [np.datetime64("2001-02-01") + day for day in missing]
    marks = "".join("x" if day in missing else "." for day in range(28))
    usable = len(missing) < 11 and "xxxxx" not in marks
    months = resample(record("2001-01-01", "2001-04-01", gone), "monthly")
    assert ("2001-02" in months.labels) == usable


def test_a_run_of_missing_days_counts_within_its_month():
    gone = np.arange("2001-01-28", "2001-02-05", dtype="M8[D]")
    assert len(resample(record("2001-01-01", "2001-03-01", gone), "monthly")) == 2


def test_monthly_means_equal_those_of_pandas():
    days = record("2000-01-01", "2002-01-01")
    days = replace(days, values=np.random.default_rng(0).normal(size=len(days)))
    expected = pd.Series(days.values, days.times).resample("MS").mean()
    assert_allclose(resample(days, "monthly").values, expected)


def test_a_record_that_ends_in_march_gets_no_cold_last_year():
    years = cleaned(record("1950-01", "2001-04", ["1960-07"]))
    assert years.labels == [str(year) for year in range(1950, 2001) if year != 1960]
    assert_allclose(years.values, years.steps / 10, atol=1e-12)
    assert "2 incomplete years were dropped: 1960, 2001." in " ".join(years.notes)


def test_under_thirty_years_give_monthly_anomalies():
    assert cleaned(record("1970-01", "2000-01")).cadence == "annual"
    months = cleaned(record("1970-01", "1999-01"))
    assert_allclose(months.values, np.repeat(np.arange(-14, 15) / 10, 12), atol=1e-12)
    assert "seasonal cycle removed" in " ".join(months.notes)
    assert seasonal_share(months) < 0.01 < 0.9 < seasonal_share(record("1970-01", "1999-01"))


def test_djf_crosses_the_year():
    months = record("1965-01", "1972-01")
    winters = cleaned(months, season="DJF")
    assert winters.labels == [str(year) for year in range(1966, 1972)]
    assert winters.values[0] == pytest.approx(months.values[11:14].mean())


@pytest.mark.parametrize("season", ["7", "07", "jul", "July"])
def test_one_month_in_a_period(season):
    julys = cleaned(record("1960-01", "1980-01"), season=season, start=1970, end=1972)
    assert_allclose(julys.values, [10, 10.1, 10.2])


def test_the_base_period_may_lie_outside_the_period():
    years = cleaned(record("1970-01", "2020-01"), start=1990, base="1970-1972")
    assert years.values[0] == pytest.approx(2.0 - 0.1)


def test_daily_anomalies_lose_the_cycle():
    days = record("1990-01-01", "1996-01-01")
    days = replace(days, values=5 + 10 * np.cos(2 * np.pi * days.steps / 365.2425))
    assert_allclose(cleaned(days, cadence="daily").values, 0, atol=1e-9)


def test_a_gap_stays_and_is_reported():
    years = cleaned(record("1900-01", "2000-01", np.arange("1940-01", "1950-01", dtype="M8[M]")))
    assert (len(years), long_gaps(years).tolist()) == (90, [39])
    assert "Long gaps: between 1939 and 1950." in years.notes


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"start": 2050}, "only 0 usable values"),
        ({"base": "1900-1930"}, "no usable value in the base period"),
        ({"cadence": "daily"}, "are monthly, not daily"),
        ({"start": 1980, "end": 1980}, "no calendar month occurs twice"),
    ],
)
def test_what_cannot_be_done_names_the_file(options, message):
    with pytest.raises(InputError, match=f"^station.csv: .*{message}"):
        cleaned(record("1970-01", "1990-01"), **options)


def rain(first, stop, without=()):
    days = record(first, stop, without)
    return replace(days, values=np.full(len(days), 2.0), variable="precipitation", unit="mm")


def test_totals_are_summed_and_need_every_day():
    days = rain("2000-01-01", "2005-01-01", ["2002-01-20"])
    assert resample(days, "monthly").values[:3].tolist() == [62, 58, 62]
    years, winters = resample(days, "annual"), cleaned(days, season="DJF")
    assert (years.labels[1:3], years.values.tolist()) == (["2001", "2003"], [732, 730, 730, 732])
    assert (winters.labels, winters.values.tolist()) == (["2001", "2003", "2004"], [180, 180, 182])
    months = cleaned(days)
    assert "2002-01" not in months.labels
    assert (months.label, months.values[1]) == ("Precipitation anomaly (mm)", pytest.approx(1.2))


def test_the_highest_of_a_year_is_no_mean():
    months = replace(record("1970-01", "1972-01"), variable="highest temperature", unit="°C")
    assert_allclose(resample(months, "annual").values, [10, 10.1])


@pytest.mark.parametrize("step", [2, 7, 10, 14])
def test_samples_on_a_schedule_give_every_month_but_those_of_a_gap(step):
    days = record("1970-01-01", "2010-01-01", np.arange("1980-03-01", "1980-05-01", dtype="M8[D]"))
    months = cleaned(replace(days, values=days.values[::step], times=days.times[::step]))
    assert (months.cadence, len(months)) == ("monthly", 478)


def test_a_record_that_turns_daily_keeps_its_early_years():
    days = record("1978-10-26", "2018-01-01", np.arange("1978-10-27", "1987-08-01", 2, "M8[D]"))
    assert cleaned(days).labels[:2] == ["1978-11", "1978-12"]


def test_uneven_dates_need_no_option():
    days = record("1990-01-01", "2010-01-01")
    taken = np.random.default_rng(0).random(len(days)) < 1 / 20
    months = cleaned(replace(days, values=days.values[taken], times=days.times[taken]))
    assert len(months) > 0.6 * 240
    assert np.polyfit(months.years, months.values, 1)[0] == pytest.approx(0.1, rel=0.1)


def test_weekly_totals_are_not_summed_into_months():
    days = rain("2000-01-01", "2005-01-01")
    weeks = cleaned(replace(days, values=days.values[::7], times=days.times[::7]))
    assert (len(weeks), weeks.cadence) == (261, "daily")
    assert "used as they are" in weeks.warnings[0]


def test_ages_take_a_period_and_a_base_in_years():
    core = Record(np.arange(6.0), np.arange(-500.0, 1, 100), time_unit="yr BP")
    late = cleaned(core, start=1700, base="1400-1550")
    assert (late.labels, late.values.tolist()) == (["200", "100", "0"], [2.5, 3.5, 4.5])


def test_a_base_without_anomalies_leaves_the_values():
    years = cleaned(record("1970-01", "2020-01"), base="1981-2010", anomalies="none")
    assert_allclose(years.values, np.arange(50) / 10, atol=1e-12)
