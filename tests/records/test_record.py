import numpy as np
import pytest
from numpy.testing import assert_allclose

from tendency import InputError, Record
from tendency.records.calendar import long_gaps
from tendency.records.parquet import load_record, save_record

MONTHS = np.arange("2001-01", "2001-04", dtype="M8[M]")
CORE = Record(np.array([1.0, 2, 3]), np.array([-20.0, -11.5, 0]), "ppm", time_unit="ka BP")


def test_years_of_dates_plain_years_and_other_times():
    assert_allclose(Record(np.ones(3), MONTHS).years, 2001 + np.arange(3) / 12)
    times = np.array([-44.0, 800.5, 1066])
    assert_allclose(Record(np.ones(3), times, time_unit="year").years, times)
    assert Record(np.ones(3), times).years is None


def test_ages_run_from_old_to_young_and_keep_their_numbers():
    assert (CORE.labels, CORE.time_label) == (["20", "11.5", "0"], "Age (ka BP)")
    assert_allclose(CORE.years, [-18050, -9550, 1950])
    assert_allclose(CORE.ages(CORE.years), CORE.ages())
    with pytest.raises(InputError, match="not ages"):
        Record(np.ones(3), MONTHS).ages()


def test_ages_and_warnings_are_stored(tmp_path):
    save_record(tmp_path / "core.parquet", CORE.noted(warnings=("Assumed.",)))
    again = load_record(tmp_path / "core.parquet")
    assert (again.labels, again.warnings) == (CORE.labels, ("Assumed.",))


@pytest.mark.parametrize(
    ("variable", "unit", "label", "total"),
    [
        ("precipitation", "mm", "Precipitation (mm)", True),
        ("precipitation anomaly", "mm", "Precipitation anomaly (mm)", False),
        ("Rain (mm)", "mm", "Rain (mm)", True),
        ("temperature anomaly", "°C", "Temperature anomaly (°C)", False),
        ("temperature (TOBS)", "°C", "Temperature, TOBS (°C)", False),
        ("sea ice extent", "10^6 km2", "Sea ice extent (10⁶ km²)", False),
        ("river flow", "ft3/s", "River flow (ft³/s)", False),
        ("pH", "", "pH", False),
    ],
)
def test_labels_and_totals(variable, unit, label, total):
    record = Record(np.ones(3), MONTHS, unit, variable=variable)
    assert (record.label, record.quantity.total) == (label, total)


def test_to_pandas_is_a_copy_with_dates():
    record = Record(np.arange(3.0), MONTHS, "mm", variable="precipitation")
    series = record.to_pandas()
    assert (series["2001-02-01"], series.name, series.attrs) == (
        1,
        record.variable,
        {"units": "mm"},
    )
    series.iloc[0] = 9
    assert record.values[0] == 0
    assert CORE.to_pandas().index.tolist() == CORE.years.tolist()


def test_to_xarray_has_cf_attributes_and_the_place():
    pytest.importorskip("xarray")
    record = Record(np.arange(3.0), MONTHS, "°C", variable="mean temperature")
    array = record.noted(latitude=50.0, longitude=8.0).to_xarray()
    assert (array.standard_name, array.units, float(array.lat)) == ("air_temperature", "degC", 50)
    assert array.time.dt.month.values.tolist() == [1, 2, 3]


def test_a_core_that_thins_out_breaks_only_at_its_hiatus():
    steps = np.geomspace(1, 1000, 2000) * np.random.default_rng(0).lognormal(0, 0.7, 2000)
    steps[700] = 30_000
    assert long_gaps(Record(np.ones(2001), np.r_[0, np.cumsum(steps)])).tolist() == [700]
