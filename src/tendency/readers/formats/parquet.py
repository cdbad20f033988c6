"""Parquet files: a record that we stored, or anyone's table."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
from numpy.typing import NDArray

from tendency.errors import InputError
from tendency.readers import limits
from tendency.readers.table.rows import Rows
from tendency.readers.table.structure import NoTable
from tendency.records.parquet import load_record
from tendency.records.record import Record


class TypedRows(Rows):
    """Numbers and dates keep their types. Only labels, and samples of the rest, become text."""

    def __init__(self, table: pa.Table, lines: list[int]) -> None:
        self.table, self.lines, self.notes, self._columns = table, lines, [], {}
        self._floats, self._distinct = {}, {}
        self.header = ["" if n.startswith("__index_level") else n for n in table.column_names]

    @cached_property
    def cells(self) -> list[Sequence[str]]:  # type: ignore[override]
        return list(zip(*map(self.column, range(len(self.header))), strict=True))

    def column(self, index: int, part: slice | None = None) -> list[str]:
        cells = self.table[index][part or slice(None)].cast(pa.string()).fill_null("")
        return list(pc.utf8_trim_whitespace(cells).to_pylist())

    def numbers(
        self, index: int, *, small: bool = False, marks: str = "", traces: bool = False
    ) -> NDArray[np.float64]:
        column = self.table[index]
        if pa.types.is_float64(column.type) or pa.types.is_integer(column.type):
            values = np.array(column.to_numpy(), dtype=np.float64)
            if not np.isinf(values).any():
                return values
        # Single precision goes by its decimal digits, or 1.1 would become 1.10000002.
        return super().numbers(index, small=small, marks=marks, traces=traces)

    def dates(self, index: int) -> NDArray[np.datetime64] | None:
        column = self.table[index]
        if column.null_count or not str(column.type).startswith(("timestamp", "date")):
            return None
        local = pc.local_timestamp(column) if getattr(column.type, "tz", None) else column
        times, days = (np.asarray(local.to_numpy().astype(unit)) for unit in ("M8[s]", "M8[D]"))
        return days if (days == times).all() else times

    def only(self, picked: Sequence[int]) -> Rows:
        return TypedRows(self.table.take(picked), [self.lines[k] for k in picked])


def load(data: bytes, *, as_table: bool) -> Record | Rows:
    try:
        file = pq.ParquetFile(pa.BufferReader(data))
        facts, schema = file.metadata, file.schema_arrow
        limits.ROWS.check(facts.num_rows)
        limits.CELLS.check(facts.num_rows * facts.num_columns)
        groups = map(facts.row_group, range(facts.num_row_groups))
        limits.LOADED.check(sum(group.total_byte_size for group in groups))
        ours = b"tendency" in (schema.metadata or {}) and {"time", "value"} <= set(schema.names)
        return _record(data) if ours and not as_table else _rows(data, file)
    except InputError:
        raise
    except (pa.ArrowException, OSError, ValueError, TypeError) as error:
        raise InputError(f"the Parquet file is damaged ({error}): get a new copy") from error


def _record(data: bytes) -> Record:
    with TemporaryDirectory() as folder:
        path = Path(folder, "record")  # the bytes may have come out of an archive
        path.write_bytes(data)
        try:
            return load_record(path)
        except InputError as error:
            raise InputError(str(error).replace(str(path), "it")) from error


def _rows(data: bytes, file: pq.ParquetFile) -> Rows:
    leaves = [file.schema.column(k).path for k in range(file.metadata.num_columns)]
    table = pq.ParquetFile(pa.BufferReader(data), read_dictionary=leaves).read()
    limits.LOADED.check(sum(map(_unpacked_size, table.columns)))
    for k, field in reversed(list(enumerate(table.schema))):
        if "pandas.period" in f"{field.type}{field.metadata}":  # stored as counts since 1970
            periods = file.read([field.name]).to_pandas().reset_index()[field.name]
            table = table.set_column(k, field.name, pa.array(periods.astype(str)))
        elif pa.types.is_nested(field.type) or "binary" in str(field.type):
            table = table.remove_column(k)
    if not table.num_rows or not table.num_columns:
        raise NoTable("it holds no table of numbers: give a file with times and values")
    return TypedRows(table, list(range(2, table.num_rows + 2)))


def _unpacked_size(column: Any) -> int:
    """The bytes of a column once each row has its own copy of a repeated text."""
    if not pa.types.is_dictionary(column.type):
        return int(column.nbytes)
    lengths = (pc.binary_length(part.dictionary).take(part.indices) for part in column.chunks)
    return sum(pc.sum(part).as_py() or 0 for part in lengths)
