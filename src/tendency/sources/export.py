"""The current releases as a mirror, for a machine without a network."""

from __future__ import annotations

import shutil
from collections import Counter
from collections.abc import Mapping
from pathlib import Path

from tendency.errors import InputError
from tendency.files import replacing, sha256, write_json
from tendency.sources.finding import INDEX, read_index
from tendency.sources.spec import Source
from tendency.sources.store import FORMAT, current


def export(root: Path, sources: Mapping[str, Source], target: Path) -> dict[str, Path]:
    """Write each source's current or pinned release into a new folder, or over an earlier export.

    Returns the file of each source. One that has no intact release is left out.
    """
    found = {name: current(root, name, source) for name, source in sources.items()}
    chosen = {name: release for name, release in found.items() if release}
    if not chosen:
        raise InputError(f"{root} has no release to export: run `tendency refresh` there first")
    index = target / INDEX
    if not index.is_file():
        # Another file that fits a source's pattern could win over the exported one.
        if target.is_file() or any(target.glob("[!.]*")):
            raise InputError(f"{target} is not empty and is no earlier export: name a new folder")
        write_json(index, {"format": FORMAT, "sources": {}})
    listed = read_index(str(index), index.read_bytes()).values()
    earlier = {target / path: release.sha256 for path, release in listed}

    uses = Counter(n.lower() for n in [INDEX, *sources, *(r.file for r in chosen.values())])
    entries = {}
    for name, release in chosen.items():
        vague = any(a.mirror == () for a in sources[name].providers if release.comes_from(a))
        path = f"{name}/" * (vague or uses[release.file.lower()] > 1) + release.file
        entries[name] = {"path": path, **release.entry()}
    written = {name: target / entry["path"] for name, entry in entries.items()}
    for name, file in written.items():
        if file.exists() and file not in earlier and not _has(file, chosen[name].sha256):
            raise InputError(f"{file} was not written by tendency: move it, or name a new folder")
    for name, file in written.items():
        with replacing(file) as scratch:
            shutil.copyfile(chosen[name].path, scratch)
    for old in earlier.keys() & {*target.glob("*"), *target.glob("*/*")}:
        if old not in written.values() and _has(old, earlier[old]):
            old.unlink()
    write_json(index, {"format": FORMAT, "sources": entries})
    return written


def _has(file: Path, checksum: str) -> bool:
    return file.is_file() and sha256(file) == checksum
