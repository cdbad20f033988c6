"""Find the table in a text: its separator, preamble, header, rows and trailer."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, pairwise

from tendency.errors import InputError
from tendency.readers import limits
from tendency.readers.table.cells import DIGIT, SPACES, is_comment, kind, split
from tendency.readers.table.header import find_header, time_headings

_SAMPLE = 400  # lines in which the table must begin, comments and blank lines aside
_TOTAL = re.compile(r"(grand )?totals?|sum|mean|average|avg", re.IGNORECASE)
_CONTEXT = 20_000  # characters around a table that are searched for its unit and station

_NO_NUMBERS = "it holds no table of numbers: give a data file, with a time and a value on each line"


class NoTable(InputError):
    """The file is not data at all, as against data with a fault."""


def _kinds(cells: Sequence[str]) -> str:
    return "".join(map(kind, cells))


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

    @cached_property
    def preamble(self) -> str:
        """The text above the table. Of an earlier table, neither the rows nor the title count."""
        above = self.lines[: self.top]
        rows = [k for k, line in enumerate(above) if len(above) > 5 and self._is_row(line)]
        if len(rows) > 4 and rows[-1] - rows[-5] == 4:
            own = above[rows[-1] + 1 :]
            replaced = sum(bool(line.strip()) for line in own) + bool(self.header)
            above = above[: max(0, rows[0] - replaced)] + own
        return "\n".join(above)[:_CONTEXT]

    def _is_row(self, line: str) -> bool:
        numeric = DIGIT.match(line.lstrip(' "-')) and self.pattern.count("t") < 2
        return bool(numeric) and _kinds(split(line, self.separator)) == self.pattern

    @property
    def trailer(self) -> str:
        return "\n".join(self.lines[self.stop : self.stop + _SAMPLE])[:_CONTEXT]

    @property
    def first_row(self) -> list[str]:
        return split(self.lines[self.start], self.separator)


def find_table(text: str, separator: str | None = None, header: int | None = None) -> Table:
    """`header` is the number of the header's line, or 0 for none, if the user has given it."""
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
    for index, line in enumerate(lines[header:], header or 0):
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
    pattern = _pattern(list(kinds.values()), first=bool(header))
    if not pattern and header:
        raise NoTable(f"it has no numbers below line {header}: leave out --header")
    if not pattern and len(sample) == _SAMPLE:
        raise NoTable(f"{_NO_NUMBERS}, or the header's line with --header if it is far down")
    if not pattern:
        raise NoTable(_NO_NUMBERS if text.strip() else "it is empty: get a new copy")
    start = _start(rows, kinds, pattern, separator, header is None)
    stop = len(lines)
    while stop > start + 1 and not _is_last_row(lines[stop - 1], pattern, separator):
        stop -= 1
    stop = _before_totals(lines, start, stop, separator)
    if stop == start + 1 and "t" in pattern and any(map(str.strip, lines[stop:])):
        raise NoTable(_NO_NUMBERS)  # a number in the text above a header without rows
    top, names = find_header(lines, start, separator, pattern, header)
    return Table(lines, separator, names, pattern, top, start, stop)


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
    after = [int(line.partition(",")[2] or 0) for line in numeric]
    if len(after) > 4 and after == list(range(after[0], after[0] + len(after))) and after[0] > 999:
        return False  # years in the second column
    first = [float(line.split(",")[0]) for line in numeric]
    return len(set(first)) < len(first) or sorted(first) not in (first, first[::-1])


def _pattern(rows: list[str], first: bool) -> str:
    """The usual kind of each cell, in the `first` run of rows or in the one with most numbers."""
    runs = [list(run) for data, run in groupby(rows, lambda row: bool(row.strip("t-"))) if data]
    if not runs:
        return ""
    if first:
        runs = [run for run in runs if len(run) > 2][:1] or runs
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


def _before_totals(lines: list[str], start: int, stop: int, separator: str) -> int:
    """Below a row of means or totals there may be others, such as the years of the extremes."""
    for index in range(stop - 1, max(start, stop - 9), -1):
        first = (split(lines[index], separator) or [""])[0]
        if _TOTAL.fullmatch(first):
            stop = index
        elif first and not re.fullmatch(r"(?i)m(ax|in)\w*", first):
            break
    return stop


def _start(
    rows: dict[int, list[str]], kinds: dict[int, str], pattern: str, separator: str, headed: bool
) -> int:
    """The first row. If the table may be `headed`, a line of numbers can be its header."""
    start, sure = None, False
    facts = _facts(rows, kinds, len(pattern)) if headed else None
    for index, row in rows.items():
        mine = kinds[index]
        if index == facts or (headed and _is_numeric_heading(row, len(pattern))):
            start = None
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


def _facts(rows: dict[int, list[str]], kinds: dict[int, str], width: int) -> int | None:
    """A lone line of numbers between its own names and the header, such as the station's place."""
    lines = list(rows)
    numeric = next((k for k, index in enumerate(lines) if kinds[index].strip("t-")), 0)
    if not 0 < numeric < len(lines) - 2 or width < 2:
        return None
    names, facts, header = lines[numeric - 1 : numeric + 2]
    headed = kinds[header] == "t" * width and rows[header] != rows[names]
    return facts if headed and len(rows[names]) == len(rows[facts]) else None


def _is_numeric_heading(row: list[str], width: int) -> bool:
    """A span of years, the years or months of the columns, or the column numbers of pandas."""
    filled = [cell for cell in row if cell]
    if width >= 13 and len(filled) == 2 and all(re.fullmatch(r"\d{4}", cell) for cell in filled):
        return True
    months = [cell.lstrip("0") for cell in filled[:12]] == [str(m) for m in range(1, 13)]
    return months or row == ["", "0"] or len(time_headings(row)) > max(2, len(filled) / 2)
