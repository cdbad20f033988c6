"""NetCDF files of one series or of stations."""

import gzip

import numpy as np
import pytest
from readers.climate import DAYS, MONTHLY, Sample, midrange, read_data, series

from tendency.errors import InputError


def netcdf(path, times, clock, variables, across=(), form="NETCDF4"):
    library = pytest.importorskip("netCDF4")
    with library.Dataset(path, "w", format=form) as file:
        for name, size in (("time", len(times)), *across):
            file.createDimension(name, size)
        file.createVariable("time", "f8", ("time",)).setncatts(clock)
        file["time"][:] = times
        for name, (values, attributes) in variables.items():
            dimensions = (*(name for name, _ in across), "time")
            file.createVariable(name, "f4", dimensions, fill_value=-77).setncatts(attributes)
            file[name][:] = values
    return path.read_bytes()


SINCE = {"units": "days since 1991-01-01"}


@pytest.mark.parametrize("form", ["NETCDF4", "NETCDF3_CLASSIC"])
def test_netcdf_in_kelvin_with_a_fill_value(form, tmp_path):
    variables = {
        "tasmax": ([-77] + [s.high + 273.15 for s in DAYS[1:]], {"units": "K"}),
        "tasmin": ([s.low + 273.15 for s in DAYS], {"units": "K"}),
        "pr": ([s.rain for s in DAYS], {"units": "mm"}),
    }
    data = netcdf(tmp_path / "nc", range(400), SINCE, variables, [("lat", 1)], form)
    Sample(data, series(DAYS[1:], midrange)).check(tmp_path)
    with pytest.raises(InputError, match="cannot be read"):
        read_data(tmp_path, data[: len(data) // 2])


def test_netcdf_months_of_a_model_calendar(tmp_path):
    variables = {"tas": ([s.t for s in MONTHLY], {"units": "degree_Celsius"})}
    for day in (0, 15, 29):
        times, clock = np.arange(48) * 30 + day, SINCE | {"calendar": "360_day"}
        Sample(netcdf(tmp_path / "nc", times, clock, variables), series(MONTHLY)).check(tmp_path)


def test_netcdf_stations_and_grids(tmp_path):
    variables = {"tas": ([[s.low for s in DAYS], [s.t for s in DAYS]], {"units": "degC"})}
    data = netcdf(tmp_path / "nc", range(400), SINCE, variables, [("station", 2)])
    Sample(data, series(DAYS), options={"station": "2"}).check(tmp_path)
    grid = netcdf(tmp_path / "nc", range(400), SINCE, variables, [("lat", 3), ("lon", 2)])
    with pytest.raises(InputError, match=r"grid over lat, lon.*unpack"):
        read_data(tmp_path, gzip.compress(grid))
