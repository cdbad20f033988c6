"""Workbooks, as tab-separated text for the general table reader."""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any

from tendency.errors import InputError
from tendency.readers import limits
from tendency.readers.table.counts import FROM_1904
from tendency.readers.text import counted, decode, listed

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
# The start of a cell with something in it, and the whole of such a cell.
_FILLED = re.compile(rb'<(?:\w+:)?c (?:[^>]* )?r="([A-Z]{1,3})(\d+)"[^>]*(?<!/)>(?!</)')
_CELL = re.compile(_FILLED.pattern + rb".*?</(?:\w+:)?c>", re.DOTALL)
_FAR_ROWS, _FAR_COLUMNS = 10_000, 200  # empty ones, between a table and a stray cell
_FEW = 50  # cells; more than that may be data


def sheets(data: bytes) -> Iterator[tuple[str, str, list[str]]]:
    """Each sheet's name and text, and notes on what was left out of the workbook."""
    from python_calamine import CalamineWorkbook

    try:
        data, notes = _without_strays(data) if data.startswith(b"PK") else (data, [])
        notes += [FROM_1904] * _counts_from_1904(data)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        for name in workbook.sheet_names:
            sheet = workbook.get_sheet_by_name(name)
            limits.CELLS.check(sheet.total_height * sheet.total_width)
            rows = sheet.to_python(skip_empty_area=False)
            _unmerge(rows, sheet.merged_cell_ranges or [])
            yield name, _text(rows), notes
    except (InputError, KeyboardInterrupt, GeneratorExit):
        raise
    except BaseException as error:  # a panic in Rust is no Exception
        raise InputError(f"the workbook cannot be opened ({error}): save it again") from error


def _counts_from_1904(data: bytes) -> bool:
    if not data.startswith(b"PK"):
        return False
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        name = "xl/workbook.xml"
        book = archive.read(name) if name in archive.namelist() else b""
    return bool(re.search(rb'date1904="(1|true)"', book))


def _without_strays(data: bytes) -> tuple[bytes, list[str]]:
    """The workbook without lone far cells, for which the reader would fill the area in memory."""
    mended, strays = {}, []
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        limits.LOADED.check(sum(info.file_size for info in archive.infolist()))
        for name in archive.namelist():
            if name.startswith("xl/worksheets/") and name.endswith(".xml"):
                sheet = archive.read(name)
                if far := _far_cells(_FILLED.findall(sheet)):
                    mended[name] = _without(sheet, set(far))
                    strays += [(column + row).decode() for column, row in far]
        if not mended:
            return data, []
        with zipfile.ZipFile(out := io.BytesIO(), "w") as copy:
            for name in archive.namelist():
                copy.writestr(name, mended.get(name) or archive.read(name))
    count = counted(len(strays), "stray cell")
    return out.getvalue(), [f"Left out {count} far from the table: {listed(strays)}."]


def _far_cells(cells: list[tuple[bytes, bytes]]) -> list[tuple[bytes, bytes]]:
    """The few cells beyond a wide gap. The area that is left must be within the limit."""
    if not cells:
        return []
    columns = {
        letters: sum((c - 64) * 26**k for k, c in enumerate(reversed(letters)))
        for letters in {letters for letters, _ in cells}
    }
    rows = {int(row) for row in {row for _, row in cells}}
    height, width = _edge(rows, _FAR_ROWS), _edge(columns.values(), _FAR_COLUMNS)
    far = []
    if (height, width) != (max(rows), max(columns.values())):
        far = [(c, row) for c, row in cells if int(row) > height or columns[c] > width]
    if len(far) > min(_FEW, len(cells) / 2):
        far, height, width = [], max(rows), max(columns.values())
    limits.CELLS.check(height * width)
    return far


def _edge(places: Iterable[int], gap: int) -> int:
    """The last of these rows or columns before the first gap of that size."""
    ordered = sorted(places)
    return next((a for a, b in pairwise(ordered) if b - a > gap), ordered[-1])


def _without(sheet: bytes, cells: set[tuple[bytes, bytes]]) -> bytes:
    sheet = re.sub(rb"<(\w+:)?dimension [^>]*/>", b"", sheet, count=1)
    return _CELL.sub(lambda cell: b"" if cell.groups() in cells else cell[0], sheet)


def _unmerge(rows: list[list[Any]], merged: list[tuple[tuple[int, int], tuple[int, int]]]) -> None:
    """A station or a year that is merged down a table belongs to each of its rows.

    Only beside numbers: a heading that is merged over two lines must not appear twice.
    """
    for (top, column), (bottom, _) in merged:
        for row in rows[top + 1 : bottom + 1]:
            if column < len(row) and any(isinstance(cell, float | int) for cell in row):
                row[column] = rows[top][column]


def _text(rows: Iterable[list[Any]]) -> str:
    lines = ("\t".join(map(_cell, row)) if row.count("") < len(row) else "" for row in rows)
    return decode("\n".join([*lines, ""]).encode())


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return " ".join(str(value).replace('"', "'").split())
