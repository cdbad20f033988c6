"""`trend_map`: the trends of a DataArray, in memory or lazily on Dask."""

from __future__ import annotations

import re
import warnings
from dataclasses import replace
from functools import partial, reduce
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray
from pydantic import ValidationError

from tendency.errors import InputError
from tendency.pipeline.grid import variables
from tendency.pipeline.grid.cells import analyse_cells, cleaned, significant
from tendency.pipeline.grid.variables import BY_CELL, BY_TIME, ENDS, FLAGS
from tendency.pipeline.settings import FileOptions, explain
from tendency.readers.formats.cf_time import clock_of, decode
from tendency.readers.formats.netcdf import VERSIONS, time_name
from tendency.readers.grid import require_extra

if TYPE_CHECKING:
    import xarray as xr

    from tendency.readers.grid.meaning import Meaning


def trend_map(
    data: xr.DataArray,
    dim: str = "time",
    *,
    start: int | None = None,
    end: int | None = None,
    season: str | int | None = None,
    cadence: str = "auto",
    anomalies: str = "auto",
    base: str | None = None,
    period: str | None = None,
    boundary: str = "free",
    rule: str = "paper",
    level: int | None = None,
    seed: int = 0,
    unit: str | None = None,
) -> xr.Dataset:
    """The trend of every cell of a grid, as `tendency analyze` finds it for one series.

    Temperatures come back in °C, and rates are per decade. A cell with fewer than 10 values is
    missing. An array on Dask gives a result on Dask, and nothing is computed until it is asked for:
    compute the whole Dataset at once, since its variables share the work. It needs the extra
    `grids`.

    Parameters
    ----------
    data : xarray.DataArray
        With any other dimensions, and NaN for a gap. Its name and its attributes `units`,
        `long_name` and `standard_name` say what it is, and so whether years are means or totals.
    dim : str
        The dimension of time: dates of any CF calendar, years, or plain numbers.
    start, end : int, optional
        The first and the last year to use.
    season : str or int, optional
        One value a year, from a month (7, "July") or a season ("DJF").
    cadence : {"auto", "daily", "monthly", "annual"}
        "auto" is annual if there are 30 whole years, and otherwise monthly.
    anomalies : {"auto", "none", "seasonal", "mean"}
        "auto" is seasonal for monthly and daily values, or when a base is given.
    base : str, optional
        The years against which anomalies and `present` are given, such as "1961-1990".
    period : str, optional
        The years of `period_rate` and `linear`, such as "1979-2024". By default all.
    boundary, rule, level, seed
        As for `fit`.
    unit : str, optional
        The unit of the values, in place of their attribute.

    Returns
    -------
    xarray.Dataset
        The variables of trends.nc: `ensemble`, `lower`, `upper` and `tendency` by time and cell;
        `change`, `rate`, `linear`, `level`, `significant` and others by cell.

    Examples
    --------
    >>> import numpy as np, xarray as xr
    >>> years = np.arange(1961, 2021)
    >>> values = np.outer(years - 1961, [0.0, 0.03]) + 0.1 * np.sin(years**2)[:, None]
    >>> data = xr.DataArray(values, {"time": years, "lat": [0, 60]}, attrs={"units": "degC"})
    >>> trends = trend_map(data)
    >>> abs(trends.linear).values.round(1).tolist(), trends.significant.values.tolist()
    ([0.0, 0.3], [0.0, 1.0])
    """
    given = {key: value for key, value in locals().items() if key in FileOptions.model_fields}
    require_extra()
    import xarray as xr

    from tendency.readers.grid.meaning import in_years, meaning_of
    from tendency.readers.grid.places import horizontal

    try:
        options = FileOptions(**given)
    except ValidationError as error:
        raise InputError("; ".join(map(explain, error.errors()))) from None
    data = _checked(data, dim)
    stamps, about = data[dim].values, data[dim].attrs
    clock = in_years(clock_of(decode(stamps, about, dim), about, dim))
    times, order = np.unique(clock.times, return_index=True)
    if len(times) < len(stamps):
        again = np.delete(clock.times, order)[0]
        raise InputError(
            f"{dim} has {again} twice: remove one, as with data.drop_duplicates({dim!r})"
        )
    meaning = meaning_of(str(data.name or ""), data.attrs, replace(clock, times=times), unit)
    blank = meaning.blank()
    axis = cleaned(blank, options)
    for caution in blank.warnings:
        warnings.warn(_in_python(caution), stacklevel=2)

    cells = data.drop_vars([key for key, one in data.coords.items() if dim in one.dims])
    cells = _rechunked(cells.rename(variables.free_names({*cells.dims, *cells.coords})), dim)
    names = [*BY_TIME, *BY_CELL]
    arrays = xr.apply_ufunc(
        partial(_chunk, order=order, meaning=meaning, options=options, length=len(axis)),
        cells,
        input_core_dims=[[dim]],
        output_core_dims=[["_steps"] * (name in BY_TIME) for name in names],
        dask="parallelized",
        output_dtypes=[float] * len(names),
        dask_gufunc_kwargs={"output_sizes": {"_steps": len(axis)}},
        keep_attrs="drop_conflicts",
    )
    found = xr.Dataset(dict(zip(names, arrays, strict=True))).rename(_steps=dim).transpose(dim, ...)
    across = horizontal(cells, dim)
    for flag, name in FLAGS.items():
        found[flag] = _flags([found[name + end] for end in ENDS], across)
    for name, attributes in variables.attributes(axis).items():
        found[name].attrs = attributes
    found.attrs = variables.global_attributes(axis, options)

    if (own := variables.own_stamps(axis, blank, stamps[order])) is not None:
        return found.assign_coords(
            {dim: (dim, own, {k: v for k, v in about.items() if k != "bounds"})}
        )
    real = axis.calendar == "standard"
    return found.assign_coords(
        {dim: axis.times.astype("M8[s]") if real else variables.calendar_dates(axis)}
    )


def _checked(data: Any, dim: str) -> xr.DataArray:
    import xarray as xr

    from tendency.readers.grid.opening import check_size, valid_range
    from tendency.readers.grid.places import horizontal

    if not isinstance(data, xr.DataArray):
        cure = (
            "choose a variable, as in data['tas']" if isinstance(data, xr.Dataset) else "give one"
        )
        raise InputError(f"data is a {type(data).__name__}, not an xarray DataArray: {cure}")
    if dim not in data.dims:
        dims = ", ".join(map(repr, data.dims))
        raise InputError(f"data has no dimension {dim!r}: give dim= one of {dims}")
    if data.dtype.kind not in "fiub":
        raise InputError(f"data holds {data.dtype}, not real numbers: convert it")
    check_size(data.sizes, dim, horizontal(data, dim))
    if {"_FillValue", "missing_value", "scale_factor", "add_offset"} & set(data.attrs):
        raw = xr.Dataset({"values": data.variable})
        unpacked = xr.decode_cf(raw, decode_times=False, decode_timedelta=False)["values"]
        data = xr.DataArray(unpacked.variable, data.coords, name=data.name)
    # Arithmetic drops the encoding and keeps the attributes, whose range then no longer holds.
    if np.dtype(data.encoding.get("dtype", float)).kind in "iu":
        low, high = valid_range(data.variable)
        if np.isfinite([low, high]).any():
            data = data.copy(data=data.where((data >= low) & (data <= high)).data)
    along = {str(key): one for key, one in data.coords.items() if one.dims == (dim,)}
    name = time_name({k: (v.dims, v.size, v.encoding | v.attrs) for k, v in along.items()})
    if name and dim not in along:
        data = data.assign_coords({dim: data[name].variable})  # as in WRF's and NSIDC's files
    if VERSIONS in data.dims:
        versions = (data.isel({VERSIONS: k}, drop=True) for k in range(data.sizes[VERSIONS]))
        data = reduce(xr.DataArray.fillna, versions)
    return data


def _in_python(caution: str) -> str:
    """With the cures of the command line as those of `trend_map`."""
    caution = re.sub(r"--unit (\S*\w)", r"unit='\1'", caution)
    return caution.replace("--variable", "it a name such as")


def _rechunked(data: xr.DataArray, dim: str) -> xr.DataArray:
    """Whole series in each chunk. The user's chunks are split if that would make them large."""
    if data.chunks is None:
        return data
    import dask

    with dask.config.set({"array.chunk-size": "32MiB"}):
        whole = data.chunk({dim: -1})
        if np.prod(whole.data.chunksize) * 8 <= 2**25:
            return whole
        return data.chunk({one: -1 if one == dim else "auto" for one in data.dims})


def _chunk(
    values: NDArray[Any], order: NDArray[Any], meaning: Meaning, options: FileOptions, length: int
) -> tuple[NDArray[Any], ...]:
    from tendency.readers.grid.field import block_cells
    from tendency.readers.grid.series import dropped_note, implausible

    shape, rows = values.shape[:-1], values.reshape(-1, values.shape[-1])
    found: dict[str, NDArray[Any]] = {name: np.empty((len(rows), length)) for name in BY_TIME}
    found |= {name: np.empty(len(rows)) for name in BY_CELL}
    size, dropped = block_cells(len(order)), 0
    for first in range(0, len(rows), size):
        stored = rows[first : first + size].take(order, axis=1).astype(float)
        stack = meaning.stack(stored)
        dropped += implausible(stored, stack)
        for name, part in analyse_cells(cleaned(stack, options), options).items():
            found[name][first : first + size] = part
    for note in dropped_note(dropped):
        cure = f"For anomalies, or if the unit is not {meaning.unit!r}, give unit="
        warnings.warn(f"{note} {cure}, as in 'K' or 'mm/day anomaly'.", stacklevel=1)
    return tuple(one.reshape(shape + one.shape[1:]) for one in found.values())


def _flags(estimate: list[xr.DataArray], across: tuple[str, ...]) -> Any:
    """The false discovery rate is controlled in each map by itself."""
    import xarray as xr

    if estimate[0].chunks:
        estimate = [one.chunk(dict.fromkeys(across, -1)) for one in estimate]
    return xr.apply_ufunc(
        significant,
        *estimate,
        input_core_dims=[across] * 3,
        output_core_dims=[across],
        vectorize=True,
        dask="parallelized",
        output_dtypes=[float],
        keep_attrs="drop_conflicts",
    ).transpose(*estimate[0].dims)
