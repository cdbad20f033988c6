"""The names by which --format overrides the detection."""

from __future__ import annotations

from tendency.errors import InputError
from tendency.readers.formats import agencies
from tendency.readers.formats.agencies import GENERAL, Agency
from tendency.readers.text import fold, quoted

# These have parsers of their own. Every other format is a table with an agency's rules.
OWN_PARSER = ("ghcn-daily", "ghcn-monthly", "crutem", "nclimdiv", "netcdf", "parquet", "workbook")
_ALSO = {"csv": "table", "text": "table", "dly": "ghcn-daily", "ghcn-m": "ghcn-monthly"}
_ALSO |= {"xlsx": "workbook", "excel": "workbook", "nc": "netcdf"}


def _name(text: str) -> str:
    return fold(text).replace(" ", "-")


def _initials(name: str) -> tuple[str, ...]:
    """`noaa-global-summary-of-the-day` may be called `gsod`, and `bureau-of-meteorology` `bom`."""
    words = [word for word in name.split("-") if word not in ("the", "and")]
    return tuple("".join(word[0] for word in words[k:]) for k in (0, 1) if len(words) - k > 2)


def formats_called(given: str | None) -> list[str]:
    """The formats that a name, some of its words or its initials may mean; none without a name."""
    if given is None:
        return []
    names = list(dict.fromkeys(["table", *OWN_PARSER, *(_name(a.name) for a in agencies.AGENCIES)]))
    wanted = _ALSO.get(_name(given), _name(given))
    if wanted in names:
        return [wanted]
    words = set(wanted.split("-"))
    if found := [n for n in names if words <= set(n.split("-")) or wanted in _initials(n)]:
        return found
    raise InputError(
        f"no format is called {quoted(given)}: choose with --format from {', '.join(names)}"
    )


def agency_of(text: str, file: str, given: str | None) -> Agency:
    """The agency whose rules apply to a table: the one that is `given`, or that its head shows."""
    names = formats_called(given)
    if names == ["table"]:
        return GENERAL
    found = agencies.recognise(text, file)
    if not names or _name(found.name) in names or names[0] in ("parquet", "workbook"):
        return found
    if len(names) > 1:
        cure = f"choose with --format from {', '.join(names)}"
        raise InputError(f"{quoted(given or '')} may be several formats: {cure}")
    if named := [agency for agency in agencies.AGENCIES if _name(agency.name) == names[0]]:
        return next((agency for agency in named if agencies.fits(agency, text)), named[0])
    raise InputError(f"it is not in the format {names[0]}: leave out --format")
