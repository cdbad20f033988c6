"""CF NetCDF: one series, or one for each station."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, partial
from typing import Any

import numpy as np

from tendency.errors import InputError
from tendency.readers import cadence, limits
from tendency.readers.contents import Contents, Readings, Variable
from tendency.readers.names import ANOMALY, TEMPERATURES, role_of, temperature_role
from tendency.readers.station import Station, place
from tendency.readers.text import counted, fold
from tendency.readers.units import named_unit

SIGNATURES = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")


@contextmanager
def _reading() -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except InputError:
        raise
    except (OSError, RuntimeError, ValueError, OverflowError, TypeError, AttributeError) as error:
        raise InputError(f"the NetCDF file cannot be read ({error}): get a new copy") from error


def stations(data: bytes) -> list[Station]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            import netCDF4
    except ImportError:
        raise InputError(
            "it is NetCDF, which needs the netcdf extra: pip install netCDF4"
        ) from None
    with _reading():
        return _Dataset(netCDF4.Dataset("record", memory=data)).stations()


def _attribute(variable: Any, name: str) -> str:
    return str(getattr(variable, name, ""))


class _Dataset:
    def __init__(self, file: Any) -> None:
        self.file = file  # it is only memory, and closes when the last station lets go of it
        self.variables = variables = file.variables
        clocks = [
            v
            for v in variables.values()
            if v.ndim == 1
            and (" since " in _attribute(v, "units") or v.name.lower() in ("time", "year"))
        ]
        if not clocks:
            raise InputError(
                "it has no time coordinate: add one with units such as 'days since 1900-01-01'"
            )
        self.time = max(clocks, key=lambda v: (v.name in file.dimensions, v.size))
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
        return tuple(name for name, size in sizes if name != self.axis and size != 1)

    def stations(self) -> list[Station]:
        temperatures = [v for v in self.series if self._describe(v, 0, None).role in TEMPERATURES]
        across = min(map(self._across, temperatures or self.series), key=len, default=())
        if len(across) > 1:
            raise InputError(
                f"it is a grid over {', '.join(across)}: take out a point or an average"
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
        with _reading():
            own = [v for v in self.series if set(self._across(v)) <= {dimension}]
            variables = [self._describe(v, index, dimension) for v in own]
            variables = [v for v in variables if v.role not in ("flag", "aside")]
            return Contents("NetCDF", variables, list(self.times()[2]))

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
        return Variable(
            variable.name, role, partial(self._readings, variable, index, dimension), unit, anomaly
        )

    def _readings(self, variable: Any, index: int, dimension: str | None) -> Readings:
        with _reading():
            where = [
                slice(None) if d == self.axis else index if d == dimension else 0
                for d in variable.dimensions
            ]
            stored = np.ma.masked_invalid(variable[tuple(where)])
            values = np.ma.getdata(stored)
            if values.dtype == np.float32:
                values = values.astype(str)  # so that 7.6 does not become 7.599999905
            values = np.where(np.ma.getmaskarray(stored), np.nan, values.astype(np.float64))
            times, exist, _ = self.times()
            return Readings(times, values[exist])

    def _times(self) -> tuple[cadence.Times, Any, list[str]]:
        import cftime

        notes: list[str] = []
        units = _attribute(self.time, "units")
        bounds = self.variables.get(_attribute(self.time, "bounds"))
        stamps = np.ma.filled(self.time[:].astype(np.float64), np.nan)
        if bounds is not None and bounds.shape == (len(stamps), 2):
            # Some models stamp a month's mean with the first day of the next.
            stamps = np.ma.filled(bounds[:].astype(np.float64), np.nan).mean(axis=1)
        if not len(stamps) or not np.isfinite(stamps).all():
            raise InputError("its time coordinate has missing values: remove them")
        step, _, origin = units.partition(" since ")
        if not origin:
            years = (
                "year" in f"{units} {self.time.name}".lower()
                or 1500 < stamps.min() <= stamps.max() < 2500
            )
            return (
                cadence.decimal_years(stamps, None, notes) if years else stamps,
                slice(None),
                notes,
            )
        if step.lower().startswith(("month", "year")):
            start = cftime.num2date(0, f"days since {origin}", "proleptic_gregorian")
            months = np.floor(stamps * (12 if step.lower().startswith("year") else 1) + 0.01)
            times = cadence.calendar(np.array(start.year), start.month + months.astype(np.int64))[0]
            return cadence.native(times, notes), slice(None), notes
        calendar = _attribute(self.time, "calendar").lower() or "standard"
        decoded = cftime.num2date(stamps, units, calendar)
        parts = [
            (t.year, t.month, t.day, 3600 * t.hour + 60 * t.minute + t.second) for t in decoded
        ]
        year, month, day, second = np.array(parts).T
        days, exist = cadence.calendar(year, month, day)
        if calendar == "360_day" and len(np.unique(12 * year + month)) == len(year):
            days, exist = cadence.calendar(year, month, np.ones_like(day))
        if calendar not in ("standard", "gregorian", "proleptic_gregorian"):
            notes.append(f"The dates are those of the {calendar} calendar.")
        if not exist.all():
            notes.append(f"Dropped {counted(int((~exist).sum()), 'day')} that our calendar lacks.")
        return cadence.native(cadence.with_clock(days, second)[exist], notes), exist, notes
