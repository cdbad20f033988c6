from dataclasses import replace

import numpy as np
import pytest

import tendency
from tendency.method.ensemble import ensemble_many
from tendency.method.trends import knmi
from tendency.pipeline.analysis import analyse
from tendency.pipeline.cautions import of_end, of_rank_test, of_tendency
from tendency.pipeline.estimates import estimates, of_record
from tendency.pipeline.preparation import obtain, prepare
from tendency.pipeline.results import QUOTED
from tendency.pipeline.settings import FileOptions, Series

YEARS = np.arange(1901, 2021)
ORIGIN = {"file": "a.csv", "sha256": "0", "format": "table"}


def annual(values, years=YEARS):
    return tendency.Record(np.asarray(values), (years - 1970).astype("M8[Y]"), origin=ORIGIN)


def noise(sd=0.05, shape=YEARS.shape):
    return np.random.default_rng(0).normal(0, sd, shape)


def analysed(record, **options):
    series = Series(file="a.csv", **options)
    return analyse("a", prepare(record, series), series)


def test_a_line_gives_its_own_numbers():
    found = analysed(annual(10 + 0.02 * (YEARS - 1901) + noise())).estimates
    assert tuple(found) == QUOTED
    assert [found[key] for key in QUOTED[:4]] == [1901, 1930, 1901, 2020]
    truth = {"present": 0.02 * (2020 - 1915.5), "rate_change": 0}
    for key, true in (truth | dict.fromkeys(("rate", "period_rate", "linear"), 0.2)).items():
        assert found[key] == pytest.approx(true, abs=0.04)
        assert found[f"{key}_lower"] < found[key] < found[f"{key}_upper"]
    assert found["rate_change_lower"] < 0 < found["rate_change_upper"]


def test_the_numbers_are_those_of_the_library():
    y = 2e-4 * (YEARS - 1901) ** 2 + noise(0.2)
    found = of_record(annual(y), FileOptions(base="1961-1990", period="1979-2010"))[1]
    band, inside = tendency.ensemble(annual(y)), (YEARS >= 1979) & (YEARS <= 2010)
    line = tendency.linear(y[inside], YEARS[inside])
    expected = {
        "present_lower": band.between((1961, 1990), 2020).lower,
        "rate_upper": 10 * band.rate_upper[-1],
        "period_rate_lower": band.between(1979, 2010).lower / 3.1,
        "linear_upper": 10 * line.upper,
        "sen": 10 * line.sen,
        "mann_kendall_p": line.p,
        "knmi_present": knmi(y, YEARS.astype(float))[-1] - y[60:90].mean(),
    }
    assert {key: found[key] for key in expected} == pytest.approx(expected)


def test_a_rate_that_rose_is_called_so():
    found = analysed(annual(0.03 * (YEARS - 1975).clip(0) + noise(0.1))).estimates
    assert found["rate_change_lower"] > 0


def test_a_stack_gives_each_row_what_it_gets_alone():
    stack = 0.01 * YEARS + noise(0.3, (4, len(YEARS)))
    stack[1, :25], stack[1, 70:74], stack[2, :85], stack[3] = np.nan, np.nan, np.nan, np.nan
    years = YEARS.astype(float)
    for options in (FileOptions(), FileOptions(base="1961-1990", period="1951-2010")):
        found = estimates(ensemble_many(stack, years), stack, years, options)
        for row in (0, 1):
            there = ~np.isnan(stack[row])
            alone = of_record(annual(stack[row, there], YEARS[there]), options)[1]
            assert {key: found[key][row] for key in QUOTED} == pytest.approx(alone)
        assert all(np.isnan(column[3]) for column in found.values())
    # The third row has only the end of the base and of the period.
    assert np.isnan([found[key][2] for key in ("present", "period_rate", "linear")]).all()
    assert np.isfinite(found["rate"][2])


@pytest.mark.parametrize("start", [1941, 1980, 1995])
def test_the_base_holds_where_start_cuts_it_off(start):
    found = analysed(annual(0.02 * YEARS + noise(0.01)), base="1961-1990", start=start).estimates
    assert (found["base_start"], found["base_end"]) == (1961, 1990)
    assert [found["present"], found["knmi_present"]] == pytest.approx([0.89] * 2, abs=0.02)


def test_a_base_or_period_that_the_record_partly_lacks_is_named():
    result = analysed(annual(noise()), base="1881-1910", period="2001-2030")
    assert (result.estimates["base_start"], result.estimates["period_end"]) == (1901, 2020)
    assert "only 1901-1910" in result.concerns["present"][0]
    assert "only 2001-2020" in result.concerns["period_rate"][0]
    with pytest.raises(tendency.InputError, match="--period within 1901-2020"):
        analysed(annual(noise()), period="1801-1850")


def test_plain_numbers_and_ages():
    y = 0.5 * np.arange(120) + noise()
    plain = tendency.Record(y, np.arange(120.0), origin=ORIGIN)
    found = analysed(plain).estimates
    assert np.isnan([found["present"], found["knmi_present"]]).all()
    assert found["rate"] == pytest.approx(0.5, abs=0.02)
    ages = analysed(replace(plain, times=plain.times - 120, time_unit="ka BP")).estimates
    assert ages["period_rate"] == pytest.approx(0.005, rel=0.01)
    assert np.isnan(ages["knmi_present"])


def test_typos_are_named_beside_the_record():
    y = 10 + noise(0.5)
    y[50:52] = -100
    assert "-100 at 1951, -100 at 1952" in analysed(annual(y)).concerns["record"][0]


def test_a_rise_that_the_trend_cannot_follow_is_named():
    result = analysed(annual(noise(0.5)))
    assert not result.concerns["present"]
    risen = annual(result.ensemble.values + noise(0.5) + 4 * (YEARS > 2017))
    assert "far above the trend" in next(of_end(risen, result.ensemble))


def test_a_direction_is_warned_of():
    record = replace(annual(180 + noise(40)), variable="WindDir", unit="")
    assert "look like directions" in analysed(record).warnings[0]


def test_a_rank_test_that_overshoots_is_warned_of():
    found = {"linear": 0.08, "linear_lower": 0.01, "linear_upper": 0.15, "mann_kendall_p": 6e-6}
    assert "Mann–Kendall" in next(of_rank_test(found))
    assert not list(of_rank_test(found | {"linear_lower": 0.06, "linear_upper": 0.1}))


@pytest.mark.parametrize(("season", "title"), [("7", "a.csv, July"), ("djf", "a.csv, DJF")])
def test_the_title_names_the_season(season, title):
    months = np.arange("1950-01", "2000-01", dtype="M8[M]")
    record = tendency.Record(noise(1, months.shape), months, origin=ORIGIN)
    assert analysed(record, season=season).title == title


def test_candidates_that_disagree_are_named():
    result = analysed(annual(noise(0.5)))
    baselines = np.vstack([result.record.values, np.linspace(0, 2.36, 120), np.zeros(120)])
    main = replace(result.main, baselines=baselines, level=1, candidates=[1, 2])
    said = of_tendency(result.record, {"free": main}, Series(file="a"), result.ensemble)
    assert "level 1 gives +2.36 °C, level 2 gives +0.00 °C" in " ".join(said)


def test_switzerland_has_warmed_as_published(shared):
    file = next(shared.glob("trends/climate-data-swissmean_*"))
    series = Series(file=str(file), base="1871-1900", end=2024)
    found = of_record(prepare(obtain(shared, series), series), series)[1]
    assert [found["present"], found["knmi_present"]] == pytest.approx([2.9, 2.9], abs=0.15)
