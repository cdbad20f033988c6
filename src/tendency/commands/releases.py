"""`tendency releases` and `tendency export`."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from tendency.commands.terminal import say, warn
from tendency.config import load_config, parse_assignments
from tendency.sources import store
from tendency.sources.export import export


def show(root: Path, assignments: Sequence[str]) -> None:
    for name, source in load_config(root, parse_assignments(assignments)).sources.items():
        stored, current = store.releases(root, name), store.current(root, name, source)
        say(f"{name}:" if stored else f"{name}: nothing is stored")
        for release in stored:
            mark = ", pinned" if source.pin else ", in use"
            say(f"  {release}, retrieved {release.retrieved}{mark if release == current else ''}")


def write_mirror(root: Path, assignments: Sequence[str], target: Path) -> None:
    sources = load_config(root, parse_assignments(assignments)).sources
    written = export(root, sources, target)
    for name in sources:
        if name in written:
            say(f"{name}: {written[name]}")
        else:
            warn(f"{name}: left out, because no intact release is stored")
    say(f"Use it with --mirror {target}")
