"""The cells of a line, their kinds, and their numbers."""

from __future__ import annotations

import csv
import re
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from tendency.readers.missing import looks_coded
from tendency.readers.table.dates import is_date
from tendency.readers.text import bad_line, quoted

SPACES = " "
COMMENT = ("#", "%", "//", "!")
DIGIT = re.compile(r"\d")
_WORD = re.compile(r'"([^"]*)"|(\S+)')
_DEGREES = r" ?(?:° ?[CFcf]?|[CFK])"
NUMBER = re.compile(
    rf"[-+]?(?:\d+(?:[.,' ]\d{{3}})*[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d+)?(?:{_DEGREES})?"
)
MISSING = re.compile(
    r"|[-*/?._]+|-?nan|#?n[/.]?a\.?|<na>|nat|null|none|nil|m|x|missing|no data|n[/.]?d\.?|unknown"
    r"|#(?:value!|div/0!|num!|ref!|nv)|\\n|lücke",
    re.IGNORECASE,
)
_GROUPED = r"[-+]?[1-9]\d{{0,2}}(?:[{0}]\d{{3}})+(?:[{1}]\d*)?"


def split(line: str, separator: str) -> list[str]:
    if separator == SPACES:
        return [a or b for a, b in _WORD.findall(line)] if '"' in line else line.split()
    if '"' in line:
        return [
            c.strip() for c in next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        ]
    return [cell.strip() for cell in line.split(separator)]


@lru_cache(maxsize=4096)
def kind(cell: str) -> str:
    """`n` for a number, `d` for a date, `-` for nothing and `t` for text."""
    if MISSING.fullmatch(cell):
        return "-"
    if len(cell) > 60:
        return "t"
    return "n" if NUMBER.fullmatch(cell.rstrip("*")) else "d" if is_date(cell) else "t"


def is_comment(line: str) -> bool:
    return line.lstrip(' "').startswith(COMMENT) and not re.match(r'"?#(N/A|\w+/?0?!)', line)


def carried_on(cells: Sequence[str]) -> list[str]:
    """Each empty cell repeats the one before it, as the parts of a merged cell do."""
    last = ""
    return [(last := cell or last) for cell in cells]


def degrees_in(cells: Sequence[str]) -> str:
    """The unit that is written after the numbers, as in `12.5 °C`."""
    found = (re.search(rf"\d({_DEGREES})$", cell) for cell in cells[:50])
    return next((match[1].strip() for match in found if match), "")


def numbers(
    cells: Sequence[str], lines: Sequence[int], name: str, *, small: bool = True
) -> NDArray[np.float64]:
    """NaN where a cell is empty or says that it is missing. Any other text is refused.

    With `small`, values do not reach thousands, so that `1,234` has a decimal comma.
    """
    distinct = dict.fromkeys(cells)
    written = [cell for cell in distinct if not MISSING.fullmatch(cell)]
    comma = _decimal_comma(written, small)
    grouped = re.compile(_GROUPED.format(*((".' ", ",") if comma else (",' ", "."))))
    unit = degrees_in(written)
    values = dict.fromkeys(distinct, np.nan)
    for cell in written:
        plain = cell.removesuffix(unit).rstrip()
        if comma is None and "," in plain:
            raise bad_line(
                lines[cells.index(cell)],
                f"the comma of {quoted(cell)} may mark decimals or thousands",
                "write the numbers with a decimal point",
            )
        if not small and grouped.fullmatch(plain):
            plain = re.sub("[.' ]" if comma else "[,' ]", "", plain)
        try:
            values[cell] = float(plain.replace(",", ".") if comma else plain)
        except ValueError:
            values[cell] = np.inf
        if "_" in cell or not abs(values[cell]) < 1e300:
            problem = f"{quoted(cell)} in column {quoted(name)} is not a number"
            raise bad_line(lines[cells.index(cell)], problem, "mend it, or leave the cell empty")
    return np.array([values[cell] for cell in cells], dtype=np.float64)


def without_traces(cells: Sequence[str]) -> list[str]:
    """A trace of rain or snow is too little to measure, and counts as none."""
    return ["0" if cell.lower() in ("t", "tr", "trace", "ip") else cell for cell in cells]


def has_open_comma(cells: Sequence[str]) -> bool:
    """Whether nothing in these cells tells if their commas mark decimals or thousands."""
    return _decimal_comma([c for c in dict.fromkeys(cells) if kind(c) == "n"], False) is None


def _decimal_comma(cells: list[str], small: bool) -> bool | None:
    """Whether commas mark decimals; None where nothing tells them from thousands."""
    commas = [cell for cell in cells if "," in cell]
    if not commas:
        return not small and _marks_thousands(cells, ".")
    if not small and _marks_thousands(cells, ","):
        return False
    thousands = re.compile(_GROUPED.format(",", "."))
    if small or not all(thousands.fullmatch(cell) for cell in commas):
        return True
    return False if any("." in cell or cell.count(",") > 1 for cell in cells) else None


def _marks_thousands(cells: list[str], mark: str) -> bool:
    """Whether `1.004` follows `998`: whole numbers lie above all that have the mark."""
    grouped = re.compile(_GROUPED.format(mark, "#"))
    if not all(grouped.fullmatch(cell) for cell in cells if mark in cell):
        return False
    leading = [abs(int(cell.partition(mark)[0])) for cell in cells if mark in cell]
    whole = np.array([float(cell) for cell in cells if re.fullmatch("-?[0-9]{1,3}", cell)])
    above = np.abs(whole[~looks_coded(whole)]) > max(leading, default=1000) + 1
    return int(above.sum()) > 2 or any(cell.count(mark) > 1 for cell in cells)


def decimals(cell: str) -> int:
    match = re.search(r"[.,](\d*)", cell)
    return len(match[1]) if match else 0
