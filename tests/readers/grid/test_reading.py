"""A cell or an area's mean, from grids as their producers store them."""

import sys

import numpy as np
import pytest

xr = pytest.importorskip("xarray")

from grids import grid, rotated, saved  # noqa: E402

from tendency import InputError, read  # noqa: E402
from tendency.readers.grid import field, grid_files  # noqa: E402
from tendency.records.calendar import resample  # noqa: E402

pytestmark = pytest.mark.filterwarnings("ignore:Consolidated metadata")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "grid.nc"


def celsius(data):
    return pytest.approx(np.asarray(data) - 273.15, abs=1e-6)


@pytest.mark.parametrize(
    "calendar", ["standard", "proleptic_gregorian", "julian", "noleap", "all_leap", "360_day"]
)
def test_daily_rain_makes_the_totals_of_its_calendar(path, calendar):
    data = xr.full_like(grid(4, calendar, "D", name="pr", units="kg m-2 s-1"), 1 / 86_400)
    record = resample(read(saved(data, path), at="30,90"), "annual")
    assert record.unit == "mm"
    assert record.values == pytest.approx(data.groupby("time.year").count()[:, 0, 0].values)


@pytest.mark.parametrize(
    ("units", "total"), [("mm/month", 12), ("kg m-2 month-1", 12), ("mm/day", 365), ("mm", 12)]
)
def test_monthly_rain(path, units, total):
    data = xr.ones_like(grid(3, "noleap", name="pre", units=units))
    data.attrs["long_name"] = "precipitation"
    assert resample(read(saved(data, path)), "annual").values == pytest.approx(total)


@pytest.mark.parametrize(
    ("attributes", "unit", "total", "warning"),
    [
        ({"units": "m", "GRIB_stepType": "avgad"}, None, 365_000, "read as m/day"),
        ({"units": "m", "GRIB_stepType": "avgad"}, "m", 12_000, ""),
        ({"units": "m"}, None, 12_000, "give --unit m/day"),
        ({"units": "mm/day", "cell_methods": "time: sum"}, None, 365, "--unit mm."),
        ({"units": "mm/day", "cell_methods": "time: sum"}, "mm", 12, ""),
        ({"units": "mm", "cell_methods": "time: sum time: mean"}, None, 12, "--unit mm/day"),
    ],
)
def test_monthly_totals_and_daily_means_are_told_apart(path, attributes, unit, total, warning):
    data = xr.ones_like(grid(2, name="tp")).assign_attrs(attributes)
    record = read(saved(data, path), unit=unit)
    assert resample(record, "annual").values == pytest.approx(total)
    assert [warning in one for one in record.warnings] == [True] * bool(warning)


@pytest.mark.parametrize("column", [None, "Band1"])
def test_the_user_says_what_an_unknown_variable_is(path, column):
    saved(xr.ones_like(grid(2, name="Band1", units="mm")), path)
    assert "give --variable" in read(path).warnings[0]
    record = read(path, column=column, variable="rain")
    assert resample(record, "annual").values == pytest.approx(12)
    with pytest.raises(InputError, match="which no wind speed can be"):
        read(path, column=column, variable="wind speed")


def test_anomalies_with_the_attributes_of_their_source_keep_their_lower_half(path):
    data = grid(2, name="precip")
    data = (data - data.mean("time")).assign_attrs(units="mm", valid_range=[0.0, 100.0])
    with pytest.raises(InputError, match="--variable 'precipitation anomaly'"):
        read(saved(data, path), at="0,0")
    record = read(path, at="0,0", variable="precipitation anomaly")
    assert record.values == pytest.approx(data.values[:, 2, 0])
    assert "valid range of precip is ignored" in record.warnings[0]


def test_a_column_that_is_repeated_at_360_degrees_counts_once(path):
    data = grid(1)
    whole = read(saved(data, path)).values
    saved(xr.concat([data, data[..., :1].assign_coords(lon=[360.0])], "lon"), path)
    assert read(path).values == pytest.approx(whole)
    assert read(path, at="0,-20").values == celsius(data[:, 2, 0])


@pytest.mark.parametrize("blank", [0, -1])
def test_land_without_places_does_not_swell_the_cells_beside_it(path, blank):
    data = grid(1, lat=np.arange(40.0, 50), lon=np.arange(100.0, 110))
    land = (abs(data.lat - 43) < 2) & (abs(data.lon - 104) < 2)
    sea = data.where(~land)
    places = {f"nav_{k}": (("y", "x"), xr.where(land, blank, data[k]).values) for k in land.dims}
    saved(sea.drop_vars(land.dims).rename(lat="y", lon="x").assign_coords(places), path)
    expected = sea.weighted(np.cos(np.radians(data.lat))).mean(land.dims) - 273.15
    assert read(path).values == pytest.approx(expected.values, abs=0.01)


def test_the_times_of_wrf(path):
    data = grid(1, name="T2").drop_vars("time").rename(time="Time").to_dataset()
    data["Times"] = ("Time", np.array([f"1990-{m:02}-01_00:00:00" for m in range(1, 13)], "S19"))
    record = read(saved(data, path), at="0,0")
    assert record.labels[:2] == ["1990-01", "1990-02"]
    assert record.values == celsius(data.T2[:, 2, 0])


def test_the_dew_point_does_not_compete_with_the_temperature(path):
    air = grid(1).assign_attrs(long_name="2 metre temperature")
    dew = (air - 5).assign_attrs(units="K", long_name="2 metre dewpoint temperature")
    saved(xr.Dataset({"d2m": dew, "t2m": air}), path)
    assert read(path, at="0,0").values == celsius(air[:, 2, 0])


@pytest.mark.parametrize("at", ["33,-95", "33,265", (33, 265)])
@pytest.mark.parametrize("order", [("time", "lat", "lon"), ("lon", "time", "lat")])
def test_a_cell_in_any_order_of_dimensions_and_coordinates(path, at, order):
    data = grid(2)
    for stored in (data, data.assign_coords(lon=[0.0, 90, -180, -90]).sortby(["lat", "lon"])):
        record = read(saved(stored.transpose(*order), path), at=at)
        assert record.values == celsius(data.sel(lat=30, lon=270))
        assert (record.latitude, record.longitude, record.cadence) == (30, -90, "monthly")


def test_means_are_weighted_by_area_and_a_box_may_cross_the_meridian(path):
    data = grid(2)
    weighted = np.cos(np.radians(data.lat))
    assert read(saved(data, path)).values == celsius(data.weighted(weighted).mean(["lat", "lon"]))
    box = data.sel(lat=[60, 30], lon=[270, 0]).weighted(weighted).mean(["lat", "lon"])
    assert read(path, box="30,60,-100,10").values == celsius(box)


def test_cold_cells_that_drop_out_make_no_warming(path):
    data = grid(4)
    data[:] = 300 - data.lat + 0 * data.lon + data.lat / 9 * np.sin(data.time.dt.month)
    whole = read(saved(data, path)).values
    data[30:, 0] = np.nan
    record = read(saved(data, path))
    assert record.values == pytest.approx(whole)
    assert "changes in time" in record.warnings[-1]


@pytest.mark.parametrize("form", ["NETCDF4", "NETCDF3_CLASSIC"])
def test_packed_values_fill_values_and_a_valid_range(path, form):
    data = grid(2).round(2).assign_attrs(valid_range=np.int16([-3000, 3000]))
    data[3], data[5] = np.nan, 320
    packing = {"dtype": "i2", "scale_factor": 0.01, "add_offset": 280.0, "_FillValue": -32767}
    record = read(saved(data, path, format=form, encoding={"tas": packing}), at="30,0")
    assert record.values == celsius(np.delete(data.values[:, 1, 0], [3, 5]))
    path.write_bytes(path.read_bytes()[:-300])
    with pytest.raises(InputError, match="get a new copy"):
        read(path)


@pytest.mark.parametrize(
    ("times", "attributes", "labels"),
    [
        ([1990, 1991, 1992], {}, ["1990", "1991", "1992"]),
        (1990 + np.array([0.5, 1.5, 2.5]) / 12, {"units": "year A.D."}, ["1990-01", "1990-02"]),
        ([19900101, 19900201, 19900301], {}, ["1990-01", "1990-02"]),
        ([0.5, 1.5, 2.5], {"units": "months since 1990-01-01"}, ["1990-01", "1990-02"]),
        ([1, 2, 3], {}, ["1", "2"]),
        ([1, 2, 3], {"units": "ka BP"}, ["-1050", "-50"]),
    ],
)
def test_times_without_a_calendar(path, times, attributes, labels):
    data = grid(3, freq="YS").assign_coords(time=("time", times, attributes))
    assert read(saved(data, path)).labels[: len(labels)] == labels


def test_a_month_that_is_stamped_at_its_end_goes_by_its_bounds(path):
    data = grid(1).to_dataset()
    about = {"units": "days since 2000-01-01", "calendar": "360_day", "bounds": "edges"}
    data = data.assign_coords(time=("time", 30.0 * np.arange(1, 13), about))
    data["edges"] = (("time", "two"), data.time.values[:, None] - [30, 0])
    assert read(saved(data, path)).labels[0] == "2000-01"
    assert "stamped at its end" in read(saved(data.tas, path)).warnings[0]


@pytest.mark.parametrize("with_places", [True, False])
def test_a_rotated_grid(path, with_places):
    data = rotated(with_places)
    assert read(saved(data, path), at="53.7,18.1").values == celsius(data.tas.sel(rlat=3, rlon=0))
    with pytest.raises(InputError, match="outside the grid"):
        read(path, at="0,0")


@pytest.mark.parametrize("cells", [slice(1), slice(None)])
def test_the_two_versions_of_era5_are_one_series(path, cells):
    data = grid(1, name="t2m")[:, cells, cells]
    early = data.time.dt.month < 10
    both = xr.concat([data.where(early), (data + early).where(data.time.dt.month > 8)], "expver")
    saved(both.transpose("time", ...), path)
    assert read(path).values == pytest.approx(read(saved(data, path.with_name("one.nc"))).values)


def test_levels_and_variables_are_chosen(path):
    data = xr.concat([grid(1), grid(1) - 30], xr.Variable("plev", [85000.0, 50000.0]))
    saved(xr.Dataset({"ta": data, "other": data.assign_attrs(units="K") + 1}), path)
    with pytest.raises(InputError, match="--column from ta, other"):
        read(path)
    with pytest.raises(InputError, match="--station from plev=85000, plev=50000"):
        read(path, column="ta")
    assert read(path, column="ta", station=50000, at="0,0").values == celsius(data[1, :, 2, 0])


def test_a_split_run_a_map_a_file_and_zarr_give_the_same(tmp_path, path, monkeypatch):
    data = grid(2, "noleap")
    whole = read(saved(data, path)).values
    monkeypatch.setattr(field, "_MOST_CELLS", 2)  # so that a scratch copy is made
    pieces = {"split": [data[11:], data[:12]], "maps": list(data)}
    for name, parts in pieces.items():
        (tmp_path / name).mkdir()
        for k, part in enumerate(parts):
            saved(part, tmp_path / name / f"{k}.nc")
    data.to_zarr(tmp_path / "store")
    for name in (*pieces, "store"):
        assert read(tmp_path / name).values == pytest.approx(whole)
    assert len(grid_files(tmp_path / "split" / "*.nc")) == 2


@pytest.mark.parametrize(
    ("other", "message"),
    [
        (lambda data: data[6:] + 1, "different values for 1961-07"),
        (lambda data: data[12:].assign_attrs(units="degC"), "its unit is degC"),
        (lambda data: data[12:].sortby("lat"), "its lat is not"),
        (lambda data: grid(2, "360_day")[12:], "its calendar is not"),
        (lambda data: data[12:].rename("pr"), "lacks the first file's variable"),
    ],
)
def test_files_that_are_not_one_run_are_refused(tmp_path, other, message):
    data = grid(2)
    saved(data[:12], tmp_path / "a.nc")
    saved(other(data), tmp_path / "b.nc")
    with pytest.raises(InputError, match=message):
        read(tmp_path)


def test_a_place_without_values_and_a_wrong_unit(path):
    data = grid(1)
    saved(data.where(data.lat > 0), path)
    with pytest.raises(InputError, match="0°N, 90°E has no usable values"):
        read(path, at="1,91")
    with pytest.raises(InputError, match="no cell has its centre"):
        read(path, box="1,2,1,2")
    with pytest.raises(InputError, match="--unit"):
        read(saved(data.assign_attrs(units="degC"), path))
    assert read(path, unit="K", at="0,0").values == celsius(data[:, 2, 0])


def test_zeros_for_land_are_pointed_out(path):
    data = (grid(1) - 273.15).assign_attrs(units="degC")
    assert "never changes in 4 cells" in read(saved(data.where(data.lat > 0, 0), path)).warnings[0]


def test_a_network_with_a_grid_among_its_files_is_no_grid(tmp_path, path):
    assert grid_files(saved(grid(1), path).parent) == [path]
    for name in ("a.csv", "b.csv"):
        (tmp_path / name).touch()
    assert grid_files(tmp_path) == []


def test_a_grid_past_the_limits_is_refused_from_its_header(path):
    with pytest.importorskip("netCDF4").Dataset(path, "w") as file:
        for name, size in (("time", 100), ("lat", 10**6), ("lon", 10**9)):
            file.createDimension(name, size)
            file.createVariable(name, "f8", name, chunksizes=[10])
        file.createVariable("tas", "f4", ("time", "lat", "lon"), chunksizes=[1, 10, 10])
    with pytest.raises(InputError, match="limit of 10,000,000 cells"):
        read(path)


def test_a_missing_extra_is_named(path, monkeypatch):
    saved(grid(1), path)
    monkeypatch.setitem(sys.modules, "dask", None)
    with pytest.raises(InputError, match=r"itd-tendency\[grids\]"):
        read(path)


def test_real_grids_agree_with_xarray(shared):
    for file in sorted((shared / "grids").glob("*.nc")):
        with xr.open_dataset(file, decode_times=False) as data:
            values = next(one for one in data.data_vars.values() if one.ndim == 3)
            cell = values[:, 1, 1]
            north, east = (
                next(float(one) for key, one in cell.coords.items() if word in key.lower())
                for word in ("lat", "lon")
            )
            expected = cell.values.astype(float) - 273.15 * (values.attrs.get("units") == "K")
        assert read(file, at=(north, east)).values == pytest.approx(expected, abs=1e-6), file.name
