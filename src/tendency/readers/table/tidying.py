"""Rows that are no part of the series, and cells that a spreadsheet leaves empty."""

from __future__ import annotations

import re

import numpy as np

from tendency.readers.cadence import calendar
from tendency.readers.missing import looks_coded
from tendency.readers.names import QUANTITIES, Role
from tendency.readers.table.calendar_columns import Parts
from tendency.readers.table.cells import carried_on, kind
from tendency.readers.table.rows import Rows
from tendency.readers.table.wide import month_of
from tendency.readers.text import counted

_EXPONENT = r"[0-9]\.[0-9]+[eE]\+0+[0-9]"
_SUMMARY = re.compile(r"ann(ual)?|year|mean|total|djf|mam|jja|son|winter|spring|summer|autumn|fall")


def filled_down(rows: Rows, roles: list[Role], notes: list[str]) -> Rows:
    """A year or a month that stands only on its first row, as in merged cells, on each row."""
    for k, role in enumerate(roles[:-2]):
        if role not in ("year", "month") and not (k == 0 and rows.matches(k, r"([12]\d{3})?")):
            continue
        cells = rows.column(k)
        if cells[0] and cells.count("") > len(cells) / 2 and "" not in rows.column(k + 1)[:3]:
            rows = rows.with_column(k, carried_on(cells))
            notes.append(f"The empty cells of {rows.described([k])} repeat the one above.")
    return rows


def without_exponents(rows: Rows) -> Rows:
    """With the first columns' 1.9910e+03, as NumPy and MATLAB write a year, spelled 1991."""
    for k in range(min(4, len(rows.header) - 1)):
        if rows.matches(k, _EXPONENT):
            cells = rows.column(k)
            plain = {c: repr(float(c)) for c in set(cells) if re.fullmatch(_EXPONENT, c)}
            rows = rows.with_column(k, [plain.get(c, c).removesuffix(".0") for c in cells])
    return rows


def without_summaries(rows: Rows, month: int, notes: list[str]) -> Rows:
    """Without the rows for a year or a season that stand among those for months."""
    cells = rows.column(month)
    labels = set(cells)
    summaries = {cell for cell in labels if _SUMMARY.fullmatch(cell.lower())}
    for extra in labels & {"0", "00", "13"} if len(labels) == 13 else ():
        if cells.count(extra) >= cells.count("12") - 1 > -1:
            summaries.add(extra)
    # Eight others are running seasons, of which DJF, MAM, JJA and SON are the remaining four.
    if (
        not 0 < len(summaries) < len(labels)
        or sum(month_of(c) > 0 for c in labels - summaries) == 8
    ):
        return rows
    kept = [k for k, cell in enumerate(cells) if cell not in summaries]
    notes.append(f"Left out {counted(len(cells) - len(kept), 'annual or seasonal row')}.")
    return rows.only(kept)


def without_blanks(rows: Rows, columns: list[int]) -> Rows:
    """Without the rows that have nothing in any of these columns."""
    if len(columns) < 2 or "" not in rows.column(columns[0]):
        return rows
    kept = [k for k, row in enumerate(zip(*map(rows.column, columns), strict=True)) if any(row)]
    return rows.only(kept) if 0 < len(kept) < len(rows.lines) else rows


def without_padding(rows: Rows, roles: list[Role], parts: Parts) -> Rows:
    """Without the empty rows, such as 30 February, that give each month 31 days."""
    if not {"year", "month", "day"} <= set(parts):
        return rows
    times = [rows.floats(parts[part]) for part in ("year", "month", "day")]
    if any(len(part) != len(rows.lines) or np.abs(part).max() > 9999 for part in times):
        return rows
    exist = calendar(*(part.astype(np.int64) for part in times))[1]
    padding = ~exist & (times[2] > 28)
    if not padding.any() or padding.all():
        return rows
    extra = rows.only(np.flatnonzero(padding).tolist())
    for k in (k for k, role in enumerate(roles) if role in QUANTITIES):
        measured = rows.distinct([k]) > 1 and any(kind(cell) == "n" for cell in extra.column(k))
        if measured and not looks_coded(extra.floats(k)).all():
            return rows
    return rows.only(np.flatnonzero(~padding).tolist())
