"""Split a table's lines into columns, so that no cell shifts and no line is lost unseen."""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from tendency.readers.table.cells import (
    DIGIT,
    MISSING,
    SPACES,
    decimals,
    has_open_comma,
    is_comment,
    kind,
    split,
)
from tendency.readers.table.rows import Rows
from tendency.readers.table.sections import one_section
from tendency.readers.table.structure import Table
from tendency.readers.text import bad_line, counted, quoted
from tendency.records.record import Caution

_PLAIN_ROW = re.compile(r'[ "]*[A-Z]*\d')
_GLUED = re.compile(r"\*{3,5}|-?[\d.]+|\S+")


def split_rows(table: Table, header_given: bool) -> Rows:
    """Rows that are all as wide as the header, which has empty names if the file has none."""
    notes: list[str] = []
    lines = _data_lines(table, notes)
    if (stop := one_section(table, lines, header_given)) < table.stop:
        table, notes = replace(table, stop=stop), []
        lines = _data_lines(table, notes)
    texts = [table.lines[line - 1] for line in lines]
    cells = _split_all(texts, table.separator)
    header = list(table.header)
    usual = len(table.pattern)
    if header_given and not header and table.top < table.start and len(table.pattern) > 1:
        notes.append(
            f"Line {table.top + 1} does not name each column, so they go by their numbers."
        )
    if len(header) == usual - 1 and [row[:1] for row in cells[:3]] == [("1",), ("2",), ("3",)]:
        header.insert(0, "")  # R's row names
    rows = Rows(header or [""] * usual, cells, lines, notes)
    if table.stop == len(table.lines) and len(cells) > 1:
        _check_last_line(rows, texts, usual)
    if table.separator == SPACES:
        _align(rows, texts, usual)
    else:
        _check_short_rows(rows, usual)
    width = len(rows.header)
    for k in [k for k, row in enumerate(cells) if len(row) != width]:
        extra = next((cell.strip() for cell in cells[k][width:] if cell.strip()), "#")
        if table.pattern == "dn" and len(cells[k]) == 3 and re.fullmatch("[A-Z]", extra):
            note = "Letters after some values were passed over. If they mark faults, remove those."
            notes += [Caution(note)] * (note not in notes)
        elif extra[0] != "#" and (kind(extra) != "t" or table.separator != SPACES):
            problem = f"it has {len(cells[k])} cells, where the table has {width}"
            raise bad_line(lines[k], problem, "look for a stray separator or a decimal comma")
        cells[k] = (*cells[k], *[""] * width)[:width]
    return _with_decimal_points(rows) if table.separator == ";" else rows


def _with_decimal_points(rows: Rows) -> Rows:
    """Between semicolons `1,234` has a decimal comma, unless its column shows otherwise."""
    for k in range(len(rows.header)):
        if has_open_comma(rows.sample(k)) and has_open_comma(rows.column(k)):
            rows = rows.with_column(k, [cell.replace(",", ".") for cell in rows.column(k)])
            note = "Commas before three digits were taken to mark decimals, not thousands."
            rows.notes += [Caution(note)] * (note not in rows.notes)
    return rows


def _data_lines(table: Table, notes: list[str]) -> list[int]:
    """The numbers, from 1, of the lines that are rows."""
    start, bare = table.start, len(table.pattern) == 1
    while bare and start and (text := table.lines[start - 1].strip()):
        if not text.strip('"-') or not MISSING.fullmatch(text.strip('"')):
            break
        start -= 1
    headings = {text for line in table.lines[:start] for text in (line, line.strip())}
    lines, skipped, blank = [], [], []
    for line, text in enumerate(table.lines[start : table.stop], start + 1):
        if _PLAIN_ROW.match(text) and text not in headings:
            lines.append(line)
        elif is_comment(text):
            skipped.append(line)
        elif bare and not text.strip():
            blank.append(line)
        elif bare or (DIGIT.search(text) and text.strip() not in headings):
            lines.append(line)
        elif text.strip() not in headings and re.search(r"\w", text):
            skipped.append(line)
    if blank:
        notes.append(f"Line {blank[0]} is empty, and takes no place: write NA for a missing value.")
    after = enumerate(table.lines[table.stop :], table.stop + 1)
    trailer = [line for line, text in after if re.search(r"\w", text)]
    for where, unread in (("inside", skipped), ("after", trailer)):
        if unread:
            note = (
                f"Skipped {counted(len(unread), 'line')} of text {where} the table, from line "
                f"{unread[0]}: {quoted(table.lines[unread[0] - 1])}."
            )
            notes.append(Caution(note) if where == "inside" else note)
    return lines


def _split_all(texts: list[str], separator: str) -> list[Sequence[str]]:
    if separator != SPACES:
        try:
            # Tuples of strings are not tracked by the garbage collector, which saves time.
            reader = csv.reader(texts, delimiter=separator, skipinitialspace=True)
            cells: list[Sequence[str]] = list(map(tuple, reader))
            if len(cells) == len(texts):
                return cells
        except csv.Error:
            pass
    # One line at a time, so that an open quotation mark cannot swallow the lines after it.
    return [tuple(split(text, separator)) for text in texts]


def _check_last_line(rows: Rows, texts: list[str], usual: int) -> None:
    """A last line without a line end may have been cut off in the middle of a number."""
    last, before = rows.cells[-1], rows.cells[-200:-1]
    cell, place = last[-1].strip() if last else "", len(last) - 1
    above = [row[place].strip() for row in before if 0 <= place < len(row)]
    digits = [decimals(other) for other in above if kind(other) == "n"]
    lengths = {len(text.rstrip()) for text in texts[-200:-1]}
    fewer = len(digits) >= 5 and kind(cell) == "n" and decimals(cell) < min(digits)
    narrow = len(before) >= 20 and len(lengths) == 1 and len(texts[-1]) < min(lengths)
    short = len(last) < min(usual, *map(len, before))
    whole = bool(digits) and decimals(cell) >= max(*digits, 1)
    line = f"The last line, {quoted(texts[-1])}, has no line end"
    if (
        fewer
        or texts[-1].count('"') % 2
        or ((short or (narrow and "  " in texts[-2])) and not whole)
    ):
        rows.notes.append(
            Caution(f"{line} and is shorter than the others: it was dropped as cut off.")
        )
        del rows.cells[-1], rows.lines[-1], texts[-1]
    elif short or (kind(cell) == "n" and not whole):
        rows.notes.append(f"{line}: check that it was not cut off.")


def _align(rows: Rows, texts: list[str], usual: int) -> None:
    """In spaced text a blank cell leaves no mark, so a short row is placed by its columns."""
    width = max(usual, len(rows.header))
    if width == 1 or all(len(row) >= width for row in rows.cells):
        return
    full = [text for text, row in zip(texts, rows.cells, strict=True) if len(row) >= width]
    if not full:
        problem = f"it has {len(rows.cells[0])} cells, but the header has {width} words"
        raise bad_line(
            rows.lines[0], problem, "give --header 0, or separate the columns with commas"
        )
    edges = [_edges(full[:50], side, width) for side in (1, 0)]
    for k, text in enumerate(texts):
        if len(rows.cells[k]) >= width:
            continue
        if len(glued := _GLUED.findall(text)) == width and not re.search(r"\d-\d+-|\d/", text):
            rows.cells[k] = glued
            continue
        words = list(re.finditer(r"\S+", text))
        for side, edge in zip((1, 0), edges, strict=True):
            places = [edge.get(word.span()[side]) for word in words]
            if None not in places and ("  " in full[0] or "  " in text or len(words) == 1):
                placed = dict(zip(places, words, strict=True))
                rows.cells[k] = [placed[c][0] if c in placed else "" for c in range(width)]
                break
        else:
            this_year = width == 13 and k == len(texts) - 1 and "   " not in text.strip()
            if len(words) > 1 and not this_year:
                problem = f"it has {len(words)} cells, where the table has {width}"
                raise bad_line(rows.lines[k], problem, "write NA for each missing value")


def _edges(texts: list[str], side: int, width: int) -> dict[int, int]:
    """The column that begins (side 0) or ends (1) at each offset, if the rows agree on it."""
    spans = [tuple(w.span()[side] for w in re.finditer(r"\S+", text))[:width] for text in texts]
    edges, count = Counter(spans).most_common(1)[0]
    return {edge: k for k, edge in enumerate(edges)} if count >= 0.8 * len(texts) else {}


def _check_short_rows(rows: Rows, usual: int) -> None:
    """Some programs leave out empty cells at a row's end. Elsewhere a short row has lost one."""
    usual = min(usual, len(rows.header))
    if min(map(len, rows.cells), default=usual) >= usual:
        return
    short = [k for k, row in enumerate(rows.cells) if 1 < len(row) < usual]
    if not short:
        return
    inner = [k for k in short if 0 < k < len(rows.cells) - 1]
    writes_empty = any(len(row) == usual and not row[-1].strip() for row in rows.cells)
    if inner and (writes_empty or len(short) == 1):
        problem = f"it has {len(rows.cells[inner[0]])} cells, where the table has {usual}"
        raise bad_line(rows.lines[inner[0]], problem, "keep the separators of empty cells")
    rows.notes.append(
        f"Took the cells that are lacking in {counted(len(short), 'short row')}, from line "
        f"{rows.lines[short[0]]}, to be the last ones."
    )
