"""Open a grid, or a run that is split over several files, without loading its values."""

from __future__ import annotations

import hashlib
import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from tendency.errors import InputError
from tendency.files import sha256
from tendency.readers import limits
from tendency.readers.formats import netcdf
from tendency.readers.formats.cf_time import calendar_of, clock_of, decode
from tendency.readers.grid import require_extra
from tendency.readers.grid.field import Field, Part
from tendency.readers.grid.meaning import Meaning, are_measured, choose, in_years, meaning_of
from tendency.readers.grid.places import Places, horizontal, places_of
from tendency.readers.text import counted
from tendency.records.options import ReadOptions
from tendency.records.record import Caution

_ONE_RUN = "give the files of one run, and survey each run by itself"


@dataclass(frozen=True)
class Grid:
    files: tuple[Path, ...]
    name: str  # of the variable
    dataset: xr.Dataset  # the first file, for its coordinates and attributes
    field: Field
    meaning: Meaning
    places: Places
    stamps: NDArray[Any]  # each step's own date or number

    @property
    def layers(self) -> dict[str, tuple[int, ...]]:
        """Each level or member by a name such as `plev=85000`. A lone one has an empty name."""
        count = len(self.field.dims) - len(self.places.dims)
        dims, shape = self.field.dims[:count], self.field.shape[:count]
        labels = [_labels(self.dataset[dim].values) for dim in dims]
        return {
            ",".join(
                f"{dim}={label[k]}"
                for dim, label, k in zip(dims, labels, index, strict=True)
                if len(label) > 1
            ): index
            for index in np.ndindex(*shape)
        }


def _labels(values: NDArray[Any]) -> list[str]:
    texts = [f"{one:g}" for one in values] if values.dtype.kind == "f" else list(values.astype(str))
    return texts if len(set(texts)) == len(texts) else [str(k) for k in range(len(texts))]


@contextmanager
def open_grid(files: Sequence[Path], options: ReadOptions) -> Iterator[Grid]:
    """An InputError names the file only if there are several."""
    with ExitStack() as stack:
        opened = []
        for file in files:
            with _naming(file, files):
                opened.append((file, stack.enter_context(_open(file))))
        # A folder often holds the cells' areas or a mask too.
        opened = [pair for pair in opened if _time_name(pair[1])] or opened
        named = [pair for pair in opened if options.column in pair[1].data_vars] or opened
        with netcdf.reading():
            grid = _joined(dict(named), options)
        yield grid


def checksum(path: Path) -> str:
    """Of a file, or of all the files of a store."""
    if not path.is_dir():
        return sha256(path)
    inside = sorted(one for one in path.rglob("*") if one.is_file())
    lines = (f"{one.relative_to(path).as_posix()} {sha256(one)}" for one in inside)
    return hashlib.sha256("\n".join(lines).encode()).hexdigest()


def check_size(sizes: Mapping[Any, int], time: str, across: Sequence[str]) -> None:
    cells = math.prod(sizes[dim] for dim in across)
    limits.GRID_CELLS.check(cells)
    limits.GRID_STEPS.check(sizes[time])
    if not (values := math.prod(sizes.values())):
        raise InputError("it has no values, since one of its dimensions is empty")
    limits.GRID_LAYERS.check(values / cells / sizes[time])
    limits.GRID_VALUES.check(values)


def valid_range(values: xr.Variable) -> tuple[float, float]:
    """CF's bounds, unpacked. Whole numbers are in the packed units, and others are not."""
    given: Any = np.ravel(values.attrs.get("valid_range", ()))
    given = given if len(given) == 2 else [values.attrs.get(f"valid_{e}") for e in ("min", "max")]
    ends = [-np.inf, np.inf]
    for k, end in enumerate(given):
        if (kind := np.asarray(end).dtype.kind) in "fiu" and "_Unsigned" not in values.encoding:
            scale = values.encoding.get("scale_factor", 1) if kind != "f" else 1
            offset = values.encoding.get("add_offset", 0) if kind != "f" else 0
            value = float(np.ravel(end)[0]) * float(scale) + float(offset)
            ends[k] = value + (2 * k - 1) * 1e-6 * abs(value)
    return (ends[0], ends[1]) if ends[0] < ends[1] else (-np.inf, np.inf)


@contextmanager
def _naming(file: Path, files: Any) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{file.name}: {error}" if len(files) > 1 else str(error)) from error


def _open(file: Path) -> xr.Dataset:
    if file.is_dir():
        require_extra("zarr")
    elif not file.exists():
        raise InputError("there is no such file")
    else:
        netcdf.check_whole(file)
    with netcdf.reading():
        return xr.open_dataset(
            file.resolve(),
            engine="zarr" if file.is_dir() else "netcdf4",
            decode_times=False,
            decode_timedelta=False,
            cache=False,
            create_default_indexes=False,
        )


def _time_name(dataset: xr.Dataset) -> str | None:
    described = {str(key): (v.dims, v.size, v.attrs) for key, v in dataset.variables.items()}
    return netcdf.time_name(described) or ("time" if "time" in dataset.dims else None)


def _with_time(dataset: xr.Dataset) -> tuple[xr.Dataset, str, str]:
    """The dataset, its time coordinate and that one's dimension, which a single map lacks."""
    name = _time_name(dataset)
    if name is None:
        raise InputError(
            "it has no time coordinate: add one with units such as 'days since 1900-01-01'"
        )
    if not dataset[name].dims:
        dataset = dataset.set_coords(name).expand_dims(name)
    return dataset, name, str(dataset[name].dims[0])


def _joined(datasets: dict[Path, xr.Dataset], options: ReadOptions) -> Grid:
    parts: list[Part] = []
    decoded = []
    first, clock_name, time = _with_time(next(iter(datasets.values())))
    name = choose(first, time, options)
    for file, opened in datasets.items():
        with _naming(file, datasets):
            dataset, own, _ = _with_time(opened)
            check_size(first[name].sizes, time, horizontal(first[name], time))
            if parts:
                _check_alike(dataset, first, name, time)
            stamps, values = dataset[own], dataset.variables[name]
            bounds = dataset.variables.get(str(stamps.attrs.get("bounds")))
            edges = None if bounds is None else bounds.values
            decoded.append(decode(stamps.values, stamps.attrs, own, edges))
            if len({(one.dtype, _calendar(one)) for one in (decoded[0], decoded[-1])}) > 1:
                raise InputError(f"its calendar is not that of the first file: {_ONE_RUN}")
            parts.append(Part(file, values, np.empty(0, np.intp), valid_range(values)))

    attributes, stamped = first[clock_name].attrs, np.concatenate(decoded)
    clock = in_years(clock_of(stamped, attributes, clock_name))
    times, kept, steps = np.unique(clock.times, return_index=True, return_inverse=True)
    check_size({**first[name].sizes, time: len(times)}, time, horizontal(first[name], time))
    places = places_of(first, name, time)
    others = [str(d) for d in first[name].dims if d not in (time, netcdf.VERSIONS, *places.dims)]
    dims, edges = (*others, *places.dims), np.cumsum([len(one) for one in decoded])[:-1]
    parts = [replace(p, steps=s) for p, s in zip(parts, np.split(steps, edges), strict=True)]
    field = Field(tuple(parts), time, len(times), dims)
    notes = [f"Read {name} from {counted(len(parts), 'file')} of a grid."]
    notes += _repeats(field, times) + _runs(list(datasets.values()))
    steps = np.where(kept[steps] == np.arange(len(steps)), steps, -1)
    parts = [replace(p, steps=s) for p, s in zip(parts, np.split(steps, edges), strict=True)]

    if _is_outdated(parts[0]):
        parts = [replace(part, valid=(-np.inf, np.inf)) for part in parts]
        note = f"The valid range of {name} is ignored, as many different values lie outside it."
        notes.append(Caution(note))
    clock = replace(clock, times=times, notes=[*notes, *clock.notes])
    meaning = meaning_of(
        name, first[name].attrs, clock, options.unit, options.variable, parts[0].sample
    )
    field = replace(field, parts=tuple(parts))
    return Grid(tuple(datasets), name, first, field, meaning, places, stamped[kept])


def _is_outdated(part: Part) -> bool:
    """Whether the valid range is that of the file from which anomalies or totals were made."""
    if not np.isfinite(part.valid).any():
        return False
    sample = replace(part, valid=(-np.inf, np.inf)).sample()
    outside = sample[(sample < part.valid[0]) | (sample > part.valid[1])]
    return are_measured(outside) and len(outside) > 0.01 * len(sample)


def _calendar(decoded: NDArray[Any]) -> str:
    return calendar_of(decoded, {})


def _check_alike(dataset: xr.Dataset, first: xr.Dataset, name: str, time: str) -> None:
    if name not in dataset.data_vars:
        raise InputError(f"it lacks the first file's variable, {name}: choose one with --column")
    mine, theirs = dataset[name], first[name]
    units = [str(one.attrs.get("units", "none")) for one in (mine, theirs)]
    if units[0] != units[1]:
        raise InputError("its unit is {}, and the first file's is {}: convert one".format(*units))
    sizes = [{**one.sizes, time: 0, netcdf.VERSIONS: 0} for one in (mine, theirs)]
    if sizes[0] != sizes[1] or time not in mine.dims:
        raise InputError(f"its dimensions are not those of the first file: {_ONE_RUN}")
    for key, coordinate in theirs.coords.items():
        if {time, netcdf.VERSIONS} & set(coordinate.dims) or key not in mine.coords:
            continue
        a, b = coordinate.values, mine[key].values
        same = np.allclose(a, b, atol=1e-3, equal_nan=True) if a.dtype.kind == "f" else a == b
        if coordinate.ndim and not np.all(same):
            raise InputError(f"its {key} is not that of the first file: {_ONE_RUN}")


def _map(field: Field, part: Part, step: int) -> NDArray[Any]:
    """The values of one time, or a million of them."""
    stride = math.ceil((math.prod(field.shape) / 1e6) ** (1 / max(len(field.dims), 1)))
    where = dict.fromkeys(field.dims, slice(None, None, stride))
    return part.load((field.time, *field.dims), where | {field.time: slice(step, step + 1)})


def _repeats(field: Field, times: NDArray[Any]) -> list[str]:
    """Files may share a time at their seam. Two scenarios or members share many, and disagree."""
    again = np.flatnonzero(np.bincount(np.concatenate([p.steps for p in field.parts])) > 1)
    if not len(again):
        return []
    note = f"{counted(len(again), 'time')} came twice, from {times[again[0]]} on: the first counts."
    for step in np.unique(again[[0, len(again) // 2, -1]]):
        found = [(p, int(k)) for p in field.parts for k in np.flatnonzero(p.steps == step)]
        (one, k), (other, j) = found[0], found[-1]
        if np.allclose(_map(field, one, k), _map(field, other, j), equal_nan=True):
            continue
        if one is other:
            raise InputError(f"{times[step]} has two different maps: remove one")
        if len(again) >= len(field.parts) or min(len(one.steps), len(other.steps)) == 1:
            raise InputError(
                f"{one.path.name} and {other.path.name} have different values for {times[step]}: "
                + _ONE_RUN
            )
        return [Caution(f"{note} The files disagree there.")]
    return [note]


def _runs(datasets: Sequence[xr.Dataset]) -> list[str]:
    for key in ("source_id", "model_id", "variant_label", "realization"):
        if len(found := sorted({str(d.attrs[key]) for d in datasets if key in d.attrs})) > 1:
            return [Caution(f"The files are of different runs ({key}: {', '.join(found)}).")]
    return []
