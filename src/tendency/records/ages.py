"""Ages, which count back from a present."""

from __future__ import annotations

import re

# The years in each unit, and the year from which it counts back.
AGES = {
    "yr BP": (1.0, 1950.0),
    "ka BP": (1e3, 1950.0),
    "Ma": (1e6, 1950.0),
    "yr b2k": (1.0, 2000.0),
    "ka b2k": (1e3, 2000.0),
}


def age_unit(words: str) -> str | None:
    """The unit that the folded name of a column of ages states."""
    if re.search(r"\b(ma|myrs?|my|mya|millions? (of )?years)\b", words):
        return "Ma"
    present = "b2k" if re.search(r"b2k|before (\w+ ){0,2}2000", words) else "BP"
    if re.search(r"(\b|age|cal)(ka|kyrs?|ky|kya)( ?bp|\b)|(thousands?|1000) (of )?years", words):
        return f"ka {present}"
    stated = re.search(r"\b(y|yrs?|years?|a)\b|bp\b|b2k|before", words)
    return f"yr {present}" if stated else None
