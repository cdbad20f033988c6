"""Times that count back from the present. Only words can tell them from years."""

from __future__ import annotations

import re

from tendency.readers.text import fold

_BEFORE = (
    r"(cal|yrs?|years?|k?a|ky|kyrs?|ma)? ?bp|b2k|ago|before (the )?(present|(year |ad )?\d{4})"
)
_BACK = re.compile(rf"\b({_BEFORE})\b")
_LONG_UNIT = re.compile(r"(?<!per )\b(ka|kya|kyrs?|ky|ma|mya|myrs?)\b(?! 1\b)")
_AGE = re.compile(r"\b((gas|ice|cal)?ages?|alter|edad|idade|eta|возраст)\b")
_CALENDAR = re.compile(r"\b((year|yr|age)?(ad|ce)|a d|c e|common era)\b")
_BOUND = re.compile(r"\b(min|max|young|old|err|unc|sigma|sd|std|lower|upper|top|bot|\ds)")


def _words(text: str) -> str:
    return fold(re.sub(r"(?<=[a-z])(?=[A-Z]{2}|Age)", " ", text).replace("/", " per "))


def counts_back(text: str) -> bool:
    """Whether a text says `BP`, `before present` or the like."""
    return bool(_BACK.search(_words(text)))


def has_age_unit(name: str) -> bool:
    return counts_back(name) or bool(_LONG_UNIT.search(_words(name)))


def is_age(name: str) -> bool:
    """Whether a heading and its legend speak of an age that is not a calendar year."""
    return has_age_unit(name) or (bool(_AGE.search(_words(name))) and not is_calendar(name))


def is_calendar(name: str) -> bool:
    """Whether it says that it is in years AD or CE, as `age_CE` does."""
    words = _words(name)
    timed = _AGE.search(words) or re.search(r"year|yr|date|time|^(ad|ce)$", words)
    return bool(timed and _CALENDAR.search(words)) and not counts_back(name)


def is_bound(name: str) -> bool:
    """Whether it is an age's error or limit, and not the age itself."""
    return bool(_BOUND.search(_words(name)))
