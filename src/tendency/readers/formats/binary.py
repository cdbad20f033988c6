"""Workbooks and Parquet files, as tab-separated text for the general table reader."""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from tendency.errors import InputError
from tendency.readers import limits
from tendency.readers.text import decode
from tendency.records.record import Record

WORKBOOK = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
PARQUET = b"PAR1"


def sheets(data: bytes) -> Iterator[tuple[str, str]]:
    """Each sheet's name and text."""
    from python_calamine import CalamineWorkbook

    try:
        _check_extent(data)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        for name in workbook.sheet_names:
            sheet = workbook.get_sheet_by_name(name)
            limits.CELLS.check(sheet.total_height * sheet.total_width)
            yield name, _text(sheet.to_python(skip_empty_area=False))
    except (InputError, KeyboardInterrupt, GeneratorExit):
        raise
    except BaseException as error:  # a panic in Rust is no Exception
        raise InputError(f"the workbook cannot be opened ({error}): save it again") from error


def _check_extent(data: bytes) -> None:
    """One stray cell far from the rest would make the reader fill the whole area in memory."""
    if not data.startswith(b"PK"):
        return
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        for name in archive.namelist():
            if name.startswith("xl/worksheets/") and name.endswith(".xml"):
                cells = re.findall(rb' r="([A-Z]{1,3})(\d+)"[^>/]*>', archive.read(name))
                letters = max({c for c, _ in cells}, key=lambda c: (len(c), c), default=b"A")
                width = sum((c - 64) * 26**k for k, c in enumerate(reversed(letters)))
                limits.CELLS.check(width * max((int(row) for _, row in cells), default=0))


@contextmanager
def _parquet(data: bytes) -> Iterator[Any]:
    import pyarrow as pa
    import pyarrow.parquet as pq

    try:
        file = pq.ParquetFile(pa.BufferReader(data))
        facts = file.metadata
        limits.ROWS.check(facts.num_rows)
        limits.CELLS.check(facts.num_rows * facts.num_columns)
        groups = map(facts.row_group, range(facts.num_row_groups))
        limits.LOADED.check(sum(group.total_byte_size for group in groups))
        yield file
    except InputError:
        raise
    except (pa.ArrowException, OSError, ValueError, TypeError) as error:
        raise InputError(f"the Parquet file is damaged ({error}): get a new copy") from error


def stored_record(data: bytes) -> Record | None:
    """None unless this package stored a record in the file."""
    from tendency.records.parquet import load_record

    with _parquet(data) as file, TemporaryDirectory() as folder:
        schema = file.schema_arrow
        if b"tendency" not in (schema.metadata or {}) or not {"time", "value"} <= set(schema.names):
            return None
        path = Path(folder, "record")  # the bytes may have come out of an archive
        path.write_bytes(data)
        try:
            return load_record(path)
        except InputError as error:
            raise InputError(str(error).replace(str(path), "it")) from error


def parquet_text(data: bytes) -> str:
    import pyarrow as pa
    import pyarrow.parquet as pq

    names, columns = [], []
    with _parquet(data) as file:
        leaves = [file.schema.column(k).path for k in range(file.metadata.num_columns)]
        table = pq.ParquetFile(pa.BufferReader(data), read_dictionary=leaves).read()
        limits.LOADED.check(sum(map(_unpacked_size, table.columns)))
        for field, column in zip(table.schema, table.columns, strict=True):
            if "pandas.period" in f"{field.type}{field.metadata}":  # stored as counts since 1970
                cells = file.read([field.name]).to_pandas().reset_index()[field.name].astype(str)
            elif pa.types.is_nested(field.type) or "binary" in str(field.type):
                continue
            else:
                cells = column.cast(pa.string()).fill_null("NA").to_pylist()
            names.append("" if field.name.startswith("__index_level") else field.name)
            columns.append(cells)
    return _text([names, *zip(*columns, strict=True)])


def _unpacked_size(column: Any) -> int:
    """A text is stored once, however many rows have it."""
    import pyarrow as pa
    import pyarrow.compute as pc

    if not pa.types.is_dictionary(column.type):
        return int(column.nbytes)
    lengths = (pc.binary_length(part.dictionary).take(part.indices) for part in column.chunks)
    return sum(pc.sum(part).as_py() or 0 for part in lengths)


def _text(rows: Iterable[Iterable[Any]]) -> str:
    return decode("".join("\t".join(map(_cell, row)) + "\n" for row in rows).encode())


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return " ".join(str(value).replace('"', "'").split())
