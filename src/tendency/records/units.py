"""Units: one plain spelling for each, a typeset one for labels, and conversion through Pint."""

from __future__ import annotations

import re
from functools import cache
from typing import Any

import numpy as np

CELSIUS = "°C"
# The usual units, and the ways in which files write them. These are known without Pint.
_SPELLINGS = {
    CELSIUS: r"(°|deg(rees?)?) ?(c|celsius)|celsius|c",
    "°F": r"(°|deg(rees?)?) ?(f|fahrenheit)|fahrenheit|f",
    "K": r"((°|deg(rees?)?) ?)?(k|kelvins?)",
    "mm": r"mm|millimet(er|re)s?|мм|l/m2",
    "cm": r"cm|centimet(er|re)s?",
    "m": r"m|met(er|re)s?|m of water equivalent",
    "in": r"in\.?|inch(es)?",
    "ft": r"ft|feet|foot",
    "mm/day": r"(mm|millimet(er|re)s?) ?(/ ?|per )d(ay)?|mm\.? ?d(ay)?\^?-1",
    "h": r"h|hrs?|hours?|heures?|stunden|timmar",
    "min": r"mins?|minutes?",
    "days": r"days?",
    "hPa": r"hpa|hectopascals?|hektopascal|mb|mbar|millibars?",
    "inHg": r"in ?hg|inches of mercury",
    "%": r"%|per ?cent|procent",
    "m/s": r"m ?/ ?s(ec)?|m\.? ?s\^?-1|met(er|re)s? per se[ck][ou]nd",
    "km/h": r"km ?/ ?hr?|kph|kmh",
    "mph": r"mph|miles per hour",
    "knots": r"kn|kts?|knots?",
    "m3/s": r"m\^?3 ?/ ?s(ec)?|m\^?3\.? ?s\^?-1|cumecs?|cubic met(er|re)s? per second",
    "ft3/s": r"ft\^?3 ?/ ?s(ec)?|ft\^?3 s\^?-1|cfs|cubic f(ee|oo)t per second",
    "10^6 km2": r"(10\^?6|1e\+?0?6|millions?( of)?|mio\.?) ?(sq\.? ?km|km\^?2|square kilomet\w+)",
    "km2": r"km\^?2|sq\.? ?km|square kilomet(er|re)s",
    "ppm": r"ppmv?|parts per million|(micro|[uµμ])mol ?(/ ?mol|mol-1)|1e-0?6",
    "ppb": r"ppbv?|parts per billion|n(ano)?mol ?(/ ?mol|mol-1)|1e-0?9",
    "W/m2": r"w ?/ ?m\^?2|w m\^?-2",
    "J/cm2": r"j ?/ ?cm\^?2",
}
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def spelled(unit: str) -> str | None:
    """The plain spelling of a usual unit, such as `ft3/s` for `cfs`; None for any other text."""
    text = " ".join(unit.lower().replace("_", " ").replace("**", "^").split())
    return next((name for name, ways in _SPELLINGS.items() if re.fullmatch(ways, text)), None)


def typeset(unit: str) -> str:
    """With raised exponents: `10^6 km2` becomes `10⁶ km²`."""
    exponent = r"(?:\^|\*\*)(-?\d+)|(?:(?<=\b[ms])|(?<=\b[kc]m)|(?<=\bft))(-?[123])\b"
    return re.sub(exponent, lambda found: (found[1] or found[2]).translate(_RAISED), unit)


def to_celsius(values: Any, scale: str, difference: Any) -> Any:
    """From C, F or K. A difference takes no offset."""
    if scale == "F":
        return (values - np.where(difference, 0, 32)) / 1.8
    if scale == "K":
        return np.where(difference, values, np.round(values - 273.15, 10))
    return values


@cache
def factor(unit: str, target: str, *, water: bool = False) -> float | None:
    """How many of `target` make one `unit`; None if Pint knows no such conversion.

    With `water`, a mass per area is a depth: 1 kg/m² is 1 mm.
    """
    if unit == target:
        return 1.0
    # Pint evaluates arithmetic, and a file's text may hold any.
    if not unit or len(unit) > 40 or re.search(r"[(\[]|\d{5}|(\^|\*\*)\W*\d+\W*(\^|\*\*)", unit):
        return None
    registry = _registry()
    try:
        amount, wanted = (registry.Quantity(_for_pint(text)) for text in (unit, target))
        if water and not amount.is_compatible_with(wanted):
            amount = amount / registry.Quantity("1000 kg/m**3")
        return float(f"{(amount / wanted).to('').magnitude:.14g}") or None
    except Exception:  # its parser raises errors of many kinds for what is no unit
        return None


def _for_pint(unit: str) -> str:
    """CF writes `kg m-2 s-1` where Pint needs `kg m**-2 s**-1`."""
    return "1.0 * " + re.sub(r"(?<=[A-Za-z])(?<!\de)(-?\d)\b", r"**\1", unit)


@cache
def _registry() -> Any:
    import pint  # about a second, so only a file with an unusual unit pays for it

    registry: Any = pint.UnitRegistry(on_redefinition="ignore")
    registry.define("ppb = 1e-9")
    return registry
