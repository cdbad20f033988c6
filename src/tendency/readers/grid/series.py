"""One record from a grid: a cell, or the mean over an area."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tendency.errors import InputError
from tendency.readers.grid.field import Block
from tendency.readers.grid.mean import Sums, seasons
from tendency.readers.grid.opening import Grid, checksum, open_grid
from tendency.readers.station import Station
from tendency.readers.text import counted
from tendency.records.aggregation import at_cadence
from tendency.records.options import ReadOptions, degrees
from tendency.records.record import Caution, Record
from tendency.records.stack import Stack


def layers(files: Sequence[Path], options: ReadOptions) -> list[Station]:
    """A Station for each level or member, which `--station` chooses among."""
    with open_grid(files, options) as grid:
        return [
            Station(name, partial(_record, files, options, name), aliases=aliases(name))
            for name in grid.layers
        ]


def aliases(layer: str) -> tuple[str, ...]:
    """`85000` stands for `plev=85000`."""
    return (",".join(part.partition("=")[2] for part in layer.split(",")),)


def _record(files: Sequence[Path], options: ReadOptions, layer: str) -> Record:
    with open_grid(files, options) as grid:
        index = tuple(slice(k, k + 1) for k in grid.layers[layer])
        record = _cell(grid, index, options.at) if options.at else _mean(grid, index, options.box)
    sums = [checksum(file) for file in grid.files]
    digest = sums[0] if len(sums) == 1 else hashlib.sha256("".join(sums).encode()).hexdigest()
    name = f"{record.name}, {layer}" if layer else record.name
    return replace(record, origin={"sha256": digest, "format": "grid"}, name=name, station=layer)


def _cell(grid: Grid, layer: Block, at: str) -> Record:
    places = _placed(grid, "--at")
    flat = int(places.locate(*np.array(degrees(at))[:, None])[0])
    if flat < 0:
        raise InputError(f"{at} lies outside the grid: give --at LAT,LON within {_extent(grid)}")
    cell = np.unravel_index(flat, places.area.shape)
    north, east = float(places.latitude[cell]), float((places.longitude[cell] + 180) % 360 - 180)
    stored = grid.field.cut((*layer, *(slice(k, k + 1) for k in cell))).read()
    stack, name = grid.meaning.stack(stored), place_name(north, east)
    if np.isnan(stack.values).all():
        raise InputError(
            f"the cell at {name} has no usable values, as on land in a grid of the sea: "
            "choose another with --at, or give the right --unit"
        )
    note = f"Took the cell at {name}, which holds {at}."
    record = _as_record(stack.noted(note, *dropped_note(implausible(stored, stack))))
    return replace(record, name=name, latitude=north, longitude=east)


def _mean(grid: Grid, layer: Block, box: str | None) -> Record:
    weights = weights_of(grid, box)
    around = tuple(slice(k.min(), k.max() + 1) for k in np.nonzero(weights)) if weights.ndim else ()
    weights, table = weights[around], seasons(grid.meaning.blank())
    sums, dropped = Sums(0.0, 0.0, 0), 0
    with grid.field.cut((*layer, *around)).rechunked(None) as field:
        for block in field.blocks(len(layer)):
            if (own := np.ravel(weights[block[len(layer) :]])).any():
                stored = field.cut(block).read()[own > 0]
                stack = grid.meaning.stack(stored)
                sums += Sums.of(stack.values, own[own > 0], table)
                dropped += implausible(stored, stack)
    return mean_record(grid, sums, box).noted(*dropped_note(dropped))


def weights_of(grid: Grid, box: str | None) -> NDArray[np.float64]:
    """The area of each cell whose centre is in the box, and zero for the others."""
    if not box:
        return grid.places.area
    weights = _placed(grid, "--box").weights(degrees(box))
    if not weights.any():
        raise InputError(
            f"no cell has its centre in the box {box}: give a larger --box S,N,W,E within "
            f"{_extent(grid)}, or take one cell with --at"
        )
    return np.asarray(weights)


def mean_record(grid: Grid, sums: Sums, box: str | None) -> Record:
    if not sums.cells:
        cure = "choose another --box, or " if box else ""
        raise InputError(
            f"no cell has a usable value of {grid.name}: {cure}give the right --unit or --column"
        )
    blank = grid.meaning.blank()
    table, where = seasons(blank), f"the box {box}" if box else "the whole grid"
    notes = [
        f"Took the mean of {where}: {counted(sums.cells, 'cell')} with values, "
        f"weighted {grid.places.weighting}."
    ]
    if sums.constant and blank.quantity.temperature:
        notes.append(
            Caution(
                f"The temperature never changes in {counted(sums.constant, 'cell')}. If that value "
                "stands for land or ice, it damps the mean: declare it as the _FillValue."
            )
        )
    if sums.changing:
        share = sums.area[sums.area > 0].min() / sums.area.max()
        note = f"The area with values changes in time, down to {share:.0%} of its largest. "
        if table is None:
            notes.append(Caution(note + "Each mean is that of the cells that have a value then."))
        else:
            note += "Each cell's own normal is allowed for, so that this makes no false trend."
            notes.append(Caution(note) if share < 0.9 else note)
    record = _as_record(blank.noted(*notes, values=sums.mean(table)[None]))
    return replace(record, name=f"Mean of {where}")


def implausible(stored: NDArray[Any], stack: Stack) -> int:
    """How many values were neither missing nor possible. Zero where hours became days."""
    if stored.shape != stack.values.shape:
        return 0
    return int(np.count_nonzero(np.isnan(stack.values) & (np.abs(stored) < 1e19)))


def dropped_note(count: int) -> list[str]:
    note = f"Left out {counted(count, 'value')} that the variable cannot have in its unit."
    return [Caution(note)] * bool(count)


def place_name(north: float, east: float) -> str:
    latitude, longitude = (f"{round(abs(one), 3):g}°" for one in (north, east))
    return f"{latitude}{'NS'[north < 0]}, {longitude}{'EW'[east < 0]}"


def _as_record(stack: Stack) -> Record:
    if not (stack.times[1:] > stack.times[:-1]).all():
        note = "Our calendar lacks some of its days, so they are read as months."
        stack = at_cadence(stack.noted(note), "monthly")
    years = stack.cadence == "index" and stack.plain_years is not None
    empty = Record(np.empty(0), stack.times[:0], time_unit="year" * years, calendar=stack.calendar)
    return stack.as_record(empty)


def _placed(grid: Grid, flag: str) -> Any:
    if grid.places.latitude is None:
        raise InputError(f"it gives no latitudes and longitudes: add them, or leave out {flag}")
    return grid.places


def _extent(grid: Grid) -> str:
    south, north, west, east = grid.places.extent()
    east = east - 360 * (east > 180)
    return f"latitudes {south:.4g} to {north:.4g} and longitudes {west:.4g} to {east:.4g}"
