"""CRUTEM station files: `key= value` lines, `Obs:`, then a year and its months on each line."""

from __future__ import annotations

import re
from functools import partial

import numpy as np

from tendency.errors import InputError
from tendency.readers.contents import Contents, Readings, Variable
from tendency.readers.formats.fixed import Lines, year_and_months
from tendency.readers.station import Station, place
from tendency.readers.units import C

SIGNATURE = re.compile(rb"Number ?=[^\n]*\s+Name ?=", re.IGNORECASE)
_KEYS = re.compile(rb"^[ \t]*(Number|Name|Lat|Long) ?=(.*)", re.IGNORECASE | re.MULTILINE)
_OBS = re.compile(rb"\n[ \t]*Obs:.*\n?", re.IGNORECASE)
_UNIT = C.because("the unit of this format")


def station(data: bytes) -> Station:
    about = {key.lower(): value.strip() for key, value in _KEYS.findall(data[:400])}
    text = {key: value.decode("utf-8", "replace") for key, value in about.items()}
    north, west = place(text.get(b"lat"), text.get(b"long"))
    return Station(
        text.get(b"number", ""),
        partial(_contents, data),
        text.get(b"name", "").rstrip("- "),
        north,
        None if west is None else 0.0 - west,
        source=lambda: data,
    )


def _contents(data: bytes) -> Contents:
    obs = _OBS.search(data := data.rstrip(b"\x1a"))
    if not obs or not data[obs.end() :].strip():
        raise InputError("it has no observations")
    first = data.count(b"\n", 0, obs.end()) + 1
    lines, numbers = Lines([(first, data[obs.end() :].splitlines())]).numbered()
    times, values = year_and_months(lines, numbers, 4, 6, 1)
    readings = Readings(times.ravel(), values.ravel(), np.repeat(numbers, 12))
    variable = Variable("the observations", "mean", lambda: readings, _UNIT)
    return Contents("a CRUTEM station file", [variable], codes=(-99, -99.9), other_codes=False)
