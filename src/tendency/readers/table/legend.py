"""What the lines above a table say that each column holds."""

from __future__ import annotations

import re
from collections.abc import Iterable

from tendency.readers.names import TEMPERATURES, Role, role_of
from tendency.readers.table.cells import carried_on, split

_NUMBERED = re.compile(r"\W*(?:[^\W\d]+\.? ?){0,2}#?(\d{1,3})[\s:.)=-]+([^\W\d].*)")
_EMPTY = re.compile(r"(?i)((the|original|provided|observed|measured|data|values?)\b\W*)+")
_LONGEST = 300


def legends(header: list[str], text: str) -> list[str]:
    """Each column's legend, found by its number (`Column 3: Age`) or by its name; or empty."""
    numbered = _numbered(text, len(header)) or [""] * len(header)
    named = named_legends(header, text)
    found = zip(numbered, header, _groups(header, text), strict=True)
    return [legend or named[name] or group for legend, name, group in found]


def _groups(header: list[str], text: str) -> list[str]:
    """From a line above the header whose headings each stand over one or more columns."""
    line = text.rpartition("\n")[2]
    cells = split(line, line[0]) if line[:1] in (",", ";", "\t") else []
    if len(cells) != len(header):
        return [""] * len(header)
    groups = carried_on(cells)
    return [group and f"{group} {name}" for group, name in zip(groups, header, strict=True)]


def explained(names: list[str], roles: list[Role], legends: list[str]) -> list[Role]:
    """The roles, with their legend's for names that say nothing, as `maxtp` does."""

    def meant(name: str, role: Role, legend: str) -> Role:
        if not legend or role not in ("value", "other"):
            return role
        subject = re.split(r"[,;] |\. ", legend)[0]
        told = role_of(subject)
        if told not in TEMPERATURES:
            return role if name else told
        # The time of the maximum is no temperature, and a second maximum is not the usual one.
        if re.match(r"(?i)hour|time|da(y|te)s? |number|indicator|flag|quality", subject):
            return role
        return "extra" if told in roles else told

    return list(map(meant, names, roles, legends))


def named_legends(names: Iterable[str], text: str) -> dict[str, str]:
    """From lines such as `maxtp: - Maximum (C)`, `24-28 TG = Mean` or `T2M   Temperature`."""
    lower = text.lower()
    return {name: _named(name, text, lower) for name in names}


def _named(name: str, text: str, lower: str) -> str:
    # A name such as 51588_00060 may stand in the legend with spaces between its parts.
    parts = name.split(" (")[0].split("_")
    if not parts[0] or parts[0].lower() not in lower:
        return ""
    spelled = r"(?:_|[ \t]+)".join(map(re.escape, parts))
    line = rf"(?m)^[^\w\n]*(?:\d+-\d+ +)?{spelled}(?: *[:=]| +-|\t| {{2}})[-\s:=]*?([^\W\d].*)"
    found = [m[1] for m in re.finditer(line, text, re.IGNORECASE) if "\n" not in m[0]]
    return _tidied(found[-1]) if found and not _EMPTY.fullmatch(found[-1]) else ""


def is_listed(above: str, line: str) -> bool:
    """Whether a line goes on with a numbered list."""
    one, other = _NUMBERED.match(above), _NUMBERED.match(line)
    return bool(one and other and int(other[1]) == int(one[1]) + 1)


def _numbered(text: str, width: int) -> list[str]:
    """The last list that has an item for each column, and no more."""
    lists: list[list[str]] = [[]]
    for match in filter(None, map(_NUMBERED.match, text.split("\n"))):
        if int(match[1]) == 1:
            lists.append([])
        if int(match[1]) == len(lists[-1]) + 1:
            # A list of remarks is numbered too, but its items are sentences.
            remark = (
                not re.search(r"[^\W\d]", match.string[: match.start(1)]) and match[2][-1] == "."
            )
            lists[-1].append("" if remark else _tidied(match[2]))
    return next((items for items in reversed(lists) if len(items) == width), [])


def _tidied(legend: str) -> str:
    """Without empty fields, as between the commas of NOAA's palaeoclimate files."""
    fields = (" ".join(field.split()) for field in re.split(r",(?!\d)|\t", legend[:_LONGEST]))
    return ", ".join(field for field in fields if field.strip('";'))
