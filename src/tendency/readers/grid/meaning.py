"""Which variable of a grid to read, and what its stored values mean."""

from __future__ import annotations

import re
from collections.abc import Mapping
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
from tendency.records.units import CELSIUS
from tendency.records.variables import ANOMALY, named, words_of

_ASIDE = re.compile(
    r"uncertaint|\b(unc|error|err|stdev|variance|count|number of|flags?|quality|mask|weights?"
    r"|bnds|bounds|stn|maea?|nobs|numgauge)\b"
)
_TEMPERATURES = ("mean temperature", "temperature", "sea surface temperature")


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
    sample: NDArray[Any] | None = None,
) -> Meaning:
    """`unit` is the user's. Without any, a `sample` of temperatures tells kelvin from °C."""
    text, notes, scale = _words(name, attributes), [], 1.0
    stated = str(attributes.get("units", "")).strip()
    if unit:
        notes.append(f"Values are in {unit}: given with --unit.")
        text += " anomaly" * ("anomaly" in unit and not ANOMALY.search(words_of(text)))
        stated = "" if unit == "other" else unit.replace("anomaly", "").strip()
    if part := re.fullmatch(r"(0?\.0*1) ?(\D.*)", stated):
        scale, stated = float(part[1]), part[2]
    temperature = any(quantity.temperature for quantity in named(text))
    if not stated and not unit and temperature and sample is not None and len(sample):
        low, high = np.quantile(sample, [0.01, 0.99])
        evidence = f"states no unit, and its values are mostly from {low:.3g} to {high:.3g}"
        stated = "K" if low > 150 and high < 350 else CELSIUS if low > -90 and high < 45 else ""
        if not stated:
            raise InputError(f"{name} {evidence}: give --unit C, F, K, 0.1C, 0.01C or other")
        notes.append(Caution(f"{name} {evidence}: {stated} is assumed. --unit says otherwise."))
    meaning = Meaning(clock, text, stated, scale, tuple(notes))
    blank = meaning.blank()
    if blank.variable == text:  # no variable that we know
        return replace(meaning, text=str(attributes.get("long_name") or name or "value"))
    if blank.quantity.total and stated.split()[:1] == ["m"] and blank.cadence == "monthly":
        note = "The values are taken as monthly totals. ERA5's are daily means: give --unit m/day."
        return replace(meaning, notes=(*notes, *[Caution(note)] * (not unit)))
    return meaning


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
        kinds = set(named(wanted)[:1] if not options.column else ())
        found = [name for name in found if kinds & set(named(words[name]))]
        if not found:
            raise InputError(
                f"it has no variable {quoted(wanted)}: give --column one of {listed([*words], 20)}"
            )
    found = [name for name in found if not _ASIDE.search(words_of(words[name]))] or found
    most = max(dataset[name].ndim for name in found)
    found = [name for name in found if dataset[name].ndim >= min(most, 3)]
    kind = {name: next((q.name for q in named(words[name])), "") for name in found}
    found = [name for name in found if kind[name] in _TEMPERATURES] or found
    plain = [name for name in found if not ANOMALY.search(words_of(words[name]))]
    if len(found) > 1 and len(plain) != 1:
        raise InputError(f"it has several variables: choose with --column from {listed(found, 20)}")
    return (plain or found)[0]


def _words(name: str, attributes: Mapping[str, Any]) -> str:
    texts = (name, attributes.get("long_name"), attributes.get("standard_name"))
    return ", ".join(str(text) for text in texts if text)
