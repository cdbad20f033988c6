"""tendencies.parquet: every station's curves in one long table, written a piece at a time."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from tendency.files import replacing
from tendency.pipeline.survey.row import Row
from tendency.records.parquet import TIME_UNITS, schema_metadata

if TYPE_CHECKING:
    from tendency.method.inputs import Floats

ROW_GROUP = 2**17
_LABELS = ("station", "cadence", "unit")


def write_dataset(
    path: Path,
    stations: Iterable[tuple[Row, Floats]],
    curves: Sequence[str],
    metadata: Mapping[str, Any],
) -> None:
    """Each station has its times, then these `curves`. Times that are no dates go in `step`."""
    schema = pa.schema(
        [
            ("station", pa.string()),
            ("time", pa.timestamp("ms")),
            *((name, pa.float64()) for name in (*curves, "step")),
            *((name, pa.string()) for name in _LABELS[1:]),
        ],
        metadata=schema_metadata(metadata),
    )
    options = {"compression": "zstd", "use_dictionary": [*_LABELS, "time"]}
    with (
        replacing(path) as scratch,
        scratch.open("wb") as stream,
        pq.ParquetWriter(stream, schema, **options) as writer,
    ):
        held, size = [], 0
        for station in stations:
            held.append(station)
            if (size := size + station[1].shape[1]) >= ROW_GROUP:
                writer.write_table(_table(held, schema))
                held, size = [], 0
        if held:
            writer.write_table(_table(held, schema))


def _table(stations: list[tuple[Row, Floats]], schema: pa.Schema) -> pa.Table:
    rows = [row for row, _ in stations]
    lengths = [curves.shape[1] for _, curves in stations]
    steps, *curves = np.concatenate([curves for _, curves in stations], axis=1)
    times = np.zeros(len(steps), "M8[ms]")
    of_cadence = {
        c: np.repeat([row.cadence == c for row in rows], lengths) for c in (*TIME_UNITS, "index")
    }
    for cadence, own in of_cadence.items():
        if cadence != "index":
            times[own] = steps[own].astype(np.int64).astype(f"M8[{TIME_UNITS[cadence]}]")
    station, cadence, unit = (
        pa.array([getattr(row, name).encode(errors="replace") for row in rows], pa.string()).take(
            np.repeat(np.arange(len(rows)), lengths)
        )
        for name in _LABELS
    )
    undated = of_cadence["index"]
    time, step = pa.array(times, mask=undated), pa.array(steps, mask=~undated)
    return pa.table([station, time, *curves, step, cadence, unit], schema=schema)
