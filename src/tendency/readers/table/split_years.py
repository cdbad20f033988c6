"""Years that do not begin in January: winters such as 1961/62, and water years."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tendency.errors import InputError
from tendency.records.options import MONTHS

_SPAN = re.compile(r"(\d{4}) ?[-/] ?(\d\d|\d{4})")


def last_years(cells: Sequence[str]) -> NDArray[np.int64] | None:
    """1962 for `1961-62` or `1961/1962`; None unless all cells are such spans."""
    years = {}
    for cell in dict.fromkeys(cells):
        span = _SPAN.fullmatch(cell)
        if not span or not str(int(span[1]) + 1).endswith(span[2]):
            return None
        years[cell] = int(span[1]) + 1
    # Alone, 2001-02 is a month.
    return np.array([years[cell] for cell in cells]) if len(years) > 1 else None


def first_month(years: NDArray[Any], months: NDArray[Any]) -> int:
    """The month in which the rows' years change, if January follows December within a year."""
    turns = np.diff(years)[(months[:-1] == 12) & (months[1:] == 1)]
    starts = months[1:][np.diff(years) != 0]
    if not len(turns) or turns.any() or not len(starts):
        return 1
    return int(np.bincount(starts).argmax())


def calendar_years(
    years: NDArray[Any], months: NDArray[Any], first: int, named_for: str | None, notes: list[str]
) -> NDArray[Any]:
    """Each month's year, where years begin in month `first` and are named for a start or end."""
    if first == 1:
        return years
    month, year = MONTHS[first - 1], int(years.flat[0])
    if named_for not in ("start", "end"):
        raise InputError(
            f"its years begin in {month}, not in January. Its {year} may begin in {year} or end "
            "in it: say which with --date-format start or --date-format end"
        )
    notes.append(f"Its year {year} begins in {month} {year - (named_for == 'end')}.")
    return years + (months < first) - (named_for == "end")
