"""From a station's variables to one record: the choice, the unit, and what is dropped."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tendency.errors import InputError
from tendency.records.options import ReadOptions
from tendency.records.reading.dates import Times
from tendency.records.reading.missing import looks_coded, usual_codes
from tendency.records.reading.names import TEMPERATURES, Role, bare
from tendency.records.reading.text import bad_line, counted, fold, listed, quoted
from tendency.records.reading.units import COLDEST, HOTTEST, Unit, Values, infer, named_unit
from tendency.records.record import CELSIUS, Record

_LABELS = {"max": "maximum temperature", "min": "minimum temperature"}


@dataclass(frozen=True)
class Readings:
    """Values as stored, in the file's order, with NaN where there is none."""

    times: Times
    values: Values
    lines: NDArray[np.int64] | None = None
    failed: NDArray[np.str_] | None = None  # the flag of a value that failed quality control

    def __getitem__(self, picked: Any) -> Readings:
        lines = None if self.lines is None else self.lines[picked]
        return Readings(self.times[picked], self.values[picked], lines)


@dataclass(frozen=True)
class Variable:
    name: str
    role: Role
    load: Callable[[], Readings]
    unit: Unit | None = None
    anomaly: bool = False
    number: int | None = None  # of its column, from 1


@dataclass
class Contents:
    """What a parser found for one station."""

    format: str
    variables: list[Variable]
    notes: list[str] = field(default_factory=list)
    codes: tuple[float, ...] = ()  # the missing codes of the format, or those that the file names
    other_codes: bool = True  # whether the usual codes may occur too
    needs_temperature: bool = False  # a lone other quantity is not what its user came for
    needs_evidence: bool = False  # the format comes in several units, so °C is not assumed
    hint: Unit | None = None


def build(contents: Contents, options: ReadOptions, keep_flags: str) -> Record:
    notes = [f"Read as {contents.format}.", *contents.notes]
    variables = _candidates(contents, options.column)
    stored = [variable.load() for variable in variables]
    units = _units(variables, stored, contents, options)
    cleaned, reports = {}, {}
    for variable, readings, unit in zip(variables, stored, units, strict=True):
        anomaly = (
            variable.anomaly or variable.role == "anomaly" or "anomaly" in (options.unit or "")
        )
        if unit.scale == "K" and not anomaly:  # no air is as cold as that, so these are differences
            small = np.abs(readings.values[~looks_coded(readings.values)]) / unit.divisor
            anomaly = bool((small < 50).sum() > (small >= 50).sum())
        variable = replace(variable, unit=unit, anomaly=anomaly)
        report = reports[variable.role] = [_unit_note(unit, anomaly)]
        usable = _usable(variable, unit, readings, contents, keep_flags, report)
        cleaned[variable.role] = variable, _one_a_time(variable, usable, report)
    used, readings = _one_definition(cleaned, notes)
    notes += dict.fromkeys(note for variable in used for note in reports[variable.role])
    if not len(readings.values):
        names = listed([variable.name for variable in variables])
        others = ": choose another column with --column" * (
            len(contents.variables) > len(variables)
        )
        raise InputError(f"it has no usable values: all of {names} are missing or flagged{others}")
    first, unit = used[0], used[0].unit or Unit()
    label = first.name
    if unit.scale and first.role != "extra":
        label = _LABELS.get(first.role, "") if len(used) == 1 else ""
        label = (
            f"{label or 'temperature'} anomaly" if first.anomaly else label or "mean temperature"
        )
    return Record(
        readings.values,
        readings.times,
        unit=CELSIUS if unit.scale else unit.label,
        notes=tuple(notes),
        variable=label,
    )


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
    if len(variables) == 1 and not contents.needs_temperature:
        return variables
    raise InputError(f"no column is known to be a temperature: choose with --column from {names}")


def _units(
    variables: list[Variable], stored: list[Readings], contents: Contents, options: ReadOptions
) -> list[Unit]:
    if options.unit:
        return [named_unit(options.unit, "given with --unit")] * len(variables)
    stated = next((v.unit for v in variables if v.unit), None)
    if stated or variables[0].role not in TEMPERATURES:
        return [v.unit or stated or Unit() for v in variables]
    # The other temperatures of the file are evidence too, when only one was asked for.
    loaded = {v.role: readings for v, readings in zip(variables, stored, strict=True)}
    if contents.needs_evidence:
        others = [
            v for v in contents.variables if v.role in ("max", "min") and v.role not in loaded
        ]
        loaded |= {v.role: v.load() for v in others}
    real = {
        role: r[~(np.isnan(r.values) | looks_coded(r.values) | np.isin(r.values, contents.codes))]
        for role, r in loaded.items()
    }
    samples = {str(role): r.values for role, r in real.items() if len(r.values)}
    if not samples:
        return [Unit("C")] * len(variables)
    spread = None
    if "max" in real and "min" in real:
        _, highs, lows = _paired(real["max"], real["min"])
        spread = float(np.median(highs - lows)) if len(highs) else None
    return [infer(samples, spread, contents.hint, contents.needs_evidence)] * len(variables)


def _unit_note(unit: Unit, anomaly: bool) -> str:
    if unit.scale:
        converted = "" if str(unit) == CELSIUS else ", converted to °C"
        return f"{'Anomalies' if anomaly else 'Values'} are in {unit}{converted}: {unit.why}."
    if unit.label or unit.why:
        return f"The values are not temperatures, and keep their unit ({unit.label or 'none'})."
    return "No unit is stated, so the values are unchanged. For temperatures, give --unit."


def _usable(
    variable: Variable,
    unit: Unit,
    readings: Readings,
    contents: Contents,
    keep_flags: str,
    notes: list[str],
) -> Readings:
    """The values in °C, without the missing, the flagged and the impossible."""
    values, times, name = readings.values, readings.times, variable.name
    empty = np.isnan(values)
    coded = np.zeros(len(values), dtype=bool)
    for code in contents.codes:
        coded |= values == code
    if contents.other_codes:
        coded |= usual_codes(np.where(coded, np.nan, values), unit, variable.anomaly, notes)
    keep = ~(empty | coded)
    if not keep.all():
        marks = [f"{code:g}" for code in sorted(set(values[coded].tolist()))]
        marks += ["no number"] * bool(empty.any())
        count = counted(len(keep) - int(keep.sum()), "missing value")
        notes.append(f"Left out {count} of {name} ({listed(marks)}).")
    values = unit.celsius(values, variable.anomaly)
    if readings.failed is not None and (flagged := keep & (readings.failed != "")).any():
        kept = flagged & np.isin(readings.failed, list(keep_flags))
        if kept.any():
            which = [
                f"{times[k]} ({values[k]:g}, {readings.failed[k]})" for k in np.flatnonzero(kept)
            ]
            notes.append(f"Kept {counted(len(which), 'flagged value')}: {listed(which, 100)}.")
        if (dropped := flagged & ~kept).any():
            flags, counts = np.unique(readings.failed[dropped], return_counts=True)
            tally = listed([f"{n:,} flagged {flag}" for flag, n in zip(flags, counts, strict=True)])
            count = counted(int(dropped.sum()), "value")
            notes.append(f"Dropped {count} of {name} that failed quality control: {tally}.")
            keep &= ~dropped
    if unit.scale and (wild := keep & ((values < COLDEST) | (values > HOTTEST))).any():
        which = [f"{readings.values[k]:g} at {times[k]}" for k in np.flatnonzero(wild)[:4]]
        what = f"{counted(int(wild.sum()), 'value')} of {name} that no air has in {unit}"
        if wild.sum() > max(1, 0.05 * keep.sum()) and len(set(values[wild].tolist())) > 1:
            raise InputError(f"it has {what} ({listed(which, 3)}): give the right unit with --unit")
        notes.append(f"Dropped {what}: {listed(which, 3)}.")
        keep &= ~wild
    return Readings(times, values, readings.lines)[keep]


def _one_a_time(variable: Variable, readings: Readings, notes: list[str]) -> Readings:
    """Sorted, without repeats, and with the readings of one day made one."""
    if not (readings.times[1:] > readings.times[:-1]).all():
        readings = readings[np.argsort(readings.times, kind="stable")]
        times, values = readings.times, readings.values
        again = times[1:] == times[:-1]
        clash = again & (values[1:] != values[:-1])
        # The hour that is repeated when summer time ends is no fault.
        if clash.sum() > (len(times) // 2000 if times.dtype == "M8[s]" else 0):
            k = int(np.argmax(clash))
            problem = (
                f"{times[k]} has two values of {variable.name}, {values[k]:g} and {values[k + 1]:g}"
            )
            cure = "remove one, or name the column of stations 'station' and choose with --station"
            if readings.lines is None:
                raise InputError(f"{problem}: remove one")
            raise bad_line(readings.lines[k + 1], f"{problem} (see line {readings.lines[k]})", cure)
        if (same := again & ~clash).any():
            notes.append(f"Dropped {counted(int(same.sum()), 'exact repeat')} of {variable.name}.")
            readings = readings[np.concatenate([[True], ~same])]
    if readings.times.dtype != "M8[s]":
        return readings
    days, first, counts = np.unique(
        readings.times.astype("M8[D]"), return_index=True, return_counts=True
    )
    if not len(days):
        return Readings(days, readings.values)
    if variable.role in _LABELS:
        extreme = np.maximum if variable.role == "max" else np.minimum
        values, how = extreme.reduceat(readings.values, first), "extreme"
    else:
        values, how = np.round(np.add.reduceat(readings.values, first) / counts, 12), "plain mean"
    notes.append(
        f"Each day is the {how} of its readings of {variable.name}, {counts.min()} to "
        f"{counts.max()} a day. If the hours of reading changed, that shows as a false trend."
    )
    return Readings(days, values)


def _paired(one: Readings, other: Readings) -> tuple[Times, Values, Values]:
    times, mine, theirs = np.intersect1d(one.times, other.times, return_indices=True)
    return times, one.values[mine], other.values[theirs]


def _one_definition(
    cleaned: dict[Role, tuple[Variable, Readings]], notes: list[str]
) -> tuple[Sequence[Variable], Readings]:
    """The reported mean or (maximum + minimum) / 2, whichever has more values; never a mix."""
    mean, reported = cleaned.get("mean", (None, None))
    count = len(reported.values) if reported else 0
    if "max" in cleaned and "min" in cleaned:
        (high, maxima), (low, minima) = cleaned["max"], cleaned["min"]
        times, highs, lows = _paired(maxima, minima)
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
