"""NOAA's nClimDiv files for divisions, states and regions, and counties."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import partial

import numpy as np

from tendency.readers.contents import Contents, Readings, Variable
from tendency.readers.formats.fixed import Lines, by_station, require, year_and_months
from tendency.readers.names import Role
from tendency.readers.station import Station
from tendency.readers.units import F, Unit

_FAHRENHEIT = F.because("the unit of this format")
_ELEMENTS: dict[bytes, tuple[str, Role, Unit]] = {
    b"01": ("precipitation", "other", Unit(label="in")),
    b"02": ("TAVG", "mean", _FAHRENHEIT),
    b"27": ("TMAX", "max", _FAHRENHEIT),
    b"28": ("TMIN", "min", _FAHRENHEIT),
    b"25": ("heating degree days", "other", Unit(label="°F day")),
    b"26": ("cooling degree days", "other", Unit(label="°F day")),
    **{
        code: (name, "other", Unit(label="index"))
        for code, name in {b"05": "PDSI", b"06": "PHDI", b"07": "ZNDX", b"08": "PMDI"}.items()
    },
    **{
        b"%d" % code: (f"SP{months:02}", "other", Unit(label="index"))
        for code, months in enumerate((1, 2, 3, 6, 9, 12, 24), 71)
    },
}
_LINE = rb"\d{%d}(?:" + b"|".join(_ELEMENTS) + rb")[12]\d{3}(?:(?:[ \t]+-?|-)\d*\.\d*){6}"
AREA, COUNTY = re.compile(_LINE % 4), re.compile(_LINE % 5)
_STATES = (
    "Alabama, Arizona, Arkansas, California, Colorado, Connecticut, Delaware, Florida, Georgia, "
    "Idaho, Illinois, Indiana, Iowa, Kansas, Kentucky, Louisiana, Maine, Maryland, Massachusetts, "
    "Michigan, Minnesota, Mississippi, Missouri, Montana, Nebraska, Nevada, New Hampshire, "
    "New Jersey, New Mexico, New York, North Carolina, North Dakota, Ohio, Oklahoma, Oregon, "
    "Pennsylvania, Rhode Island, South Carolina, South Dakota, Tennessee, Texas, Utah, Vermont, "
    "Virginia, Washington, West Virginia, Wisconsin, Wyoming, Hawaii, Alaska"
)
_REGIONS = (
    "Northeast, East North Central, Central, Southeast, West North Central, South, Southwest, "
    "Northwest, West"
)
_BASINS = (
    "Pacific Northwest, California River, Great, Lower Colorado River, Upper Colorado River, "
    "Rio Grande River, Texas Gulf Coast River, Arkansas-White-Red, Lower Mississippi River, "
    "Missouri River, Souris-Red-Rainy, Upper Mississippi River, Great Lakes, Tennessee River, "
    "Ohio River, South Atlantic-Gulf, Mid-Atlantic, New England"
)
_NAMES = {
    **dict(enumerate(_STATES.split(", "), 1)),
    **{k: f"{name} Region" for k, name in enumerate(_REGIONS.split(", "), 101)},
    110: "Contiguous United States",
    111: "Great Plains",
    115: "Southern Plains and Gulf Coast",
    120: "US Rockies and Westward",
    **{
        k: f"NWS {n} Region"
        for k, n in enumerate(("Eastern", "Southern", "Central", "Western"), 121)
    },
    **{k: f"{name} Basin" for k, name in enumerate(_BASINS.split(", "), 201)},
}
# A state's code ends in 0, and so does that of a tenth division, which these states have.
_TENTH_DIVISIONS = {f"{state}10" for state in (10, 20, 30, 33, 36, 41, 45, 48, 50)}
_EITHER = {"1010", "2010", "3610"}


def stations(lines: Iterator[bytes], county: bool, head: bytes) -> Iterator[Station]:
    width = 5 if county else 4
    codes = {code.decode() for code in re.findall(rb"(?m)^(\d{4})\d{6}\b", head)} - _EITHER
    layout = "county" if county else _layout(min(codes)) if codes else None
    found_all = by_station(lines, width, COUNTY if county else AREA)
    held = []
    for code, found in found_all:
        held.append((code, found))
        if layout is None and code not in _EITHER:
            layout = _layout(code)
        if layout:
            yield from (_station(code, found, layout) for code, found in held)
            held = []
    yield from (_station(code, found, "divisional or statewide") for code, found in held)


def _layout(code: str) -> str:
    return "statewide" if code.endswith("0") and code not in _TENTH_DIVISIONS else "divisional"


def _station(code: str, found: Lines, layout: str) -> Station:
    state = _NAMES.get(int(code[:2]), f"State {code[:2]}")
    names = {
        "county": f"{state}, county {code[2:]}",
        "divisional": f"{state}, division {int(code[2:])}",
        "statewide": _NAMES.get(int(code[:3]), f"Region {code[:3]}"),
    }
    return Station(
        code,
        partial(_contents, found, len(code), layout),
        " or ".join(names[part] for part in layout.split(" or ")),
        aliases=(code[:3],) if "statewide" in layout else (),
        source=found.text,
        shares_file=True,
    )


def _contents(found: Lines, width: int, layout: str) -> Contents:
    lines, numbers = found.numbered()
    pattern = COUNTY if width == 5 else AREA
    require(np.array([bool(pattern.match(line)) for line in lines]), lines, numbers)
    times, values = year_and_months(lines, numbers, width + 6, 7, 2)
    elements = np.array([line[width : width + 2] for line in lines])
    variables = []
    for element in np.unique(elements):
        name, role, unit = _ELEMENTS[element]
        own = elements == element
        stored = values[own].ravel()
        if element == b"01":
            stored[stored == -9.99] = np.nan  # a code here, but a possible temperature
        readings = Readings(times[own].ravel(), stored, np.repeat(numbers[own], 12))
        variables.append(Variable(name, role, partial(readings.__getitem__, slice(None)), unit))
    return Contents(
        f"nClimDiv, {layout}", variables, codes=(-99.9, -99.99, -9999), other_codes=False
    )
