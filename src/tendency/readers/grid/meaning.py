"""Which variable of a grid to read, and what its stored values mean."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from tendency.errors import InputError
from tendency.readers.formats.cf_time import Clock
from tendency.readers.formats.netcdf import geographic
from tendency.readers.text import listed, quoted
from tendency.records.ages import AGES, age_unit
from tendency.records.cf import as_stack
from tendency.records.options import ReadOptions
from tendency.records.record import Caution
from tendency.records.stack import Stack
from tendency.records.units import CELSIUS, spelled
from tendency.records.variables import ANOMALY, BY_NAME, asked_for, named, words_of

_ASIDE = re.compile(
    r"uncertaint|\b(unc|error|err|stdev|variance|count|number of|flags?|quality|mask|weights?"
    r"|bnds|bounds|stn|maea?|nobs|numgauge)\b"
)
_TEMPERATURES = ("mean temperature", "temperature", "sea surface temperature")
# A units library would give every month and every year the same number of days.
_PER_STEP = re.compile(r"(?:mm|kg[ /]m[-^*]*2)[ /](mon|month|yr|year)(?:[\^*]*-1)?")


@dataclass(frozen=True)
class Meaning:
    """Turns any block of a grid into a Stack, and every block alike."""

    clock: Clock
    text: str  # that names the variable
    unit: str
    scale: float = 1.0
    notes: tuple[str, ...] = ()

    def stack(self, values: NDArray[Any]) -> Stack:
        times = self.clock.times
        values = values if self.scale == 1 else values * self.scale
        stack = as_stack(values, times, self.text, self.unit, self.clock.calendar)
        if not self.clock.years:
            stack = replace(stack, steps=times, cadence="index", plain_years=None)
        return replace(stack, notes=(*self.clock.notes, *self.notes, *stack.notes))

    def blank(self) -> Stack:
        """A series without values, which has the times, the unit and the notes of all."""
        return self.stack(np.full((1, len(self.clock.times)), np.nan))


def meaning_of(
    name: str,
    attributes: Mapping[str, Any],
    clock: Clock,
    unit: str | None = None,
    variable: str | None = None,
    sample: Callable[[], NDArray[Any]] | None = None,
) -> Meaning:
    """`unit` and `variable` are the user's. `sample` reads some values, if they must decide."""
    text, notes, scale = _words(name, attributes), list[str](), 1.0
    stated = str(attributes.get("units", "")).strip()
    anomaly = bool(ANOMALY.search(words_of(text)))
    variable = None if str(variable).lower() == name.lower() else variable  # it only chose
    kinds, departure = asked_for(variable) if variable else ([], False)
    if declared := kinds and not set(kinds) & set(named(text)):
        notes.append(f"{name} is read as {kinds[0].name}: given with --variable.")
        text = kinds[0].name + " anomaly" * anomaly
    if not anomaly and (departure or "anomaly" in (unit or "")):
        text += " anomaly"
    if unit:
        notes.append(f"Values are in {unit}: given with --unit.")
        stated = "" if unit == "other" else unit.replace("anomaly", "").strip()
    if part := re.fullmatch(r"(0?\.0*1) ?(\D.*)", stated):
        scale, stated = float(part[1]), part[2]
    if any(q.water for q in named(text)) and (part := _PER_STEP.fullmatch(stated)):
        stated = f"mm/{'month' if part[1].startswith('m') else 'year'}"
    if not stated and not unit and sample and any(q.temperature for q in named(text)):
        stated = _temperature_unit(name, sample(), notes)
    meaning = Meaning(clock, text, stated, scale, tuple(notes))
    blank = meaning.blank()
    if declared and blank.quantity.units != kinds[0].units:
        raise InputError(f"{name} is in {stated!r}, which no {variable} can be: give --unit")
    if blank.variable == text and not (declared or departure):  # no variable that we know
        meaning = replace(meaning, text=str(attributes.get("long_name") or name or "value"))
    if sample and blank.quantity.bounds[0] >= 0:
        _check_sign(name, blank.variable, sample())
    return meaning if unit else _as_amounts(meaning, blank, name, attributes)


def _temperature_unit(name: str, sample: NDArray[Any], notes: list[str]) -> str:
    sample = sample[(sample > -99) & (sample < 1e19)]
    if not len(sample):
        return ""
    low, high = np.quantile(sample, [0.01, 0.99])
    evidence = f"states no unit, and its values are mostly from {low:.3g} to {high:.3g}"
    unit = "K" if low > 150 and high < 350 else CELSIUS if low > -90 and high < 45 else ""
    if not unit:
        raise InputError(f"{name} {evidence}: give --unit C, F, K, 0.1C, 0.01C or other")
    notes.append(Caution(f"{name} {evidence}: {unit} is assumed. --unit says otherwise."))
    return unit


def _check_sign(name: str, variable: str, sample: NDArray[Any]) -> None:
    """Anomalies often keep their source's attributes. Their upper half alone would mislead."""
    sample = sample[np.abs(sample) < 1e19]
    below = sample < -0.01 * np.abs(sample).mean() if len(sample) else sample < 0  # not rounding
    if are_measured(sample[below]) and below.mean() > 0.1:
        raise InputError(
            f"{below.mean():.0%} of a sample of {name} is negative, which {variable} cannot be: "
            f"if these are anomalies, give --variable '{variable} anomaly'; if not, mask them"
        )


def are_measured(values: NDArray[Any]) -> bool:
    """Whether they are too varied to be codes for land, ice or a gap."""
    return len(np.unique(values)) > 20


def _as_amounts(meaning: Meaning, blank: Stack, name: str, about: Mapping[str, Any]) -> Meaning:
    """Settle, or point out, where a month's total could be taken for its daily mean."""
    unit, note = meaning.unit, ""
    method = re.findall(r"time: *(\w+)", str(about.get("cell_methods", "")))[-1:]
    if blank.quantity.aggregation != "sum":
        unknown = blank.quantity.name not in BY_NAME and blank.cadence in ("daily", "monthly")
        if unknown and spelled(unit) in ("mm", "cm", "in", "h", "days"):
            note = (
                f"What {name or 'it'} measures is unknown, so it is averaged over time. For "
                "amounts that add up, give --variable precipitation, snowfall, sunshine or days."
            )
    elif blank.cadence != "monthly":
        pass
    elif unit.split()[:1] == ["m"] and about.get("GRIB_stepType") == "avgad":
        note = "ECMWF's monthly means in m are read as m/day. For monthly totals, give --unit m."
        meaning = replace(meaning, unit="m/day")
    elif unit.split()[:1] == ["m"]:
        note = "The values are taken as monthly totals. ERA5's are daily means: give --unit m/day."
    elif method == ["sum"] and blank.unit.endswith("/day"):
        note = (
            f"The values are taken as rates in {unit}, though their cell_methods says sum. "
            "For monthly totals, give their unit, such as --unit mm."
        )
    elif method == ["mean"] and spelled(unit) in blank.quantity.units:
        note = (
            "The values are taken as monthly totals, though their cell_methods says mean. "
            f"For daily means, give --unit {spelled(unit)}/day."
        )
    return replace(meaning, notes=(*meaning.notes, Caution(note))) if note else meaning


def in_years(clock: Clock) -> Clock:
    """Ages as years CE, so that time runs forward."""
    if not clock.age:
        return clock
    if not (unit := age_unit(words_of(clock.age))):
        raise InputError("its times are ages of no known unit: give them units such as 'ka BP'")
    length, present = AGES[unit]
    ages = clock.times * (1 if np.median(clock.times) >= 0 else -1)  # some files negate them
    return Clock(present - length * ages, notes=[f"Ages in {unit} became years CE."])


def choose(dataset: xr.Dataset, time: str, options: ReadOptions) -> str:
    """The variable that was asked for; or else the only one, or the only mean temperature."""
    bounds = {one.attrs.get("bounds") for one in dataset.variables.values()}
    words = {
        str(name): _words(str(name), one.attrs)
        for name, one in dataset.data_vars.items()
        if time in one.dims and one.dtype.kind in "fiu" and name not in bounds
        if not geographic(str(name), one.attrs)
    }
    if not words:
        raise InputError(f"no variable has the dimension {time}: give a file of values in time")
    found, wanted = list(words), options.column or options.variable
    if wanted:
        if exact := [n for n in found if n == wanted] or [
            n for n in found if n.lower() == wanted.lower()
        ]:
            return exact[0]
        kinds = set(() if options.column else named(wanted)[:1] or asked_for(wanted)[0])
        unnamed = found if kinds and len(found) == 1 and not named(words[found[0]]) else []
        found = [name for name in found if kinds & set(named(words[name]))] or unnamed
        if not found:
            raise InputError(
                f"it has no variable {quoted(wanted)}: give --column one of {listed([*words], 20)}"
            )
    found = [name for name in found if not _ASIDE.search(words_of(words[name]))] or found
    most = max(dataset[name].ndim for name in found)
    found = [name for name in found if dataset[name].ndim >= min(most, 3)]
    kind = {name: next((q.name for q in named(words[name])), "") for name in found}
    found = [name for name in found if kind[name] in _TEMPERATURES] or found
    found = [name for name in found if not re.search("(?i)dew ?point", words[name])] or found
    plain = [name for name in found if not ANOMALY.search(words_of(words[name]))]
    if len(found) > 1 and len(plain) != 1:
        raise InputError(f"it has several variables: choose with --column from {listed(found, 20)}")
    return (plain or found)[0]


def _words(name: str, attributes: Mapping[str, Any]) -> str:
    texts = (name, attributes.get("long_name"), attributes.get("standard_name"))
    return ", ".join(str(text) for text in texts if text)
