"""`trend_map` against the analysis of one series."""

import numpy as np
import pytest

xr = pytest.importorskip("xarray")

from grids import grid  # noqa: E402
from scipy.stats import false_discovery_control  # noqa: E402

from tendency import InputError, read, trend_map  # noqa: E402
from tendency.method.ensembles import ensemble_many  # noqa: E402
from tendency.pipeline.analysis import analyse  # noqa: E402
from tendency.pipeline.grid.cells import significant  # noqa: E402
from tendency.pipeline.preparation import prepare  # noqa: E402
from tendency.pipeline.settings import Series  # noqa: E402


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"season": "DJF", "base": "1971-1990", "period": "1975-1999"},
        {"cadence": "monthly", "start": 1970, "boundary": "clamped"},
        {"rule": "consensus", "anomalies": "mean", "end": 1998},
    ],
)
def test_a_cell_equals_the_analysis_of_its_series(tmp_path, options):
    data = grid()
    data[100:130, 0, 1] = data[:15, 0, 1] = np.nan
    found = trend_map(data, **options)
    rows = (f"{t:%Y-%m},{float(y)!r}" for t, y in zip(data.time.values, data[:, 0, 1], strict=True))
    (tmp_path / "cell.csv").write_text("\n".join(["date,temperature (K)", *rows]))
    series = Series(file="cell.csv", **{"rule": "paper"} | options)
    alone = analyse("cell", prepare(read(tmp_path / "cell.csv"), series), series)
    cell, band = found.isel(lat=0, lon=1).dropna("time"), alone.ensemble
    expected = {key: value for key, value in alone.estimates.items() if key in cell}
    expected |= {"ensemble": band.values, "lower": band.lower, "upper": band.upper}
    expected |= {"change": band.change, "change_lower": band.change_lower}
    expected |= {"tendency": alone.main.tendency, "level": alone.main.level}
    for name, value in expected.items():
        assert cell[name].values == pytest.approx(value, abs=1e-8), name
    assert found.ensemble.units == "degC"


def test_it_stays_lazy_and_any_chunks_give_the_same():
    import dask

    data = xr.concat([grid(freq="YS"), grid(freq="YS")[::-1].values + 0 * grid(freq="YS")], "level")
    data = data.assign_coords(level=[850, 500], height=("lat", [1, 2, 3]))

    def refuse(*_, **__):
        raise AssertionError("it computed")

    with dask.config.set(scheduler=refuse):
        lazy = trend_map(data.chunk(time=7, lon=3, level=1))
    assert all(variable.chunks for variable in lazy.data_vars.values())
    xr.testing.assert_allclose(lazy.compute(), trend_map(data))
    assert lazy.ensemble.dims == ("time", "input_level", "lat", "lon")
    assert (lazy.time == data.time).all()


def test_cells_with_too_few_values_are_missing_and_counted():
    data = grid(freq="YS")
    data[:, 0, 0], data[9:, 0, 1], data[:, 0, 2] = np.nan, np.nan, 280.0
    found = trend_map(data).isel(lat=0)
    assert found["count"].values.tolist() == [0, 9, 40, 40]
    np.testing.assert_array_equal(found.significant, [np.nan, np.nan, 0, 1])
    assert found.tendency[:, :2].isnull().all()


def test_rates_are_per_decade_for_years_and_per_step_for_a_count():
    line = xr.DataArray(0.5 * np.arange(20.0), dims="t")
    assert trend_map(line, "t").linear == pytest.approx(0.5)
    years = trend_map(line.assign_coords(t=np.arange(1981, 2001))[::-1], "t")
    assert years.linear == pytest.approx(5)
    assert years.t[0] == 1981


@pytest.mark.parametrize("boundary", ["free", "clamped"])
def test_significance_is_that_of_benjamini_and_hochberg(boundary):
    rng, years = np.random.default_rng(0), np.arange(1951.0, 2001)
    stack = rng.normal(size=(300, 50)) + np.outer(np.linspace(-0.06, 0.06, 300), years - 1951)
    many = ensemble_many(stack, years, boundary=boundary)
    (change,) = many.estimate(many.change)
    expected = false_discovery_control(change.p) <= 0.1
    assert 0 < expected.sum() < (change.p <= 0.1).sum()
    assert (significant(*change[:3]) == expected).all()


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        (lambda data: data.to_dataset(), {}, "choose a variable"),
        (lambda data: data, {"dim": "year"}, "give dim= one of 'time'"),
        (lambda data: data[[0, 1, 1, 2]], {}, "twice"),
        (lambda data: data, {"season": "XYZ"}, "no month or season"),
        (lambda data: data.chunk(), {"period": "1800-1850"}, "within 1961-1963"),
    ],
)
def test_bad_input(change, options, message):
    with pytest.raises(InputError, match=message):
        trend_map(change(grid(3)), **options)


def test_impossible_values_are_not_dropped_in_silence():
    with pytest.warns(UserWarning, match="give unit="):
        trend_map(grid(3, units="degC"))


def test_months_that_may_be_stamped_at_their_end_are_pointed_out():
    data = grid(4, "noleap")[1:37]
    data.time.attrs["bounds"] = "time_bnds"
    with pytest.warns(UserWarning, match="middle of its bounds"):
        trend_map(data)


def test_a_doubt_about_the_unit_is_a_warning_with_a_cure_for_python():
    with pytest.warns(UserWarning, match="give unit='m/day'"):
        trend_map(grid(3, name="tp", units="m").chunk())


def test_dates_beside_a_dimension_without_a_coordinate():
    data = grid(freq="YS")
    wrf = data.rename(time="XTIME").swap_dims(XTIME="Time").drop_indexes("XTIME", errors="ignore")
    wrf.XTIME.encoding["units"] = "minutes since 1961-01-01"
    xr.testing.assert_allclose(trend_map(wrf, "Time").linear, trend_map(data).linear)


def test_codes_outside_the_valid_range_of_packed_values_are_gaps():
    data = grid(freq="YS", name="depth", units="m").assign_attrs(valid_range=np.int16([0, 400]))
    data[:5] = 500
    assert (trend_map(data)["count"] == 40).all()
    data.encoding["dtype"] = "int16"
    assert (trend_map(data)["count"] == 35).all()


def test_each_member_is_a_map_of_its_own_wherever_its_dimension_stands():
    rng = np.random.default_rng(0)
    values = rng.normal(size=(30, 6, 6, 2)) + np.arange(30)[:, None, None, None] * [0.02, 1]
    data = xr.DataArray(values, dims=["time", "y", "x", "member"])
    alone = trend_map(data.isel(member=0)).significant
    xr.testing.assert_equal(trend_map(data).significant.isel(member=0), alone)
