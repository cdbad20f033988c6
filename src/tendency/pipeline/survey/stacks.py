"""Stations' records side by side on one time axis, as the method takes them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from tendency.method.inputs import Floats
from tendency.records.aggregation import at_cadence
from tendency.records.record import Record
from tendency.records.stack import Stack

CELLS = 2**16  # at most, in a stack of several stations


def alike(records: Sequence[Record]) -> Iterator[list[int]]:
    """The numbers of records that can share a stack, and that waste little of it on gaps."""
    kinds = defaultdict(list)
    for i, record in enumerate(records):
        kind = (record.cadence, record.variable, record.unit, record.time_unit, record.calendar)
        kinds[*kind, b"" if _regular(record) else record.times.tobytes()].append(i)
    for (*_, own_axis), members in kinds.items():
        spans = {
            i: records[i].times[[0, -1]].astype(np.int64).tolist() for i in members if not own_axis
        }
        group: list[int] = []
        first = last = 0
        for i in sorted(members, key=lambda i: spans.get(i, ())):
            start, stop = spans.get(i, (1, len(records[i])))
            if group and (len(group) + 1) * (max(last, stop) - first + 1) > CELLS:
                yield group
                group = []
            first, last = (first, max(last, stop)) if group else (start, stop)
            group.append(i)
        yield group


def _regular(record: Record) -> bool:
    """Whether it mostly has every month or year. Otherwise its own axis matters to the method."""
    if record.cadence not in ("annual", "monthly"):
        return False
    return 2 * int(np.count_nonzero(np.diff(record.times.view(np.int64)) == 1)) >= len(record)


def stacked(records: Sequence[Record]) -> tuple[Record, Floats]:
    """A record that has all of these records' times; and their values there, with NaN for gaps."""
    times, at = np.unique(np.concatenate([one.times for one in records]), return_inverse=True)
    stack = np.full((len(records), len(times)), np.nan)
    rows = np.repeat(np.arange(len(records)), [len(one) for one in records])
    stack[rows, at] = np.concatenate([one.values for one in records])
    return replace(records[0], values=np.zeros(len(times)), times=times), stack


def by_year(axis: Record, stack: Floats) -> tuple[Floats, Floats]:
    """The years, and each row's mean or total in them. An incomplete year is NaN."""
    if axis.cadence == "index":
        return np.empty(0), stack[:, :0]
    whole = replace(Stack.of(axis), values=stack)
    if axis.unit.endswith("/day"):  # averaged, so that it keeps the unit of the station's row
        whole = replace(whole, variable="value", unit="")
    annual = at_cadence(whole, "annual")
    return annual.steps + 1970.0, annual.values


def complete_years(record: Record) -> Floats:
    if record.cadence == "annual":
        return record.steps + 1970
    return by_year(record, record.values[None])[0]
