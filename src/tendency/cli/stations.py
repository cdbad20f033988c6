"""`tendency stations`: from a place's name, or its position, to GHCN's ids."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from tendency.cli.ghcn import Store
from tendency.cli.options import Folder, Mirror, Offline
from tendency.cli.terminal import say, warn
from tendency.errors import InputError

if TYPE_CHECKING:
    from tendency.sources.inventory import Listed

_COLUMNS = ("Id", "Name", "Latitude", "Longitude", "Height", "Years", "Distance")


def stations(
    name: Annotated[
        list[str] | None, Argument(metavar="NAME", help="Part of a station's name, or its id.")
    ] = None,
    near: Annotated[
        str | None, Option(metavar="LAT,LON", help="List the nearest, in degrees north and east.")
    ] = None,
    limit: Annotated[int, Option(min=1, metavar="N", help="The most stations to list.")] = 20,
    folder: Folder = Path(),
    mirror: Mirror = None,
    offline: Offline = False,
) -> int:
    """Find GHCN's stations by name or place.

    Example: tendency stations Zurich
    """
    text, centre = " ".join(name or ()).strip(), None if near is None else _centre(near)
    if not text and not centre:
        raise InputError("give a name, as in `tendency stations Zurich`, or --near 47.4,8.5")
    from tendency.sources import ghcn, inventory

    store = Store(folder, mirror, offline)
    for source, cause in store.lists().items():
        if cause and not (mirror or offline):
            warn(f"Warning: {store.sources[source].title} was not searched: {cause}.")
    lists = ghcn.stored_lists(folder, store.sources)
    known = inventory.merged(lists.values()).values()
    found = inventory.named(known, text) if text else list(known)
    if not found:
        like = inventory.similar(known, text)
        cure = f"{' or '.join(like)}, or " if like else "the local spelling, or "
        raise InputError(
            f"none of {len(known):,} stations is called {text!r}: try {cure}--near LAT,LON"
        )
    rows: list[tuple[float | None, Listed]] = [(None, one) for one in found]
    if centre:
        rows = [*inventory.by_distance(found, centre)]
    if not rows:
        raise InputError("no place is known for these stations: add GHCN-M's .inv to the mirror")
    say(_table(rows[:limit]))
    if text and len(rows) > limit:
        say(f"And {len(rows) - limit:,} more: add --near LAT,LON, or --limit {len(rows)}.")
    say("For a trend: tendency analyze ghcn:ID --neighbours ghcn")
    return 0


def _centre(text: str) -> tuple[float, float]:
    from tendency.readers.station import place

    north, east = place(*text.split(",")) if text.count(",") == 1 else (None, None)
    if north is None or east is None:
        raise InputError(
            f"--near {text} is no place: give degrees north and east, such as 47.4,8.5"
        )
    return north, east


def _table(rows: list[tuple[float | None, Listed]]) -> str:
    def cell(form: str, *values: float | None) -> str:
        return "" if None in values else form.format(*values)

    cells = [
        (
            *(one.id, one.name, cell("{:.2f}", one.latitude), cell("{:.2f}", one.longitude)),
            *(cell("{:.0f} m", one.elevation), cell("{}-{}", one.first, one.last)),
            cell("{:.1f} km", km),
        )
        for km, one in rows
    ]
    columns = [column for column in zip(_COLUMNS, *cells, strict=True) if any(column[1:])]
    padded = [
        [
            (text.ljust if column[0] in _COLUMNS[:2] else text.rjust)(max(map(len, column)))
            for text in column
        ]
        for column in columns
    ]
    return "\n".join("  ".join(row).rstrip() for row in zip(*padded, strict=True))
