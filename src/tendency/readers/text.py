"""Bytes to text, and text to the plain spelling in which names are compared."""

from __future__ import annotations

import codecs
import re
import unicodedata
from collections.abc import Sequence

from tendency.errors import InputError

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_PLAIN = {
    **dict.fromkeys("−–—‐‑‒﹣－", "-"),
    **dict.fromkeys("\xa0\u2007\u2009\u202f\u3000", " "),
    **dict.fromkeys("\ufeff\u200b\u200e\u200f\x1a", ""),
    **dict.fromkeys("º˚", "°"),
    **{"\r\r\n": "\n", "\r\n": "\n", "\r": "\n", "Â°": "°"},
}
# The byte of the degree sign, in the code pages where it is not that of Windows.
_DEGREE = {b"\xf8": "cp850", b"\xa1": "mac-roman"}


def decode(data: bytes) -> str:
    """Text with `\\n` line ends, ASCII digits and minus signs, and ordinary spaces."""
    text = _decoded(data)
    for odd, plain in _PLAIN.items():
        if odd in text:
            text = text.replace(odd, plain)
    return unicodedata.normalize("NFKC", text)


def _decoded(data: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return data.decode(encoding, "replace")
    even, odd = data[0:2000:2].count(0), data[1:2000:2].count(0)
    if abs(even - odd) > len(data[:2000]) / 4:
        return data.decode("utf-16-be" if even > odd else "utf-16-le", "replace")
    try:
        # Not final: the data may be the head of a file, which can end inside a character.
        return codecs.getincrementaldecoder("utf-8")().decode(data)
    except UnicodeDecodeError:
        text = data.decode("utf-8", "replace")
    stray = text.count("\ufffd")
    accents = len(re.findall("[\xa0-\xff\ufeff]", text))
    return text if accents >= stray else data.decode(_code_page(data), "replace")


def _code_page(data: bytes) -> str:
    if degree := re.search(rb"([\xf8\xa1])[CF]\b", data):
        return _DEGREE[degree[1]]
    # Western European text has too few non-ASCII bytes for statistical detection, and seldom
    # four in a row.
    if not re.search(rb"[\x80-\xff]{4}", data):
        return "cp1252"
    from charset_normalizer import from_bytes

    lines = [line for line in data[:100_000].splitlines() if not line.isascii()]
    pages = ["cp1251", "koi8_r", "cp1253", "cp932", "gb18030", "cp949", "cp1252"]
    best = from_bytes(b"\n".join(lines), cp_isolation=pages).best()
    return best.encoding if best else "cp1252"


def fold(text: str) -> str:
    """Lower-case words without accents or punctuation: `Mean_Temp. (°C)` is `mean temp c`."""
    plain = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+", plain.lower()))


def quoted(text: str) -> str:
    """A short, printable quotation for a message."""
    text = text.strip()
    return repr(text if len(text) <= 60 else text[:57] + "...")


def listed(items: Sequence[str], most: int = 8) -> str:
    return ", ".join(items[:most]) + (", ..." if len(items) > most else "")


def counted(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'' if count == 1 else 's'}"


def bad_line(line: int, problem: str, cure: str = "mend or remove it") -> InputError:
    return InputError(f"line {line}: {problem}: {cure}")
