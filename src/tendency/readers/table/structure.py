"""Find the table in a text: its separator, preamble, header, rows and trailer."""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby, pairwise

from tendency.errors import InputError
from tendency.readers import limits
from tendency.readers.names import TEMPERATURES, TIME_ROLES, role_of
from tendency.readers.table.cells import MISSING, NUMBER
from tendency.readers.table.dates import is_date, month_number
from tendency.readers.text import bad_line, quoted

SPACES = " "
COMMENT = ("#", "%", "//", "!")
DIGIT = re.compile(r"\d")
_SAMPLE = 400  # lines in which the table must begin, comments and blank lines aside
_TOTAL = re.compile(r"(grand )?totals?|sum|mean|average|avg", re.IGNORECASE)
_UNIT = re.compile(
    r"[(\[]?(|-+|[°%].*|deg.*|[CFK]|[mck]?m(/[sh])?|hPa|years?|days?|[ymd/-]{4,}|units?)[)\]]?",
    re.I,
)
_NAME = 200  # characters of a column's name that count
_CONTEXT = 20_000  # characters around a table that are searched for its unit and station
_WORD = re.compile(r'"([^"]*)"|(\S+)')

_NO_NUMBERS = "it holds no table of numbers: give a data file, with a time and a value on each line"


class NoTable(InputError):
    """The file is not data at all, as against data with a fault."""


def split(line: str, separator: str) -> list[str]:
    if separator == SPACES:
        return [a or b for a, b in _WORD.findall(line)] if '"' in line else line.split()
    if '"' in line:
        return [
            c.strip() for c in next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        ]
    return [cell.strip() for cell in line.split(separator)]


@lru_cache(maxsize=4096)
def kind(cell: str) -> str:
    """`n` for a number, `d` for a date, `-` for nothing and `t` for text."""
    if MISSING.fullmatch(cell):
        return "-"
    if len(cell) > 60:
        return "t"
    return "n" if NUMBER.fullmatch(cell.rstrip("*")) else "d" if is_date(cell) else "t"


def _kinds(cells: Sequence[str]) -> str:
    return "".join(map(kind, cells))


def is_comment(line: str) -> bool:
    return line.lstrip(' "').startswith(COMMENT) and not re.match(r'"?#(N/A|\w+/?0?!)', line)


@dataclass(frozen=True)
class Table:
    """Where the table lies in `lines`. Only its first rows have been split."""

    lines: list[str]
    separator: str
    header: list[str]  # empty if there is none
    pattern: str  # the usual kind of each cell
    top: int  # of the header, or of the rows if there is none
    start: int
    stop: int

    @property
    def preamble(self) -> str:
        return "\n".join(self.lines[: self.top])[:_CONTEXT]

    @property
    def trailer(self) -> str:
        return "\n".join(self.lines[self.stop : self.stop + _SAMPLE])[:_CONTEXT]

    @property
    def first_row(self) -> list[str]:
        return split(self.lines[self.start], self.separator)


def find_table(text: str, separator: str | None = None) -> Table:
    limits.ROWS.check(text.count("\n"))
    if re.match(r"\s*<(!doctype|html|\?xml|head|body)", text[:200], re.IGNORECASE):
        raise NoTable("it is a web page, not data: download the data file itself")
    binary = len(re.findall("[\x01-\x08\x0e-\x19]", text[:2000])) > 3
    if binary or re.match(r'\s*(%PDF|[{\[]\s*["{\[])', text[:200]):
        raise NoTable("it is in no format that can be read: save it as CSV")
    lines = text.replace("\0", " ").split("\n")
    limits.LINE.check(max(map(len, lines)))
    if '"' in text:
        _unwrap(lines)
    separator = separator or _cut_at_ruler(lines)
    sample = []
    for index, line in enumerate(lines):
        if line.strip(' \t,;|"') and not is_comment(line):
            sample.append(index)
            if len(sample) == _SAMPLE:
                break
    for mark in ",;|\t":
        limits.COLUMNS.check(max((lines[index].count(mark) for index in sample), default=0))
    limits.COLUMNS.check(max((len(lines[index].split()) // 2 for index in sample), default=0))
    separator = separator or _separator([lines[index] for index in sample])
    limits.CELLS.check(text.count(separator) if separator != SPACES else len(text) / 8)
    rows = {index: split(lines[index], separator) for index in sample}
    kinds = {index: _kinds(row) for index, row in rows.items()}
    pattern = _pattern(list(kinds.values()))
    if not pattern:
        raise NoTable(_NO_NUMBERS if text.strip() else "it is empty: get a new copy")
    start = _start(rows, kinds, pattern, separator)
    stop = len(lines)
    while stop > start + 1 and not _is_last_row(lines[stop - 1], pattern, separator):
        stop -= 1
    top, header = _header(lines, start, separator, len(pattern))
    return Table(lines, separator, header, pattern, top, start, stop)


def _unwrap(lines: list[str]) -> None:
    """Join the lines of a quoted cell, and keep the count of lines."""
    odd = [k for k, line in enumerate(lines) if line.count('"') % 2]
    for first, last in pairwise(odd):
        opens = re.search(r'(^|[,;\t])"[^"]*$', lines[first])
        closes = re.match(r'[^"]*"($|[,;\t])', lines[last])
        if last - first <= 3 and lines[first].count('"') % 2 and opens and closes:
            joined = " ".join(lines[first : last + 1])
            lines[first : last + 1] = [""] * (last - first) + [joined]


def _cut_at_ruler(lines: list[str]) -> str | None:
    """Dashes under the header mark out the columns, whose cells may then hold spaces."""
    for k, line in enumerate(lines[1:20], 1):
        if re.fullmatch(r"-{2,}( -{2,}){2,} *", line) and not DIGIT.match(lines[k - 1].lstrip()):
            edges = [0, *(gap.start() for gap in re.finditer(" -", line))]
            rows = lines[k - 1 :]
            if all(row[edge : edge + 1] in " " for row in rows for edge in edges[1:]):
                cells = list(pairwise([*edges, None]))
                lines[k - 1 :] = ["\t".join(row[a:b] for a, b in cells).rstrip() for row in rows]
                return "\t"
    return None


def _separator(lines: list[str]) -> str:
    """The one that leaves most digits inside cells that are numbers or dates."""
    if lines and (declared := re.fullmatch(r'"?sep=([,;|\t])"?', lines[0], re.IGNORECASE)):
        return declared[1]
    sample = lines[-25:] + lines[:-25][:: max(1, len(lines) // 15)]

    def digits(separator: str) -> float:
        marked = [line for line in sample if separator in line or separator == SPACES]
        rows = [split(line, separator) for line in marked]
        cells = [c for row in rows if len(row) > 1 or separator == SPACES for c in row]
        found = len(DIGIT.findall("".join(cell for cell in cells if kind(cell) in "nd")))
        return found * (0.8 if separator == SPACES else 1)

    best = max(("\t", ";", ",", "|", SPACES), key=digits)
    return SPACES if best == "," and _is_column_with_commas(lines) else best


def _is_column_with_commas(lines: list[str]) -> bool:
    """Whether `12,5` is one number: no header has a comma, and 12 is not a time."""
    numeric = [line.strip() for line in lines if re.fullmatch(r"\s*-?\d+(,\d+)?\s*", line)]
    if not numeric or any("," in line and line.strip() not in numeric for line in lines):
        return False
    first = [float(line.split(",")[0]) for line in numeric]
    return len(set(first)) < len(first) or sorted(first) not in (first, first[::-1])


def _pattern(rows: list[str]) -> str:
    """The usual kind of each cell, in the run of lines that has most numbers."""
    runs = [list(run) for data, run in groupby(rows, lambda row: bool(row.strip("t-"))) if data]
    if not runs:
        return ""
    run = max(reversed(runs), key=lambda run: sum(r.count("n") + r.count("d") for r in run))
    widths = Counter(map(len, run))
    width = max(widths, key=lambda width: (widths[width], width))
    columns = zip(*(row for row in reversed(run) if len(row) == width), strict=True)
    filled = (Counter(c for c in column if c != "-") for column in columns)
    return "".join(max("dnt", key=count.__getitem__) if count else "-" for count in filled)


def _fits(row: str, pattern: str, separator: str) -> bool:
    """Whether a line is a row of the table, even if it has a fault."""
    pairs = [(mine, usual) for mine, usual in zip(row, pattern, strict=False) if usual in "nd"]
    if not pairs or pairs[0][0] == "t" or not any(mine in "nd" for mine, _ in pairs):
        return False
    if separator != SPACES or len(row) == len(pattern):
        return True
    return len(row) > 1 and 3 * sum(mine == "t" for mine, _ in pairs) < len(pairs)


def _is_last_row(line: str, pattern: str, separator: str) -> bool:
    """A row with a typing error counts, so that it is refused and not passed over as a remark."""
    cells = split(line, separator) if DIGIT.search(line) else []
    if not cells or is_comment(line) or _TOTAL.fullmatch(cells[0]):
        return False
    kinds = _kinds(cells)
    mistyped = kinds[1:] == pattern[1:] and bool(re.fullmatch(r"-?\d\S*", cells[0]))
    return mistyped or _fits(kinds, pattern, separator)


def _start(rows: dict[int, list[str]], kinds: dict[int, str], pattern: str, separator: str) -> int:
    start, sure = None, False
    for index, row in rows.items():
        mine = kinds[index]
        if start is None and _is_numeric_heading(row, len(pattern)):
            continue
        if _fits(mine, pattern, separator):
            start = index if start is None else start
            alike = all(a == b or "-" in (a, b) for a, b in zip(mine, pattern, strict=False))
            sure = alike and len(mine.rstrip("-")) >= min(2, len(pattern.rstrip("-")))
            if sure:
                break
        elif not mine.strip("t-"):  # a header: the numbers above it were part of the preamble
            start = None
    if start is None:
        raise NoTable(_NO_NUMBERS)
    return start


def _is_numeric_heading(row: list[str], width: int) -> bool:
    """A span of years over a wide table, month numbers, or the column numbers of pandas."""
    filled = [cell for cell in row if cell]
    if width >= 13 and len(filled) == 2 and all(re.fullmatch(r"\d{4}", cell) for cell in filled):
        return True
    months = [cell.lstrip("0") for cell in filled[:12]] == [str(m) for m in range(1, 13)]
    return months or row == ["", "0"]


def _header(lines: list[str], start: int, separator: str, width: int) -> tuple[int, list[str]]:
    """The line that names the columns, and the names, with any units that stand below them."""
    above = [i for i in range(max(0, start - 12), start) if re.search(r"[^\W_]", lines[i])]
    above = [i for i in above if not MISSING.fullmatch(lines[i].strip())][:-4:-1]
    found = {i: [name[:_NAME] for name in _names(lines[i], separator, width)] for i in above}
    timed = [i for i in above if any(role_of(name) in TIME_ROLES for name in found[i])]
    if not above:
        return start, []
    nearest = split(lines[above[0]], separator)
    if len(nearest) == width and not is_comment(lines[above[0]]):
        measured = any(re.fullmatch(r"-?\d*[.,]\d+", cell) for cell in nearest)
        if measured and (DIGIT.search(nearest[0]) or not nearest[0]):
            raise bad_line(above[0] + 1, f"{quoted(lines[above[0]])} is neither header nor data")
    named = [i for i in timed or above[:2] if not all(map(_UNIT.fullmatch, found[i]))]
    top = (named or timed or above)[0]
    names = found[top]
    if not names or not (timed or _is_header(lines, top, start, names)):
        return start, []
    for index in above[: above.index(top)]:
        units = split(lines[index].lstrip("#% "), separator)
        if sum(kind(cell) in "nd" for cell in units) > len(units) / 4 and not is_comment(
            lines[index]
        ):
            raise bad_line(index + 1, f"{quoted(lines[index])} is neither header nor data")
        if separator == SPACES:
            units = [""] * (len(names) - len(units)) + units
        for k, unit in enumerate(units[: len(names)]):
            if unit.strip("-") and role_of(names[k]) not in TIME_ROLES:
                names[k] += f" ({unit.strip('()[]')[:_NAME]})"
    return top, names


def _is_header(lines: list[str], top: int, start: int, names: list[str]) -> bool:
    """Whether a line that names no time is a header, and not a title with as many words."""
    if len(names) == 1 and re.fullmatch(r"(\w+ )?[-+]?(inf\w*|\d*[.,]\d+)", names[0], re.I):
        raise bad_line(top + 1, f"{quoted(names[0])} is neither header nor data")
    known = any(role_of(name) in TEMPERATURES or month_number(name) for name in names)
    apart = not all(line.strip(' \t,;"') for line in lines[top:start])
    numbers = max(len(re.findall(r"\d{4,}", name)) for name in names)
    return not is_comment(lines[top]) and numbers < 3 and (known or not apart)


def _names(line: str, separator: str, width: int) -> list[str]:
    line = line.lstrip("#%! ")
    if separator != SPACES:
        names = split(line, separator)
        return names if len(names) > 1 or width == 1 else []
    if width == 1:
        return [line.strip(' "')]
    words = re.findall(r'"[^"]*"|[^\s(\[]+(?: ?[(\[][^)\]]*[)\]])?|\S+', line)
    choices = [line.split(","), re.split(r"\s{2,}|\t", line.strip()), words]
    choices = [[name.strip(' ",') for name in names] for names in choices]
    for names in choices:
        if len(names) == width:
            return names
    names = choices[-1]
    if len(names) == width - 1 and role_of(names[0]) not in TIME_ROLES and width > 2:
        return ["", *names]  # the column of years, or of row names, has no heading
    # The rows may all end early, or in a remark.
    return names if len(names) > 1 and role_of(names[0]) in TIME_ROLES else []
