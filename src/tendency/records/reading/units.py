"""Units of temperature: as a file states them, or as its values betray them."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from tendency.errors import InputError

Values = NDArray[np.float64]
COLDEST, HOTTEST = -95.0, 65.0  # °C; the records on Earth are −89.2 and 56.7


@dataclass(frozen=True)
class Unit:
    """`scale` is C, F or K, or empty for what is no temperature and keeps its `label`."""

    scale: str = ""
    divisor: int = 1
    label: str = ""
    why: str = ""

    def __str__(self) -> str:
        if not self.scale:
            return self.label
        parts = {1: "", 10: "tenths of ", 100: "hundredths of "}[self.divisor]
        return parts + ("K" if self.scale == "K" else f"°{self.scale}")

    def because(self, why: str) -> Unit:
        return replace(self, why=why)

    def celsius(self, values: Values, anomaly: bool) -> Values:
        """An anomaly is a difference, and takes no offset."""
        values = values / self.divisor
        if self.scale == "F":
            return (values if anomaly else values - 32) / 1.8
        if self.scale == "K" and not anomaly:
            return np.round(values - 273.15, 10)
        return values


C, F, K, TENTHS, HUNDREDTHS = Unit("C"), Unit("F"), Unit("K"), Unit("C", 10), Unit("C", 100)
_SIZE = r"(?:(?P<tenths>0?[.,]1|1/10|tenths?)|(?P<hundredths>0?[.,]01|1/100|hundredths?))"
_DEGREE = r"(?:°|&#176;|&deg;|\ufffd|(?<![a-z])(?:degrees?|deg|grad(?:en|os)?)\.?)"
_IN_TEXT = re.compile(
    rf"(?:(?<![\d.]){_SIZE} ?(?:of )?(?:an? )?)?"
    rf"(?:(?:{_DEGREE}[ -]?)?(?P<word>celsius|celcius|centigrade|fahrenheit|kelvin)"
    rf"|(?:{_DEGREE}[ -]?|(?<=1 )(?<=[.,]1 )|(?<=\.01 )|[(\[](?=.[)\]]))(?P<letter>[cfk])(?![a-z]))"
)


def temperature_unit(text: str, *, is_name: bool = False) -> Unit | None:
    """The one unit of temperature that a text names. A name may end in it, as `temp_F` does."""
    words = text.replace("_", " ").lower()
    units = set()
    for found in _IN_TEXT.finditer(words):
        divisor = 10 if found["tenths"] else 100 if found["hundredths"] else 1
        units.add(Unit((found["word"] or found["letter"])[0].upper(), divisor))
    if is_name and not units:
        ending = r"(?:temp[a-z]*|\bt(?:max|min|avg|mean)?|anom[a-z]*|sst)\b.*[ /(]o?([cfk])\)?$"
        if found := re.search(ending, words) or re.search(r"temp(?:erature)?([cfk])$", words):
            units.add(Unit(found[1].upper()))
    if is_name and len(units) == 1 and (size := re.search(rf"(?<![\d.]){_SIZE}\b(?! ?m)", words)):
        return replace(units.pop(), divisor=10 if size["tenths"] else 100)
    return units.pop() if len(units) == 1 else None


def named_unit(text: str, why: str) -> Unit:
    """A unit given on its own: C, 0.1C, degF, kelvin, or anything else, such as mm."""
    short = re.fullmatch(r"(0?\.1|0?\.01)? ?(?:°|deg)? ?([cfk])(?: anomaly)?", text.strip().lower())
    if short:
        return Unit(short[2].upper(), round(1 / float(short[1] or 1)), why=why)
    unit = None if "day" in text.lower() else temperature_unit(text)
    return (unit or Unit(label="" if text == "other" else text.strip())).because(why)


def infer(
    samples: Mapping[str, Values], spread: float | None, hint: Unit | None, sure: bool
) -> Unit:
    """The unit of temperatures whose file states none.

    `samples` are the values by role, and `spread` the median of maximum − minimum. `hint` is what
    the file's other columns point to. With `sure`, °C needs evidence like any other unit.
    """
    values = np.concatenate(list(samples.values()))
    low, middle, high = np.quantile(values, [0.01, 0.5, 0.99], method="nearest")
    whole = bool((values == np.round(values)).all())
    evidence = f"the values are {'whole numbers, ' * whole}mostly from {low:g} to {high:g}"
    if set(samples) == {"anomaly"} and max(-low, high) < 25:
        return C.because(f"assumed, as {evidence}; --unit says otherwise")
    units = [C] if low >= -90 and high <= 52 and middle <= 42 else []
    units += [F] if low >= -125 and high <= 125 and middle <= 105 else []
    units += [K] if low >= 180 and high <= 330 and not (whole and sure) else []
    units += [TENTHS] if whole and low >= -900 and high <= 520 else []
    units += [HUNDREDTHS] if whole and not units and low >= -9000 and high <= 5200 else []
    if spread is not None and len(units) > 1:
        evidence += f", and maximum − minimum is typically {spread:g}"
        # The usual daily range is between 2 and 25 °C at any station.
        units = [u for u in units if 2 <= u.celsius(np.array(spread), True) <= 25] or units
    if hint and len(units) > 1 and (agreed := [u for u in units if str(u) == str(hint)]):
        return agreed[0].because(f"{evidence}, and {hint.why}")
    if len(units) == 1:
        return units[0].because(f"{evidence}, which fits no other unit")
    if C in units and not sure:
        return C.because(f"assumed, as {evidence}; --unit says otherwise")
    # In °F, a place that never thaws, or whose summer is as cool as its winter is cold, is polar.
    if C in units and not whole and high > 5 and (high < 32 or low > -5):
        return C.because(f"{evidence}, which in °F would be a polar climate")
    if units == [F, TENTHS] and low >= 0 and high - low >= 25 and high <= 105 and len(values) > 300:
        return F.because(f"{evidence}, which in tenths of °C would be too even a climate")
    choice = f"may be {' or '.join(map(str, units))}" if units else "fit no unit of temperature"
    raise InputError(
        f"it states no unit, and {evidence}, which {choice}: "
        "give --unit C, F, K, 0.1C, 0.01C or other"
    )
