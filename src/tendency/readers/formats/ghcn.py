"""GHCN-Daily (.dly) and GHCN-Monthly (.dat, with its .inv), versions 3 and 4."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from functools import cache, partial

import numpy as np
from numpy.typing import NDArray

from tendency.readers.cadence import calendar
from tendency.readers.contents import Contents, Readings, Variable
from tendency.readers.formats import noaa
from tendency.readers.formats.fixed import Lines, by_station, characters, fields, months_of, require
from tendency.readers.names import Role
from tendency.readers.station import Station, place
from tendency.readers.units import HUNDREDTHS, TENTHS

DAILY = re.compile(rb"[A-Za-z0-9_-]{11}\d{6}[A-Za-z][A-Za-z0-9*]{3}[ \d-]{4}\d")
MONTHLY = re.compile(rb"[A-Za-z0-9_-]{11}\d{4}[A-Za-z]{4}[ \d-]{4}\d")
INVENTORY = re.compile(rb"[A-Za-z0-9_-]{11} [ \d.-]{7}\d [ \d.-]{8}\d [ \d.-]{6}")
_ROLES: dict[str, Role] = {"TAVG": "mean", "TMAX": "max", "TMIN": "min"}
_ROLES |= dict.fromkeys(("TOBS", "TAXN", "ADPT", "AWBT", "MNPN", "MXPN"), "extra")
_EDITIONS = {
    ".qcu": "By the file's name, these are the unadjusted values.",
    **dict.fromkeys((".qca", ".qcf"), "By the file's name, these are the adjusted values."),
    ".qfe": "By the file's name, these are adjusted values, with estimates in their gaps.",
}


def inventory(lines: Iterable[bytes]) -> dict[str, bytes]:
    return {line[:11].decode(): line.rstrip() + b"\n" for line in lines if INVENTORY.match(line)}


def stations(
    lines: Iterator[bytes], daily: bool, places: Mapping[str, bytes], file_name: str
) -> Iterator[Station]:
    notes = [] if daily else [note for mark, note in _EDITIONS.items() if mark in file_name]
    for station, found in by_station(lines, 11, DAILY if daily else MONTHLY):
        line = places.get(station, b"")
        about = line.decode("utf-8" if line.isascii() else "latin-1")
        yield Station(
            station,
            partial(_contents, found, daily, notes),
            about[38:68].strip(),
            *place(about[12:20], about[21:30]),
            source=found.text,
            inventory=line,
            shares_file=not daily,
        )


def _contents(found: Lines, daily: bool, notes: list[str]) -> Contents:
    lines, numbers = found.numbered()
    start, pattern = (17, DAILY) if daily else (15, MONTHLY)
    elements: dict[bytes, list[int]] = {}
    for k, line in enumerate(lines):
        elements.setdefault(line[:11] + line[start : start + 4], []).append(k)
    variables = []
    for key, picked in elements.items():
        own = [lines[k] for k in picked]
        require(np.array([bool(pattern.match(own[0]))]), own[:1], numbers[picked[:1]])
        name = key[11:].decode().upper()
        unit = (TENTHS if daily else HUNDREDTHS).because("the unit of this format")
        meaning = _legend(name) if daily else ""
        load = partial(_readings, own, numbers[picked], daily)
        role = _ROLES.get(name, "other")
        variables.append(
            Variable(name, role, load, unit if name in _ROLES else None, meaning=meaning)
        )
    # A file that was cut off may have lost temperatures, whichever element its last line has.
    require(np.array([len(lines[-1]) >= (266 if daily else 112)]), lines[-1:], numbers[-1:])
    name = "GHCN-Daily" if daily else "GHCN-Monthly"
    return Contents(
        name, variables, notes, codes=(-9999,), other_codes=False, needs_temperature=True
    )


@cache
def _legend(element: str) -> str:
    known = noaa.legends(TENTHS).items()
    return next((text for names, text in known if re.fullmatch(names, element.lower())), "")


def _readings(lines: list[bytes], numbers: NDArray[np.int64], daily: bool) -> Readings:
    """Each value has five characters, then flags for measurement, quality and source."""
    start, slots = (21, 31) if daily else (19, 12)
    block = characters(lines, numbers, start + 8 * slots)
    groups = block[:, start:].reshape(-1, slots, 8)
    years, values = fields(block[:, 11:15]), fields(groups[:, :, :5])
    require(~np.isnan(values) & (years >= 1)[:, None], lines, numbers)
    quality = groups[:, :, 6]
    failed = np.where(quality == 32, 0, quality).astype(np.uint32).view("U1")
    where = np.repeat(numbers, slots)
    if not daily:
        failed[failed == "A"] = ""  # adjusted by another method, which is no failed check
        return Readings(months_of(years).ravel(), values.ravel(), where, failed.ravel())
    months = np.nan_to_num(fields(block[:, 15:17])).astype(np.int64)
    times, exist = calendar(years[:, None], months[:, None], np.arange(1, 32))
    require(exist[:, 0], lines, numbers)
    return Readings(times[exist], values[exist], where[exist.ravel()], failed[exist])
