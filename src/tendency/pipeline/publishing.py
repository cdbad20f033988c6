"""From the build folder to results/, where only what we wrote is replaced or deleted."""

from __future__ import annotations

import filecmp
import os
import shutil
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import count
from pathlib import Path

from tendency.pipeline.build import BUILD, RESULTS, analysed, refusals, written
from tendency.pipeline.ownership import WRITING, Ledger, refuse_to_replace, signature


def refuse_foreign(root: Path, files: Collection[str], inputs: Iterable[str]) -> None:
    """Raise an InputError if one of these results would replace an input, or a file not ours."""
    read, cure = [root / file for file in inputs], "move it, or work in another folder"
    refuse_to_replace(root / RESULTS, files, read, cure, edited=False, ledger=_ledger(root, files))


def publish(
    root: Path, files: Mapping[str, Sequence[str]], inputs: Sequence[str], *, whole: bool
) -> list[str]:
    """Put the built `files` in place, and return remarks on those that the user had changed.

    `files` gives the series that each is about. A result that is no longer made is removed: if
    `whole`, also one that is not among them. Those of a missing record stay, since they cannot be
    built again.
    """
    refuse_foreign(root, files, inputs)
    build, results, ledger = root / BUILD, root / RESULTS, _ledger(root, files)
    series = {name for about in files.values() for name in about}
    missing = series - {*analysed(series, root), *refusals(root, series)}
    made = [name for name in files if written(build / name)]
    gone = [n for n in files if not (written(build / n) or missing.intersection(files[n]))]
    read = {(root / file).resolve() for file in inputs}
    unlisted = [n for n in ledger.files if n not in files and (results / n).resolve() not in read]
    gone += unlisted if whole else []
    new = [name for name in made if not _same(build / name, results / name)]
    new.sort(key=lambda name: name.endswith(".html"))  # a page comes after what it links to

    # All that needs space on the disk comes first, so that a failure leaves the old results whole.
    try:
        for name in new:
            _link(build / name, _part(results / name))
        edited = [name for name in (*new, *gone) if ledger.state(results, name) == "edited"]
        remarks = [r for name in edited if (r := _set_aside(results / name, build / name))]
        ledger.files |= dict.fromkeys(new, WRITING)
        ledger.save(results)
        for name in new:
            _part(results / name).replace(results / name)
    finally:
        for name in new:
            _part(results / name).unlink(missing_ok=True)
    for name in gone:
        _remove(results, name)
        if name not in files:
            _remove(build, name)
    kept = {n: known for n, known in ledger.files.items() if (results / n).exists()}
    ledger.files = kept | {name: signature(results / name) for name in made}
    ledger.save(results)
    # The build folder's copy outlasts results/, and tells the next run what is lost there.
    ledger.save(build)
    return remarks


def _ledger(root: Path, names: Collection[str]) -> Ledger:
    """What the workflow published, and those of `names` that `analyze` wrote there."""
    ledger = Ledger.load(root / RESULTS)
    listed = {n: s for n, s in ledger.files.items() if ledger.workflow or n in names}
    files = Ledger.load(root / BUILD).files | listed
    # Where the disk ignores case, a series that was renamed from `a` to `A` has the same files.
    spelled = {name.lower(): name for name in names}
    for old in files.keys() - set(names):
        new = spelled.get(old.lower())
        with suppress(OSError):
            if new and (root / RESULTS / new).samefile(root / RESULTS / old):
                files[new] = files.pop(old)
    return Ledger({n: s for n, s in files.items() if _inside(n)}, workflow=True)


def _inside(name: str) -> bool:
    return not Path(name).is_absolute() and ".." not in Path(name).parts


def _same(one: Path, other: Path) -> bool:
    return other.is_file() and (one.samefile(other) or filecmp.cmp(one, other, shallow=False))


def _part(path: Path) -> Path:
    return path.with_name(f".{path.name}.part")


def _link(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    target.unlink(missing_ok=True)
    try:
        os.link(source, target)
    except OSError:  # a file system without hard links, or another one
        shutil.copy2(source, target)


def _set_aside(path: Path, fresh: Path) -> str | None:
    """Keep a result that the user changed, unless it was merely cut off."""
    with suppress(FileNotFoundError), fresh.open("rb") as stream:
        if stream.read(path.stat().st_size) == path.read_bytes():
            return None
    names = (path.with_name(f"{path.name}.edited{k or ''}") for k in count())
    aside = next(name for name in names if not os.path.lexists(name))
    shutil.copy2(path, aside)
    return f"{path} had been changed: that version is kept as {aside.name}."


def _remove(folder: Path, name: str) -> None:
    with suppress(OSError):  # it is gone already, or a folder holds other files
        (folder / name).unlink()
        for parent in Path(name).parents[:-1]:
            (folder / parent).rmdir()
