"""Dates in their many spellings."""

from __future__ import annotations

import re
from collections.abc import Sequence
from datetime import date, datetime
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tendency.errors import InputError
from tendency.readers.cadence import Times, calendar, native, one_a_month, with_clock
from tendency.readers.text import bad_line, fold, quoted
from tendency.records.options import MONTHS
from tendency.records.record import Caution

_OTHER_MONTHS = (
    "januar janvier enero gennaio januari janeiro janner январь",
    "februar fevrier febrero febbraio februari fevereiro февраль",
    "marz mars marzo maart marco maerz mrz mrt март",
    "avril abril aprile апрель",
    "mai mayo maggio mei maj maio маи",
    "juni juin junio giugno junho июнь",
    "juli juillet julio luglio julho июль",
    "aout agosto augusti augustus август",
    "septembre septiembre settembre setembro сентябрь",
    "oktober octobre octubre ottobre outubro октябрь",
    "novembre noviembre novembro ноябрь",
    "dezember decembre diciembre dicembre dezembro desember декабрь",
)
_MONTH_NUMBERS = {
    word[:length]: number
    for number, (english, others) in enumerate(zip(MONTHS, _OTHER_MONTHS, strict=True), 1)
    for word in (english.lower(), *others.split())
    for length in (3, 4, None)
    if word[:length] != "jui"
}
_CLOCK = r"(?P<H>\d\d?):(?P<M>\d\d)(?::(?P<S>\d\d)(?:[.,]\d+)?)? ?(?P<p>[ap]m)?"
_ZONE = r" ?(?:z|utc|gmt)?(?P<z>[-+]\d\d?(?::?\d\d)?)?(?: [a-z]{1,3}t| utc)?"
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
_PARTS = {
    "Y": r"(?P<y>\d{4})",
    "B": r"(?P<m>[^\W\d_]{3,10})\.?",
    "D": r"(?P<d>\d\d?)(?:st|nd|rd|th)?",
    "_": r"(?:[-/., ]{1,2}| de )",
}
_SPELLINGS = [
    re.compile(
        _WEEKDAY
        + "".join(_PARTS.get(part, part) for part in re.split(r"(?<!\\)([YBD_])", spelling))
        + rf"(?:[t ,_]+{_CLOCK}{_ZONE}|z|[-+]\d\d:\d\d)?",
        re.IGNORECASE,
    )
    for spelling in (
        r"Y[-/.\_ ] ?(?P<m>\d\d?)[-/.\_ ] ?D(?:\.|[t ](?P<h>\d\d))?",
        r"Y(?:[-/]|-?m)(?P<m>\d\d?)",
        r"(?P<a>\d\d?)(?P<mark>[-/. ]) ?(?P<b>\d\d?)[-/. ] ?Y",
        r"Y(?P<m>\d\d)(?:(?P<d>\d\d)(?:[t: ]?(?P<h>[01]\d|2[0-4])(?::?(?P<i>\d\d)(?:\d\d)?)?)?)?",
        r"(?P<m>\d\d?)[-/.]Y",
        r"D(?:_)?B(?:_)?Y",
        r"B_D_Y",
        r"B(?:_)?Y",
        r"Y(?:_)?B(?:_D)?",
        r"Y[年년] ?(?P<m>\d\d?)[月월](?: ?D[日일])?",
    )
]
_WEEK = re.compile(r"\d{4}-W\d\d")
_QUARTER = re.compile(r"(?P<y>\d{4})[- ]?Q(?P<q>[1-4])|Q(?P<Q>[1-4])[- /](?P<Y>\d{4})")
QUARTERS = Caution("Each quarter was dated by its middle month. Quarters are not made into years.")
_SWAPPED = "A spreadsheet seems to have swapped days and months: {} was read as {}."
_WIDTHS = {"Y": 4, "j": 3}
_SHORT_YEAR = re.compile(
    r"(?:\d\d?[-/.]\d\d?[-/.]|(?:\d\d?[- ])?[A-Za-z]{3}[- ])\d\d(?: \d\d?:.*)?"
)


@lru_cache(maxsize=1024)
def month_number(text: str) -> int:
    """1 to 12 for a month's name or number, and otherwise 0."""
    if re.fullmatch(r"[0-9]{1,2}(\.0*)?", text):
        return int(float(text)) if float(text) <= 12 else 0
    return _MONTH_NUMBERS.get(fold(text), 0)


def _spelled(cell: str) -> dict[str, Any] | None:
    for spelling in _SPELLINGS:
        if match := spelling.fullmatch(cell):
            parts = match.groupdict()
            return parts if "a" in parts or month_number(parts["m"]) else None
    return None


def is_date(cell: str) -> bool:
    return bool(_spelled(cell)) or any(p.fullmatch(cell) for p in (_SHORT_YEAR, _WEEK, _QUARTER))


def common_era(years: NDArray[Any], notes: list[str], cure: str) -> NDArray[Any]:
    """Thailand counts years from 543 BC. A projection that reaches 2443 begins long before it."""
    if not 1900 <= years.min() - 543 <= years.max() - 543 <= date.today().year + 1:
        return years
    first = int(years.min())
    notes.append(
        Caution(
            f"The years were taken as Buddhist, so that {first} is {first - 543}. "
            f"If they are not, give {cure}."
        )
    )
    return years - 543


def _seconds(parts: dict[str, Any]) -> int:
    hour = int(parts["H"] or parts.get("h") or 0)
    if parts["p"]:
        hour = hour % 12 + 12 * (parts["p"].lower() == "pm")
    return 3600 * hour + 60 * int(parts["M"] or parts.get("i") or 0) + int(parts["S"] or 0)


def clock(cell: str, line: int) -> int:
    """The seconds since midnight of `6`, `0600` or `06:00`."""
    if match := re.fullmatch(_CLOCK + _ZONE, cell, re.IGNORECASE):
        return _seconds(match.groupdict())
    if match := re.fullmatch(r"(\d\d?)(\d\d)?(?:\.0*)?(?: ?utc)?|[-:]*", cell, re.IGNORECASE):
        return 3600 * int(match[1] or 0) + 60 * int(match[2] or 0)
    raise bad_line(line, f"{quoted(cell)} is not a time of day", "mend it, or give --time")


def parse_dates(
    cells: Sequence[str], lines: Sequence[int], date_format: str | None, notes: list[str]
) -> Times:
    """datetime64 in months, days or seconds, as finely as the cells are written."""
    # This much gives only the order, so that it also serves for dates with a time of day.
    order = re.fullmatch(r"%d\W%m\W%Y|(%m\W%d\W%Y)", date_format or "")
    if not date_format and _WEEK.fullmatch(cells[0]):
        notes.append("Each week was dated by its Thursday.")
        return _formatted([f"{cell}-4" for cell in cells], lines, "%G-W%V-%u", notes)
    if not date_format and _QUARTER.fullmatch(cells[0]):
        notes.append(QUARTERS)
        months = [_QUARTER.sub(_middle_month, cell) for cell in cells]
        return _formatted(months, lines, "%Y-%m", notes)
    if not date_format and re.fullmatch(r"\d{4}-\d{3}", cells[0]):
        date_format = "%Y-%j"
    if date_format and not (order and all("a" in (_spelled(c) or {}) for c in cells[:50])):
        return _formatted(cells, lines, date_format, notes)
    if (quick := _year_first(cells)) is not None:
        return _months_in_january(quick, notes)
    rows, either, zones, dotted = [], [], [], False
    for cell, line in zip(cells, lines, strict=True):
        if not (parts := _spelled(cell)):
            raise _no_date(cell, line, cells)
        either.append("a" in parts)
        zones.append(parts["z"])
        if either[-1]:
            month, day, dotted = int(parts["b"]), int(parts["a"]), parts["mark"] == "."
        else:
            month, day = month_number(parts["m"]), int(parts.get("d") or -1)
        rows.append((int(parts["y"]), month, day, _seconds(parts)))
    years, months, days, seconds = np.array(rows, dtype=np.int64).T
    if not date_format:
        years = common_era(years, notes, "the dates' spelling with --date-format")
    times, exist = calendar(years, months, None if (days < 0).all() else days)
    if any(either):
        other, other_exist = calendar(
            years, np.where(either, days, months), np.where(either, months, days)
        )
        if order:
            day_first, why = not order[1], "given with --date-format"
        elif exist.sum() != other_exist.sum() or not exist.all():
            day_first = exist.sum() >= other_exist.sum()
            why = "the only order in which they all exist"
        else:
            day_first, why = _likelier_order(times, other, dotted, cells, lines)
        times, exist = (times, exist) if day_first else (other, other_exist)
        notes.append(f"Dates have the {'day' if day_first else 'month'} first: {why}.")
        if exist.all() and not all(either):
            times = _unswapped(times, ~np.array(either), notes)
    if not exist.all():
        first = int(np.argmin(exist))
        cure = "mend or remove it" + ", or leave out --date-format" * bool(order)
        raise bad_line(lines[first], f"{quoted(cells[first])} is not a date like the others", cure)
    return told_apart(with_clock(times, seconds), zones, notes) if seconds.any() else times


def _middle_month(quarter: re.Match[str]) -> str:
    return f"{quarter['y'] or quarter['Y']}-{3 * int(quarter['q'] or quarter['Q']) - 1}"


def _no_date(cell: str, line: int, cells: Sequence[str]) -> InputError:
    cure = "write it as 1991-01-31, or give its spelling with --date-format"
    if not _SHORT_YEAR.fullmatch(cell):
        return bad_line(line, f"{quoted(cell)} is not a date", cure)
    mark = re.findall(r"\W", cell)[0]
    clock = ("", " %H:%M", " %H:%M:%S")[min(cell.count(":"), 2)]
    orders = ("dmy", "mdy", "ymd", "dby", "by")
    spellings = [mark.join(f"%{part}" for part in order) + clock for order in orders]
    sample = cells[:: len(cells) // 200 + 1]
    if fitting := [s for s in spellings if all(is_spelled(other, s) for other in sample)]:
        cure = "give " + " or ".join(f"--date-format {spelling!r}" for spelling in fitting)
    return bad_line(line, f"{quoted(cell)} has a year of two digits", cure)


def padded(cell: str, spelling: str) -> str:
    """With the leading zeros that a number has lost: `strptime` takes 1011991 for 10 January."""
    if not cell.isdigit() or not re.fullmatch("(%[dmyYj])+", spelling):
        return cell
    return cell.zfill(sum(_WIDTHS.get(part, 2) for part in spelling[1::2]))


def is_spelled(cell: str, spelling: str) -> bool:
    """Whether `strptime` reads the cell in this spelling."""
    try:
        return bool(datetime.strptime(padded(cell, spelling), spelling))
    except (ValueError, re.error):
        return False


def told_apart(local: Times, offsets: Sequence[object], notes: list[str]) -> Times:
    """Local times, in which the hour that comes twice when summer time ends is a second apart.

    Readings are only ever averaged by local day, so the second changes no result.
    """
    ranks = {offset: k for k, offset in enumerate(dict.fromkeys(offsets))}
    if len(ranks) < 2 or local.dtype != "M8[s]":
        return local
    notes.append("The offset from UTC changes. Each reading counts for its local day.")
    days = local.astype("M8[D]")
    return with_clock(days, (local - days).astype(np.int64) + [ranks[o] for o in offsets])


def _year_first(cells: Sequence[str]) -> Times | None:
    """The two commonest spellings, 1991-01-31 and 19910131, without a loop. None for any other."""
    text = "\n".join(cells) + "\n"
    if not re.fullmatch(r"(?:[0-9]{4}-[0-9]{2}-[0-9]{2}\n|[0-9]{8}\n)*+", text):
        return None
    number = np.array(text.replace("-", "").split(), dtype=np.int64)
    times, exist = calendar(number // 10_000, number // 100 % 100, number % 100)
    return times if exist.all() and number.min() < 24_430_000 else None


def _swapped(times: Times) -> tuple[Times, NDArray[np.bool_]]:
    """The days with their day and month exchanged, and which of them exist."""
    months = times.astype("M8[M]")
    years, month = np.divmod(months.astype(np.int64), 12)
    return calendar(years + 1970, (times - months).astype(np.int64) + 1, month + 1)


def _unswapped(times: Times, converted: NDArray[np.bool_], notes: list[str]) -> Times:
    """A spreadsheet that expects the other order converts days 1 to 12, and leaves the rest."""
    other, exist = _swapped(times)
    if not exist[converted].all():
        return times
    other = np.where(converted, other, times)
    if np.abs(np.diff(other)).sum() >= np.abs(np.diff(times)).sum():
        return times
    first = int(np.argmax(other != times))
    notes.append(Caution(_SWAPPED.format(times[first], other[first])))
    return other


def _months_in_january(times: Times, notes: list[str]) -> Times:
    """Such a spreadsheet turns the first of each month into 1 to 12 January."""
    years = times.astype("M8[Y]")
    days = (times - years).astype(np.int64)
    if days.max() != 11 or len(np.unique(days)) < 12 or years.min() == years.max():
        return times
    other, first = _swapped(times)[0], int(np.argmax(days > 0))
    cure = " If it is not, give --date-format %Y-%m-%d."
    notes.append(Caution(_SWAPPED.format(times[first], other[first]) + cure))
    return other


def _likelier_order(
    day_first: Times, month_first: Times, dotted: bool, cells: Sequence[str], lines: Sequence[int]
) -> tuple[bool, str]:
    one, other = native(day_first, []), native(month_first, [])
    if one.dtype == other.dtype and (one == other).all():
        return True, "both orders give the same series"
    for times in (day_first, month_first):
        months = np.unique(times).astype("M8[M]").astype(np.int64)
        if len(months) > 12 and one_a_month(np.unique(times)) and np.median(np.diff(months)) == 1:
            return (
                times is day_first,
                "that gives one value a month, and the other a few days a year",
            )
    if dotted:
        return True, "as is usual with dots (--date-format overrides this)"
    first = int(np.argmax(day_first != month_first))
    mark = re.findall(r"(?<=\d)\W", cells[first])[0]
    raise bad_line(
        lines[first],
        f"{quoted(cells[first])} may have the day or the month first",
        "say which with --date-format %d/%m/%Y or --date-format %m/%d/%Y".replace(
            "/", mark.strip() or "/"
        ),
    )


def _formatted(
    cells: Sequence[str], lines: Sequence[int], spelling: str, notes: list[str]
) -> Times:
    stamps, offsets = [], []
    for cell, line in zip(cells, lines, strict=True):
        try:
            stamp = datetime.strptime(padded(cell, spelling), spelling)
        except (ValueError, re.error):
            problem = f"{quoted(cell)} is not a date of the form {spelling}"
            raise bad_line(line, problem, "mend it, or leave out --date-format") from None
        stamps.append(stamp.replace(tzinfo=None))
        offsets.append(stamp.utcoffset())
    if not re.search("%[YyGcx]", spelling):
        raise InputError(f"--date-format {spelling} has no year: add %Y")
    if "%y" in spelling:
        stamps = _in_centuries(stamps, lines)
        notes.append(
            f"Years of two digits were taken to run from {stamps[0].year} to {stamps[-1].year}, "
            "the latest years that are not in the future."
        )
    step = (
        "s" if re.search("%[dejcxUWV]", spelling) else "M" if re.search("%[mbB]", spelling) else "Y"
    )
    return told_apart(np.array(stamps, dtype="M8[s]").astype(f"M8[{step}]"), offsets, notes)


def _in_centuries(stamps: list[datetime], lines: Sequence[int]) -> list[datetime]:
    """Follow the rows across centuries, where strptime would break them at 1969."""
    steps = (np.diff([stamp.year for stamp in stamps]) + 50) % 100 - 50
    years = stamps[0].year + np.concatenate([[0], np.cumsum(steps)])
    years += (date.today().year - years.max()) // 100 * 100
    try:
        if (steps >= 0).all() or (steps <= 0).all():
            return [stamp.replace(year=int(y)) for stamp, y in zip(stamps, years, strict=True)]
    except ValueError:  # 29 February fell in 1900
        pass
    raise bad_line(lines[0], "the century of these dates is unclear", "write years in four digits")
