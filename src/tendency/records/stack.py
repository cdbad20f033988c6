"""Series on one time axis: what cleaning works on, whether for one record or a grid's cells."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tendency.records.days import first_days, months_of
from tendency.records.record import TIME_UNITS, Cadence, Caution, Record
from tendency.records.variables import Quantity, label, quantity_of


@dataclass(frozen=True, eq=False)
class Stack:
    """`values` is series × time, with NaN for a gap.

    `steps` counts days (of `calendar`), months or years since 1970; or it holds plain numbers,
    which are `plain_years` if those are given. The axis never depends on the values.
    """

    values: NDArray[np.float64]
    steps: NDArray[Any]
    cadence: Cadence
    variable: str = "value"
    unit: str = ""
    calendar: str = "standard"
    plain_years: NDArray[np.float64] | None = None
    notes: tuple[str, ...] = ()
    alone: bool = False  # whether it is one record, whose notes may quote its values

    @classmethod
    def of(cls, record: Record) -> Stack:
        steps = record.times if record.cadence == "index" else record.times.astype(np.int64)
        if record.cadence == "daily":
            months = record.times.astype("M8[M]").astype(np.int64)
            steps = steps - first_days(months) + first_days(months, record.calendar)
        years = record.years if record.cadence == "index" else None
        about = (record.cadence, record.variable, record.unit, record.calendar)
        return cls(record.values[None], steps, *about, years, alone=True)

    def as_record(self, source: Record) -> Record:
        """The first series, with the station and the origin of `source`."""
        there = ~np.isnan(self.values[0])
        values, times = self.values[0, there], self.times[there]
        return source.noted(
            *self.notes, values=values, times=times, variable=self.variable, unit=self.unit
        )

    def __len__(self) -> int:
        return len(self.steps)

    def noted(self, *notes: str, **changes: Any) -> Stack:
        return replace(self, notes=(*self.notes, *notes), **changes)

    def only(self, kept: NDArray[np.bool_]) -> Stack:
        years = None if self.plain_years is None else self.plain_years[kept]
        return replace(self, values=self.values[:, kept], steps=self.steps[kept], plain_years=years)

    @property
    def quantity(self) -> Quantity:
        return quantity_of(self.variable, self.unit)

    @property
    def label(self) -> str:
        return label(self.variable, self.unit)

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(str(note) for note in self.notes if isinstance(note, Caution))

    @property
    def months(self) -> NDArray[np.int64]:
        """Each day's or month's month, counted from January 1970."""
        return months_of(self.steps, self.calendar) if self.cadence == "daily" else self.steps

    @property
    def times(self) -> NDArray[Any]:
        """As in a Record. A day that our calendar lacks, such as 30 February, repeats the last."""
        if self.cadence == "index":
            return self.steps
        steps = self.steps
        if self.cadence == "daily":
            months = self.months
            steps = steps - first_days(months, self.calendar) + first_days(months)
            steps = np.minimum(steps, first_days(months + 1) - 1)
        return steps.astype(f"M8[{TIME_UNITS[self.cadence]}]")

    @property
    def years(self) -> NDArray[np.float64] | None:
        """Decimal years, at the start of each day, month or year."""
        if self.cadence == "index":
            return self.plain_years
        if self.cadence != "daily":
            return 1970 + self.steps / (12 if self.cadence == "monthly" else 1)
        year = self.months // 12
        start, stop = (first_days(12 * (year + k), self.calendar) for k in (0, 1))
        return 1970 + year + (self.steps - start) / (stop - start)

    def within(self, first: float, last: float) -> NDArray[np.bool_]:
        """Which times lie in these years, both included."""
        years = self.years
        assert years is not None
        return (years >= first) & (years < last + 1)
