"""From a station's variables to one record: which are used, and how they make the mean."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tendency.errors import InputError
from tendency.readers.contents import Contents, Readings, Variable
from tendency.readers.names import ANOMALY, Role, bare
from tendency.readers.quality import one_a_time, usable
from tendency.readers.text import counted, fold, listed, quoted
from tendency.readers.unit_inference import holds_anomalies, units_of
from tendency.readers.units import Unit
from tendency.records.options import ReadOptions
from tendency.records.record import CELSIUS, Record

_LABELS = {"max": "maximum temperature", "min": "minimum temperature"}


def build(contents: Contents, options: ReadOptions, keep_flags: str) -> Record:
    variables = _candidates(contents, options.column)
    stored = [variable.load() for variable in variables]
    notes = [f"Read as {contents.format}.", *dict.fromkeys(contents.notes)]  # loading adds some
    units = units_of(variables, stored, contents, options.unit)
    cleaned, reports = {}, {}
    for variable, readings, unit in zip(variables, stored, units, strict=True):
        anomaly = holds_anomalies(variable, readings, unit, options.unit)
        variable = replace(variable, unit=unit, anomaly=anomaly)
        report = reports[variable.role] = [_unit_note(unit, anomaly)]
        kept = usable(variable, unit, readings, contents, keep_flags, report)
        cleaned[variable.role] = variable, one_a_time(variable, kept, report)
    used, readings = _one_definition(cleaned, notes)
    notes += dict.fromkeys(note for variable in used for note in reports[variable.role])
    if not len(readings.values):
        names = listed([variable.name for variable in variables])
        others = len(contents.variables) > len(variables)
        cure = ": choose another column with --column" if others else ""
        raise InputError(f"it has no usable values: all of {names} are missing or flagged{cure}")
    unit = used[0].unit or Unit()
    return Record(
        readings.values,
        readings.times,
        unit=CELSIUS if unit.scale else unit.label,
        notes=tuple(notes),
        variable=_label(used, unit),
    )


def _label(used: Sequence[Variable], unit: Unit) -> str:
    first = used[0]
    name = re.sub(r"(?i)^(value|the monthly columns|column \d+)$", "", first.name)
    if not unit.scale:
        return name or "value"
    if first.role == "extra":
        return f"temperature ({name})" if name else "temperature"
    label = _LABELS.get(first.role, "") if len(used) == 1 else ""
    return f"{label or 'temperature'} anomaly" if first.anomaly else label or "mean temperature"


def _candidates(contents: Contents, column: str | None) -> list[Variable]:
    """The variable that was asked for, or those from which the mean temperature can be had."""
    variables = contents.variables
    names = listed([quoted(variable.name) for variable in variables], 20)
    if not variables:
        raise InputError("it has times but no column of values")
    if column is not None:
        for spelling in (str, fold, bare):
            found = [v for v in variables if spelling(v.name) == spelling(column)]
            if found:
                break
        found = found or [v for v in variables if str(v.number) == column.strip()]
        if len(found) != 1:
            problem = "several columns are called" if found else "no column of values is called"
            raise InputError(
                f"{problem} {quoted(column)}: give --column a number or one of {names}"
            )
        return found
    found = [v for v in variables if v.role in ("mean", "max", "min")]
    if not any(v.role == "mean" for v in found) and len(found) < 2:
        found = [v for v in variables if v.role == "anomaly"] or found
    if found and len({v.role for v in found}) == len(found):
        return found
    if found:
        names = listed([quoted(variable.name) for variable in found], 20)
        raise InputError(f"it has several temperature columns: choose with --column from {names}")
    found = [v for v in variables if not ANOMALY.search(fold(v.name))] or variables
    if len(found) == 1 and not contents.needs_temperature:
        return found
    raise InputError(f"no column is known to be a temperature: choose with --column from {names}")


def _unit_note(unit: Unit, anomaly: bool) -> str:
    if unit.scale:
        converted = "" if str(unit) == CELSIUS else ", converted to °C"
        return f"{'Anomalies' if anomaly else 'Values'} are in {unit}{converted}: {unit.why}."
    if unit.label or unit.why:
        return f"The values are not temperatures, and keep their unit ({unit.label or 'none'})."
    return "No unit is stated, so the values are unchanged. For temperatures, give --unit."


def _one_definition(
    cleaned: dict[Role, tuple[Variable, Readings]], notes: list[str]
) -> tuple[Sequence[Variable], Readings]:
    """The reported mean or (maximum + minimum) / 2, whichever has more values; never a mix."""
    mean, reported = cleaned.get("mean", (None, None))
    count = len(reported.values) if reported else 0
    if "max" in cleaned and "min" in cleaned:
        (high, maxima), (low, minima) = cleaned["max"], cleaned["min"]
        times, highs, lows = maxima.paired(minima)
        midrange = f"({high.name} + {low.name}) / 2"
        if len(times) > count:
            other = f", against {count:,} of the reported {mean.name}" if mean else ""
            notes.append(
                f"The mean is {midrange} throughout: {counted(len(times), 'value')}{other}."
            )
            if crossed := int((highs < lows).sum()):
                notes.append(f"The maximum is below the minimum in {crossed:,} of them.")
            return (high, low), Readings(times, np.round((highs + lows) / 2, 12))
        if mean and reported and count:
            notes.append(
                f"The mean is the reported {mean.name} throughout: {counted(count, 'value')}, "
                f"against {len(times):,} of {midrange}."
            )
            return (mean,), reported
    variable, readings = max(
        cleaned.values(), key=lambda pair: (pair[0] is mean and count > 0, len(pair[1].values))
    )
    alone = (
        f", which is the {_LABELS[variable.role]}, not a mean" if variable.role in _LABELS else ""
    )
    notes.append(f"Took {counted(len(readings.values), 'value')} from {variable.name}{alone}.")
    return (variable,), readings
