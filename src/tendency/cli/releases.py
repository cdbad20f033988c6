"""`tendency releases`: what is stored."""

from __future__ import annotations

from pathlib import Path

from tendency.cli.options import Folder, Settings
from tendency.cli.terminal import say
from tendency.pipeline.settings import load_config, parse_assignments
from tendency.sources.spec import GHCN_LISTS


def releases(folder: Folder = Path(), settings: Settings = None) -> None:
    """List the stored releases, with their checksums.

    Example: tendency releases --dir project
    """
    from tendency.sources import store

    root, assignments = folder.resolve(), settings or []
    for name, source in load_config(root, parse_assignments(assignments)).sources.items():
        stored, current = store.releases(root, name), store.current(root, name, source)
        if stored or name not in GHCN_LISTS:
            say(f"{name}:" if stored else f"{name}: nothing is stored")
        for release in stored:
            mark = ", pinned" if source.pin else ", in use"
            say(f"  {release}, retrieved {release.retrieved}{mark if release == current else ''}")
