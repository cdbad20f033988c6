"""`tendency export`: the releases in use, as a mirror."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

from typer import Argument

from tendency.cli.options import Folder, Settings
from tendency.cli.terminal import say, warn
from tendency.pipeline.settings import load_config, parse_assignments
from tendency.sources.spec import GHCN_LISTS


def export(
    target: Annotated[Path, Argument(metavar="DIR", help="The folder to write.")],
    folder: Folder = Path(),
    settings: Settings = None,
) -> None:
    """Write the releases in use to a folder, as a mirror.

    Example: tendency export ../mirror
    """
    from tendency.sources.export import export

    root, assignments = folder.resolve(), settings or []
    sources = load_config(root, parse_assignments(assignments)).sources
    written = export(root, sources, target)
    for name in sources:
        if name in written:
            say(f"{name}: {written[name]}")
        elif name not in GHCN_LISTS:
            warn(f"{name}: left out, because no intact release is stored")
    say(f"Use it with --mirror {target}")
