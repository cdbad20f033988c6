"""Tables that have a column for each month, day or year."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from tendency.readers.names import bare
from tendency.readers.table.dates import month_number
from tendency.readers.table.header import time_headings
from tendency.readers.table.rows import Rows

_ROMAN = ["i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii"]
_INITIALS = "jfmamjjasond"
# Words around 1 to 12 that make months of them, where `run 1` and `station 1` do not.
_NUMBERED_MONTH = re.compile(r"(?:(?:m|mo\w*|me\w*|ma\w*) ?)?(\d\d?)(?: ?[月월])?")


def month_of(label: str) -> int:
    """1 to 12 for `3`, `March`, `Mar average`, `III`, `3月` or the centre of `FMA`; otherwise 0."""
    words = bare(label)
    if numbered := _NUMBERED_MONTH.fullmatch(words):
        return month_number(numbered[1])
    if words in _ROMAN:
        return _ROMAN.index(words) + 1
    if number := month_number(label) or month_number(words):
        return number
    if len(words) == 3 and words in f"d{_INITIALS}j":
        return f"d{_INITIALS}j".index(words) + 1
    named = [month_number(word) for word in words.split() if not word.isdigit()]
    return max(named) if len(named) == 2 and min(named) == 0 else 0


def are_months(labels: Sequence[str]) -> bool:
    """Whether twelve labels run from January to December, though only some may be understood."""
    known = {k: month for k, label in enumerate(labels, 1) if (month := month_of(label))}
    return len(labels) == 12 and len(known) >= 3 and all(k == m for k, m in known.items())


def headed_periods(header: list[str]) -> list[int]:
    """The columns that are headed January to December, or 1 to 31."""
    names = [bare(name) for name in header]
    numbers = {
        int(m[1]): k
        for k, n in enumerate(names)
        if (m := re.fullmatch(r"(?:d|day ?)?(\d\d?)日?", n))
    }
    if sorted(numbers) == list(range(1, 32)):
        return [numbers[day] for day in range(1, 32)]
    if len(header) < 13 or 0 in numbers or 14 in numbers:  # runs or stations, by number
        return []
    if _INITIALS in (initials := "".join(n if len(n) == 1 else " " for n in names)):
        first = initials.index(_INITIALS)
        return list(range(first, first + 12))
    # A season such as DJF counts only if no month has a name of its own.
    for months in ([month_number(name) for name in names], [month_of(name) for name in header]):
        if sorted(filter(None, months)) == list(range(1, 13)):
            return [months.index(month) for month in range(1, 13)]
    runs = [k for k in range(1, len(header) - 11) if are_months(header[k : k + 12])]
    return list(range(runs[0], runs[0] + 12)) if len(runs) == 1 else []


def first_month(columns: list[int]) -> int:
    """The month with which a row begins, given the columns of January to December."""
    first = columns.index(min(columns))
    in_order = columns[first:] + columns[:first] == sorted(columns)
    return first + 1 if in_order else 1


def follows_the_seasons(rows: Rows, columns: list[int]) -> bool:
    """Whether twelve columns make one smooth cycle, with its extremes near January and July.

    Their medians must correlate with their neighbours' by 0.65: a sine has 0.87, and stations in
    order of warmth have 0.54. A year that begins in autumn fails by its phase.
    """
    values = [rows.floats(k) for k in columns]
    if not all(map(len, values)):
        return False
    cycle = np.array([np.median(column) for column in values])
    cycle -= cycle.mean()
    smooth = cycle @ np.roll(cycle, 1) > 0.65 * (cycle @ cycle)
    peak = np.angle(cycle @ np.exp(2j * np.pi * np.arange(12) / 12)) * 6 / np.pi
    return bool(smooth and np.ptp(cycle) and (peak + 1) % 6 < 2.25)


def unpivoted(rows: Rows) -> Rows:
    """A table with a column for each year or date, turned so that each value has its row."""
    times = time_headings(rows.header)
    if not times:
        return rows
    labels = [k for k in range(min(times)) if not re.fullmatch("years?|date", bare(rows.header[k]))]
    if not labels and len(rows.lines) > 1:
        labels = list(range(min(times)))
    name = "year" if all(map(str.isdigit, times.values())) else "date"
    header = [
        *(rows.header[k] if bare(rows.header[k]) != name else "" for k in labels),
        name,
        "value",
    ]
    cells: list[Sequence[str]] = [
        (*(row[k] for k in labels), time, row[column])
        for row in rows.cells
        for column, time in times.items()
    ]
    note = f"Columns {min(times) + 1} to {max(times) + 1} became the columns '{name}' and 'value'."
    return Rows(header, cells, np.repeat(rows.lines, len(times)).tolist(), [*rows.notes, note])
