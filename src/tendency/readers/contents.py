"""What every parser hands on: a station's variables, as they are stored."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tendency.readers.cadence import Times
from tendency.readers.names import Role
from tendency.readers.units import Unit, Values


@dataclass(frozen=True)
class Readings:
    """Values as stored, in the file's order, with NaN where there is none."""

    times: Times
    values: Values
    lines: NDArray[np.int64] | None = None
    failed: NDArray[np.str_] | None = None  # the flag of a value that failed quality control
    partial: NDArray[np.bool_] | None = None  # where the file says that a total lacks a part

    def __getitem__(self, picked: Any) -> Readings:
        lines = None if self.lines is None else self.lines[picked]
        return Readings(self.times[picked], self.values[picked], lines)

    def paired(self, other: Readings) -> tuple[Times, Values, Values]:
        """The times that both have, and the values of each."""
        times, mine, theirs = np.intersect1d(self.times, other.times, return_indices=True)
        return times, self.values[mine], other.values[theirs]


@dataclass(frozen=True)
class Variable:
    name: str
    role: Role
    load: Callable[[], Readings]
    unit: Unit | None = None
    anomaly: bool | None = False  # None if the text speaks of anomalies, but perhaps not of these
    number: int | None = None  # of its column, from 1
    meaning: str = ""  # what a legend, or a comment above the column, says of it
    label: str = ""  # as `Record.variable`, once that is settled


@dataclass
class Contents:
    """What a parser found for one station."""

    format: str
    variables: list[Variable]
    notes: list[str] = field(default_factory=list)
    codes: tuple[float, ...] = ()  # the missing codes of the format, or those that the file names
    other_codes: bool = True  # whether the usual codes may occur too
    needs_temperature: bool = False  # a lone other quantity is not what its user came for
    needs_evidence: bool = False  # the format comes in several units, so °C is not assumed
    hint: Unit | None = None  # what the way the numbers are written points to
    text: str = ""  # the title, comments and legends around the table
    time_name: str = ""  # the heading and legend of a column of times that stay numbers
    age: bool = False  # whether those numbers count back from the present
    calendar: str = "standard"  # as CF names it
