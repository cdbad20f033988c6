"""Tell one table from the next, in a file that has several below each other."""

from __future__ import annotations

import re
from itertools import pairwise

from tendency.readers.table.cells import split
from tendency.readers.table.structure import Table
from tendency.readers.text import bad_line


def one_section(table: Table, rows: list[int], header_given: bool) -> int:
    """Where the table stops. `rows` are the numbers of the lines that look like rows.

    Another table begins at another header or title, or where new text is followed by times that
    start again. Text alone may be a remark, and times alone may be another station's.
    """
    known = {line.strip() for line in table.lines[: table.start]}
    first, last, texts = None, None, []
    if not _has_text(table, rows):
        return table.stop
    is_row = set(rows)
    for number in range(table.start + 1, table.stop + 1):
        line = table.lines[number - 1]
        time = _leading_time(line, table.separator) if number in is_row else None
        if time is None:
            texts += [number] if re.search(r"[^\W\d_]", line) else []
            continue
        new = any(table.lines[k - 1].strip() not in known for k in texts)
        timed = new and first is not None and last and max(abs(first), abs(last[0])) > 31
        again = timed and last and (time - last[0]) * (last[0] - (first or 0)) < 0
        if last and (again or (new and _is_new_heading(table, texts))):
            if header_given:
                return last[1]
            above = table.top + 1 if table.header else table.start
            own = [k for k in texts if _fits_header(table, k)] or texts[-1:]
            cure = f"choose with --header {above} or --header {own[0]}"
            raise bad_line(number, "another table begins here", cure)
        first, last, texts = time if first is None else first, (time, number), []
    return table.stop


def _is_new_heading(table: Table, texts: list[int]) -> bool:
    """Whether these lines name the columns otherwise, or put another title over the same names."""

    def words(line: str) -> str:  # downloads of one year each differ only in their digits
        return re.sub(r"[\W\d]+", "", line).lower()

    known = set(map(words, table.lines[: table.start]))
    new = any(words(table.lines[k - 1]) not in known for k in texts)
    return new and any(_fits_header(table, k) for k in texts)


def _fits_header(table: Table, number: int) -> bool:
    """Whether a line has a word for each column, and shares one with the header."""
    names = split(table.lines[number - 1].lstrip("#% "), table.separator)
    shared = {name.lower() for name in names if name} & {name.lower() for name in table.header}
    return len(names) == len(table.header) and bool(shared)


def _has_text(table: Table, rows: list[int]) -> bool:
    """Whether any text stands between rows that begin with a time. Most tables have none."""
    if not rows or _leading_time(table.lines[rows[0] - 1], table.separator) is None:
        return False
    if rows[-1] - rows[0] < len(rows):
        return False
    between = (table.lines[a : b - 1] for a, b in pairwise(rows) if b > a + 1)
    return any(re.search(r"[^\W\d_]", line) for lines in between for line in lines)


def _leading_time(line: str, separator: str) -> float | None:
    """A number that orders the rows by their first cell, if that is a number or an ISO date."""
    cell = (split(line, separator) or [""])[0]
    if match := re.match(r"(\d{4})-(\d\d)(?:-(\d\d))?", cell):
        return float("".join(match.groups("00")))
    return float(cell) if re.fullmatch(r"-?\d{1,15}(\.\d*)?", cell) else None
