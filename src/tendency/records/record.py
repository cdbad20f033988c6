"""One series of dated values, with what is known about it."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

CELSIUS = "°C"
Cadence = Literal["daily", "monthly", "annual", "index"]
_CADENCES: dict[str, Cadence] = {"D": "daily", "M": "monthly", "Y": "annual"}


@dataclass(frozen=True, eq=False)
class Record:
    """Finite values at strictly increasing times. A missing value is left out.

    `times` is datetime64[D], [M] or [Y], which gives the cadence, or plain numbers for a series
    without dates. `unit` is °C for every temperature; other values keep theirs ("" if unknown).
    `origin` is JSON data: `file`, `sha256` and `format`, and for a download also `source`, `url`
    and `retrieved`. `notes` has a sentence for each thing that was assumed, dropped or changed.
    """

    values: NDArray[np.float64]
    times: NDArray[Any]
    unit: str = CELSIUS
    origin: dict[str, Any] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    variable: str = "mean temperature"
    station: str = ""
    name: str = ""
    latitude: float | None = None
    longitude: float | None = None  # degrees east

    def __post_init__(self) -> None:
        if self.values.shape != self.times.shape or not np.isfinite(self.values).all():
            raise ValueError("a record needs one finite value for each time")
        if not (self.times[1:] > self.times[:-1]).all():
            raise ValueError("a record's times must increase")

    def __len__(self) -> int:
        return len(self.values)

    @property
    def cadence(self) -> Cadence:
        if self.times.dtype.kind != "M":
            return "index"
        return _CADENCES[np.datetime_data(self.times.dtype)[0]]

    @property
    def steps(self) -> NDArray[np.float64]:
        """The times as numbers for the method: days, months or years since 1970."""
        dated = self.cadence != "index"
        return (self.times.astype(np.int64) if dated else self.times).astype(np.float64)

    @property
    def labels(self) -> list[str]:
        """The times as `YYYY`, `YYYY-MM`, `YYYY-MM-DD` or numbers."""
        if self.cadence == "index":
            return [f"{time:.12g}" for time in self.times]
        return list(np.datetime_as_string(self.times).tolist())

    def noted(self, *notes: str, **changes: Any) -> Record:
        """A copy with further notes, and with the given fields changed."""
        return replace(self, notes=(*self.notes, *notes), **changes)
