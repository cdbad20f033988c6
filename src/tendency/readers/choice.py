"""Which of a station's columns are read: by --column, by --variable, or by default."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from tendency.errors import InputError
from tendency.readers.contents import Contents, Variable
from tendency.readers.names import ANOMALY, TEMPERATURES, Role, bare, subject
from tendency.readers.quantities import (
    BY_ROLE,
    RANGE,
    SPECIAL,
    is_unnamed,
    own_quantity,
    titled_quantity,
)
from tendency.readers.text import fold, listed, quoted
from tendency.readers.unit_inference import measured
from tendency.readers.units import temperature_unit
from tendency.records.options import ReadOptions
from tendency.records.record import Caution, Record
from tendency.records.variables import BY_NAME, QUANTITIES, Quantity, asked_for, named, words_of

# Columns that go with a series, and are not the series.
_COMPANION = re.compile(
    r"\b(de ?season\w*|smooth\w*|trend|fit(ted)?|filled|interpolated|running|moving|missing|gaps?"
    r"|n ?(days|obs)|st? ?dev|conf|sigma|[12]s|unc\w*|err\w*|se|cd|accumulation)\b|^(days|n|q)$"
)
_QUALIFIED = re.compile(r"\b(max\w*|min(im\w*)?|highest|lowest|vector|fastest)\b")
_ROLES: dict[str, Role] = {"maximum temperature": "max", "minimum temperature": "min"}


def chosen(contents: Contents, options: ReadOptions) -> list[Variable]:
    """One column; or several temperatures, from which the mean or the range can be had.

    A column's `label` is set if the user has said what it holds.
    """
    variables = [_as_special(_titled_range(variable, contents)) for variable in contents.variables]
    if not variables:
        raise InputError("it has times but no column of values")
    if options.column is not None:
        if pair := _extremes(variables, options.column):
            return _of_variable(pair, contents, options.variable or "temperature")
        found = _called(variables, options.column)
        return [_declared(found, options.variable) if options.variable else found]
    if options.variable:
        return _of_variable(variables, contents, options.variable)
    if temperatures := _temperatures(variables):
        return temperatures
    left = _without_companions(variables)
    if len(left) == 1 and not contents.needs_temperature:
        return left
    climate = [v for v in left if own_quantity(v)]
    # A count of rain days goes with the rain, whose name may be unknown.
    minor = any(v.role == "extra" or own_quantity(v) is BY_NAME["days"] for v in climate)
    if len(climate) == 1 and not contents.needs_temperature and not minor:
        others = listed([quoted(v.name) for v in left if v is not climate[0]])
        contents.notes.append(Caution(f"Not read, unless --column asks for one: {others}."))
        return climate
    known = _present(variables)
    other = f"choose with --variable from {known}; or " * bool(known)
    problem = (
        "it has several columns of values"
        if left[1:]
        else "it has no temperature, which is this format's default"
    )
    raise InputError(f"{problem}: {other}{_choose(variables, variables)}")


def instead_of(empty: Sequence[Variable], contents: Contents) -> str:
    """The end of a refusal, which offers the other columns that do have values."""

    def has_values(variable: Variable) -> bool:
        try:
            return bool(len(measured(variable.load()).values))
        except InputError:
            return False

    tried = {(variable.name, variable.number) for variable in empty}
    others = [v for v in contents.variables[:40] if (v.name, v.number) not in tried]
    offered = list(filter(has_values, others))
    return f": {_choose(offered, contents.variables)}" if offered else ""


def as_asked(record: Record, variable: str | None) -> Record:
    """A stored record, unless another variable was asked for."""
    if variable is None or fold(variable) == fold(record.variable):
        return record
    wanted = [quantity.name for quantity in asked_for(variable)[0]]
    if record.quantity.name in wanted or (record.quantity.temperature and "temperature" in wanted):
        return record
    raise InputError(f"it holds {record.variable}, not {quoted(variable)}: leave out --variable")


def is_main(variable: Variable, contents: Contents) -> bool:
    """Whether a column is simply its variable, or its label needs its own name too."""
    quantity = own_quantity(variable)
    if quantity is None:
        return is_unnamed(variable)
    alike = [v for v in contents.variables if own_quantity(v) == quantity]
    main = [v.name for v in _plainest(alike, quantity)] == [variable.name]
    return main and not _is_companion(variable) and not _is_qualified(variable, quantity)


def _titled_range(variable: Variable, contents: Contents) -> Variable:
    """A temperature without a name of its own is a range if the title, or its unit, says so."""
    if variable.role != "mean" or not contents.text or len(contents.variables) > 1:
        return variable
    title, *rest = contents.text.split("\n")
    ranges = any(RANGE in named(line[:300]) for line in (title, *(r for r in rest if "[" in r)))
    unnamed = is_unnamed(replace(variable, role="other"))
    return replace(variable, meaning=RANGE.name) if ranges and unnamed else variable


def _as_special(variable: Variable) -> Variable:
    """A range or an extreme of the month is a temperature, but never the mean."""
    if own_quantity(variable) not in SPECIAL:
        return variable
    stated = temperature_unit(variable.meaning)
    unit = variable.unit or (stated and stated.because(f"it is {quoted(variable.meaning)}"))
    return replace(variable, role="extra", unit=unit)


def _called(variables: list[Variable], column: str) -> Variable:
    for spelling in (str, fold, bare):
        if found := [v for v in variables if spelling(v.name) == spelling(column)]:
            break
    if len(found) != 1:
        found = [v for v in variables if str(v.number) == column.strip()] or found
    if len(found) != 1:
        problem = "several columns are called" if found else "no column of values is called"
        raise InputError(f"{problem} {quoted(column)}: {_choose(found or variables, variables)}")
    return found[0]


def _extremes(variables: list[Variable], columns: str) -> list[Variable]:
    """Two columns, as in `--column 2,3`, are the maximum and the minimum, in either order."""
    if columns.count(",") != 1 or any(fold(v.name) == fold(columns) for v in variables):
        return []
    pair = [_called(variables, column) for column in columns.split(",")]
    if pair[0] is pair[1] or any((q := own_quantity(v)) and not q.temperature for v in pair):
        raise InputError(
            f"two columns must be a maximum and a minimum temperature: {_choose(pair, variables)}"
        )
    _, first, second = measured(pair[0].load()).paired(measured(pair[1].load()))
    high, low = pair if 2 * (first >= second).sum() >= len(first) else pair[::-1]
    return [replace(high, role="max"), replace(low, role="min")]


def _choose(offered: Sequence[Variable], variables: Sequence[Variable]) -> str:
    """A name is offered only if it can be typed and means one column; otherwise the number."""
    names = [variable.name for variable in variables]

    def choice(variable: Variable) -> str:
        usable = names.count(variable.name) == 1 and re.fullmatch(r"[^'\\]{1,60}", variable.name)
        return repr(variable.name) if usable or not variable.number else str(variable.number)

    return f"choose with --column from {listed([choice(v) for v in offered], 20)}"


def _present(variables: list[Variable]) -> str:
    found = set(map(own_quantity, variables))
    if {"max", "min"} <= {variable.role for variable in variables}:
        found |= {BY_NAME["mean temperature"], RANGE}
    return listed([repr(q.name) for q in QUANTITIES if q in found and q.name != "temperature"], 20)


def _temperatures(variables: list[Variable]) -> list[Variable]:
    found = [v for v in variables if v.role in BY_ROLE]
    if not any(v.role == "mean" for v in found) and len(found) < 2:
        found = [v for v in variables if v.role == "anomaly"] or found
    if len({v.role for v in found}) < len(found):
        pair = ",".join(str(v.number) for v in found if v.number)
        both = f"if they are a maximum and a minimum, give --column {pair}, or else "
        raise InputError(
            f"it has several temperature columns: {both * (pair.count(',') == 1)}"
            + _choose(found, variables)
        )
    return found


def _is_companion(variable: Variable) -> bool:
    return any(_COMPANION.search(fold(t)) for t in (variable.name, subject(variable.meaning)))


def _without_companions(variables: list[Variable]) -> list[Variable]:
    found = [v for v in variables if not _is_companion(v)] or variables
    return [v for v in found if not ANOMALY.search(fold(v.name))] or found


def _is_qualified(variable: Variable, quantity: Quantity) -> bool:
    words = words_of(subject(variable.meaning) or bare(variable.name))
    return (
        quantity.aggregation == "mean"
        and not quantity.temperature
        and bool(_QUALIFIED.search(words))
    )


def _plainest(alike: list[Variable], quantity: Quantity) -> list[Variable]:
    """Of one variable's columns: not a maximum or a smoothed copy, and not rain without snow."""
    alike = _without_companions(alike)
    alike = [v for v in alike if not _is_qualified(v, quantity)] or alike
    stem = quantity.name[:6]
    return [v for v in alike if stem in words_of(f"{v.name} {v.meaning}")] or alike


def _of_variable(variables: list[Variable], contents: Contents, text: str) -> list[Variable]:
    wanted, anomaly = asked_for(text)
    for quantity in wanted:
        if found := _holding(variables, quantity, anomaly):
            return found
    if same := [v for v in variables if fold(text) in (bare(v.name), fold(subject(v.meaning)))]:
        return [_called(variables, same[0].name)]
    left = _without_companions(variables)
    if len(left) == 1 and not contents.needs_temperature and not left[0].meaning:
        held = own_quantity(left[0]) or titled_quantity(left[0], contents)
        if held is None or held in wanted:
            return [_declared(left[0], text)]
    others = f"choose with --variable from {known}; or " if (known := _present(variables)) else ""
    raise InputError(
        f"no column is known to hold {quoted(text)}: {others}if one does, "
        f"{_choose(variables, variables)}"
    )


def _holding(variables: list[Variable], quantity: Quantity, anomaly: bool) -> list[Variable]:
    alike = [v for v in variables if own_quantity(v) == quantity]
    if quantity.name in ("temperature", "mean temperature"):
        alike = [v for v in variables if anomaly and v.role == "anomaly"]
        if not alike:
            found = _temperatures(variables)
            extreme = len(found) == 1 and found[0].role in ("max", "min")
            if extreme and quantity.name != "temperature":
                return []
            return [replace(v, anomaly=True) for v in found] if anomaly else found
    if quantity is RANGE and not alike:
        extremes = [v for v in variables if v.role in ("max", "min")]
        paired = sorted(v.role for v in extremes) == ["max", "min"]
        return [replace(v, label=RANGE.name) for v in extremes] if paired else []
    if anomaly:
        alike = [v for v in alike if v.anomaly or ANOMALY.search(fold(v.name))] or alike
    found = _plainest(alike, quantity) if alike else []
    if len(found) > 1:
        raise InputError(f"several columns hold {quantity.name}: {_choose(found, variables)}")
    return [replace(v, anomaly=True) for v in found] if anomaly else found


def _declared(variable: Variable, text: str) -> Variable:
    """The column as the variable that the user says it is."""
    wanted, anomaly = asked_for(text)
    variable = replace(variable, anomaly=anomaly or variable.anomaly)
    if own_quantity(variable) in wanted:
        return variable
    if not wanted:
        return replace(variable, label=text.strip())
    quantity = wanted[0]
    if quantity.temperature:
        role = "extra" if quantity in SPECIAL else _ROLES.get(quantity.name, "mean")
        return replace(variable, label=quantity.name, role=role)
    # A unit of temperature may have come from the title, with the role.
    unit = (
        None
        if variable.role in TEMPERATURES and not temperature_unit(variable.name, is_name=True)
        else variable.unit
    )
    return replace(variable, label=quantity.name, role="other", unit=unit)
