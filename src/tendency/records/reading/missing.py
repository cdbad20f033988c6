"""Numbers that stand for a missing value."""

from __future__ import annotations

import re

import numpy as np
from numpy.typing import NDArray

from tendency.records.reading.text import counted
from tendency.records.reading.units import COLDEST, HOTTEST, Unit, Values

_NINES = np.array([99.9, 99.99, 999, 999.9, 999.99, 999.999, 9999, 9999.9, 9999.99, 99999, 999999])
_CODES = np.concatenate([_NINES, -_NINES, [-9.99, -99, -99.999, -888.8, -8888, -32767, -32768]])
_DECLARED = re.compile(
    r"(?:missing|no ?data|fill)[ _]?(?:values?|data)?(?: code)?(?: is| are)?[\s:=,;\"]*(-?9[\d.]*\d)"
    r"|(-9[\d.]*\d) *(?:=|is|means|indicates) *missing",
    re.IGNORECASE,
)


def declared_codes(text: str) -> tuple[float, ...]:
    """The codes that a preamble names, as in `Missing: -99`."""
    found = (after or before for after, before in _DECLARED.findall(text))
    return tuple(float(code) for code in found if code.count(".") < 2)


def looks_coded(values: Values) -> NDArray[np.bool_]:
    size = np.abs(values)
    return np.isin(values, _CODES) | np.isin(size, (1e20, 1e30, 1e36)) | (size > 9.9e35)


def usual_codes(values: Values, unit: Unit, anomaly: bool, notes: list[str]) -> NDArray[np.bool_]:
    """Where the values are one of the usual codes, and could not be measurements.

    99.9 is a hot day in °F and 999.9 a common pressure, so a code must lie apart from the rest.
    """
    suspect = looks_coded(values)
    others = values[~suspect & ~np.isnan(values)]
    low, high = (others.min(), others.max()) if len(others) else (0, 0)
    for code in np.unique(values[suspect]):
        margin = (0.15 if abs(code) > 10 else 0.5) * (high - low)
        apart = not low - margin <= code <= high + margin or code < -10 < 0 <= low
        if unit.scale:
            apart = apart or not COLDEST <= unit.celsius(code, anomaly) <= HOTTEST
        if not apart and (unit.scale or code > -999):
            suspect &= values != code
            count = counted(int((values == code).sum()), "value")
            notes.append(
                f"Kept {count} of {code:g}: a usual missing code, but in line with the rest."
            )
    return suspect
