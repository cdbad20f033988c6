from dataclasses import replace

import numpy as np
import pytest

from tendency.method.breaks.fit import Fit
from tendency.pipeline.homogenisation import UNCHECKED, adjusted, break_rows, doubt_of, fit_records
from tendency.records.calendar import resample
from tendency.records.options import Cleaning
from tendency.records.record import Record

MONTHS = np.arange("1951-01", "2011-01", dtype="M8[M]")
LATE = np.datetime64("1980-01") <= MONTHS


def network(n=7):
    rng = np.random.default_rng(0)
    climate = rng.normal(size=len(MONTHS)) + 8 * np.cos(np.arange(len(MONTHS)) * np.pi / 6)
    values = climate + 0.2 * rng.normal(size=(n, len(MONTHS)))
    values[0] += LATE
    return [Record(y, MONTHS, station=f"S{k}") for k, y in enumerate(values)]


def test_a_break_is_removed_and_listed():
    records = network()
    fits = fit_records(records)
    (row,) = break_rows(records[0], fits[0])
    assert (row["station"], row["time"], row["unit"]) == ("S0", "1980-01", "°C")
    assert 0.9 < row["lower"] < row["size"] < row["upper"] < 1.1
    after = adjusted(records[0], fits[0])
    assert after.values - records[0].values == pytest.approx(1.0 * ~LATE, abs=0.05)
    assert "1980-01 (+" in after.notes[-1]


def test_the_order_and_storage_change_nothing():
    records = network()
    for one, other in zip(fit_records(records), fit_records(records[::-1])[::-1], strict=True):
        stored = Fit.from_json(other.to_json())
        assert np.array_equal(one.sizes, stored.sizes)
        assert one.doubt == stored.doubt


def test_an_annual_record_is_compared_with_monthly_neighbours():
    first, *others = network()
    fit = fit_records([resample(first, "annual"), *others])[0]
    assert fit.labels(fit.starts) == ["1980"]


def test_a_gross_value_is_corrected_with_a_warning():
    records = network()
    true = records[1].values[100]
    records[1].values[100] += 20
    after = adjusted(records[1], fit_records(records)[1])
    assert after.values[100] == pytest.approx(true, abs=0.6)
    assert "corrected: 1959-05 by −" in after.warnings[0]


def test_wrong_days_do_not_move_the_sound_days_of_their_month():
    _, sound, *others = network()
    days = np.arange("1951-01-01", "2011-01-01", dtype="M8[D]")
    values = sound.values[(days.astype("M8[M]") - MONTHS[0]).astype(int)]
    values[3050:3054] += 40
    record = Record(values, days)
    after = adjusted(record, fit_records([record, *others])[0])
    assert after.values == pytest.approx(values)
    assert "1959-05 are too far" in after.warnings[0]


def test_another_variable_is_no_neighbour():
    first, *others = network()
    first = replace(first, unit="hPa", variable="pressure")
    after = adjusted(first, fit_records([first, *others])[0])
    assert np.array_equal(after.values, first.values)
    assert after.notes == (UNCHECKED,)


def test_precipitation_is_adjusted_by_ratios_and_dry_months_stay_dry():
    rng = np.random.default_rng(0)
    rain = rng.gamma(2, 40, len(MONTHS)) * (rng.random(len(MONTHS)) > 0.1)
    values = rain * rng.lognormal(0, 0.15, (7, len(MONTHS)))
    values[0, LATE] *= 1.3
    records = [Record(y, MONTHS, "mm", variable="precipitation") for y in values]
    fit = fit_records(records)[0]
    (row,) = break_rows(records[0], fit)
    assert (row["size"], row["unit"]) == (pytest.approx(1.3, abs=0.04), "ratio")
    after = adjusted(records[0], fit)
    assert np.array_equal(after.values == 0, rain == 0)
    doubt = doubt_of(fit, after, Cleaning(cadence="annual", base="1961-1990"))
    assert doubt.drift == pytest.approx(fit.doubt.drift * (12 * after.values.mean()) ** 2)
