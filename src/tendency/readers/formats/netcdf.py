"""CF NetCDF: one series, or one for each station. readers/grid reads the files of cells."""

from __future__ import annotations

import math
import re
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from tendency.errors import InputError
from tendency.readers import cadence, limits
from tendency.readers.contents import Contents, Readings, Variable
from tendency.readers.formats.cf_time import Clock, clock_of, decode
from tendency.readers.names import ANOMALY, TEMPERATURES, role_of, temperature_role
from tendency.readers.station import Station, place
from tendency.readers.text import counted, fold
from tendency.readers.units import named_unit

SIGNATURES = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")
# ERA5 keeps its final and its preliminary values apart along this dimension. They are one series.
VERSIONS = "expver"
_GEOGRAPHIC = {
    "latitude": (r"degrees?_?n(orth)?", r"(nav_|[tuxc])?lat(itude|s)?(_rho|_0)?"),
    "longitude": (r"degrees?_?e(ast)?", r"(nav_|[tuxc])?lon(gitude|g|s)?(_rho|_0)?"),
}


@contextmanager
def reading() -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except InputError:
        raise
    except (OSError, RuntimeError, ValueError, OverflowError, TypeError, AttributeError) as error:
        raise InputError(f"the NetCDF file cannot be read ({error}): get a new copy") from error


def _library() -> Any:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            import netCDF4
    except ImportError:
        raise InputError(
            "it is NetCDF, which needs the netcdf extra, or the grids extra for a grid: "
            "pip install 'itd-tendency[grids]'"
        ) from None
    return netCDF4


def stations(data: bytes) -> list[Station]:
    with reading():
        return _Dataset(_library().Dataset("record", memory=data)).stations()


def holds_grid(path: Path, or_a_row: bool = True) -> bool:
    """Whether the values lie in cells. `or_a_row` counts a single row of them, as on a meridian."""
    with reading(), _library().Dataset(path.resolve()) as file:
        time = time_name(_described(file))
        axis = file[time].dimensions if time else ("time",) * ("time" in file.dimensions)
        series = [v for v in file.variables.values() if set(axis) <= set(v.dimensions)]
        places = [v for v in file.variables.values() if geographic(v.name, vars(v))]
        # The dimensions of a mesh, whose cells have corners, and those that are coordinates.
        spatial = {
            dim
            for v in places
            for dim in v.dimensions
            if dim == v.name or len(set(v.dimensions) - set(axis)) == 2 or _attribute(v, "bounds")
        }
        across = [
            {d for d, n in zip(v.dimensions, v.shape, strict=True) if n > 1} - {*axis, VERSIONS}
            for v in series
            if np.dtype(v.dtype).kind in "fiu"
        ]
    if any(len(dims & spatial) > (0 if or_a_row else 1) for dims in across):
        return True
    # Stations may have a further variable by depth or height.
    return any(len(dims) > 1 and all({d} not in across for d in dims) for dims in across)


def check_whole(path: Path) -> None:
    """The library would read zeros where a file of the classic format breaks off."""
    with reading(), _library().Dataset(path.resolve()) as file:
        if not file.data_model.startswith("NETCDF3"):
            return
        variables = list(file.variables.values())
        least = sum(math.prod(v.shape) * v.dtype.itemsize + 24 + len(v.name) for v in variables)
        for owner in (file, *variables):
            for key, value in vars(owner).items():
                least += 12 + len(key) + getattr(value, "nbytes", 0)
                least += len(value) if isinstance(value, str) else 0
    if path.stat().st_size < least:
        raise InputError("the NetCDF file cannot be read, as it breaks off: get a new copy")


def geographic(name: str, attributes: Mapping[str, Any]) -> str | None:
    """Whether a variable is "latitude" or "longitude". Those of a rotated grid are neither."""
    standard, units = (str(attributes.get(key, "")).lower() for key in ("standard_name", "units"))
    if standard.startswith(("grid_", "projection_")) or name.lower() in ("rlat", "rlon"):
        return None
    for kind, (unit, word) in _GEOGRAPHIC.items():
        if standard == kind or re.fullmatch(unit, units) or re.fullmatch(word, name.lower()):
            return kind
    return None


def time_name(variables: Mapping[str, tuple[Any, int, Mapping[str, Any]]]) -> str | None:
    """The time coordinate, given each variable's dimensions, size and attributes."""
    found = {}
    for name, (dims, size, attributes) in variables.items():
        marked = attributes.get("axis") == "T" or attributes.get("standard_name") == "time"
        named = name.lower() in ("time", "times", "valid_time", "year", "years", "date", "age")
        if len(dims) <= 1 and (marked or named or " since " in str(attributes.get("units"))):
            found[name] = (name in dims, size, marked, named)
    return max(found, key=found.__getitem__, default=None)


def _described(file: Any) -> dict[str, tuple[Any, int, Mapping[str, Any]]]:
    return {name: (v.dimensions, v.size, vars(v)) for name, v in file.variables.items()}


def _attribute(variable: Any, name: str) -> str:
    return str(getattr(variable, name, ""))


class _Dataset:
    def __init__(self, file: Any) -> None:
        self.file = file  # it is only memory, and closes when the last station lets go of it
        self.variables = variables = file.variables
        name = time_name(_described(file))
        if name is None or not variables[name].ndim:
            raise InputError(
                "it has no time coordinate: add one with units such as 'days since 1900-01-01'"
            )
        self.time = variables[name]
        limits.ROWS.check(self.time.size)
        self.axis = self.time.dimensions[0]
        helpers = {self.time.name, _attribute(self.time, "bounds"), "time_bnds", "time_bounds"}
        self.series = [
            v
            for v in variables.values()
            if self.axis in v.dimensions
            and v.name not in helpers
            and np.dtype(v.dtype).kind in "fiu"
        ]
        if any(
            _attribute(v, "sample_dimension") + _attribute(v, "instance_dimension")
            for v in variables.values()
        ):
            raise InputError("its stations are a ragged array: save them as (station, time)")
        self.times = cache(self._times)

    def _across(self, variable: Any) -> tuple[str, ...]:
        sizes = zip(variable.dimensions, variable.shape, strict=True)
        return tuple(
            name for name, size in sizes if name not in (self.axis, VERSIONS) and size != 1
        )

    def stations(self) -> list[Station]:
        temperatures = [v for v in self.series if self._describe(v, 0, None).role in TEMPERATURES]
        across = min(map(self._across, temperatures or self.series), key=len, default=())
        if len(across) > 1:
            raise InputError(
                f"it is a grid over {', '.join(across)}, which cannot be read while it is packed: "
                "unpack it, as with gunzip or unzip"
            )
        dimension = across[0] if across else None
        count = len(self.file.dimensions[dimension]) if dimension else 1
        limits.MEMBERS.check(count)
        found = {
            role: self._labels(role, dimension, count)
            for role in ("station", "name", "latitude", "longitude")
        }
        ids = found["station"] or found["name"] or self._texts(self.variables.get(dimension), count)
        if dimension and len(set(ids)) != count:
            ids = [str(k + 1) for k in range(count)]
        return [
            Station(
                ids[k] if ids else "",
                partial(self._contents, k, dimension),
                found["name"][k] if found["name"] else "",
                *place(*(found[r][k] if found[r] else None for r in ("latitude", "longitude"))),
            )
            for k in range(count)
        ]

    def _labels(self, role: str, dimension: str | None, count: int) -> list[str]:
        for variable in self.variables.values():
            named = role_of(variable.name) == role
            marked = role == "station" and _attribute(variable, "cf_role") == "timeseries_id"
            across = dimension is None or dimension in variable.dimensions
            if (named or marked) and across and self.axis not in variable.dimensions:
                return self._texts(variable, count)
        return []

    @staticmethod
    def _texts(variable: Any, count: int) -> list[str]:
        if variable is None or np.prod(variable.shape) > 1000 * count:
            return []
        values = np.asarray(variable[...])
        if values.dtype == "S1":
            return [
                b"".join(row).decode("utf-8", "replace").strip()
                for row in values.reshape(count, -1)
            ]
        return [str(value).strip() for value in values.ravel()] if values.size == count else []

    def _contents(self, index: int, dimension: str | None) -> Contents:
        with reading():
            own = [v for v in self.series if set(self._across(v)) <= {dimension}]
            variables = [self._describe(v, index, dimension) for v in own]
            variables = [v for v in variables if v.role not in ("flag", "aside")]
            clock = self.times()[2]
            return Contents(
                "NetCDF",
                variables,
                list(clock.notes),
                time_name=clock.age,
                age=bool(clock.age),
                calendar=clock.calendar,
            )

    def _describe(self, variable: Any, index: int, dimension: str | None) -> Variable:
        units = _attribute(variable, "units")
        unit = named_unit(units, f"the file gives its units as {units!r}") if units else None
        words = fold(f"{_attribute(variable, 'long_name')} {_attribute(variable, 'standard_name')}")
        role = role_of(variable.name)
        if role not in ("flag", "aside", "max", "min", "extra"):
            described = role_of(words)
            if described in ("aside", "extra"):
                role = described
            elif unit.scale if unit else TEMPERATURES.count(role) or described in TEMPERATURES:
                role = temperature_role(f"{words} {fold(variable.name)}")
            else:
                role = "other"
        anomaly = bool(ANOMALY.search(f"{words} {fold(variable.name)}"))
        load = partial(self._readings, variable, index, dimension)
        return Variable(variable.name, role, load, unit, anomaly, meaning=words)

    def _readings(self, variable: Any, index: int, dimension: str | None) -> Readings:
        with reading():
            where = [
                slice(None) if d in (self.axis, VERSIONS) else index if d == dimension else 0
                for d in variable.dimensions
            ]
            stored = np.ma.masked_invalid(variable[tuple(where)])
            values = np.ma.getdata(stored)
            if values.dtype == np.float32:
                values = values.astype(str)  # so that 7.6 does not become 7.599999905
            values = np.where(np.ma.getmaskarray(stored), np.nan, values.astype(np.float64))
            if VERSIONS in variable.dimensions:
                before = variable.dimensions.index(VERSIONS) < variable.dimensions.index(self.axis)
                values = first_version(values, 0 if before else 1)
            times, exist, _ = self.times()
            return Readings(times, values[exist])

    def _times(self) -> tuple[cadence.Times, Any, Clock]:
        attributes, name = vars(self.time), self.time.name
        bounds = self.variables.get(_attribute(self.time, "bounds"))
        decoded = decode(self.time[:], attributes, name, None if bounds is None else bounds[:])
        clock = clock_of(decoded, attributes, name)
        times, exist = clock.real_dates()
        if not exist.all():
            days = counted(int((~exist).sum()), "day")
            clock.notes.append(f"Dropped {days} that our calendar lacks.")
        return times, exist, clock


def first_version(values: Any, axis: int) -> Any:
    """Along `axis`, the first value that is not missing."""
    first = np.isnan(values).argmin(axis=axis, keepdims=True)
    return np.take_along_axis(values, first, axis).squeeze(axis)
