"""Text in any script: an installed font that has its letters, or else Latin letters."""

from __future__ import annotations

from contextlib import suppress
from functools import cache

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.text import Text

_USUAL = "DejaVu Sans"  # it comes with Matplotlib, and has Latin, Greek, Cyrillic and Arabic


def choose_fonts(figure: Figure) -> None:
    """Leave no letter that Matplotlib would warn of, and draw as a box."""
    for text in figure.findobj(Text):
        words = text.get_text()
        families = {letter: _family(letter) for letter in words if not " " <= letter <= "~"}
        if set(families.values()) <= {_USUAL}:
            continue
        from anyascii import anyascii

        latin = {ord(one): anyascii(one) for one, family in families.items() if not family}
        blank = {ord(one): " " for one in families if one.isascii() and one != "\n"}
        text.set_text(words.translate(latin | blank))
        text.set_fontfamily([*dict.fromkeys([_USUAL, *filter(None, families.values())])])


@cache
def embed_outlines_only() -> None:
    """A PDF's text is laid out already, and cutting down a font's tables for that is slow."""
    from fontTools.subset import Options

    # Matplotlib passes on no option, so the default is changed.
    getattr(Options, "_drop_tables_default", []).extend(["GSUB", "GPOS", "GDEF", "MATH", "kern"])


@cache
def _family(letter: str) -> str | None:
    usual = font_manager.get_font(font_manager.findfont(_USUAL))
    if letter == "\n" or ord(letter) in usual.get_charmap():
        return _USUAL
    for path in _installed() if letter.isprintable() else ():
        with suppress(OSError, RuntimeError, NotImplementedError):  # a font that cannot be used
            font = font_manager.get_font(path)
            if font.scalable and ord(letter) in font.get_charmap():
                font_manager.fontManager.addfont(path)
                return str(font.family_name)
    return None


@cache
def _installed() -> list[str]:
    """Regular sans-serif fonts first. Matplotlib's own list misses those installed after it."""
    paths = (path for path in font_manager.findSystemFonts() if "LastResort" not in path)
    return sorted(paths, key=lambda path: ("Regular" not in path, "Sans" not in path, path))
