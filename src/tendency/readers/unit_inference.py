"""The unit of temperatures whose file states none, and whether they are anomalies."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from tendency.errors import InputError
from tendency.readers.contents import Contents, Readings, Variable
from tendency.readers.missing import looks_coded
from tendency.readers.names import TEMPERATURES, Role
from tendency.readers.text import quoted
from tendency.readers.units import HUNDREDTHS, TENTHS, C, F, K, Unit, Values, named_unit

_CURE = "give --unit C, F, K, 0.1C, 0.01C or other"


def units_of(
    variables: list[Variable], stored: list[Readings], contents: Contents, given: str | None
) -> list[Unit]:
    """The user's unit, or else the file's, or else the one that the values show."""
    temperature = variables[0].role in TEMPERATURES
    if given:
        unit = named_unit(given, "given with --unit")
        if temperature and not unit.scale and given != "other":
            raise InputError(f"{quoted(given)} is no unit of temperature: {_CURE}")
        return [unit] * len(variables)
    stated = next((v.unit for v in variables if v.unit), None)
    if stated and stated.divisor > 1 and not _whole(stored[0].values):
        raise InputError(f"it speaks of {stated}, but its values have decimals: {_CURE}")
    if stated or not temperature:
        return [v.unit or stated or Unit() for v in variables]
    loaded = {v.role: readings for v, readings in zip(variables, stored, strict=True)}
    if contents.needs_evidence:  # the extremes are evidence too, when they were not asked for
        loaded = {v.role: v.load() for v in contents.variables if v.role in ("max", "min")} | loaded
    real = {role: measured(readings, contents.codes) for role, readings in loaded.items()}
    real = {role: readings for role, readings in real.items() if len(readings.values)}
    if not real:
        return [C] * len(variables)
    unit = _infer(real, variables[0].anomaly, contents)
    _check_one_unit(next(iter(real.values())), unit)
    return [replace(unit, stated=False)] * len(variables)


def holds_anomalies(variable: Variable, readings: Readings, unit: Unit, given: str | None) -> bool:
    """This decides whether °F and K lose their offset."""
    if variable.anomaly or variable.role == "anomaly" or "anomaly" in (given or ""):
        return True
    if not unit.scale or (unit.scale == "C" and variable.anomaly is False):
        return False
    values = measured(readings).values / unit.divisor
    if not len(values):
        return False
    if unit.scale == "K":  # no air is as cold as that
        return bool(np.median(np.abs(values)) < 50)
    if variable.anomaly is None:
        return _near_zero(values)
    if not given and len(values) >= 10 and _near_zero(values):
        raise InputError(
            f"the values of {quoted(variable.name)} lie around 0 °F, as anomalies do: "
            "give --unit 'F anomaly', or --unit F if they are temperatures"
        )
    return False


def measured(readings: Readings, codes: tuple[float, ...] = ()) -> Readings:
    """Without what may be a missing code."""
    values = readings.values
    return readings[~(np.isnan(values) | looks_coded(values) | np.isin(values, codes))]


def _whole(values: Values) -> bool:
    return bool((values % 1 > 0).sum() <= 0.01 * len(values))


def _near_zero(values: Values) -> bool:
    return bool(abs(np.median(values)) < 3 and np.quantile(np.abs(values), 0.9) < 8)


def _infer(real: Mapping[Role, Readings], anomaly: bool | None, contents: Contents) -> Unit:
    """Rule out the units in which no place has such a climate, then weigh what is left."""
    values = np.concatenate([readings.values for readings in real.values()])
    low, middle, high = np.quantile(values, [0.01, 0.5, 0.99], method="nearest")
    whole = _whole(values)
    evidence = f"the values are {'whole numbers, ' * whole}mostly from {low:g} to {high:g}"
    assumed = C.because(f"assumed, as {evidence}; --unit says otherwise")
    if anomaly or set(real) == {"anomaly"} or (anomaly is None and low < 0 < high):
        if max(-low, high) < 25:
            return assumed
        if anomaly is not None or whole:
            raise InputError(f"it states no unit, and {evidence}, much for anomalies: {_CURE}")
    units = [C] if low >= -90 and high <= 52 and middle <= 42 else []
    units += [F] if low >= -125 and high <= 125 and middle <= 105 else []
    units += [K] if low >= 180 and high <= 330 and not (whole and contents.needs_evidence) else []
    units += [TENTHS] if whole and low >= -900 and high <= 520 else []
    units += [HUNDREDTHS] if whole and not units and low >= -9000 and high <= 5200 else []
    spread = _daily_range(real)
    if spread and len(units) > 1:
        evidence += f", and maximum − minimum is typically {spread:g}"
        # The usual daily range is between 2 and 25 °C at any station.
        units = [u for u in units if 2 <= u.celsius(np.array(spread), True) <= 25] or units
    if len(units) == 1:
        return units[0].because(f"{evidence}, which fits no other unit")
    if contents.hint and str(contents.hint) in map(str, units):
        return contents.hint.because(f"{evidence}, and {contents.hint.why}")
    strict = contents.needs_evidence
    if C in units and _ordinary_in_celsius(real, spread, strict):
        if not strict:
            return assumed
        if not whole:
            return C.because(f"{evidence}, which in °F would be a polar climate")
    elif C in units and whole and strict:
        units.remove(C)
        if units == [F]:
            return F.because(f"{evidence}, which in °C would be too extreme a climate")
    even = spread < 33 if spread else low >= -40
    if units == [F, TENTHS] and len(values) > 300 and even:
        return F.because(f"{evidence}, which in tenths of °C would be too even a climate")
    choice = f"may be {' or '.join(map(str, units))}" if units else "fit no unit of temperature"
    raise InputError(f"it states no unit, and {evidence}, which {choice}: {_CURE}")


def _daily_range(real: Mapping[Role, Readings]) -> float:
    if "max" not in real or "min" not in real:
        return 0
    _, highs, lows = real["max"].paired(real["min"])
    return float(np.median(highs - lows)) if len(highs) else 0


def _ordinary_in_celsius(real: Mapping[Role, Readings], spread: float, strict: bool) -> bool:
    """Whether these would be a usual climate in °C. A cold place in °F gives an unusual one."""
    for role, readings in real.items():
        values = readings.values - {"max": 6, "min": -6}.get(role, 0)  # roughly the mean
        low, middle, high = np.quantile(values, [0.01, 0.5, 0.99])
        if middle > 33 or (high > 36 and low < -5):
            return False
        if strict and readings.times.dtype == "M8[Y]" and middle > 24:
            return False
    return spread < 20


def _check_one_unit(readings: Readings, unit: Unit) -> None:
    """A record that was pieced together from °C and °F has years that lie far apart."""
    if readings.times.dtype.kind != "M" or readings.times.dtype == "M8[Y]":
        return
    months, which = np.unique(readings.times.astype("M8[M]"), return_inverse=True)
    monthly = np.bincount(which, readings.values) / np.bincount(which)
    years, which, counts = np.unique(
        months.astype("M8[Y]"), return_inverse=True, return_counts=True
    )
    years, means = years[counts == 12], (np.bincount(which, monthly) / counts)[counts == 12]
    if len(years) and unit.celsius(np.ptp(means), True) > 12:
        raise InputError(
            f"its unit seems to change: the mean of {years[means.argmin()]} is {means.min():.1f}, "
            f"and that of {years[means.argmax()]} is {means.max():.1f}: "
            "convert the values to one unit, or give --unit if they have one"
        )
