"""Workbooks, as tab-separated text for the general table reader."""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Iterable, Iterator
from typing import Any

from tendency.errors import InputError
from tendency.readers import limits
from tendency.readers.text import decode

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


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


def _text(rows: Iterable[Iterable[Any]]) -> str:
    return decode("".join("\t".join(map(_cell, row)) + "\n" for row in rows).encode())


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return " ".join(str(value).replace('"', "'").split())
