"""NOAA exports in °F, °C or tenths of °C without saying which. Its way of writing tells."""

from __future__ import annotations

import re

import numpy as np

from tendency.readers.names import bare
from tendency.readers.table.cells import decimals, kind
from tendency.readers.table.rows import Rows
from tendency.readers.units import TENTHS, C, F, Unit

_TEMPERATURES = ("tavg", "tmax", "tmin", "mntm", "mmxt", "mmnt")
_FROM_FAHRENHEIT = np.round((np.arange(-130, 140) - 32) / 0.18)
_BY_RAIN = {
    0: TENTHS.because("precipitation is in whole tenths of mm"),
    1: C.because("precipitation is in mm, to one decimal"),
    2: F.because("precipitation is in inches, to two decimals"),
}
# Of depths of water, of snow and of speeds, beside each unit of temperature.
_SYSTEMS = {
    str(TENTHS): ("0.1 mm", "mm", "0.1 m/s"),
    str(C): ("mm", "mm", "m/s"),
    str(F): ("in", "in", "mph"),
}


def legends(degrees: Unit | None) -> dict[str, str]:
    """What the elements are, in a file that has this unit of temperature."""
    water, snow, speed = _SYSTEMS.get(str(degrees), ("", "", ""))
    return {
        "prcp|tpcp": f"precipitation ({water})",
        "emxp": f"highest precipitation ({water})",
        "evap": f"evaporation ({water})",
        "snow": f"snowfall ({snow})",
        "snwd": f"snow depth ({snow})",
        "awnd": f"wind speed ({speed})",
        "wsfg": f"wind gust ({speed})",
        "tsun": "sunshine (min)",
        r"d[ptx]\d\w|dsn[dw]|dy(fg|hf|ts)": "days with an event (days)",
    }


def unit_hint(rows: Rows) -> Unit | None:
    degrees, rain = _numbers(rows, _TEMPERATURES), _numbers(rows, ("prcp", "tpcp"))
    digits = _decimals(degrees)
    first = "|".join(rows.cells[0])
    daily = not re.search(r"(^|\|)\d{4}(-\d\d)?(\||$)", first) and "mntm" not in map(
        bare, rows.header
    )
    if digits == 2:
        return C.because("NOAA gives two decimals only in °C")
    if not digits and degrees and all(len(cell) == 5 for cell in degrees):
        return TENTHS.because("NOAA pads numbers to five places only in tenths")
    if len(rain) >= 3:
        return _BY_RAIN.get(_decimals(rain))
    if digits:
        return C.because("NOAA gives days a decimal only in °C") if daily else None
    if len(degrees) >= 10 and daily and re.search(r"\bUS[A-Z1]\w{8}\b", first):
        whole = np.array(
            [float(cell) for cell in degrees if re.fullmatch(r" *-?\d+ *", cell)] or [0]
        )
        if np.isin(whole, _FROM_FAHRENHEIT).mean() > 0.9:
            return TENTHS.because("they are whole °F that were turned into tenths of °C")
        if whole.max() <= 135:
            return F.because("stations in the United States report whole °F")
    return None


def _decimals(cells: list[str]) -> int:
    """The most that they have, a stray few aside."""
    counts = sorted(decimals(cell.strip()) for cell in cells)
    return counts[int(0.9 * len(counts))] if counts else 0


def _numbers(rows: Rows, names: tuple[str, ...]) -> list[str]:
    """The distinct numbers of these columns as they are written, but for zeros and codes."""
    columns = [k for k, name in enumerate(rows.header) if bare(name) in names]
    cells = {row[k] for k in columns for row in rows.cells}
    return [c for c in cells if kind(c.strip()) == "n" and "999" not in c and c.strip("0. ")]
