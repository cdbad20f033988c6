"""trends.nc, written a block at a time."""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import cftime
import netCDF4
import numpy as np
import xarray as xr

from tendency.errors import TendencyError
from tendency.files import replacing
from tendency.method.inputs import Floats
from tendency.pipeline.grid import variables
from tendency.pipeline.grid.variables import BY_CELL, BY_TIME, FLAGS
from tendency.readers.formats.netcdf import VERSIONS, geographic
from tendency.readers.grid.field import Block, require_room
from tendency.readers.grid.opening import Grid
from tendency.records.stack import Stack

_INTEGERS = {"level": "i2", "count": "i4", **dict.fromkeys(FLAGS, "i1")}
_DEGREES = {"latitude": "degrees_north", "longitude": "degrees_east"}


class Store:
    def __init__(self, file: Any) -> None:
        self.file = file

    def write(self, block: Block, results: Mapping[str, Floats]) -> None:
        shape = [part.stop - part.start for part in block]
        for name, values in results.items():
            if name in BY_TIME:
                self.file[name][:, *block] = values.T.reshape(-1, *shape)
            else:
                stored = np.nan_to_num(values, nan=-1) if name in _INTEGERS else values
                self.file[name][block] = stored.reshape(shape)

    def read(self, name: str, layer: tuple[int, ...]) -> Floats:
        values = self.file[name][*layer, ...]
        return np.asarray(np.where(values < 0, np.nan, values) if name in _INTEGERS else values)


@contextmanager
def new_store(path: Path, grid: Grid, axis: Stack, first: Block) -> Iterator[Store]:
    """It takes the place of `path` only when it is whole. Its chunks are like the block `first`."""
    size = 8 * math.prod(grid.field.shape) * (len(BY_TIME) * len(axis) + len(BY_CELL))
    require_room(path.parent, size, path.name)
    frame, shared = _frame(grid, axis)
    renamed = variables.free_names(grid.field.dims)
    dims = [renamed.get(dim, dim) for dim in grid.field.dims]
    chunk = [part.stop - part.start for part in first]
    with replacing(path) as scratch, _writing(path):
        frame.to_netcdf(scratch, engine="netcdf4")
        with netCDF4.Dataset(scratch, "a") as file:
            for dim, length in zip(dims, grid.field.shape, strict=True):
                if dim not in file.dimensions:
                    file.createDimension(dim, length)
            for name, attributes in variables.attributes(axis).items():
                timed = name in BY_TIME
                variable = file.createVariable(
                    name,
                    _INTEGERS.get(name, "f8"),
                    ["time"] * timed + dims,
                    fill_value=-1 if name in _INTEGERS else np.nan,
                    chunksizes=[len(axis)] * timed + chunk,
                    chunk_cache=1,  # each chunk is written once
                )
                variable.setncatts(attributes | shared)
                variable.set_auto_maskandscale(False)
            yield Store(file)


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", cftime.CFWarning)
            yield
    except RuntimeError as error:
        if not str(error).startswith("NetCDF:"):
            raise
        raise TendencyError(
            f"cannot write {path} ({error}): free some space, and run again"
        ) from None


def _frame(grid: Grid, axis: Stack) -> tuple[xr.Dataset, dict[str, str]]:
    """The coordinates, and the attributes by which a variable points to them."""
    source, data = grid.dataset, grid.dataset[grid.name]
    placing = [
        key
        for key, one in source.variables.items()
        if set(one.dims) <= set(grid.field.dims)
        and (key in data.coords or geographic(str(key), one.attrs))
        and key not in ("time", VERSIONS)
    ]
    mapping = [str(key) for key in [data.attrs.get("grid_mapping")] if key in source.variables]
    bounds = [source[key].attrs.get("bounds") for key in placing]
    bounds = [
        key for key in bounds if key in source.variables and grid.field.time not in source[key].dims
    ]
    frame = xr.Dataset({"time": _time(grid, axis)})
    for key in (*placing, *mapping, *bounds):
        variable = source.variables[key]
        stale = ("coordinates", "formula_terms", "actual_range")
        attributes = {name: value for name, value in variable.attrs.items() if name not in stale}
        if attributes.get("bounds") not in bounds:
            attributes.pop("bounds", None)
        if key in placing and (kind := geographic(str(key), attributes)):
            radians = str(attributes.get("units")).startswith("rad")
            attributes |= {"standard_name": kind} | ({} if radians else {"units": _DEGREES[kind]})
        frame[key] = xr.Variable(variable.dims, variable.values, attributes)
    renamed = variables.free_names({*frame.variables, *frame.dims})
    frame = frame.rename(renamed)
    for variable in frame.variables.values():
        variable.encoding = {"_FillValue": None}
    auxiliary = [renamed.get(key, str(key)) for key in placing if key not in grid.field.dims]
    shared = {"coordinates": " ".join(auxiliary), "grid_mapping": "".join(mapping)}
    return frame, {key: text for key, text in shared.items() if text}


def _time(grid: Grid, axis: Stack) -> xr.Variable:
    if axis.cadence == "index":
        about = {"long_name": "time"} if axis.years is None else {"long_name": "year CE"}
        return xr.Variable(
            "time", axis.steps, about | {"units": "1" if axis.years is None else "year"}
        )
    dates = variables.own_stamps(axis, grid.meaning.blank(), grid.stamps)
    if dates is None or dates.dtype.kind != "O":
        dates = variables.calendar_dates(axis)
    units, calendar = "days since 1850-01-01", dates[0].calendar
    about = {"standard_name": "time", "axis": "T", "units": units, "calendar": calendar}
    if calendar in ("standard", "proleptic_gregorian", "julian"):
        about["units_metadata"] = "leap_seconds: none"
    return xr.Variable("time", np.asarray(cftime.date2num(dates, units, calendar), float), about)
