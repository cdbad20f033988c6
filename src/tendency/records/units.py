"""Units: one plain spelling for each, a typeset one for labels, and their conversion."""

from __future__ import annotations

import re
from functools import cache, lru_cache
from typing import Any

import numpy as np

CELSIUS = "°C"
UNITLESS = ("index", "count", "1")
_DAY = 86_400
_MM = r"(mm|millimet(er|re)s?)"
_KG = r"kg ?(/ ?m\^?2|\.?m\^?-2)"


def _per(period: str) -> str:
    return rf"( ?(/ ?|per )({period})|\.? ?({period})\^?-1)"


# The usual units: what each measures, its size in SI units, and the ways in which files write it.
# Pint is asked only about others, since it takes a second to load.
_USUAL: dict[str, tuple[str, float, str]] = {
    CELSIUS: ("temperature", 0, r"(°|deg(rees?)?) ?(c|celsius)|celsius|c"),
    "°F": ("temperature", 0, r"(°|deg(rees?)?) ?(f|fahrenheit)|fahrenheit|f"),
    "K": ("temperature", 0, r"((°|deg(rees?)?) ?)?(k|kelvins?)"),
    "mm": ("length", 1e-3, rf"{_MM}|мм|毫米|มม\.?|l/m2"),
    "cm": ("length", 1e-2, r"cm|centimet(er|re)s?"),
    "m": ("length", 1, r"m|met(er|re)s?|m of water equivalent"),
    "in": ("length", 0.0254, r"in\.?|inch(es)?"),
    "ft": ("length", 0.3048, r"ft|feet|foot"),
    "kg/m2": ("length as water", 1e-3, _KG),
    "kg/m2/s": ("speed as water", 1e-3, _KG + _per("s")),
    "mm/h": ("speed", 1e-3 / 3600, _MM + _per("hr?|hour")),
    "mm/day": ("speed", 1e-3 / _DAY, _MM + _per("d|dy|day")),
    "mm/month": ("speed", 1e-3 / _DAY / 30.4375, _MM + _per("mo|mon|month")),
    "mm/year": ("speed", 1e-3 / _DAY / 365.25, _MM + _per("a|yr?|year")),
    "m/s": ("speed", 1, r"(m|met(er|re)s?)" + _per("s|sec|se[ck][ou]nd")),
    "km/h": ("speed", 1 / 3.6, r"km ?/ ?hr?|kph|kmh"),
    "mph": ("speed", 0.44704, r"mph|miles per hour"),
    "knots": ("speed", 1852 / 3600, r"kn|kts?|knots?"),
    "s": ("time", 1, r"s|secs?|se[ck][ou]nds?"),
    "min": ("time", 60, r"mins?|minutes?"),
    "h": ("time", 3600, r"h|hrs?|hours?|heures?|stunden?|timmar|uur|uren"),
    "days": ("time", _DAY, r"days?"),
    "Pa": ("pressure", 1, r"pa|pascals?"),
    "hPa": ("pressure", 100, r"hpa|he[ck]topascals?|mb|mbar|millibars?"),
    "kPa": ("pressure", 1000, r"kpa|kilopascals?"),
    "inHg": ("pressure", 3386.389, r"in ?hg|inches of mercury"),
    "1": ("ratio", 1, r"1|fraction|kg ?(/ ?kg|kg\^?-1)"),
    "%": ("ratio", 1e-2, r"%|per ?cents?|procent(en)?"),
    "g/kg": ("ratio", 1e-3, r"g ?(/ ?kg|kg\^?-1)"),
    "ppm": ("ratio", 1e-6, r"ppmv?|parts per million|(micro|[uµμ])mol ?(/ ?mol|mol-1)|1e-0?6"),
    "ppb": ("ratio", 1e-9, r"ppbv?|parts per billion|n(ano)?mol ?(/ ?mol|mol-1)|1e-0?9"),
    "m3/s": ("flow", 1, r"(m\^?3|cubic met(er|re)s?)" + _per("s|sec|second") + "|cumecs?|cms"),
    "ft3/s": ("flow", 0.3048**3, r"(ft\^?3|cubic f(ee|oo)t)" + _per("s|sec|second") + "|cfs"),
    "l/s": ("flow", 1e-3, "l" + _per("s")),
    "ML/day": ("flow", 1e3 / _DAY, "(ml|megalit(er|re)s)" + _per("d|day")),
    "km2": ("area", 1e6, r"km\^?2|sq\.? ?km|square kilomet(er|re)s"),
    "10^6 km2": (
        "area",
        1e12,
        r"(10\^?6|1e\+?0?6|millions?( of)?|mio\.?) ?(sq\.? ?km|km\^?2|square kilomet\w+)",
    ),
    "W/m2": ("irradiance", 1, r"w ?/ ?m\^?2|w m\^?-2"),
    "J/cm2": ("exposure", 1e4, r"j ?/ ?cm\^?2"),
}
_FRACTION = re.compile(
    r"(?:(0?[.,]1|1/10|tenths?)|(0?[.,]01|1/100|hundredths?)|1) ?(?:of )?(?:an? )?"
)
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@lru_cache(maxsize=4096)
def spelled(unit: str) -> str | None:
    """The plain spelling of a usual unit, such as `ft3/s` for `cfs`; None for any other text."""
    text = " ".join(unit.lower().replace("_", " ").replace("**", "^").split())
    text = text.translate(str.maketrans("²³", "23"))
    return next((name for name, row in _USUAL.items() if re.fullmatch(row[2], text)), None)


def scaled(unit: str) -> tuple[float, str] | None:
    """A usual unit or a part of one: `tenths of mm` is 0.1 and `mm`."""
    if plain := spelled(unit):
        return 1.0, plain
    part = _FRACTION.match(unit.lower())
    if part and (plain := spelled(unit[part.end() :])):
        return 0.1 if part[1] else 0.01 if part[2] else 1.0, plain
    return None


def typeset(unit: str) -> str:
    """With raised exponents: `10^6 km2` becomes `10⁶ km²`."""
    exponent = r"(?:\^|\*\*)(-?\d+)|(?:(?<=\b[ms])|(?<=\b[kc]m)|(?<=\bft))(-?[123])\b"
    return re.sub(exponent, lambda found: (found[1] or found[2]).translate(_RAISED), unit)


def in_prose(unit: str) -> str:
    """As it follows a number: `million km²`; and nothing for a count or an index."""
    return "" if unit in UNITLESS else typeset(unit.replace("10^6 ", "million "))


def to_celsius(values: Any, scale: str, difference: Any) -> Any:
    """From C, F or K. A difference takes no offset."""
    if scale == "F":
        return (values - np.where(difference, 0, 32)) / 1.8
    if scale == "K":
        return np.where(difference, values, np.round(values - 273.15, 10))
    return values


@cache
def factor(unit: str, target: str, *, water: bool = False) -> float | None:
    """How many of `target` make one `unit`; None if there is no such conversion.

    With `water`, a mass per area is a depth: 1 kg/m² is 1 mm.
    """
    if unit == target:
        return 1.0
    if unit in _USUAL and target in _USUAL:
        (kind, size, _), (wanted_kind, wanted_size, _) = _USUAL[unit], _USUAL[target]
        alike = size and wanted_kind == (kind.removesuffix(" as water") if water else kind)
        return float(f"{size / wanted_size:.14g}") if alike else None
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
    import pint

    registry: Any = pint.UnitRegistry(on_redefinition="ignore")
    registry.define("ppb = 1e-9")
    return registry
