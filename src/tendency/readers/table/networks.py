"""A table with a column for each station, as in `year,Bern,Basel,Chur`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from tendency.errors import InputError
from tendency.readers.choice import chosen
from tendency.readers.contents import Contents
from tendency.readers.names import TEMPERATURES, bracketed
from tendency.readers.quantities import own_quantity
from tendency.readers.station import Station
from tendency.records.options import ReadOptions


def column_stations(load: Callable[[int | None], Contents], options: ReadOptions) -> list[Station]:
    """A station for each column, if none is the one to read and they do not differ in kind.

    `load` gives the contents of one column, counted from 0, or with None of all.
    """
    try:
        contents = load(None)
    except InputError:
        return []
    variables = contents.variables
    names = [v.name.replace(f"({bracketed(v.name)})", "").strip() for v in variables]
    kinds = Counter((v.role if v.role in TEMPERATURES else "", own_quantity(v)) for v in variables)
    # One station in ten may have a name such as Rain or Snow Lake.
    if len(set(names)) < max(2, len(names)) or max(kinds.values()) < 0.9 * len(names):
        return []
    try:
        chosen(contents, options)
    except InputError:
        return [
            Station(name, partial(_unnamed, load, v.number - 1), aliases=(v.name,))
            for name, v in zip(names, variables, strict=True)
            if v.number
        ]
    return []


def _unnamed(load: Callable[[int | None], Contents], column: int) -> Contents:
    """The heading names the station, so it must not become the name of the variable."""
    contents = load(column)
    contents.notes.append(f"The station is column {column + 1}.")
    variables = [v if own_quantity(v) else replace(v, name="value") for v in contents.variables]
    return replace(contents, variables=variables)
