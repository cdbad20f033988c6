"""Any station file, as it comes, to a record. docs/formats.md tells how each choice is made."""

from tendency.readers.entries import Entry, excerpt, read, stations

__all__ = ["Entry", "excerpt", "read", "stations"]
