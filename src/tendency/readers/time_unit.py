"""What times count if they are plain numbers: years, ages, or nothing known."""

from __future__ import annotations

import re

from tendency.readers.cadence import Times
from tendency.readers.contents import Contents
from tendency.readers.names import role_of
from tendency.records.ages import age_unit
from tendency.records.record import Caution
from tendency.records.variables import words_of

_AGES_IN = re.compile(r"\bages?\b.{0,30}?\b(bp|b2k|ka|kyrs?|ma|myrs?|before present)\b( bp| b2k)?")


def time_unit_of(
    contents: Contents, times: Times, date_format: str | None, notes: list[str]
) -> str:
    """As `Record.time_unit`, from the rising times and the heading of their column."""
    if times.dtype.kind == "M":
        return ""
    name = contents.time_name
    words = words_of(re.sub(r"(?<=[a-z])(?=BP)", " ", name))
    if not contents.age:
        named = role_of(name) == "year" or re.search(r"\b(years?|yrs?|ce|ad)\b", words)
        timed = role_of(name) in ("date", "value") or words == "t"
        recent = timed and times[0] >= 1500 and times[-1] <= 2500
        return "year" if named or recent or date_format == "year" else ""
    told = (_AGES_IN.search(words_of(line)) for line in contents.text.split("\n"))
    in_text = {age_unit(found[0]) for found in told if found}
    if unit := age_unit(words) or (in_text.pop() if len(in_text) == 1 else None):
        return unit
    notes.append(
        Caution(
            "The ages state no unit, so they were taken as years before 1950. For another, "
            "name their column 'Age (ka BP)', 'Age (Ma)' or 'Age (yr b2k)'."
        )
    )
    return "yr BP"
