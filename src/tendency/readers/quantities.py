"""Which variable a column holds, and in which unit if it is no temperature."""

from __future__ import annotations

import re
from functools import lru_cache

import numpy as np

from tendency.errors import InputError
from tendency.readers.contents import Contents, Variable
from tendency.readers.names import TEMPERATURES, bare, subject
from tendency.readers.text import quoted
from tendency.readers.units import Unit, Values, other_units
from tendency.records.units import CELSIUS, scaled, spelled
from tendency.records.variables import BY_NAME, Quantity, identify, named, words_of

RANGE = BY_NAME["temperature range"]
SPECIAL = (RANGE, BY_NAME["highest temperature"], BY_NAME["lowest temperature"])
BY_ROLE = {"mean": "mean temperature", "max": "maximum temperature", "min": "minimum temperature"}
_UNNAMED = re.compile(
    r"((the|daily|weekly|monthly|yearly|annual|mean|average|avg|total|sum|amount|values?|val|data"
    r"|obs|observed|anom\w*|departure|from|columns?( \d+)?|y|wert|valeur|valor)( |$))*"
)
_REMARK = re.compile(
    r"(?i)^(total|sum|mean|average|daily|monthly|annual|yearly|obs|raw|adjusted|homog|smooth)"
    r"[a-z ]*$|^(month|year|døgn|mnd|år)$"
)
_MINUS = re.compile(r"(?i)(max|tx)\w* ?(-|minus) ?\w*(min|tn)")
_PLACE = re.compile(r"(?i)elev|altitude|height|depth|resolution|latitude|accura|uncertain|error")
_TIMES = ("s", "min", "h", "days")
# Of these variables, the values alone show the unit: no two of its ranges overlap.
_RANGES: dict[str, dict[str, tuple[float, float]]] = {
    "CO₂": {"ppm": (150, 2000)},
    "pressure": {"inHg": (15, 33), "kPa": (50, 110), "hPa": (500, 1100), "Pa": (50_000, 110_000)},
    "sea level pressure": {"inHg": (25, 33), "hPa": (850, 1100), "Pa": (85_000, 110_000)},
    "humidity": {"%": (2, 110)},
    "sea ice extent": {"10^6 km2": (1, 30), "km2": (1e4, 3e7)},
}


def is_unnamed(variable: Variable) -> bool:
    """Whether neither its name nor a legend says what it holds."""
    plain = variable.role == "value" or _UNNAMED.fullmatch(bare(variable.name))
    return bool(plain) and not variable.meaning and variable.role not in TEMPERATURES


def own_quantity(variable: Variable) -> Quantity | None:
    """The variable that a column's legend or name speaks of."""
    unit = variable.unit
    return _quantity(variable.name, variable.meaning, variable.role, unit.label if unit else "")


@lru_cache(maxsize=4096)
def _quantity(name: str, meaning: str, role: str, unit: str) -> Quantity | None:
    texts = [subject(meaning), name]
    rows = [row for text in texts for row in named(text)]
    if role in ("aside", "flag"):
        return None
    if role in TEMPERATURES and (_MINUS.search(name) or bare(name) in ("range", "amplitude")):
        return RANGE
    special = next((row for row in rows if row in SPECIAL), None)
    if special and (role in TEMPERATURES or not unit):
        return special
    if role in TEMPERATURES:
        sea = BY_NAME["sea surface temperature"]
        return (
            sea
            if sea in rows and role in ("mean", "anomaly")
            else BY_NAME[BY_ROLE.get(role, "temperature")]
        )
    usual = unit if scaled(unit) else next(iter(other_units(meaning)), "")
    # A legend that knows the column overrules its name: KNMI's RH is rain, not humidity.
    return identify(texts[0] if named(texts[0]) else name, usual)


def titled_quantity(variable: Variable, contents: Contents) -> Quantity | None:
    """The variable that the text around a table speaks of, if no column names its own."""
    if variable.meaning or any(map(own_quantity, contents.variables)):
        return None
    lines = [
        line for line in re.sub(r"\S+/\S+/\S*", "", contents.text).split("\n") if words_of(line)
    ]
    spoken = [_spoken_of(line[:300]) for line in lines[:200]]
    distinct = set(filter(None, spoken))
    found = distinct.pop() if len(distinct) == 1 else spoken[0] if spoken else None
    unit = variable.unit.label if variable.unit else ""
    if not found or (scaled(unit) and not found.conversion(unit)):
        return None
    # A column with a name of its own may be a region, or something else that was measured.
    return found if is_unnamed(variable) or _in_text(contents.text, found) else None


def could_be(quantity: Quantity, values: Values, unit: Unit | None) -> bool:
    """Whether most values lie within a variable's bounds. A rate of CO₂'s growth does not."""
    size, kept = conversion(unit or Unit(), quantity, "")
    low, high = quantity.bounds_in(kept, "")
    return bool(10 * ((size * values < low) | (size * values > high)).sum() <= len(values))


def falls_like_rain(values: Values) -> bool:
    """Whether daily values are often nothing and, unlike snow depth, forget the day before.

    A store of water or snow has a correlation near 1 from one day to the next.
    """
    wet = values[values > 0]
    if len(values) < 60 or len(np.unique(wet)) < 10 or len(np.unique(values[values < 0])) > 1:
        return False
    return bool(len(wet) < 0.8 * len(values) and np.corrcoef(values[1:], values[:-1])[0, 1] < 0.6)


def _spoken_of(line: str) -> Quantity | None:
    """Abbreviations count in a heading, but in prose they mean too many things."""
    row = identify(words_of(line), "")
    if row is None or (row.name == "days" and "number of" not in line.lower()):
        return None
    word = re.search(rf"\b(?:{row.words})\b", words_of(line))
    return row if word and (len(word[0]) > 4 or word[0] in ("co2", "ch4", "rain", "prcp")) else None


def stated_unit(variable: Variable, quantity: Quantity | None, contents: Contents) -> Unit | None:
    """The unit in a column's cells, name or legend, or else in the text around it."""

    def fits(unit: str) -> bool:
        return not quantity or bool(quantity.conversion(unit))

    if own := variable.unit:
        inside = [unit for unit in other_units(own.label) if fits(unit)]
        if quantity and inside and not scaled(own.label):
            return Unit(label=inside[0], why=own.why)
        # In `Rain (total)`, the brackets hold no unit.
        if own.scale or (own.label and not _REMARK.search(own.label)):
            return own
    if found := [unit for unit in other_units(variable.meaning) if fits(unit)]:
        return Unit(label=found[0], why=f"it is {quoted(variable.meaning)}")
    if last := re.search(r"\((?:in )?([^()]*/[^()]*|count|index|°[CF] days)\)$", variable.meaning):
        return Unit(label=last[1], why=f"it is {quoted(variable.meaning)}")
    words = re.split(r"[ _]", variable.name)
    for ending in filter(None, (joint.join(words[-k:]) for k in (2, 1) for joint in " /")):
        sure = (quantity and quantity.units) or spelled(ending) in ("ppm", "ppb", "hPa", "mm", "cm")
        if ending != variable.name and sure and spelled(ending) not in (None, "1") and fits(ending):
            return Unit(label=ending, why=f"the column is called {quoted(variable.name)}")
    alone = not any(own_quantity(v) for v in contents.variables if v.name != variable.name)
    if (quantity and quantity.units) or (is_unnamed(variable) and alone):
        unit = _in_text(contents.text, quantity, alone)
        return Unit(label=unit, why="the file says so") if unit else None
    return None


def _in_text(text: str, quantity: Quantity | None, alone: bool = True) -> str:
    """The one unit on the lines about this variable; on any line, if it is the only variable."""
    lines = [line for line in text.split("\n")[:200] if len(line) < 300]
    about = [line for line in lines if quantity in named(line)]
    for chosen in (about, [line for line in lines if alone and not _PLACE.search(line)]):
        found = (unit for line in chosen for unit in other_units(line))
        units = {scaled(unit): spelled(unit) or unit for unit in found}
        fitting = [
            unit
            for usual, unit in units.items()
            if (quantity.conversion(unit) if quantity else usual and usual[1] not in _TIMES)
        ]
        if fitting:
            return fitting[0] if len(fitting) == 1 else ""
    return ""


def inferred_unit(
    variable: Variable, quantity: Quantity, values: Values, contents: Contents
) -> Unit:
    """The unit of a variable whose file states none; an empty one if the values do not show it."""
    if contents.needs_evidence and quantity.units:
        raise InputError(
            f"it does not say in which unit {quoted(variable.name)} is, and this format has "
            f"several: give --unit {quantity.units[0]}, or another unit"
        )
    if len(values) and not variable.anomaly:
        low, high = np.quantile(values, [0.05, 0.95], method="nearest")
        for unit, (least, most) in _RANGES.get(quantity.name, {}).items():
            if least <= low and high <= most:
                why = f"assumed, as the values are mostly from {low:g} to {high:g}"
                return Unit(label=unit, why=f"{why}; --unit says otherwise", stated=False)
    return Unit()


def conversion(unit: Unit, quantity: Quantity | None, cadence: str) -> tuple[float, str]:
    """The factor that is still to be applied, and the record's unit."""
    if unit.scale:
        return 1.0, CELSIUS
    if quantity and quantity.name == "degree days" and spelled(unit.label) in (CELSIUS, "°F", "K"):
        return 1.0, f"{spelled(unit.label)} days"
    found = quantity.conversion(unit.label, cadence) if quantity and unit.label else None
    return found or (1.0, unit.label)
