"""A folder's series, and the commands that repeat one. Light, since the Snakefile imports it."""

from __future__ import annotations

import hashlib
import json
import os
import shlex
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any

from tendency.errors import InputError
from tendency.files import slug
from tendency.pipeline.settings import Config, FileOptions, Series

STATIONS = Path("resources/stations")

# Set by `tendency reproduce`, which runs the workflow in a stage, after it has tried the downloads.
RUN = "TENDENCY_RUN"


def run_settings() -> tuple[Path, list[str]]:
    """For the workflow: the working folder, and the command line's KEY=VALUE settings."""
    run: dict[str, Any] = json.loads(os.environ.get(RUN, "{}"))
    return Path(run.get("root", ".")), run.get("set", [])


def pin_command(name: str, dropped_file: str | None, assignments: Sequence[str]) -> str:
    """The command that repeats a run, with a series' {boundary} and {level} left to fill in."""
    file = dropped_file and Path(dropped_file).relative_to(STATIONS).as_posix()
    key = f"stations.{file}" if file else f"series.{name}"
    own = (f"{key}.boundary=", f"{key}.level=")
    settings = [*(one for one in assignments if not one.startswith(own)), *own]
    *kept, boundary, level = (f"--set {shlex.quote(one)}" for one in settings)
    return " ".join(["tendency reproduce", *kept, boundary + "{boundary}", level + "{level}"])


def analyze_command(file: str, options: Mapping[str, object]) -> str:
    """The `tendency analyze` command for a file and its config keys, quoted for a shell."""
    flags = "".join(_flag(key.replace("_", "-"), str(value)) for key, value in options.items())
    return f"tendency analyze {_quoted(f'./{file}' if file.startswith('-') else file)}{flags}"


def _flag(name: str, value: str) -> str:
    return f" --{name}{'=' if value.startswith('-') else ' '}{_quoted(value)}"


def _quoted(word: str) -> str:
    """For a shell. Bytes that a page or a table would alter are spelled out, as $'\\x0a'."""
    if word.isprintable():
        return shlex.quote(word)
    return "$'" + "".join(f"\\x{byte:02x}" for byte in os.fsencode(word)) + "'"


def all_series(root: Path, config: Config, reserved: Collection[str] = ()) -> dict[str, Series]:
    """The configured series, then one for each file in resources/stations/.

    No file gets a `reserved` name, even where the config has dropped the series of that name.
    """
    folder = root / STATIONS
    files = sorted(_dropped(folder))
    for file in config.stations.keys() - set(files):
        raise InputError(
            f"the config has options for the station file {file!r}, which is not in {folder}: "
            "correct the name, or remove the entry"
        )
    named = {(root / series.file).resolve() for series in config.series.values() if series.file}
    files = [f for f in files if f in config.stations or (folder / f).resolve() not in named]
    taken = {*config.series, *reserved}
    dropped = {
        name: Series(
            file=(STATIONS / file).as_posix(),
            **config.stations.get(file, FileOptions()).model_dump(),
        )
        for name, file in zip(unique_names(files, taken), files, strict=True)
    }
    return config.series | dropped


def _dropped(folder: Path) -> list[str]:
    found = []
    for parent, folders, files in os.walk(folder, followlinks=True):
        folders[:] = [name for name in folders if not name.startswith((".", "__MACOSX"))]
        found += [
            (Path(parent) / name).relative_to(folder).as_posix()
            for name in files
            if not name.startswith((".", "~$"))
            and name.lower() not in ("readme.md", "thumbs.db", "desktop.ini")
        ]
    return found


def unique_names(files: Sequence[str], taken: Collection[str] = ()) -> list[str]:
    """A safe name for each file. Where names would be the same, each gets a hash of its path."""
    stems = [slug(Path(file.removesuffix(".gz")).stem) for file in files]
    uses = Counter(name.lower() for name in (*stems, *taken))
    return [
        stem if uses[stem.lower()] == 1 else f"{stem}-{_hash(file)}"
        for stem, file in zip(stems, files, strict=True)
    ]


def _hash(file: str) -> str:
    return hashlib.sha256(os.fsencode(file)).hexdigest()[:8]
