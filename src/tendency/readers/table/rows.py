"""A table's cells, and what can be asked of a column."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from tendency.errors import InputError
from tendency.readers.names import bare
from tendency.readers.table.cells import kind, numbers, without_traces
from tendency.readers.text import fold, listed, quoted

_PLAIN = re.compile(r"[-+]?(\d{1,20}[.,]?\d*|[.,]\d+)([eE][-+]?\d\d?)?")


@dataclass
class Rows:
    header: list[str]
    cells: list[Sequence[str]]
    lines: list[int]
    notes: list[str]
    _columns: dict[int, list[str]] = field(default_factory=dict)
    _floats: dict[int, NDArray[np.float64]] = field(default_factory=dict)
    _distinct: dict[frozenset[int], int] = field(default_factory=dict)

    def column(self, index: int, part: slice | None = None) -> list[str]:
        if part:
            return [row[index].strip() for row in self.cells[part]]
        if index not in self._columns:
            self._columns[index] = [row[index].strip() for row in self.cells]
        return self._columns[index]

    def sample(self, index: int) -> list[str]:
        """About forty cells, from the whole length of a column."""
        return self.column(index, slice(None, None, len(self.lines) // 40 + 1))

    def row(self, index: int) -> Sequence[str]:
        return [self.column(k, slice(index, index + 1))[0] for k in range(len(self.header))]

    def numbers(
        self, index: int, *, small: bool = False, marks: str = "", traces: bool = False
    ) -> NDArray[np.float64]:
        """`marks` are characters after a number that leave it valid. With `traces`, `T` is 0."""
        cells = [cell.rstrip(marks) for cell in self.column(index)] if marks else self.column(index)
        if traces:
            cells = without_traces(cells)
        return numbers(cells, self.lines, self.header[index] or str(index + 1), small=small)

    def dates(self, index: int) -> NDArray[np.datetime64] | None:
        """The column's dates, if the file stores them as such and not as text."""
        return None

    def only(self, picked: Sequence[int]) -> Rows:
        cells, lines = [self.cells[k] for k in picked], [self.lines[k] for k in picked]
        return Rows(self.header, cells, lines, self.notes)

    def with_column(self, k: int, cells: list[str]) -> Rows:
        table = [(*row[:k], new, *row[k + 1 :]) for row, new in zip(self.cells, cells, strict=True)]
        return Rows(self.header, [*table], self.lines, self.notes)

    def share(self, index: int, kinds: str) -> float:
        """The share of a column's filled cells that are of these kinds, in a sample."""
        sample = [cell for cell in self.sample(index) if kind(cell) != "-"]
        if not sample:
            sample = [c for c in dict.fromkeys(self.column(index)) if kind(c) != "-"][:40]
        return sum(kind(cell) in kinds for cell in sample) / len(sample) if sample else np.nan

    def matches(self, index: int, pattern: str) -> bool:
        """Whether all cells of a sample are of this form."""
        return all(re.fullmatch(pattern, cell) for cell in self.sample(index))

    def floats(self, index: int) -> NDArray[np.float64]:
        """A column's numbers as evidence of what it is: other cells are passed over."""
        if index not in self._floats:
            cells = self.column(index)
            known = {c: float(c.replace(",", ".")) for c in set(cells) if _PLAIN.fullmatch(c)}
            self._floats[index] = np.array([known[cell] for cell in cells if cell in known])
        return self._floats[index]

    def is_ordered(self, index: int) -> bool:
        """Whether a column's numbers rise, or fall, in over nine steps of ten."""
        steps = np.diff(self.floats(index))
        return bool(len(steps) and max((steps > 0).mean(), (steps < 0).mean()) > 0.9)

    def is_counter(self, index: int) -> bool:
        """Whether a column numbers the rows, from 0 or 1."""
        if self.column(index, slice(2)) not in (["0", "1"], ["1", "2"]):
            return False
        return bool((np.diff(self.floats(index)) == 1).mean() > 0.9)

    def distinct(self, columns: Sequence[int]) -> int:
        """How many different rows these columns have."""
        if (key := frozenset(columns)) not in self._distinct:
            cells = [self.column(k) for k in key]
            self._distinct[key] = len(set(cells[0] if len(key) == 1 else zip(*cells, strict=True)))
        return self._distinct[key]

    def twins(self, column: int) -> list[int]:
        """Later columns with the same heading, or that heading and a number, as `date.1`."""
        again = re.compile(re.escape(self.header[column]) + r"([._ ]?\d\d?)?", re.IGNORECASE)
        later = range(column + 2, len(self.header)) if self.header[column] else ()
        return [k for k in later if again.fullmatch(self.header[k])]

    def described(self, columns: Sequence[int]) -> str:
        """For a note: `columns 1 ('Year') and 2`."""
        names = [f"{k + 1} ({quoted(n)})" if (n := self.header[k]) else f"{k + 1}" for k in columns]
        if len(names) == 1:
            return f"column {names[0]}"
        return f"columns {', '.join(names[:-1])} and {names[-1]}"

    def choices(self, columns: Sequence[int]) -> str:
        """For a refusal: each column as `chosen` accepts it."""

        def choice(k: int) -> str:
            name = self.header[k]
            usable = re.fullmatch(r"(?!\d+$|none$)[^'\\]{1,50}", name, re.IGNORECASE)
            return repr(name) if usable and self.header.count(name) == 1 else str(k + 1)

        return listed([choice(k) for k in columns], 20)

    def chosen(self, text: str, flag: str) -> list[int]:
        """The columns of an option: names, numbers from 1 or ranges, between commas; or `none`."""
        if text.strip().lower() == "none":
            return []
        columns: list[int] = []
        for part in [text] if text in self.header and not text.isdigit() else text.split(","):
            found = self._called(part.strip())
            if not found or set(found) & set(columns):
                choices = self.choices(range(len(self.header)))
                raise InputError(
                    f"{quoted(part)} names no single column: leave out {flag}, "
                    f"or choose with {flag} from {choices}"
                )
            columns += found
        return columns

    def _called(self, name: str) -> list[int]:
        if span := re.fullmatch(r"([0-9]{1,4})(?:-([0-9]{1,4}))?", name):
            first, last = int(span[1]), int(span[2] or span[1])
            return list(range(first - 1, last)) if first > 0 and last <= len(self.header) else []
        for spelling in (str, fold, bare):
            found = [k for k, n in enumerate(self.header) if n and spelling(n) == spelling(name)]
            if found:
                break
        return found if len(found) == 1 else []
