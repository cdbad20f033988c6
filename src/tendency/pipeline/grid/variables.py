"""The variables of trends.nc, with their CF attributes and their times."""

from __future__ import annotations

import json
import re
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tendency.pipeline.settings import FileOptions
from tendency.provenance import code_version
from tendency.records.days import first_days
from tendency.records.stack import Stack

FORMAT_VERSION = 1
COVERAGE = 0.9
FALSE_DISCOVERIES = 0.1  # so a significant cell is also one whose own interval excludes zero
ENDS = ("", "_lower", "_upper")


def _with_interval(name: str, text: str, kind: str) -> dict[str, tuple[str, str]]:
    ends = {
        f"{name}_{end}": (f"{end} end of the {COVERAGE:.0%} interval of {name}", kind)
        for end in ("lower", "upper")
    }
    return {name: (text, kind)} | ends


# Each name's description, in which {} is the variable, and the kind of its unit.
BY_TIME = {
    "ensemble": ("trend of {}", "value"),
    "lower": (f"lower end of the {COVERAGE:.0%} band of the trend", "value"),
    "upper": (f"upper end of the {COVERAGE:.0%} band of the trend", "value"),
    "tendency": ("ITD tendency of {}", "value"),
}
BY_CELL = {
    **_with_interval("change", "change in the trend of {}, first to last value", "difference"),
    **_with_interval("present", "last level of the trend against the base period", "difference"),
    **_with_interval("rate", "rate of the trend at the last value", "rate"),
    **_with_interval("period_rate", "mean rate of the trend over the period", "rate"),
    **_with_interval("linear", "least-squares slope over the period", "rate"),
    "level": ("level of the ITD tendency", "count"),
    "count": ("number of values analysed", "count"),
    "first_time": ("time of the first value", "time"),
    "last_time": ("time of the last value", "time"),
}
# Each flag, and the estimate that it tests.
FLAGS = {
    "significant": "change",
    "rate_significant": "rate",
    "period_rate_significant": "period_rate",
}
_UDUNITS = {"°C": "degC", "10^6 km2": "1e6 km2", "index": "1", "ppm": "1e-6", "ML/day": "Ml/day"}


def attributes(stack: Stack) -> dict[str, dict[str, Any]]:
    """Of every variable, given a cleaned stack."""
    unit, dated = _UDUNITS.get(stack.unit, stack.unit), stack.years is not None
    inner = unit if re.fullmatch(r"\w+", unit) else f"({unit})"
    rate = f"{inner}/(10 year)" if dated else unit
    units = {"value": unit, "difference": unit, "rate": rate, "time": "year" if dated else "1"}
    found: dict[str, dict[str, Any]] = {}
    for name, (text, kind) in (BY_TIME | BY_CELL).items():
        per = (", per decade" if dated else ", per unit of time") * (kind == "rate")
        found[name] = {
            "long_name": text.format(stack.variable) + per,
            "units": units.get(kind, "1"),
        }
        if not unit and kind in ("value", "difference", "rate"):  # unknown is not dimensionless
            del found[name]["units"]
        if unit == "degC" and kind in ("value", "difference", "rate"):
            level = kind == "value" and not stack.quantity.difference
            found[name]["units_metadata"] = f"temperature: {'on_scale' if level else 'difference'}"
    for flag, name in FLAGS.items():
        found[flag] = {
            "long_name": f"whether {name} differs from zero, at a false discovery rate of "
            f"{FALSE_DISCOVERIES:.0%} in its map",
            "flag_values": np.array([0, 1], np.int8),
            "flag_meanings": "not_significant significant",
        }
    return found


def global_attributes(stack: Stack, options: FileOptions) -> dict[str, Any]:
    settings = options.model_dump(include=set(FileOptions.model_fields), exclude_none=True)
    return {
        "Conventions": "CF-1.11",
        "title": options.title or f"Trends of {stack.variable}",
        "source": f"tendency {code_version()}",
        "history": f"Made by tendency from {stack.cadence} values.".replace("index ", ""),
        "references": "Restrepo et al. (2014), New Journal of Physics 16, 085004",
        "comment": "\n".join(stack.notes),
        "format_version": np.int32(FORMAT_VERSION),
        "settings": json.dumps(settings),
    }


def free_names(names: Iterable[Hashable]) -> dict[Hashable, str]:
    """New names for the input's coordinates that a result's name takes, such as ERA5's `level`."""
    return {name: f"input_{name}" for name in names if name in BY_TIME | BY_CELL | FLAGS}


def own_stamps(result: Stack, source: Stack, stamps: NDArray[Any]) -> NDArray[Any] | None:
    """The input's stamps for the result's times, if it kept its cadence."""
    if result.cadence != source.cadence or len(stamps) != len(source):
        return None
    return stamps[np.isin(source.steps, result.steps)]


def calendar_dates(stack: Stack) -> NDArray[Any]:
    """The start of each day, month or year, as cftime's dates in the stack's calendar."""
    import cftime

    months = stack.steps * 12 if stack.cadence == "annual" else stack.months
    days = (
        stack.steps - first_days(months, stack.calendar) if stack.cadence == "daily" else 0 * months
    )
    calendar = stack.calendar.replace("standard", "proleptic_gregorian")
    zero = True if months[0] < -1969 * 12 else None
    return np.array(
        [
            cftime.datetime(
                1970 + m // 12, m % 12 + 1, d + 1, calendar=calendar, has_year_zero=zero
            )
            for m, d in zip(months.tolist(), days.tolist(), strict=True)
        ]
    )
