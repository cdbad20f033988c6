"""Numbers that stand for a missing value."""

from __future__ import annotations

import re

import numpy as np
from numpy.typing import NDArray

from tendency.readers.text import counted
from tendency.readers.units import COLDEST, HOTTEST, Unit, Values

_NINES = np.array([10**whole - 10.0**-part for whole in range(2, 7) for part in range(4)]).round(3)
_OTHERS = [-9.9, -9.99, -9.999, -888.8, -8888, 8888, -32767, -32768]
_CODES = np.concatenate([_NINES[1:], -_NINES, _OTHERS])
_DECLARED = re.compile(
    r"(?:missing|no ?data|fill)[ _]?(?:values?|data)?(?: code)?(?: is| are)?"
    r"[\s:=,;\"]*(-?9[\d.]*\d)"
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
        count = int((values == code).sum())
        small = abs(code) / unit.divisor < 10
        # A record may lie beyond the rest, but it is not set again and again.
        margin = (count < 3) * (0.5 if small else 0.15) * (high - low)
        apart = not low - margin <= code <= high + margin or code < -10 < 0 <= low
        if unit.scale:
            apart = apart or not COLDEST <= unit.celsius(code, anomaly) <= HOTTEST
        if not apart and (unit.scale or code > -999):
            suspect &= values != code
            if not (small and low < code < high):
                what = f"{counted(count, 'value')} of {code:g}"
                notes.append(f"Kept {what}: a usual missing code, but in line with the rest.")
    # A plain 99 is so often measured that it must be three times the rest, or twice if repeated.
    plain, rest = values == 99, others[others != 99]
    if len(rest) > 20 and rest.max() < 99 / (2 if plain.sum() > 1 else 3):
        suspect |= plain
    return suspect
