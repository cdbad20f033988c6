"""From a station's columns to one record: its variable, its unit and its times."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from tendency.errors import InputError
from tendency.readers.choice import chosen, instead_of, is_main
from tendency.readers.contents import Contents, Readings, Variable
from tendency.readers.daily import daily_levels, daily_totals
from tendency.readers.names import TEMPERATURES, Role, says_anomaly, subject
from tendency.readers.quality import (
    dry_days,
    one_a_time,
    plausible,
    possible_range,
    replicates_averaged,
    running_totals,
    usable,
)
from tendency.readers.quantities import (
    BY_ROLE,
    RANGE,
    conversion,
    could_be,
    falls_like_rain,
    inferred_unit,
    is_unnamed,
    own_quantity,
    stated_unit,
    titled_quantity,
)
from tendency.readers.text import counted, fold, listed, quoted
from tendency.readers.time_unit import time_unit_of
from tendency.readers.unit_inference import holds_anomalies, measured, units_of
from tendency.readers.units import Unit, named_unit
from tendency.records.options import ReadOptions
from tendency.records.record import CELSIUS, Caution, Record
from tendency.records.units import scaled, spelled
from tendency.records.variables import BY_NAME, Quantity, identify, named, quantity_of, words_of

_CADENCES = {"M8[D]": "daily", "M8[M]": "monthly", "M8[Y]": "annual"}
_A_DAY = re.compile(r"(mean|average) daily|daily (mean|average)")


@dataclass(frozen=True)
class _Column:
    """A column whose label and unit are settled. `factor` takes its values to `unit`."""

    variable: Variable
    stored: Readings
    notes: list[str]
    unit: str = CELSIUS
    factor: float = 1


def build(contents: Contents, options: ReadOptions, keep_flags: str) -> Record:
    variables = chosen(contents, options)
    stored = [variable.load() for variable in variables]
    notes = [f"Read as {contents.format}.", *dict.fromkeys(contents.notes)]  # loading adds some
    first = variables[0]
    unit = named_unit(options.unit, "given with --unit") if options.unit else None
    known = BY_NAME.get(first.label) if first.label else own_quantity(first)
    stated = unit or first.unit
    degrees = (stated and stated.scale) or (not unit and first.role in TEMPERATURES)
    if options.unit != "other" and (known.temperature if known else degrees):
        columns = _temperatures(variables, stored, contents, options.unit)
    else:
        columns = [_other(first, known, stored[0], contents, unit)]
    cleaned = {c.variable.role: (c.variable, _cleaned(c, contents, keep_flags)) for c in columns}
    used, label, readings = _one_definition(cleaned, notes)
    roles = [variable.role for variable in used]
    notes += dict.fromkeys(n for c in columns if c.variable.role in roles for n in c.notes)
    if not len(readings.values):
        names = listed([variable.name for variable in variables])
        cure = instead_of(variables, contents)
        raise InputError(f"it has no usable values: all of {names} are missing or flagged{cure}")
    time_unit = time_unit_of(contents, readings.times, options.date_format, notes)
    if contents.age:
        readings = Readings(0.0 - readings.times[::-1], readings.values[::-1].copy())
    about = {"variable": label, "time_unit": time_unit, "calendar": contents.calendar}
    return Record(readings.values, readings.times, columns[0].unit).noted(*notes, **about)


def _temperatures(
    variables: list[Variable], stored: list[Readings], contents: Contents, given: str | None
) -> list[_Column]:
    first = variables[0]
    if len(variables) == 1 and RANGE in (own_quantity(first), BY_NAME.get(first.label)):
        variables = [replace(first, label=RANGE.name, anomaly=True)]
    elif first.label and first.unit and not first.unit.scale and not given:
        raise InputError(f"{first.unit} is no unit of temperature: give --unit C, or F or K")
    columns = []
    units = units_of(variables, stored, contents, given)
    for variable, readings, unit in zip(variables, stored, units, strict=True):
        anomaly = holds_anomalies(variable, readings, unit, given)
        label = variable.label or _temperature_label(variable)
        # A range is a difference already, and is an anomaly only if its name says so.
        departs = anomaly if label != RANGE.name else "anom" in fold(variable.name)
        converted = "" if str(unit) == CELSIUS else ", converted to °C"
        note = f"{'Anomalies' if departs else 'Values'} are in {unit}{converted}: {unit.why}."
        if departs and "anom" not in label.lower():
            label = f"{label.removeprefix('mean ')} anomaly"
        variable = replace(variable, unit=unit, anomaly=anomaly, label=label)
        notes = [note if unit.stated else Caution(note)]
        if unit.scale == "F" and not anomaly and len(variables) == 1:
            notes += possible_range(variable, measured(readings, contents.codes))
        columns.append(_Column(variable, readings, notes))
    return columns


def _temperature_label(variable: Variable) -> str:
    quantity = own_quantity(variable)
    if quantity and quantity.temperature and quantity.name != "temperature":
        return quantity.name
    if variable.role != "extra":
        return "mean temperature"
    name = _own_name(variable)
    return f"temperature ({name})" if name else "temperature"


def _own_name(variable: Variable) -> str:
    """The column's name without its unit, or nothing if the name says nothing."""
    name = (
        re.sub(r"\s*[(\[][^()\[\]]*[)\]]\s*$", "", variable.name)
        if variable.unit
        else variable.name
    )
    return re.sub(
        r"(?i)^(value|the monthly columns|column \d+)$", "", name.strip() or variable.name
    )


def _other(
    variable: Variable,
    quantity: Quantity | None,
    stored: Readings,
    contents: Contents,
    given: Unit | None,
) -> _Column:
    """A variable that is no temperature. One that is not in the table keeps its name and unit."""
    notes: list[str] = []
    values = measured(stored, contents.codes).values
    signed = bool(len(values)) and bool(np.mean(values < 0) > 0.1)
    anomaly = bool(variable.anomaly) or says_anomaly(variable.name, variable.meaning)
    if quantity and quantity.temperature:  # with --unit other
        quantity = None
    elif not quantity and not variable.label and (quantity := titled_quantity(variable, contents)):
        anomaly = anomaly or (signed and says_anomaly("", contents.text.replace(". ", " ")))
        unit = given or stated_unit(variable, quantity, contents)
        if not anomaly and not could_be(quantity, values, unit):
            quantity = None
        else:
            notes.append(f"The text of the file says that the values are {quantity.name}.")
    variable = replace(variable, anomaly=anomaly)
    unit = given or stated_unit(variable, quantity, contents)
    unit = unit or (inferred_unit(variable, quantity, values, contents) if quantity else Unit())
    cadence = _CADENCES.get(stored.times.dtype.str[1:], "")
    unknown = not (quantity or variable.label or named(f"{variable.name} {variable.meaning}"))
    if unknown and cadence == "daily" and spelled(unit.label) == "mm" and falls_like_rain(values):
        quantity = BY_NAME["precipitation"]
        notes.append(
            Caution(
                f"{quoted(variable.name)} was taken as precipitation, and is summed: it is in mm, "
                "with dry days between wet ones. If it is not, give its name with --variable."
            )
        )
    if quantity and (unit.scale or unit.label) and not quantity.conversion(str(unit)):
        if (given or variable.label) and (unit.scale or scaled(unit.label)):
            raise InputError(
                f"{unit} is no unit of {quantity.name}: give --unit {quantity.units[0]}, or another"
            )
        quantity = quantity if quantity.total and not scaled(unit.label) else None
    if unit.scale:  # degree days
        unit = Unit(label=str(unit), why=unit.why)
    a_day = _A_DAY.search(words_of(f"{variable.name} {variable.meaning}"))
    longer = cadence in ("monthly", "annual") and not given
    if quantity and quantity.total and a_day and longer and unit.label and "/" not in unit.label:
        unit = replace(unit, label=f"{unit.label}/day")
    factor, kept = conversion(unit, quantity, cadence)
    if contents.needs_evidence and contents.hint and quantity and not given:
        unit = replace(unit, why=contents.hint.why, stated=False)
    notes += _unit_notes(variable, quantity, unit, kept if factor != 1 else "", stored)
    label = variable.label or _other_label(variable, quantity, kept, contents)
    if anomaly and quantity and not re.search("anomal|departure", label.lower()):
        label += " anomaly"
    return _Column(replace(variable, unit=unit, label=label), stored, notes, kept, factor)


def _other_label(
    variable: Variable, quantity: Quantity | None, unit: str, contents: Contents
) -> str:
    name, told = _own_name(variable), subject(variable.meaning)
    if quantity is None or quantity.name in ("index", "days", "degree days"):
        # These have many kinds, so the file's words say more, provided that they lead back here.
        fitting = (text for text in (told, name) if text and identify(text, unit) == quantity)
        if found := next((text for text in fitting if len(text) <= 60 and not scaled(text)), ""):
            return found
        if quantity is None:
            return name or "value"
    return quantity.name if not name or is_main(variable, contents) else f"{quantity.name} ({name})"


def _unit_notes(
    variable: Variable, quantity: Quantity | None, unit: Unit, converted: str, stored: Readings
) -> list[str]:
    if unit.label:
        note = f"Values are in {unit}{f', converted to {converted}' * bool(converted)}"
        note += f": {unit.why}." if unit.why else "."
        notes = [note if unit.stated else Caution(note)]
    elif unit.why or (quantity and not quantity.units):
        notes = ["The values have no unit."]
    else:
        advice = "Give --unit" if quantity else "For temperatures, give --unit"
        notes = [Caution(f"No unit is stated, so the values are unchanged. {advice}.")]
    amounts = (scaled(unit.label) or (1, ""))[1] in ("mm", "cm", "in", "h")
    finer = stored.times.dtype in ("M8[s]", "M8[D]", "M8[M]")
    values = measured(stored).values
    # Amounts vary by much of their size. A unit that is not understood may be a foreign `mm`.
    varied = (
        len(values) > 1 and values.std() > 0.3 * values.mean() and not unit.why.endswith("--unit")
    )
    amounts = amounts or (varied and not scaled(unit.label) and not re.search(r"[/\d]", unit.label))
    doubtful = not quantity and finer and (amounts or (not unit.label and is_unnamed(variable)))
    if doubtful and not (values < 0).any():
        notes.append(
            Caution(
                f"What {quoted(variable.name)} measures is unknown, so it is averaged over time. "
                "For amounts that add up, give --variable precipitation, snowfall or sunshine."
            )
        )
    return notes


def _cleaned(column: _Column, contents: Contents, keep_flags: str) -> Readings:
    """One plausible value for each day, month, year or other time, in the record's unit."""
    variable, notes = column.variable, column.notes
    paired = variable.label == RANGE.name and not variable.anomaly  # a maximum or a minimum
    quantity = quantity_of("temperature" if paired else variable.label, column.unit)
    readings = usable(variable, column.stored, contents, keep_flags, notes)
    if column.factor != 1:
        readings = replace(readings, values=np.round(readings.values * column.factor, 10))
    if quantity.name == "precipitation" and quantity.total:
        readings = dry_days(readings, notes)
    hourly = readings.times.dtype == "M8[s]"
    bounds = quantity.bounds_in(column.unit, _CADENCES.get(readings.times.dtype.str[1:], ""))
    readings = plausible(variable, quantity, bounds, readings, notes)
    if contents.age:
        readings = replicates_averaged(readings, notes)
    readings = one_a_time(variable, readings, notes)
    if not hourly:
        notes += running_totals(variable, readings) if quantity.total else []
        return readings
    if quantity.aggregation == "sum":
        rate = column.unit.endswith("/day")
        return daily_totals(variable.name, readings, column.stored.times, rate, notes)
    how = variable.role if variable.role in ("max", "min") else quantity.aggregation
    return daily_levels(variable.name, how, readings, notes)


def _one_definition(
    cleaned: dict[Role, tuple[Variable, Readings]], notes: list[str]
) -> tuple[Sequence[Variable], str, Readings]:
    """The reported mean or (maximum + minimum) / 2, whichever has more values; never a mix."""
    mean, reported = cleaned.get("mean", (None, None))
    count = len(reported.values) if reported else 0
    if "max" in cleaned and "min" in cleaned:
        (high, maxima), (low, minima) = cleaned["max"], cleaned["min"]
        times, highs, lows = maxima.paired(minima)
        crossed = int((highs < lows).sum())
        if high.label == RANGE.name:
            notes.append(f"The range is {high.name} − {low.name}.")
            notes += [f"Dropped {counted(crossed, 'negative range')}."] * bool(crossed)
            ranges = Readings(times, np.round(highs - lows, 12))
            return (high, low), RANGE.name, ranges[highs >= lows]
        midrange = f"({high.name} + {low.name}) / 2"
        if len(times) > count:
            other = f", against {count:,} of the reported {mean.name}" if mean else ""
            notes.append(
                f"The mean is {midrange} throughout: {counted(len(times), 'value')}{other}."
            )
            if crossed:
                notes.append(f"The maximum is below the minimum in {crossed:,} of them.")
            label = "temperature anomaly" if high.anomaly else "mean temperature"
            return (high, low), label, Readings(times, np.round((highs + lows) / 2, 12))
        if mean and reported and count:
            notes.append(
                f"The mean is the reported {mean.name} throughout: {counted(count, 'value')}, "
                f"against {len(times):,} of {midrange}."
            )
            return (mean,), mean.label, reported
    variable, readings = max(
        cleaned.values(), key=lambda pair: (pair[0] is mean and count > 0, len(pair[1].values))
    )
    extreme = variable.role in ("max", "min")
    alone = f", which is the {BY_ROLE[variable.role]}, not a mean" if extreme else ""
    notes.append(f"Took {counted(len(readings.values), 'value')} from {variable.name}{alone}.")
    return (variable,), variable.label, readings
