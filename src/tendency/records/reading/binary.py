"""Workbooks and Parquet files, as tab-separated text for the general table reader."""

from __future__ import annotations

import io
import re
from collections.abc import Iterable, Iterator
from typing import Any

from tendency.errors import InputError
from tendency.records.reading import limits
from tendency.records.reading.text import decode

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
    import zipfile

    if not data.startswith(b"PK"):
        return
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        for name in archive.namelist():
            if name.startswith("xl/worksheets/") and name.endswith(".xml"):
                cells = re.findall(rb' r="([A-Z]{1,3})(\d+)"[^>/]*>', archive.read(name))
                letters = max({c for c, _ in cells}, key=lambda c: (len(c), c), default=b"A")
                width = sum((c - 64) * 26**k for k, c in enumerate(reversed(letters)))
                limits.CELLS.check(width * max((int(row) for _, row in cells), default=0))


def parquet_text(data: bytes) -> str | None:
    """None for a record that this package stored."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    try:
        file = pq.ParquetFile(pa.BufferReader(data))
        facts = file.metadata
        if b"tendency" in (file.schema_arrow.metadata or {}) and file.schema_arrow.names == [
            "time",
            "value",
        ]:
            return None
        limits.ROWS.check(facts.num_rows)
        limits.CELLS.check(facts.num_rows * facts.num_columns)
        limits.LOADED.check(
            sum(facts.row_group(k).total_byte_size for k in range(facts.num_row_groups))
        )
        table = file.read()
        names, columns = [], []
        for name, column in zip(table.column_names, table.columns, strict=True):
            if not (pa.types.is_nested(column.type) or pa.types.is_binary(column.type)):
                if name.startswith("__index_level") and pa.types.is_integer(column.type):
                    continue
                names.append(name)
                columns.append(column.cast(pa.string()).fill_null("NA").to_pylist())
    except InputError:
        raise
    except (pa.ArrowException, OSError, ValueError) as error:
        raise InputError(f"the Parquet file is damaged ({error}): get a new copy") from error
    return _text([names, *zip(*columns, strict=True)])


def _text(rows: Iterable[Iterable[Any]]) -> str:
    return decode("".join("\t".join(map(_cell, row)) + "\n" for row in rows).encode())


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return " ".join(str(value).replace('"', "'").split())
