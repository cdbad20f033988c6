"""Units, as a file or a user states them."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from tendency.records.units import CELSIUS, scaled

Values = NDArray[np.float64]
COLDEST, HOTTEST = -95.0, 65.0  # °C; the records on Earth are −89.2 and 56.7


@dataclass(frozen=True)
class Unit:
    """`scale` is C, F or K, or empty for what is no temperature and keeps its `label`.

    `why` gives the evidence, and `stated` is false if the unit was inferred from the values.
    """

    scale: str = ""
    divisor: int = 1
    label: str = ""
    why: str = ""
    stated: bool = True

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
_IN = ("in", "en", "em")
_SIZE = r"(?:(?P<tenths>0?[.,]1|1/10|tenths?)|(?P<hundredths>0?[.,]01|1/100|hundredths?))"
_DEGREE = r"(?:°|&#176;|&deg;|\ufffd|(?<![a-z])(?:degrees?|deg|grad(?:en|os)?)\.?)"
_IN_TEXT = re.compile(
    rf"(?:(?<![\d.]){_SIZE} ?(?:of )?(?:an? )?)?"
    rf"(?:(?:{_DEGREE}[ -]?)?(?P<word>celsius|celcius|centigrade|fahrenheit|kelvin)"
    rf"|(?:{_DEGREE}[ -]?|(?<=1 )(?<=[.,]1 )|(?<=\.01 )|[(\[](?=.[)\]]))(?P<letter>[cfk])(?![a-z]))"
)
# In prose: what was converted from, a threshold such as 65 °F, and a copyright sign.
_ASIDES = re.compile(
    rf"(?:\bfrom |(?<![\d.,/])[1-9]\d*(?:\.\d+)? ?(?=°|deg))"
    rf"(?:{_DEGREE} ?)?(?:[cfk]|celsius|fahrenheit|kelvin)\b"
    r"|copyright \(c\)|^\W*\(c\)|\(c\) \d{4}\b(?!-)",
    re.MULTILINE,
)


def temperature_unit(text: str, *, is_name: bool = False) -> Unit | None:
    """The one unit of temperature that a text names. A name may end in it, as `temp_F` does."""
    words = text.replace("_", " ").lower()
    words = words if is_name else _ASIDES.sub(" ", words)
    units = set()
    for found in _IN_TEXT.finditer(words):
        divisor = 10 if found["tenths"] else 100 if found["hundredths"] else 1
        units.add(Unit((found["word"] or found["letter"])[0].upper(), divisor))
    if is_name and not units:
        ending = r"(?:temp[a-z]*|\bt(?:max|min|avg|mean)?|anom[a-z]*|sst)\b.*[ /(]o?([cfk])\)?$"
        if last := re.search(ending, words) or re.search(r"temp(?:erature)?([cfk])$", words):
            units.add(Unit(last[1].upper()))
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


def other_units(text: str) -> list[str]:
    """The usual units, temperatures aside, in a text such as `Flow, cfs` or `rain in 0.1 mm`."""
    found = []
    for field in re.split(r"[;:=()\[\]\t\"]|,(?!\d)|\.(?: |$)", text):
        words = field.split()
        after = [words[k + 1 : k + 7] for k, word in enumerate(words) if word.lower() in _IN]
        phrases = [words, *(rest[:count] for rest in after for count in range(len(rest), 0, -1))]
        for phrase in map(" ".join, phrases):
            usual = scaled(phrase) if len(phrase) < 50 else None
            if usual and usual[1] not in (CELSIUS, "°F", "K", "1"):
                found.append(phrase)
                break
    return found
