"""Parquet files whose metadata holds a format version, the unit, the origin and each step."""

from __future__ import annotations

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from numpy.typing import NDArray

from tendency.errors import InputError
from tendency.files import replacing
from tendency.records.record import TIME_UNITS, Record

FORMAT_VERSION = 1
_KEY = b"tendency"
_FIELDS = ("unit", "origin", "notes", "variable", "station", "name", "latitude", "longitude")
_OPTIONAL = ("warnings", "time_unit", "calendar")  # the first release did not write these

Columns = Mapping[str, NDArray[Any]]


def schema_metadata(metadata: Mapping[str, Any]) -> dict[bytes, str]:
    return {_KEY: json.dumps({"format_version": FORMAT_VERSION, **metadata})}


def write_table(path: Path, columns: Columns, metadata: Mapping[str, Any]) -> None:
    """Dates are stored as the first instant of their day, month or year."""
    arrays = [_array(column) for column in columns.values()]
    table = pa.Table.from_arrays(arrays, list(columns), metadata=schema_metadata(metadata))
    with replacing(path) as scratch, scratch.open("wb") as stream:
        pq.write_table(table, stream, compression="zstd")


def _array(column: NDArray[Any]) -> pa.Array:
    column = column.astype("datetime64[ms]") if column.dtype.kind == "M" else column
    if column.dtype.kind not in "Mfi" or (column.dtype.kind == "M" and np.isnat(column).any()):
        return pa.array(column)
    # `pa.array` would load pandas, which is a tenth of a whole `analyze`.
    data = pa.py_buffer(np.ascontiguousarray(column).view(np.uint8))
    return pa.Array.from_buffers(pa.from_numpy_dtype(column.dtype), len(column), [None, data])


def read_table(path: Path) -> tuple[dict[str, NDArray[Any]], dict[str, Any]]:
    try:
        with Path(path).open("rb") as stream:
            table = pq.ParquetFile(stream).read(use_threads=False)
        metadata = json.loads((table.schema.metadata or {})[_KEY])
        version = int(metadata["format_version"])
    except (pa.ArrowException, KeyError, TypeError, ValueError):
        raise InputError(f"{path} is damaged or was not written by tendency: rebuild it") from None
    if version > FORMAT_VERSION:
        raise InputError(
            f"{path} has format version {version}, and this release reads up to "
            f"{FORMAT_VERSION}: upgrade tendency"
        )
    return {name: _column(table[name]) for name in table.column_names}, metadata


def _column(column: pa.ChunkedArray) -> NDArray[Any]:
    """`to_numpy` too would load pandas, in every job that draws."""
    whole = column.num_chunks == 1 and not column.null_count
    if whole and column.type in (pa.float64(), pa.int64()):
        return np.from_dlpack(column.chunk(0))
    if whole and column.type == pa.timestamp("ms"):
        return np.from_dlpack(column.chunk(0).view(pa.int64())).view("datetime64[ms]")
    return np.asarray(column.to_numpy())


def save_record(path: Path, record: Record, columns: Columns | None = None, **extra: Any) -> None:
    """Store `time`, `value` and any further columns, with `extra` among the metadata."""
    metadata = {name: getattr(record, name) for name in ("cadence", *_FIELDS, *_OPTIONAL)}
    data = {"time": record.times, "value": record.values, **(columns or {})}
    write_table(path, data, metadata | extra)


def load_all(path: Path) -> tuple[Record, dict[str, NDArray[Any]], dict[str, Any]]:
    """The record, its further columns, and all the metadata."""
    columns, metadata = read_table(path)
    if not {"time", "value"} <= columns.keys() or not {"cadence", *_FIELDS} <= metadata.keys():
        raise InputError(f"{path} holds results, not one record: give a file from results/data")
    times = columns.pop("time")
    if metadata["cadence"] in TIME_UNITS:
        times = times.astype(f"datetime64[{TIME_UNITS[metadata['cadence']]}]")
    fields = {name: metadata[name] for name in (*_FIELDS, *_OPTIONAL) if name in metadata}
    fields |= {name: tuple(fields.get(name, ())) for name in ("notes", "warnings")}
    return Record(np.array(columns.pop("value")), times, **fields), columns, metadata


def load_record(path: Path) -> Record:
    return load_all(path)[0]
