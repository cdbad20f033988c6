"""Keep one real value for each time, and say what was dropped."""

from __future__ import annotations

import numpy as np

from tendency.errors import InputError
from tendency.readers.contents import Contents, Readings, Variable
from tendency.readers.missing import usual_codes
from tendency.readers.text import bad_line, counted, listed
from tendency.readers.units import COLDEST, HOTTEST, Unit

_STRAY = 250  # years


def usable(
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
    if unit.scale and (wild := keep & ((values < COLDEST) | (values > HOTTEST))).any():
        which = [f"{readings.values[k]:g} at {times[k]}" for k in np.flatnonzero(wild)[:4]]
        what = f"{counted(int(wild.sum()), 'value')} of {name} that no air has in {unit}"
        if wild.sum() > max(1, 0.01 * keep.sum()) and len(set(values[wild].tolist())) > 1:
            raise InputError(f"it has {what} ({listed(which, 3)}): give the right unit with --unit")
        notes.append(f"Dropped {what}: {listed(which, 3)}.")
        keep &= ~wild
    return Readings(times, values, readings.lines)[keep]


def one_a_time(variable: Variable, readings: Readings, notes: list[str]) -> Readings:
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
    _check_strays(readings)
    return _daily(variable, readings, notes) if readings.times.dtype == "M8[s]" else readings


def _daily(variable: Variable, readings: Readings, notes: list[str]) -> Readings:
    days, first, counts = np.unique(
        readings.times.astype("M8[D]"), return_index=True, return_counts=True
    )
    if not len(days):
        return Readings(days, readings.values)
    if variable.role in ("max", "min"):
        extreme = np.maximum if variable.role == "max" else np.minimum
        values, how = extreme.reduceat(readings.values, first), "extreme"
    else:
        values, how = np.round(np.add.reduceat(readings.values, first) / counts, 12), "plain mean"
    notes.append(
        f"Each day is the {how} of its readings of {variable.name}, {counts.min()} to "
        f"{counts.max()} a day. If the hours of reading changed, that shows as a false trend."
    )
    around = np.maximum(np.r_[0, counts[:-1]], np.r_[counts[1:], 0])
    if (partial := (around >= 8) & (2 * counts < around)).any():
        count = counted(int(partial.sum()), "day")
        notes.append(f"Dropped {count} with less than half the readings of an adjacent day.")
    return Readings(days, values)[~partial]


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
