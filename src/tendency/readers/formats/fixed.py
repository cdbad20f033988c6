"""Fixed-width files: their lines by station, and their fields as numbers, in NumPy."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache
from itertools import chain, groupby, islice, product
from operator import itemgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tendency.readers import limits
from tendency.readers.text import bad_line, quoted

Bytes = NDArray[np.uint8]
_WAITING_LINES = 100_000  # a station's lines may be scattered within so many
_CLASSES = bytes(
    b" -0.".find(b"0" if chr(c) in "0123456789" else bytes([c])) % 5 for c in range(256)
)
_DIGITS = bytes(c - 48 if 48 <= c <= 57 else 0 for c in range(256))
_CURE = "mend it, or get a new copy of the file"


@dataclass
class Lines:
    """One station's lines, as runs with the number of their first line."""

    runs: list[tuple[int, list[bytes]]] = field(default_factory=list)

    def numbered(self) -> tuple[list[bytes], NDArray[np.int64]]:
        """The lines that are not blank, and their numbers."""
        lines = [line for _, run in self.runs for line in run]
        numbers = np.concatenate([np.arange(first, first + len(run)) for first, run in self.runs])
        if all(map(bytes.strip, lines)):
            return lines, numbers
        filled = [k for k, line in enumerate(lines) if line.strip()]
        return [lines[k] for k in filled], numbers[filled]

    def text(self) -> bytes:
        return b"".join(line + b"\n" for line in self.numbered()[0])


def lines_of(chunks: Iterable[bytes]) -> Iterator[bytes]:
    def batches() -> Iterator[list[bytes]]:
        rest = b""
        for chunk in chunks:
            *lines, rest = (rest + chunk.translate(None, b"\r\x1a")).split(b"\n")
            limits.LINE.check(len(rest))
            yield lines
        yield [rest]

    return chain.from_iterable(batches())


def by_station(
    lines: Iterator[bytes], width: int, valid: re.Pattern[bytes]
) -> Iterator[tuple[str, Lines]]:
    """Group lines by their first `width` characters, in bounded memory.

    A line that is not `valid` stays with the station before it, whose reading it will stop.
    """
    waiting: dict[bytes, Lines] = {}
    done: set[bytes] = set()
    number, held, current = 1, 0, None
    for key, group in groupby(lines, itemgetter(slice(width))):
        run = list(islice(group, limits.STATION_LINES.most + 1))
        limits.STATION_LINES.check(len(run))
        if any(map(valid.match, run)):
            if key in done:
                problem = f"station {key.decode()} comes again, far from its other lines"
                raise bad_line(number, problem, "sort the file")
            if held > _WAITING_LINES and key not in waiting:
                yield from ((key.decode(), found) for key, found in waiting.items())
                done.update(waiting)
                waiting, held = {}, 0
            current = waiting.setdefault(key, Lines())
        if current is not None:
            current.runs.append((number, run))
            limits.ROWS.check(held := held + len(run))
        number += len(run)
    yield from ((key.decode(), found) for key, found in waiting.items())


def characters(lines: list[bytes], numbers: NDArray[np.int64], width: int) -> Bytes:
    """The lines as an array of `width` columns, padded with spaces."""
    if set(map(len, lines)) != {width}:
        lines = [line.rstrip().ljust(width) for line in lines]
        require(np.array([len(line) == width for line in lines]), lines, numbers)
    return np.frombuffer(b"".join(lines), np.uint8).reshape(len(lines), width)


def require(good: NDArray[np.bool_], lines: list[bytes], numbers: NDArray[np.int64]) -> None:
    if not good.all():
        k = int(np.argmin(good.reshape(len(lines), -1).all(axis=1)))
        raise bad_line(
            numbers[k], f"{quoted(lines[k].decode('latin-1'))} is cut off or damaged", _CURE
        )


@cache
def _spellings(width: int, decimals: int) -> tuple[NDArray[Any], ...]:
    """The sign of each valid pattern of character classes (else NaN), and the two weightings."""
    whole = width - decimals - bool(decimals)
    tail = "3" + "2" * decimals if decimals else ""
    signs = np.full(5**width, np.nan)
    for digits, minus in product(range(1, whole + 1), (0, 1)):
        if digits + minus <= whole:
            signs[int("1" * minus + "2" * digits + tail, 5)] = -1 if minus else 1
    powers = [
        *range(whole + decimals - 1, decimals - 1, -1),
        *[0] * bool(decimals),
        *range(decimals - 1, -1, -1),
    ]
    return signs, 5.0 ** np.arange(width - 1, -1, -1), 10.0 ** np.array(powers)


def fields(block: Bytes, decimals: int = 0) -> NDArray[np.float64]:
    """Right-aligned numbers along the last axis. NaN where a field is anything else."""
    width = block.shape[-1]
    signs, class_weights, digit_weights = _spellings(width, decimals)
    text = block.tobytes()
    classes = np.frombuffer(text.translate(_CLASSES), np.uint8).reshape(-1, width)
    digits = np.frombuffer(text.translate(_DIGITS), np.uint8).reshape(-1, width)
    values = signs[(classes @ class_weights).astype(np.intp)] * (digits @ digit_weights)
    return (values / 10**decimals).reshape(block.shape[:-1])


def year_and_months(
    lines: list[bytes], numbers: NDArray[np.int64], start: int, width: int, decimals: int
) -> tuple[NDArray[np.datetime64], NDArray[np.float64]]:
    """Months and values, from lines with a year that ends at `start` and twelve numbers."""
    stop = start + 12 * width
    values = np.full(1, np.nan)
    if len(lengths := set(map(len, lines))) == 1 and (length := lengths.pop()) >= stop:
        block = characters(lines, numbers, length)
        if length == stop or (block[:, stop] == 32).all():
            years = fields(block[:, start - 4 : start])
            values = (
                fields(block[:, start:stop].reshape(-1, 12, width), decimals) + 0 * years[:, None]
            )
    if np.isnan(values).any():  # spaced in some other way, or faulty
        loose = re.compile(
            rb"(\d{4})((?:(?:[ \t]+-?|-)\d*\.\d*){12})(?:[ \t]+\d{1,3}|[ \t]+-\d+)*\s*"
        )
        found = [loose.fullmatch(line.lstrip(), start - 4) for line in lines]
        require(np.array([match is not None for match in found]), lines, numbers)
        cells = [re.findall(rb"-?\d*\.\d*", match[2]) for match in found if match]
        even = [
            len({len(c) - c.index(b".") for c in row}) == 1 and all(c.strip(b"-.") for c in row)
            for row in cells
        ]
        require(np.array(even), lines, numbers)
        years = np.array([float(match[1]) for match in found if match])
        values = np.array([[float(cell) for cell in row] for row in cells])
    return months_of(years), values


def months_of(years: NDArray[np.float64]) -> NDArray[np.datetime64]:
    return ((years.astype(np.int64)[:, None] - 1970) * 12 + np.arange(12)).astype("M8[M]")
