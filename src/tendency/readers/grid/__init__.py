"""Grids in NetCDF files and Zarr stores. This module tells them apart without loading xarray."""

from __future__ import annotations

import glob
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

from tendency.errors import InputError
from tendency.readers.formats import netcdf
from tendency.readers.station import Station
from tendency.records.options import ReadOptions


def grid_files(path: Path) -> list[Path]:
    """The files of the grid at `path`, or none if it is no grid.

    A grid is a NetCDF file of cells, a Zarr store, or a folder or a pattern (run/tas_*.nc) of them.
    """
    if _is_store(path):
        return [path]
    if path.is_dir():
        inside = sorted(one for one in path.glob("[!.]*") if one.is_file())
        files = [one for one in inside if one.suffix in (".nc", ".nc4")]
        if 2 * len(files) < len(inside):  # a network's folder, with a grid among its files
            return []
    else:
        files = [path] if path.exists() else sorted(map(Path, glob.glob(str(path))))  # noqa: PTH207
    for file in files[:3]:
        with suppress(InputError):  # the reader of stations says what is wrong with it
            if _is_store(file) or (_is_netcdf(file) and netcdf.holds_grid(file)):
                return files
    return []


def stations(path: Path, options: ReadOptions) -> list[Station]:
    """A grid's cell or mean, once for each level or member. Empty if `path` is no grid."""
    if path.is_dir():
        files = grid_files(path)
    elif _is_netcdf(path):
        placed = options.at or options.box
        files = [path] if placed or netcdf.holds_grid(path, options.station is None) else []
    else:
        return []
    if not files:
        return []
    require_extra()
    from tendency.readers.grid.series import layers

    return layers(files, options)


def require_extra(*more: str) -> None:
    needed = ("xarray", "dask", "cftime", "netCDF4", "pyproj", *more)
    if missing := [name for name in needed if not find_spec(name)]:
        raise InputError(
            f"grids need the extra `grids` ({', '.join(missing)} not found): "
            "pip install 'itd-tendency[grids]'"
        )


def _is_store(path: Path) -> bool:
    return any((path / name).is_file() for name in ("zarr.json", ".zgroup", ".zmetadata"))


def _is_netcdf(path: Path) -> bool:
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as stream:
                return stream.read(4).startswith(netcdf.SIGNATURES)
    return False
