"""The network's mean."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pipeline.survey.network import crutem, months, table, write_folder

import tendency
from tendency.pipeline.settings import Survey
from tendency.pipeline.survey.mean import network_mean
from tendency.pipeline.survey.row import Row

YEARS = np.arange(1951.0, 2011)


def station(north, east, slope, offset=0.0, years=YEARS):
    row = Row("x", "", north, east, unit="°C", variable="mean temperature")
    return row, np.array([years, offset + slope * (years - 1951)])


def mean_of(*stations):
    return network_mean(stations, Survey(path="net"), "")


def test_boxes_count_by_their_area_and_not_by_their_stations():
    crowd = [station(61 + k / 10, 11, 0.04) for k in range(20)]
    found = mean_of(*crowd, station(1, -179, 0.01), station(2, 181.5, 0.01))
    expected = np.average([0.04, 0.01], weights=np.cos(np.radians([62.5, 2.5])))
    assert found.box == 5
    np.testing.assert_allclose(np.diff(found.record.values), expected)
    assert found.estimates["period_rate"] == pytest.approx(10 * expected)


def test_a_small_network_has_small_boxes():
    found = mean_of(*[station(46.01, 6.01, 0.04)] * 9, station(46.01, 9.9, 0.0))
    np.testing.assert_allclose(np.diff(found.record.values), 0.02)


def test_a_warm_station_that_closes_makes_no_step():
    early, late = station(0, 0, 0.02, 25, YEARS[:40]), station(0, 90, 0.02, -20, YEARS[10:])
    found = mean_of(early, late, station(50, 50, 1.0, 0, YEARS[:5]))
    np.testing.assert_allclose(np.diff(found.record.values), 0.02)
    assert (found.stations, found.normal) == (2, (1961, 1990))


def test_years_with_little_area_are_left_out():
    others = [station(0, 20 * k, 0.02, years=YEARS[20:]) for k in range(1, 6)]
    assert mean_of(station(0, 0, 0.02), *others).record.labels[0] == "1971"


def test_one_station_is_no_network():
    assert mean_of(station(0, 0, 0.02)) is None


@pytest.mark.parametrize("options", [(), ("--start", "1981"), ("--cadence", "monthly")])
def test_the_mean_stands_against_the_base(survey, options):
    write_folder(Path("net"), {str(k): crutem(k, north=2, east=40 * k) for k in range(3)})
    survey("net", "--base", "1961-1990", *options)
    found = pd.read_csv("tendency-survey/mean.csv", index_col="year")
    expected = pd.Series(np.mean([months(k, YEARS) for k in range(3)], axis=(0, 2)), YEARS)
    expected = (expected - expected.loc[1961:1990].mean()).loc[found.index[0] :]
    np.testing.assert_allclose(found.anomaly, expected, atol=1e-8)
    np.testing.assert_allclose(found.trend, tendency.ensemble(expected).values, atol=1e-6)


def test_a_typo_and_another_quantity_stay_out_of_the_mean(survey, capsys):
    values = [months(k, YEARS).mean(axis=1) for k in range(4)]
    values[0][30] = -60
    files = {f"{k}.csv": table(one) for k, one in enumerate(values[:3])}
    files["max.csv"] = table(5 * values[3], header="year,maximum temperature (°C)")
    survey(write_folder(Path("net"), files))
    found = pd.read_csv("tendency-survey/mean.csv", index_col="year")
    assert found.anomaly.abs().max() < 2
    assert found.stations.loc[1980:1982].tolist() == [3, 2, 3]
    assert "unweighted mean of 3 stations" in capsys.readouterr().out


def test_rain_is_compared_by_yearly_totals_at_any_cadence(survey):
    def rain(years):
        """One more millimetre in each month of every year."""
        rows = (f"{y}-{m:02},{y - 1900 + m}\n" for y in years for m in range(1, 13))
        return "date,precipitation (mm)\n" + "".join(rows)

    files = {"long.csv": rain(range(1971, 2011)), "short.csv": rain(range(1991, 2011))}
    rows = survey(write_folder(Path("net"), files), "--period", "1991-2010", "--level", 0)
    assert [row["cadence"] for row in rows.values()] == ["annual", "monthly"]
    assert [float(row["period_change"]) for row in rows.values()] == pytest.approx([228, 228])
    np.testing.assert_allclose(np.diff(pd.read_csv("tendency-survey/mean.csv").anomaly), 12)
