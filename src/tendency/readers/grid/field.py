"""One variable of a grid, read a block of cells at a time so that memory follows the block."""

from __future__ import annotations

import errno
import itertools
import math
import shutil
import tempfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from tendency.errors import InputError
from tendency.readers.formats.netcdf import VERSIONS, first_version

Block = tuple[slice, ...]
BLOCK_VALUES = 2_000_000  # 16 MB in double precision
SCRATCH = ".tendency-scratch-"
_MOST_CELLS = 2_000  # in a block, whose fit takes memory by the cell
_MOST_FILES = 16  # that are worth opening for every block


@dataclass(frozen=True)
class Part:
    """A file's values, not yet loaded, and the step of the whole run that each belongs to."""

    path: Path
    values: xr.Variable
    steps: NDArray[np.intp]  # −1 for one that is left out
    valid: tuple[float, float] = (-np.inf, np.inf)

    def chunk(self, dim: str) -> int:
        """How many values along `dim` are stored, and so unpacked, together."""
        stored = self.values.encoding.get("preferred_chunks", {}).get(dim, 1)
        return min(int(np.max(stored)), self.values.sizes[dim])

    def load(self, dims: Sequence[str], where: Mapping[str, slice] | None = None) -> NDArray[Any]:
        """In the order of `dims`, with NaN for fill values and what lies outside `valid`."""
        try:
            loaded = self.values.isel(where or {}).compute()
        except (OSError, RuntimeError, ValueError) as error:
            raise InputError(
                f"{self.path.name} cannot be read ({error}): get a new copy"
            ) from error
        values = loaded.transpose(..., *dims).values
        values = values.astype(np.result_type(values, np.float32), copy=False)
        if np.isfinite(self.valid).any():
            values = np.where((values < self.valid[0]) | (values > self.valid[1]), np.nan, values)
        return first_version(values, 0) if VERSIONS in loaded.dims else values

    def sample(self) -> NDArray[Any]:
        """The values of one slab from the middle, cut as they are stored so that it is quick."""
        dims = [str(dim) for dim in self.values.dims if dim != VERSIONS]
        shape = [self.values.sizes[dim] for dim in dims]
        sizes = grown(list(map(self.chunk, dims)), shape, BLOCK_VALUES // 2)
        starts = [n // size // 2 * size for n, size in zip(shape, sizes, strict=True)]
        slab = {dim: slice(k, k + n) for dim, k, n in zip(dims, starts, sizes, strict=True)}
        values = self.load(dims, slab)
        return np.asarray(values[~np.isnan(values)])


@dataclass(frozen=True)
class Field:
    parts: tuple[Part, ...]
    time: str
    length: int
    dims: tuple[str, ...]  # levels, members and the like come first

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(self.parts[0].values.sizes[dim] for dim in self.dims)

    def cut(self, block: Block) -> Field:
        where = dict(zip(self.dims, block, strict=True))
        parts = (replace(part, values=part.values.isel(where)) for part in self.parts)
        return replace(self, parts=tuple(parts))

    def loaded(self) -> Field:
        """With its values in memory, for a worker that cannot open the files."""
        dims = (*self.dims, self.time)
        parts = (replace(one, values=xr.Variable(dims, one.load(dims))) for one in self.parts)
        return replace(self, parts=tuple(parts))

    def read(self) -> NDArray[np.float64]:
        """Cells by time."""
        stack = np.empty((math.prod(self.shape), self.length + 1))  # the last takes step −1
        for part in self.parts:
            values, steps = part.load((*self.dims, self.time)), part.steps
            in_order = steps[0] >= 0 and (np.diff(steps) == 1).all()
            at = slice(steps[0], steps[-1] + 1) if in_order else steps
            stack[:, at] = values.reshape(len(stack), -1)
        return stack[:, :-1]

    def blocks(self, layers: int) -> list[Block]:
        """Blocks of whole series. Each lies in one layer of the first `layers` dimensions."""
        smallest = [self.parts[0].chunk(dim) for dim in self.dims[layers:]]
        if math.prod(smallest) > block_cells(self.length):
            smallest = [1] * len(smallest)
        sizes = grown(smallest, self.shape[layers:], block_cells(self.length))
        return tiles(self.shape, [1] * layers + sizes)

    @contextmanager
    def rechunked(
        self, folder: Path | None, progress: Callable[[float], None] = lambda share: None
    ) -> Iterator[Field]:
        """The same field, from a scratch copy in `folder` if it is stored map by map.

        Every block would otherwise unpack the whole file, and the time would grow as its square.
        """
        together = max(math.prod(map(part.chunk, self.dims)) for part in self.parts)
        if len(self.parts) > _MOST_FILES:
            together = math.prod(self.shape)
        if together <= 2 * block_cells(self.length):
            yield self
            return
        with tempfile.TemporaryDirectory(prefix=SCRATCH, dir=folder) as scratch:
            path = Path(scratch, "field.nc").resolve()
            self._copy(path, progress)
            with xr.open_dataset(path, engine="netcdf4", decode_cf=False, cache=False) as copy:
                steps = np.concatenate([part.steps for part in self.parts])
                yield replace(self, parts=(Part(path, copy.variables["_values"], steps),))

    def _copy(self, path: Path, progress: Callable[[float], None]) -> None:
        import netCDF4

        dims, length = (self.time, *self.dims), sum(len(part.steps) for part in self.parts)
        kind = np.result_type(np.float32, *(part.values.dtype for part in self.parts))
        total, start = length * math.prod(self.shape), 0
        require_room(path.parents[1], total * kind.itemsize, "a scratch copy of the grid")
        with netCDF4.Dataset(path, "w") as file:
            file.set_fill_off()
            for dim, size in zip(dims, (length, *self.shape), strict=True):
                file.createDimension(dim, size)
            target = file.createVariable("_values", kind, dims, contiguous=True)
            for part in self.parts:
                shape = [part.values.sizes[dim] for dim in dims]
                for slab in tiles(shape, grown(list(map(part.chunk, dims)), shape, BLOCK_VALUES)):
                    values = part.load(dims, dict(zip(dims, slab, strict=True)))
                    target[start + slab[0].start : start + slab[0].stop, *slab[1:]] = values
                    progress(values.size / total)
                start += shape[0]


def block_cells(length: int) -> int:
    """How many series of this length make a block."""
    return max(1, min(_MOST_CELLS, BLOCK_VALUES // length))


def require_room(folder: Path, size: int, what: str) -> None:
    if shutil.disk_usage(folder).free < size:
        raise OSError(errno.ENOSPC, f"No room for {what} ({size / 1e9:.2g} GB)", str(folder))


def grown(smallest: Sequence[int], shape: Sequence[int], most: int) -> list[int]:
    """Multiples of `smallest` that hold about `most` values, filling the last dimension first."""
    sizes = list(smallest)
    for k in reversed(range(len(sizes))):
        sizes[k] = min(shape[k], sizes[k] * max(1, most // math.prod(sizes)))
    return sizes


def tiles(shape: Sequence[int], sizes: Sequence[int]) -> list[Block]:
    cuts = (
        [slice(start, min(start + size, n)) for start in range(0, n, size)]
        for n, size in zip(shape, sizes, strict=True)
    )
    return list(itertools.product(*cuts))
