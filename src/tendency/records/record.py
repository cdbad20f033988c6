"""One series of dated values, with what is known about it."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import NDArray

from tendency.errors import InputError
from tendency.method.dates import decimal_years
from tendency.records.ages import AGES
from tendency.records.units import CELSIUS as CELSIUS
from tendency.records.variables import Quantity, label, quantity_of

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

Cadence = Literal["daily", "monthly", "annual", "index"]
_CADENCES: dict[str, Cadence] = {"D": "daily", "M": "monthly", "Y": "annual"}
TIME_UNITS: dict[str, str] = {cadence: unit for unit, cadence in _CADENCES.items()}


class Caution(str):
    """A note that `Record.noted` also lists among the warnings."""


@dataclass(frozen=True, eq=False)
class Record:
    """One series: finite values at strictly increasing times. `read` returns one.

    A missing value is left out, together with its time.

    Parameters
    ----------
    values : ndarray of float
        In `unit`.
    times : ndarray
        datetime64[D], [M] or [Y], which gives the cadence; or plain numbers, without dates.
        Ages are negated, so that time runs forward: 1,000 years ago is −1000.
    unit : str
        °C for every temperature. Empty if it is unknown.
    origin : dict
        `file`, `sha256` and `format`; for a download also `source`, `url` and `retrieved`.
    notes : tuple of str
        A sentence for each thing that was assumed, dropped or changed.
    variable : str
        What was measured, such as "mean temperature".
    station, name : str
        The station's identifier and its name.
    latitude, longitude : float, optional
        In degrees north and east.
    warnings : tuple of str
        Those of the notes that a user must see, such as an assumed unit.
    time_unit : str
        Of plain numbers: "year", or a unit of ages such as "yr BP" or "ka BP". Empty if unknown.
    calendar : str
        The CF calendar, which says how many days a month has.

    Examples
    --------
    >>> import numpy as np
    >>> record = Record(np.array([9.1, 9.4]), np.array(["2001", "2003"], "datetime64[Y]"))
    >>> record.cadence, record.labels
    ('annual', ['2001', '2003'])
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
    longitude: float | None = None
    warnings: tuple[str, ...] = ()
    time_unit: str = ""
    calendar: str = "standard"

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
    def years(self) -> NDArray[np.float64] | None:
        """The times as rising decimal years CE; None if they are neither dates, years nor ages."""
        if self.cadence == "annual":
            return self.steps + 1970
        if self.cadence != "index":
            return decimal_years(self.times) if len(self) else np.empty(0)
        if self.has_ages:
            length, present = AGES[self.time_unit]
            return present + length * self.steps
        return self.steps if self.time_unit == "year" else None

    @property
    def has_ages(self) -> bool:
        return self.time_unit in AGES

    def ages(self, years: Any = None) -> NDArray[np.float64]:
        """The file's ages in `time_unit`: those of the values, or of the given years CE."""
        if not self.has_ages:
            raise InputError("the record's times are not ages: use its years or its times")
        length, present = AGES[self.time_unit]
        return 0.0 - self.steps if years is None else (present - np.asarray(years)) / length

    @property
    def labels(self) -> list[str]:
        """The times as `YYYY`, `YYYY-MM`, `YYYY-MM-DD` or numbers; ages as the file has them."""
        if self.cadence == "index":
            return [f"{time:.12g}" for time in (self.ages() if self.has_ages else self.times)]
        return list(np.datetime_as_string(self.times).tolist())

    @property
    def label(self) -> str:
        """The label of an axis of the values, such as `Precipitation (mm)`."""
        return label(self.variable, self.unit)

    @property
    def time_label(self) -> str:
        """The label of an axis of the times: `Year`, `Age (yr BP)` or `Time`."""
        if self.has_ages:
            return f"Age ({self.time_unit})"
        return "Year" if self.cadence != "index" or self.time_unit == "year" else "Time"

    @property
    def quantity(self) -> Quantity:
        """The variable's row of the table of variables: its CF name, how it aggregates, …"""
        return quantity_of(self.variable, self.unit)

    def noted(self, *notes: str, **changes: Any) -> Record:
        """A copy with further notes, and with the given fields changed."""
        warnings = (*self.warnings, *(str(note) for note in notes if isinstance(note, Caution)))
        changes = {"notes": (*self.notes, *map(str, notes)), "warnings": warnings} | changes
        return replace(self, **changes)

    def to_pandas(self) -> pd.Series:
        """The values as a pandas Series.

        Returns
        -------
        pandas.Series
            A day, month or year is indexed by its first instant, and ages by their `years`.
            `attrs["units"]` is the unit.

        Examples
        --------
        >>> import numpy as np
        >>> record = Record(np.array([9.1, 9.4]), np.array(["2001", "2003"], "datetime64[Y]"))
        >>> float(record.to_pandas()["2003-01-01"])
        9.4
        """
        import pandas as pd

        times: Any = self.years if self.has_ages else self.times
        times = times if self.cadence == "index" else times.astype("datetime64[s]")
        series = pd.Series(self.values, pd.Index(times, name="time"), name=self.variable, copy=True)
        series.attrs["units"] = self.unit
        return series

    def to_xarray(self) -> xr.DataArray:
        """The values as a DataArray along `time`. It needs the extra `grids`.

        Returns
        -------
        xarray.DataArray
            With CF attributes, and with `lat` and `lon` if the place is known.

        Examples
        --------
        >>> import numpy as np
        >>> record = Record(np.array([9.1, 9.4]), np.array(["2001", "2003"], "datetime64[Y]"))
        >>> float(record.to_xarray().sel(time="2003-01-01"))
        9.4
        """
        try:
            import xarray as xr
        except ImportError:
            raise ImportError("to_xarray needs xarray: pip install 'itd-tendency[grids]'") from None
        quantity = self.quantity
        attributes = {
            "long_name": self.variable,
            "units": "degC" if self.unit == CELSIUS else self.unit,
            "standard_name": "" if quantity.difference else quantity.standard_name,
        }
        array = xr.DataArray(self.to_pandas())
        array.attrs = {key: text for key, text in attributes.items() if text}
        if self.latitude is None:
            return array
        return array.assign_coords(lat=self.latitude, lon=self.longitude)
