"""The names of a table's columns: its header, the units below it, or aligned comments."""

from __future__ import annotations

import re
from collections.abc import Sequence

from tendency.errors import InputError
from tendency.readers.names import TEMPERATURES, TIME_ROLES, role_of
from tendency.readers.table.cells import DIGIT, MISSING, SPACES, is_comment, kind, split
from tendency.readers.table.dates import is_date, month_number
from tendency.readers.table.legend import is_listed
from tendency.readers.text import bad_line, quoted

_UNIT = re.compile(
    r"|-+|[(\[].*[)\]]|[°%‰].*|deg.*|[CFK]|[mck]?m[23]?|[hk]?Pa|mb(ar)?|pp[mb]v?|in(ch(es)?)?|utc"
    r"|(years?|yrs?|k[ay]r?)( ?bp)?|days?|hours?|[ymd/-]{4,}|mm|dd|units?|10\^?-?\d.*"
    r"|\w{1,3}[/ ]\w{1,3}\^?-?\d?|\d+[sdn]",
    re.IGNORECASE,
)
_FIELD_WIDTH = re.compile(r"\d+[sdn]")  # under the header of a USGS file
_NAME = 200  # characters of a column's name that count


def find_header(
    lines: list[str], start: int, separator: str, pattern: str, given: int | None
) -> tuple[int, list[str]]:
    """The index of the header's first line, and the names; `start` and none without a header."""
    if given == 0:
        return start, []
    reach = range(given - 1 if given else max(0, start - 12), start)
    worded = [i for i in reach if re.search(r"[^\W_]", lines[i])]
    above = [i for i in worded if not MISSING.fullmatch(lines[i].strip())][:-5:-1]  # nearest first
    if not given and (not above or is_listed(lines[max(above[0] - 1, 0)], lines[above[0]])):
        return start, []
    if not given and _are_facts([split(lines[i], separator) for i in above[:2]]):
        return start, []
    above_rows = _Above(lines, start, separator, pattern)
    top = given - 1 if given else above_rows.names_line(above)
    if top is None or not above_rows.names(top):
        stacked = above_rows.stacked([i for i in above if not given or i >= given - 1])
        return stacked or (given - 1 if given else start, [])
    names = above_rows.names(top)
    for index in [i for i in worded if i > top][:4]:
        above_rows.add_units(names, index)
    return top, names


def time_headings(names: Sequence[str]) -> dict[int, str]:
    """The columns that are headed by evenly rising years or by dates, as `1961` or `Y1961`."""
    found = (re.fullmatch(r"[^\W\d]{0,2} ?((?:1[6-9]|20)\d\d)(?: \[.*\])?", n) for n in names)
    years = {k: match[1] for k, match in enumerate(found) if match}
    steps = {int(b) - int(a) for a, b in zip(years.values(), [*years.values()][1:], strict=False)}
    if len(years) > 2 and steps in ({1}, {-1}, {5}, {10}):
        return years
    dated = {k: n for k, n in enumerate(names) if re.match(r"\d{4}-", n) and is_date(n)}
    return dated if len(set(dated.values())) > 5 else {}


def _are_facts(rows: list[list[str]]) -> bool:
    """Whether two lines give dates under one key, as `data,first,…` and `data,last,…` do."""
    dated = [row[0] for row in rows if len(row) == 3 and kind(row[0]) == "t" and is_date(row[2])]
    return len(dated) == 2 and dated[0] == dated[1]


def _is_title(name: str) -> bool:
    """A name may hold a span of years; more long numbers are a station's id and dates."""
    return len(re.findall(r"\d{4,}", name)) > 2


class _Above:
    """The lines just above a table's rows."""

    def __init__(self, lines: list[str], start: int, separator: str, pattern: str) -> None:
        self.lines, self.start, self.separator, self.pattern = lines, start, separator, pattern
        self.width = len(pattern)
        rows = (line for line in lines[start : start + 400] if not is_comment(line))
        full = (line for line in rows if len(split(line, separator)) == self.width)
        self.row = next(full, lines[start])

    def names_line(self, above: list[int]) -> int | None:
        """Of these lines, the one with a name for each column."""
        self._refuse_data(above[0])
        for place, index in enumerate(above):
            names = self.names(index)
            if place + 1 < len(above) and self._continues(index, above[place + 1]):
                continue
            if len(names) == 2 and names[0].endswith(":") and _UNIT.fullmatch(names[1]):
                continue  # a fact, such as `Unit:;mm`
            if names and self._names_times(index):
                return index
            if names and place < 3 and self._is_header(index):
                # A line right above that names a time makes this one its second line.
                higher = [i for i in above[place + 1 :][:2] if all(self.lines[i:index])]
                return next((i for i in higher if self._heads(i)), index)
        return None

    def _refuse_data(self, index: int) -> None:
        cells = split(self.lines[index], self.separator)
        if len(cells) == self.width and not is_comment(self.lines[index]):
            measured = any(re.fullmatch(r"-?\d*[.,]\d+", cell) for cell in cells)
            lone = self.width == 1 and re.fullmatch(r"(?i)[-+]?inf\w*", cells[0])
            if lone or (measured and (DIGIT.search(cells[0]) or not cells[0])):
                raise self._neither(index)

    def _neither(self, index: int) -> InputError:
        return bad_line(index + 1, f"{quoted(self.lines[index])} is neither header nor data")

    def _heads(self, index: int) -> bool:
        """Whether a line has a name for each column, one of them a time, and is no legend."""
        names = self.names(index)
        legend = any(name.endswith(":") or kind(name) in "nd" for name in names)
        return len(names) >= self.width > 2 and not legend and self._names_times(index)

    def _continues(self, index: int, upper: int) -> bool:
        """Whether a line only adds units, or more words, to the names above it."""
        cells, names = self._cells(index), self.names(upper)
        filled = [cell for cell in cells if cell]
        if not names or len(filled) > sum(map(bool, names)):
            return False
        units = sum(bool(_UNIT.fullmatch(cell)) for cell in filled)
        if units == len(filled) or (upper == index - 1 and not cells[0] and names[0]):
            return True
        timed = self._names_times(upper) or not self._names_times(index)
        return upper == index - 1 and timed and 2 * units > len(filled)

    def _names_times(self, index: int) -> bool:
        """Whether a line names a time. In a comment it may be prose, so the rows must agree."""
        timed = {k: r for k, n in enumerate(self.names(index)) if (r := role_of(n)) in TIME_ROLES}
        if not is_comment(self.lines[index]) and self.separator != SPACES:
            return bool(timed)
        cells = dict(enumerate(split(self.row, self.separator)))
        forms = {"year": r"-?\d{2,}([.,]\d+)?|\d", "month": r"[01]?\d(\.0*)?|\D+"}
        return any(
            re.fullmatch(forms.get(r, r".*\d.*"), cells.get(k, "")) for k, r in timed.items()
        )

    def _is_header(self, index: int) -> bool:
        """Whether a line that names no time is a header, and not a title with as many words."""
        names, line = self.names(index), self.lines[index]
        if len(names) == 1 and re.fullmatch(r"(\w+ )?[-+]?(inf\w*|\d*[.,]\d+)", names[0], re.I):
            raise self._neither(index)
        if any(map(_is_title, names)) or (index and is_listed(self.lines[index - 1], line)):
            return False
        if is_comment(line):
            short = max(len(name.split()) for name in names) < 4 and ":" not in line
            return self.separator != SPACES and len(names) == self.width > 1 and short
        known = any(role_of(name) in TEMPERATURES or month_number(name) for name in names)
        apart = not all(line.strip(' \t,;"') for line in self.lines[index : self.start])
        return known or not apart or (len(names) == self.width > 2 and self.separator != SPACES)

    def _cells(self, index: int) -> list[str]:
        return split(self.lines[index].lstrip("#%! "), self.separator)

    def names(self, index: int) -> list[str]:
        """A line's names, or none if they do not fit the columns."""
        return [name[:_NAME] for name in self._names(index)]

    def _names(self, index: int) -> list[str]:
        line, width = self.lines[index].lstrip("#%! "), self.width
        if self.separator != SPACES:
            names = split(line, self.separator)
            return names if len(names) > 1 or width == 1 else []
        if width == 1:
            return [line.strip(' "')]
        words = re.findall(r'"[^"]*"|[^\s(\[]+(?: ?[(\[][^)\]]*[)\]])?|\S+', line)
        choices = [line.split(","), re.split(r"\s{2,}|\t", line.strip()), words]
        choices = [[name.strip(' ",') for name in names] for names in choices]
        for names in choices:
            if len(names) == width:
                return names
        names, comment = choices[-1], is_comment(self.lines[index])
        if len(names) < 2 or (comment and self._placed(index)):
            return []
        if comment and len(names) > width:
            return []
        if role_of(names[0]) not in TIME_ROLES:
            # The column of years, or of row names, may have no heading.
            return ["", *names] if len(names) == width - 1 and not comment else []
        if len(names) < len(self.pattern.rstrip("t-")) or (
            len(names) > width and self._placed(index)
        ):
            return []
        return names  # the rows all end early, or in a remark

    def add_units(self, names: list[str], index: int) -> None:
        """Add a line below the header to the names."""
        cells, comment = self._cells(index), is_comment(self.lines[index])
        if sum(kind(cell) in "nd" for cell in cells) > len(cells) / 4 and not comment:
            raise self._neither(index)
        if self.separator == SPACES and len(cells) != len(names):
            if not (placed := self._placed(index)) and not all(map(_UNIT.fullmatch, cells)):
                return
            cells = placed or [""] * (len(names) - len(cells)) + cells
        elif len(cells) == 1 < len(names):
            return
        for k in range(1, min(len(names), len(cells))):
            if not names[k] and cells[k] and cells[k - 1]:  # a heading over several columns
                names[k] = names[k - 1]
        for k, cell in enumerate(cells[: len(names)]):
            timed = role_of(names[k]) in TIME_ROLES and not re.search(r"(?i)bp|ka|ky|since", cell)
            if cell.strip("-") and not timed and not _FIELD_WIDTH.fullmatch(cell):
                names[k] += f" ({cell.strip('()[]')[:_NAME]})"

    def stacked(self, above: list[int]) -> tuple[int, list[str]] | None:
        """Names from the words that stand over the columns of spaced text, in up to four lines."""
        found: list[list[str]] = []
        for index in above:
            if index != above[0] - len(found) or not (placed := self._placed(index)):
                break
            found.insert(0, placed)
        names = [" ".join(filter(None, words)) for words in zip(*found, strict=True)]
        return (above[len(found) - 1], names) if found else None

    def _placed(self, index: int) -> list[str]:
        """For each column, the words of a line that stand over it. None if the line is prose."""
        line = re.sub(r"^[#%!]+", lambda marks: " " * len(marks[0]), self.lines[index]).expandtabs()
        phrases = list(re.finditer(r"\S+(?: \S+)*", line))
        spans = [word.span() for word in re.finditer(r"\S+", self.row.expandtabs())]
        if self.separator != SPACES or len(phrases) < 2 or len(spans) != self.width:
            return []
        if all(kind(p[0]) in "nd" for p in phrases) or any(_is_title(p[0]) for p in phrases):
            return []
        placed = [""] * self.width
        for phrase in phrases:
            overlaps = [min(b, phrase.end()) - max(a, phrase.start()) for a, b in spans]
            if sum(overlap > 1 for overlap in overlaps) > 1 or max(overlaps) < -2:
                return []
            if placed[k := overlaps.index(max(overlaps))]:
                return []
            placed[k] = phrase[0][:_NAME]
        return placed
