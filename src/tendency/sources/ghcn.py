"""GHCN in the store: its lists of stations, and the whole of GHCN-M."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from tendency.errors import InputError
from tendency.files import read_json, write_json
from tendency.sources import store
from tendency.sources.inventory import Listed, merged, read_list
from tendency.sources.spec import GHCN_LISTS, GHCN_M, Source

_INDEX = ".stations.json"  # beside a release, because reading GHCN-M takes several seconds


def monthly_file(root: Path, sources: Mapping[str, Source]) -> Path:
    release = GHCN_M in sources and store.current(root, GHCN_M, sources[GHCN_M])
    if not release:
        raise InputError(
            f"GHCN-M is not stored, so there are no neighbours: run again with a network or a "
            f"mirror, and with the source {GHCN_M} in the config"
        )
    return release.path


def stored_lists(root: Path, sources: Mapping[str, Source]) -> dict[str, dict[str, Listed]]:
    """The stations of each of GHCN's lists that is stored."""
    held = {
        name: store.current(root, name, sources[name]) for name in GHCN_LISTS if name in sources
    }
    return {name: _listed(release.path) for name, release in held.items() if release}


def stored_list(root: Path, sources: Mapping[str, Source]) -> dict[str, Listed]:
    return merged(stored_lists(root, sources).values())


def _listed(path: Path) -> dict[str, Listed]:
    with suppress(OSError, ValueError, KeyError, TypeError):
        content = read_json(path.with_name(_INDEX))
        if content["format"] == store.FORMAT:
            return {row[0]: Listed(*row) for row in content["stations"]}
    found = read_list(path)
    with suppress(OSError):
        write_json(path.with_name(_INDEX), {"format": store.FORMAT, "stations": [*found.values()]})
    return found
