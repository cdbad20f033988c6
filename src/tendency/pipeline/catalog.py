"""A folder's series, and the commands that repeat one. Light, since the Snakefile imports it."""

from __future__ import annotations

import hashlib
import os
import shlex
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path

from tendency.errors import InputError
from tendency.files import read_json, sha256, slug
from tendency.pipeline.ownership import Ledger, without_results
from tendency.pipeline.settings import (
    GHCN,
    PAPER_BOUNDARIES,
    Config,
    Series,
    StationOptions,
    Survey,
)
from tendency.pipeline.survey.inputs import survey_files, with_inventories

STATIONS = Path("resources/stations")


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
    files = sorted(without_results(_dropped(folder), "", folder))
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
            **config.stations.get(file, StationOptions()).model_dump(),
        )
        for name, file in zip(unique_names(files, taken), files, strict=True)
    }
    return config.series | dropped


def _dropped(folder: Path) -> list[str]:
    found = []
    for parent, folders, files in os.walk(folder, followlinks=True):
        above = {one.resolve() for one in (Path(parent), *Path(parent).parents)}
        folders[:] = [
            name
            for name in folders
            if not name.startswith((".", "__MACOSX")) and Path(parent, name).resolve() not in above
        ]
        found += [
            (Path(parent) / name).relative_to(folder).as_posix()
            for name in files
            if not name.startswith((".", "~$"))
            and not name.endswith("~")
            and name.lower() not in ("readme.md", "thumbs.db", "desktop.ini")
        ]
    return found


def neighbour_files(settings: StationOptions, root: Path = Path()) -> list[str]:
    """The files of a series' neighbours, as paths from `root`. Our own results are none of them."""
    if settings.neighbours in (None, GHCN):
        return []
    return survey_files(Survey(path=settings.neighbours), root)


def own_files(series: Series, root: Path = Path()) -> list[str]:
    """The user's files that a series is made from."""
    return with_inventories([*filter(None, [series.file]), *neighbour_files(series, root)], root)


def series_files(name: str, settings: StationOptions) -> list[str]:
    """What the analysis of a series stores, as paths in the results' folder."""
    tables = [
        f"{boundary}/{file}"
        for boundary in dict.fromkeys((*PAPER_BOUNDARIES, settings.boundary))
        for file in ("decomposition.parquet", "diagnostics.csv")
    ]
    files = [*tables, "trends.parquet", "result.json"]
    files += ["breaks.csv", "raw.parquet"] * bool(settings.neighbours)
    return [f"data/{name}.parquet", *(f"series/{name}/{file}" for file in files)]


def figure_files(name: str, settings: StationOptions) -> list[str]:
    """A series' figures, as paths in the results' folder."""
    files = ("tendency.png", "tendency.pdf", "tendency.csv", "diagnostics.png", "diagnostics.csv")
    more = [f"neighbours.{end}" for end in ("png", "pdf", "csv") if settings.neighbours]
    return [f"series/{name}/{file}" for file in (*files, *more)]


def unique_names(files: Sequence[str], taken: Collection[str] = ()) -> list[str]:
    """A safe name for each file. Where names would be the same, each gets a hash of its path."""
    stems = [_stem(file) for file in files]
    uses = Counter(name.lower() for name in (*stems, *taken))
    return [
        stem if uses[stem.lower()] == 1 else f"{stem}-{_hash(file)}"
        for stem, file in zip(stems, files, strict=True)
    ]


def names_in(out: Path, files: Sequence[str]) -> list[str]:
    """Each file's series in `out`: the one it had before, or one that no other file has there."""
    origins = Ledger.load(out).series
    earlier = {file: name for name, file in origins.items()}
    stored = {path.name.lower(): path for path in out.glob("series/*")}
    names = []
    for name, file in zip(unique_names(files), files, strict=True):
        place, other = path_from(out, file), stored.get(name.lower())
        if place in earlier:
            name = earlier[place]
        elif place == f"data/{name}.parquet":
            pass  # the series' own stored record: `claim` refuses to replace it
        elif other and _from_another(other, file, out, origins.get(other.name)):
            name = f"{_stem(file)}-{_hash(place)}"
        names.append(name)
    return names


def path_from(out: Path, file: str) -> str:
    """A file as seen from `out`, which stays the same when a whole project is moved."""
    if file.startswith("ghcn:"):
        return file
    return os.path.relpath(os.path.realpath(file), os.path.realpath(out))


def _from_another(folder: Path, file: str, out: Path, origin: str | None) -> bool:
    """Whether the stored series came from another file. A file that was moved is the same one."""
    if origin and (out / origin).exists():
        return True
    try:
        inputs = read_json(folder / "result.json")["provenance"]["inputs"]
        return not (file in inputs and not origin) and sha256(Path(file)) not in inputs.values()
    except (OSError, ValueError, KeyError, TypeError):
        return bool(origin)


def _stem(file: str) -> str:
    return slug(Path(file.removesuffix(".gz")).stem)


def _hash(file: str) -> str:
    return hashlib.sha256(os.fsencode(file)).hexdigest()[:8]
