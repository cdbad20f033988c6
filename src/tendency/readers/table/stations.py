"""Which columns tell a table's stations apart."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import groupby
from typing import Any

import numpy as np

from tendency.readers.names import QUANTITIES, TEMPERATURES, role_of
from tendency.readers.station import place
from tendency.readers.table.cells import DIGIT
from tendency.readers.table.layout import Layout
from tendency.readers.text import bad_line, quoted
from tendency.records.record import Caution


def station_columns(layout: Layout) -> list[int]:
    """Those that are named as stations, and those that separate repeated times; the finest first.

    A column that turns out to name the variable of each row gets the role `element`.
    """
    rows, roles = layout.rows, layout.roles
    named = _named(layout)
    keys = [k for k in named if roles[k] != "value"]
    for k in [k for k in named if k not in keys] + _separating(layout, named):
        labels = set(rows.column(k))
        # TX and TN may be Texas and Tennessee.
        if "element" not in roles and any(
            len(c) > 2 and role_of(c) in TEMPERATURES for c in labels
        ):
            roles[k] = "element"
        else:
            keys.append(k)
    keys += _namesakes(layout, keys)
    if len(keys) < 2:
        return keys
    rank = {"station": 0, "name": 1}
    return sorted(
        keys, key=lambda k: (rank.get(roles[k], 2), rows.share(k, "t") < 0.5, -rows.distinct([k]))
    )


def groups(layout: Layout, keys: list[int]) -> list[list[int]]:
    """The rows of each station."""
    rows = layout.rows
    found: dict[Any, list[int]] = {}
    for k, key in enumerate(_keys(layout, keys)):
        found.setdefault(key, []).append(k)
    blank = ("",) * len(keys)
    if blank in found and len(found) == 2:  # named on the first row only
        return [list(range(len(rows.lines)))]
    if blank in found and len(found) > 1:
        cure = "name it, or give --station-column none if all rows are one station's"
        raise bad_line(rows.lines[found[blank][0]], "it names no station", cure)
    return list(found.values())


def other_reading(layout: Layout, keys: list[int]) -> str:
    """For a message: the option to give if columns that were taken for stations are none."""
    rows, parts = layout.rows, layout.parts
    if rows.distinct([*parts.values()]) == len(rows.lines):
        return " (if they are one series, give --station-column none)"
    finer = {"year": ("month", 12), "month": ("day", 31), "day": ("hour", 24), "date": ("hour", 24)}
    order = [part for part in finer if part in parts]
    if len(order) < len(parts) or layout.months:
        return ""
    part, most = finer[order[-1]]
    for k in keys:
        small = rows.matches(k, r"\d\d?") and rows.floats(k).max() <= most
        if small or (part == "month" and rows.distinct([k]) == 12):
            time = ",".join(str(column + 1) for column in (*map(parts.__getitem__, order), k))
            return f" (if column {k + 1} is the {part}, give --time {time})"
    return ""


def joined_note(layout: Layout) -> list[str]:
    """A warning if a label changes along the rows of what is read as one station."""
    rows = layout.rows
    for k, role in enumerate(layout.roles):
        if (
            role in ("value", "other")
            and len(set(rows.sample(k))) in range(2, 9)
            and (rows.share(k, "t") == 1 or k < min(layout.parts.values(), default=0))
        ):
            runs = [label for label, _ in groupby(rows.column(k))]
            count = len(set(runs))
            in_turn = len(runs) == len(rows.lines) and runs[count:] == runs[:-count]
            weekdays = count == 7 and in_turn
            if (
                (len(runs) == count or in_turn)
                and all(runs)
                and len(rows.lines) > 3 * count
                and not weekdays
            ):
                change = f"{quoted(runs[0])} is followed by {quoted(runs[1])}"
                return [
                    Caution(
                        f"In {rows.described([k])}, {change}. "
                        f"They were read as one station; --station-column {k + 1} separates them."
                    )
                ]
    return []


def _keys(layout: Layout, columns: Sequence[int]) -> list[tuple[str, ...]]:
    cells = [list(map(str.casefold, layout.rows.column(k))) for k in columns]
    return list(zip(*cells, strict=True)) if cells else [()] * len(layout.rows.lines)


def _named(layout: Layout) -> list[int]:
    """An id, or else the name that has most values. One that differs in each row is neither."""
    rows, count = layout.rows, len(layout.rows.lines)
    timed = list(layout.parts.values())
    for role in ("station", "name"):
        found = {k: rows.distinct([k]) for k, r in enumerate(layout.roles) if r == role}
        for k in sorted(found, key=lambda k: -found[k] if role == "name" else k):
            numbered = found[k] == count > 1 and (
                rows.distinct(timed) == count or not timed or (count > 9 and rows.is_ordered(k))
            )
            if not numbered and (found[k] > 1 or rows.column(k)[0]):
                return [k]
    first = rows.column(0, slice(1))[0]
    labelled = not rows.header[0] and layout.roles[0] == "value" and rows.share(0, "t") == 1
    return (
        [0] if labelled and timed and not first[:1].isdigit() and rows.distinct([0]) < count else []
    )


def _separating(layout: Layout, keys: list[int]) -> list[int]:
    """The fewest further columns with which no time of a station is repeated."""
    rows, roles = layout.rows, layout.roles
    pivoted = "value" in rows.header and len(set(rows.lines)) < len(rows.lines)
    known = [*layout.parts.values(), *keys, *(k for k, r in enumerate(roles) if r == "element")]
    count = len(rows.lines)
    if not layout.parts or (distinct := rows.distinct(known)) == count:
        return []
    times = list(zip(*map(rows.column, known), strict=True))
    repeats = Counter(times)
    most = max(repeats.values())
    free = [k for k in range(len(roles)) if k not in known and _may_label(layout, k, most, pivoted)]
    reachable = rows.distinct([*known, *free]) if free else distinct
    values = [k for k, role in enumerate(roles) if role in QUANTITIES and k not in free][:3]
    # Rows that are repeated whole are dropped later, and need no column to tell them apart.
    if reachable - distinct <= 0.9 * (rows.distinct([*known, *free, *values]) - distinct):
        return []
    found: list[int] = []
    while rows.distinct([*known, *found]) < reachable:
        found.append(
            max(
                (k for k in free if k not in found),
                key=lambda k: (
                    rows.distinct([*known, *found, k]),
                    roles[k] in ("station", "name"),
                    rows.share(k, "t") > 0.5,
                    -rows.distinct([k]),
                ),
            )
        )
    labels = _keys(layout, [*keys, *found])
    shared = sum(n for n in repeats.values() if n > 1)
    # A flag that happens to differ between two stray repeats is no station.
    return found if _in_blocks(labels) or shared > count / 4 else []


def _may_label(layout: Layout, column: int, repeats: int, pivoted: bool) -> bool:
    """Whether a column could name stations: it has few values, or keeps each for many rows."""
    rows, role = layout.rows, layout.roles[column]
    if role in (*TEMPERATURES, "flag") or column in layout.months:
        return False
    if role in QUANTITIES and not rows.share(column, "t") > 0.5:
        later = any(r in QUANTITIES for r in layout.roles[column + 1 :])
        if not later and not (not pivoted and _in_blocks(rows.column(column))):
            return False
    distinct = rows.distinct([column])
    few = distinct <= 3 * repeats and (
        2 * distinct <= len(rows.lines) or rows.share(column, "t") > 0.5
    )
    if role in QUANTITIES and not rows.matches(
        column, r"[^.,]*|.*[^\W\d].*"
    ):  # a place, if anything
        few = distinct <= repeats and 4 * distinct <= len(rows.lines)
    return distinct > 1 and (few or _in_blocks(rows.column(column)))


def _in_blocks(labels: Sequence[Any]) -> bool:
    """Whether each label fills one run of rows, and the runs are not just a row or two long."""
    runs = sum(1 for _ in groupby(labels))
    return runs == len(set(labels)) and 3 * runs <= len(labels)


def _namesakes(layout: Layout, keys: list[int]) -> list[int]:
    """Columns that show one name to be two places, even if their years do not overlap."""
    rows, roles = layout.rows, layout.roles
    if not keys or (roles[keys[0]] == "station" and DIGIT.search(rows.column(keys[0])[0])):
        return []  # an id outlives a change of name
    found: list[int] = []
    for k, role in enumerate(roles):
        worded = role in ("value", "other") and rows.share(k, "t") == 1
        if k in keys or not (worded or role in ("name", "latitude", "longitude")):
            continue
        labels: dict[Any, list[str]] = {}
        for key, cell in zip(_keys(layout, [*keys, *found]), rows.column(k), strict=True):
            labels.setdefault(key, []).append(cell.casefold())
        mixed = [cells for cells in labels.values() if len(set(cells) - {""}) > 1]
        if role in ("latitude", "longitude"):  # a station may move, but not by a degree
            places = ([place("0", cell)[1] for cell in set(cells)] for cells in mixed)
            splits = any(None not in p and np.ptp(np.array(p)) > 1 for p in places)
        elif worded:  # a source or a method would change in most stations, a country in few
            few = 2 * len(mixed) <= len(labels) or (k - keys[0] == 1 == len(labels))
            splits = bool(mixed) and few and all(map(_in_blocks, mixed))
        else:
            splits = bool(mixed)
        found += [k] * splits
    return found
