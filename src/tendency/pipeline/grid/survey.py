"""A survey of a grid: from its files to trends.nc, and to what the page shows."""

from __future__ import annotations

import json
import os
import shutil
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np

from tendency.errors import InputError
from tendency.method.inputs import Floats
from tendency.pipeline.analysis import analyse
from tendency.pipeline.grid import TRENDS, variables
from tendency.pipeline.grid.cells import Results, analyse_cells, cleaned, fewest, significant
from tendency.pipeline.grid.engine import Engine, cluster, threads
from tendency.pipeline.grid.store import Store, new_store
from tendency.pipeline.grid.variables import ENDS, FLAGS
from tendency.pipeline.results import StoredSeries
from tendency.pipeline.settings import FileOptions, Series
from tendency.provenance import provenance
from tendency.readers.grid import require_extra
from tendency.readers.grid.field import SCRATCH, Field
from tendency.readers.grid.mean import Sums, seasons
from tendency.readers.grid.meaning import Meaning
from tendency.readers.grid.opening import Grid, checksum, open_grid
from tendency.readers.grid.places import Places
from tendency.readers.grid.series import aliases, dropped_note, implausible, mean_record, weights_of
from tendency.readers.text import counted, listed, quoted
from tendency.records.cleaning import USABLE_YEARS, clean
from tendency.records.record import Caution, Record
from tendency.records.stack import Stack

SHOWN = 6  # levels or members on the page
Progress = Callable[[str, float], None]  # is told a stage, and what further share of it is done


@dataclass
class Layer:
    """A level or a member that the page shows."""

    name: str
    maps: dict[str, Any]
    record: Record | None  # the area's mean; None if that has too few values
    settings: Series

    @cached_property
    def mean(self) -> StoredSeries | None:
        return None if self.record is None else analyse("mean", self.record, self.settings)


@dataclass
class Findings:
    title: str
    axis: Stack  # without values: the times, variable, unit and notes of every cell
    places: Places
    weights: Floats  # zero outside a box
    options: FileOptions
    provenance: dict[str, Any]
    layer_count: int
    layers: list[Layer] = field(default_factory=list)
    analysed: int = 0
    too_few: int = 0
    empty: int = 0


def survey_grid(
    options: FileOptions,
    files: Sequence[Path],
    out: Path,
    *,
    scheduler: str | None = None,
    cores: int | None = None,
    progress: Progress = lambda stage, share: None,
) -> Findings:
    """Write `out`/trends.nc. The rule is the paper's, unless `options` was given another."""
    require_extra()
    if getattr(options, "homogenise", False):
        raise InputError("only stations can be homogenised: leave that option out for a grid")
    given = options.model_dump(include=options.model_fields_set & set(FileOptions.model_fields))
    options = FileOptions(**{"rule": "paper"} | given)
    out.mkdir(parents=True, exist_ok=True)
    _remove_leftovers(out)
    with cluster(scheduler) if scheduler else threads(cores) as engine:
        try:
            with open_grid(files, options) as grid:
                return _survey(grid, options, out, engine, progress)
        except InputError as error:
            raise InputError(f"{files[0]}: {error}" if len(files) == 1 else str(error)) from error


def _remove_leftovers(out: Path) -> None:
    """Of a run that was killed. They can be as large as the grid."""
    for path in out.glob(f".{TRENDS}.*.part"):
        path.unlink()
    for path in out.glob(f"{SCRATCH}*"):
        shutil.rmtree(path, ignore_errors=True)


def _survey(
    grid: Grid, options: FileOptions, out: Path, engine: Engine, progress: Progress
) -> Findings:
    if options.at or not grid.places.dims:
        raise InputError("one cell makes no map: use tendency analyze, or survey a --box")
    grid, names = _chosen(grid, options.station)
    axis, weights = cleaned(grid.meaning.blank(), options), weights_of(grid, options.box)
    # Files of one name, as in a folder for each year, are told apart by their folders.
    common = os.path.commonpath([file.absolute().parent for file in grid.files])
    inputs = {file.absolute().relative_to(common).as_posix(): checksum(file) for file in grid.files}
    trace = provenance(inputs, options.model_dump(exclude_none=True))
    title = grid.files[0].name + f" and {len(inputs) - 1} more" * (len(inputs) > 1)
    findings = Findings(
        options.title or options.titled(f"Trends in {title}"),
        axis,
        grid.places,
        weights,
        options,
        trace,
        len(names),
    )
    wanted = weights > 0 if options.box else np.ones(weights.shape, bool)
    outer, table = len(grid.field.dims) - weights.ndim, seasons(grid.meaning.blank())
    dropped = short = shallow = 0
    with ExitStack() as stack:
        source = stack.enter_context(grid.field.rechunked(out, lambda s: progress("Unpacking", s)))
        blocks = source.blocks(outer)
        store = stack.enter_context(new_store(out / TRENDS, grid, axis, blocks[0]))
        blocks = [block for block in blocks if wanted[block[outer:]].any()]
        shared = engine.sees({part.path for part in source.parts})

        def tasks() -> Iterator[tuple[Any, ...]]:
            for block in blocks:
                cells, at = source.cut(block), block[outer:]
                own = (np.where(wanted[at], weights[at], np.nan).ravel(), table)
                yield cells if shared else cells.loaded(), grid.meaning, options, *own

        done = zip(blocks, engine.map(_block, tasks()), strict=True)
        by_layer = groupby(done, lambda pair: tuple(part.start for part in pair[0][:outer]))
        for name, (index, finished) in zip(names, by_layer, strict=True):
            sums = Sums(0.0, 0.0, 0)
            for block, (results, part, impossible) in finished:
                store.write(block, results)
                sums, dropped = sums + part, dropped + impossible
                counts = results["count"][~np.isnan(results["change"])]
                short += int(np.count_nonzero(counts < USABLE_YEARS))
                shallow += len(counts) - int(np.count_nonzero(results["level"] >= 0))
                progress("Analysing", 1 / len(blocks))
            maps = _finish_layer(store, index)
            analysed = int(np.count_nonzero(~np.isnan(maps["change"])))
            findings.analysed += analysed
            findings.too_few += sums.cells - analysed
            findings.empty += int(wanted.sum()) - sums.cells
            if analysed and len(findings.layers) < SHOWN:
                findings.layers.append(Layer(name, maps, *_mean(grid, sums, findings, name)))
        if not findings.analysed:
            raise InputError(_nothing(findings, dropped))
        findings.axis = axis.noted(*dropped_note(dropped), *_cadence_note(grid, findings, short))
        if shallow:
            note = f"There is no level {options.level} in {counted(shallow, 'cell')}."
            findings.axis = findings.axis.noted(Caution(f"{note} Their tendency is missing."))
        tally = {f"cells_{key}": getattr(findings, key) for key in ("analysed", "too_few", "empty")}
        about = variables.global_attributes(findings.axis, options)
        store.file.setncatts(about | tally | {"inputs": json.dumps(inputs)})
    return findings


def _chosen(grid: Grid, wanted: str | None) -> tuple[Grid, list[str]]:
    """The grid with all its layers, or with the one that `--station` names; and their names."""
    layers = grid.layers
    if wanted is None:
        return grid, list(layers)
    name = next((name for name in layers if wanted in (name, *aliases(name))), None)
    if name is None:
        cure = (
            f"--station may be {listed(list(layers))}" if len(layers) > 1 else "leave out --station"
        )
        raise InputError(f"it has no level or member {quoted(wanted)}: {cure}")
    block = (*(slice(k, k + 1) for k in layers[name]), *[slice(None)] * len(grid.places.dims))
    dataset = grid.dataset.isel(dict(zip(grid.field.dims, block, strict=True)))
    return replace(grid, dataset=dataset, field=grid.field.cut(block)), [name]


def _block(
    cells: Field, meaning: Meaning, options: FileOptions, weights: Floats, table: Any
) -> tuple[Results, Sums, int]:
    """What a worker does. A cell whose weight is NaN lies outside the box."""
    stored = cells.read()
    stored[np.isnan(weights)] = np.nan
    stack = meaning.stack(stored)
    sums = Sums.of(stack.values, weights, table)
    return analyse_cells(cleaned(stack, options), options), sums, implausible(stored, stack)


def _finish_layer(store: Store, index: tuple[int, ...]) -> dict[str, Any]:
    """Test a whole map, and return what the page draws of it."""
    maps = {name: store.read(name, index).astype("f4") for name in ("first_time", "last_time")}
    for flag, name in FLAGS.items():
        estimate = [store.read(name + end, index) for end in ENDS]
        flags = significant(*estimate)
        whole = (*(slice(k, k + 1) for k in index), *(slice(0, n) for n in flags.shape))
        store.write(whole, {flag: flags})
        maps |= {name: estimate[0].astype("f4"), flag: flags == 1}
    return maps


def _mean(grid: Grid, sums: Sums, findings: Findings, name: str) -> tuple[Record | None, Series]:
    """As `analyze` prepares it, but at the cells' cadence."""
    options, cadence = findings.options, findings.axis.cadence
    settings = options.model_dump() | {"file": grid.files[0].name, "title": name or None}
    settings |= {"level": None, "cadence": "auto" if cadence == "index" else cadence}
    series, digest = Series(**settings), next(iter(findings.provenance["inputs"].values()))
    origin = {"file": series.file, "sha256": digest, "format": "grid"}
    try:
        record = replace(mean_record(grid, sums, options.box), origin=origin)
        return clean(record, series), series
    except InputError:
        return None, series


def _cadence_note(grid: Grid, findings: Findings, short: int) -> list[str]:
    options, finer = findings.options, grid.meaning.blank().cadence != findings.axis.cadence
    if not (short and finer and findings.axis.cadence == "annual"):
        return []
    if options.cadence != "auto" or options.season:
        return []
    return [
        Caution(
            f"Gaps leave {counted(short, 'cell')} with fewer than {USABLE_YEARS} whole years. "
            "Alone, such a series would be analysed month by month, as --cadence monthly does."
        )
    ]


def _nothing(findings: Findings, dropped: int) -> str:
    if dropped and not findings.too_few:
        variable = findings.axis.variable.removesuffix(" anomaly")
        return f"all its values are impossible as {variable}: give the right --unit"
    cure = (
        "choose another period, --base or --cadence"
        if findings.too_few
        else "choose another --column or --box"
    )
    return f"no cell has the {fewest(findings.axis)} usable values that a trend needs: {cure}"
