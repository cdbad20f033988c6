"""Keep one real value for each time, and say what was dropped."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from tendency.errors import InputError
from tendency.readers.contents import Contents, Readings, Variable
from tendency.readers.missing import declared_codes, usual_codes
from tendency.readers.text import bad_line, counted, listed
from tendency.readers.units import Unit
from tendency.records.record import Caution
from tendency.records.variables import Quantity

_STRAY = 250  # years
_TRACE = re.compile(r"(-\d+) \w+ < ?0[.,]\d")  # as in `-1 for <0.05 mm`


def usable(
    variable: Variable, readings: Readings, contents: Contents, keep_flags: str, notes: list[str]
) -> Readings:
    """Without the missing and the flagged values, and with temperatures in °C."""
    values, times, name = readings.values, readings.times, variable.name
    unit = variable.unit or Unit()
    if (trace := _TRACE.search(variable.meaning)) and (traces := values == int(trace[1])).any():
        notes.append(f"Took {counted(int(traces.sum()), 'trace')} ({trace[1]}) as zero.")
        values = np.where(traces, 0, values)
    empty = np.isnan(values)
    coded = np.zeros(len(values), dtype=bool)
    for code in (*contents.codes, *declared_codes(variable.meaning)):
        coded |= values == code
    if contents.other_codes:
        coded |= usual_codes(np.where(coded, np.nan, values), unit, bool(variable.anomaly), notes)
    keep = ~(empty | coded)
    if not keep.all():
        marks = [f"{code:g}" for code in sorted(set(values[coded].tolist()))]
        marks += ["no number"] * bool(empty.any())
        count = counted(len(keep) - int(keep.sum()), "missing value")
        notes.append(f"Left out {count} of {name} ({listed(marks)}).")
    values = unit.celsius(values, bool(variable.anomaly))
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
    if readings.partial is not None and (partial := keep & readings.partial).any():
        count = counted(int(partial.sum()), "total")
        notes.append(f"Dropped {count} of {name} that the file marks as incomplete.")
        keep &= ~partial
    return Readings(times, values, readings.lines)[keep]


def plausible(
    variable: Variable,
    quantity: Quantity,
    bounds: tuple[float, float],
    readings: Readings,
    notes: list[str],
) -> Readings:
    """Without the impossible values. If they are many, the unit or the variable is wrong."""
    values, (low, high) = readings.values, bounds
    if quantity.total and low == 0:  # models leave rounding errors around zero
        values = np.where((values < 0) & (values > -1e-3), 0.0, values)
    # A tidal river may flow backwards, but not at one speed only: that is a code, such as −1.
    if quantity.name == "river flow" and not quantity.difference:
        low = 0 if len(np.unique(values[values < 0])) == 1 else low
    wild = (values < low) | (values > high)
    if wild.any():
        unit = variable.unit or Unit()
        celsius = " °C" * bool(unit.scale)
        which = [f"{values[k]:g}{celsius} at {readings.times[k]}" for k in np.flatnonzero(wild)[:4]]
        what = "no air has" if unit.scale and not quantity.difference else f"no {quantity.name} has"
        what = f"{counted(int(wild.sum()), 'value')} of {variable.name} that {what}"
        what += f" in {unit}" * bool(str(unit))
        if wild.sum() > max(1, 0.01 * len(values)) and len(set(values[wild].tolist())) > 1:
            cure = "give the right unit with --unit"
            if not unit.scale and values.min() < 0 <= low:
                cure = f"if they are departures, give --variable '{quantity.name} anomaly'"
            raise InputError(f"it has {what} ({listed(which, 3)}): {cure}")
        notes.append(Caution(f"Dropped {what}: {listed(which, 3)}."))
    return Readings(readings.times, values, readings.lines)[~wild]


def dry_days(readings: Readings, notes: list[str]) -> Readings:
    """Some services write −1 for a day without rain. Gaps would be fewer, or longer."""
    if readings.times.dtype != "M8[D]":
        return readings
    steps = np.diff(readings.times).astype(np.int64)
    if len(steps) > 60 and readings.values.all() and 0.1 < np.mean(steps == 1) < 0.9:
        notes.append(Caution("No day is dry, and many are missing. If those were dry, write 0."))
    marked = readings.values == -1
    if (marked[1:] & ~marked[:-1]).sum() < max(5, len(marked) / 20):
        return readings
    notes.append(
        Caution(
            f"Took {counted(int(marked.sum()), 'value')} of -1 as no precipitation, since they "
            "come and go as dry days do. If they are missing, leave their cells empty."
        )
    )
    return replace(readings, values=np.where(marked, 0.0, readings.values))


def possible_range(variable: Variable, readings: Readings) -> list[str]:
    """A warning for °F that stay between 0 and 45 in all seasons, as hardly any climate does."""
    times, values = readings.times, readings.values
    if times.dtype not in ("M8[D]", "M8[M]") or len(np.unique(times.astype("M8[M]"))) < 12:
        return []
    if values.min() < 0 or np.quantile(values, 0.95) > 45:
        return []
    column = f"--column {variable.number} " if variable.number else ""
    return [
        Caution(
            f"{variable.name} stays between about 0 and 45 °F all year. If it is a difference of "
            f"temperatures, give {column}--variable 'temperature range'."
        )
    ]


def running_totals(variable: Variable, readings: Readings) -> list[str]:
    """A warning if amounts hardly ever fall, as those since the start of a year do."""
    steps = np.diff(readings.values)
    if (
        readings.times.dtype not in ("M8[D]", "M8[M]")
        or (steps > 0).sum() < 20 + 8 * (steps < 0).sum()
    ):
        return []
    return [
        Caution(
            f"The values of {variable.name} seldom fall. If they are running totals, their sums "
            "are wrong: give their differences instead."
        )
    ]


def replicates_averaged(readings: Readings, notes: list[str]) -> Readings:
    """A core may have been measured twice at one age. If most ages repeat, it is several cores."""
    ages, first, which, counts = np.unique(readings.times, True, True, True)
    if not 0 < (repeated := int((counts > 1).sum())) <= 0.1 * len(ages):
        return readings
    notes.append(Caution(f"At {counted(repeated, 'age')} with several values, their mean is used."))
    means = np.bincount(which, readings.values) / counts
    return Readings(ages, means, readings[first].lines)


def one_a_time(variable: Variable, readings: Readings, notes: list[str]) -> Readings:
    """Sorted, and without repeats."""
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
            cure = "remove one, or name what tells them apart with --time or --station-column"
            if readings.lines is None:
                raise InputError(f"{problem}: remove one")
            raise bad_line(readings.lines[k + 1], f"{problem} (see line {readings.lines[k]})", cure)
        if (same := again & ~clash).any():
            notes.append(f"Dropped {counted(int(same.sum()), 'exact repeat')} of {variable.name}.")
            readings = readings[np.concatenate([[True], ~same])]
    _check_strays(readings)
    return readings


def _check_strays(readings: Readings) -> None:
    """A single year that lies centuries from the rest is a typing error."""
    times = readings.times
    if times.dtype.kind != "M" or len(times) < 10 or readings.lines is None:
        return
    if np.ptp(times[[0, -1]].astype("M8[Y]").astype(np.int64)) <= _STRAY:
        return
    years, first = np.unique(times.astype("M8[Y]"), return_index=True)
    gaps = np.diff(years).astype(np.int64)
    for end in (0, -1):
        if len(gaps) > 1 and gaps[end] > max(_STRAY, 20 * gaps.min()):
            problem = f"the year {years[end]} is {gaps[end]} years from all the others"
            raise bad_line(readings.lines[first[end]], problem)
