"""A working folder that one run at a time may change, and whose results survive any failure.

Snakemake deletes a job's outputs before it starts the job. So it runs in a stage, which begins as
hard links to results/, and what it built moves into results/ only when all of it has succeeded.
The stage has its own copy of Snakemake's records, and an interrupted run goes on in it.
"""

from __future__ import annotations

import fcntl
import os
import shutil
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path
from typing import Any

from tendency.cli.terminal import warn
from tendency.errors import InputError, TendencyError
from tendency.pipeline.catalog import path_from
from tendency.pipeline.ownership import LEDGER, WRITING, Ledger, refuse_to_replace, signature

STAGE = ".tendency-stage"
PATIENCE = 900  # seconds to wait for another run
_SHARED = ("resources", "logs")


def claim(
    out: Path,
    names: Iterable[str],
    inputs: Iterable[str | Path] = (),
    series: Mapping[str, str] | None = None,
) -> AbstractContextManager[None]:
    """Refuse at once if writing `names`, files in `out`, would replace what we did not write.

    Write them in `with claim(...):`, which locks the folder and then records what was written.
    A name need not be written. `series` gives the input file of each series that is.
    """
    names = list(names)
    if out.exists() and not out.is_dir():
        raise InputError(f"{out} is a file: --out needs a folder")
    if (out / ".cleaned").exists() or Ledger.load(out).workflow:
        raise InputError(f"{out} holds the workflow's results: choose another --out")
    cure = "move it, or choose another --out"
    refuse_to_replace(out, names, map(Path, inputs), cure, edited=True)
    return _writing(out, names, series or {})


@contextmanager
def _writing(out: Path, names: list[str], series: Mapping[str, str]) -> Iterator[None]:
    new = not out.exists()
    with locked(out):
        ledger = Ledger.load(out)
        ledger.files |= dict.fromkeys(names, WRITING)
        ledger.series |= {name: path_from(out, file) for name, file in series.items()}
        ledger.save(out)
        try:
            yield
        finally:
            for name in names:
                ledger.files.pop(name, None)
                if (out / name).is_file():
                    ledger.files[name] = signature(out / name)
            ledger.series = {
                name: file
                for name, file in ledger.series.items()
                if (out / "series" / name).exists()
            }
            with suppress(OSError):  # a full disk has been reported by the work itself
                ledger.save(out) if ledger.files else (out / LEDGER).unlink()
    if new and [path.name for path in out.iterdir()] == [".tendency.lock"]:
        shutil.rmtree(out)


@contextmanager
def locked(root: Path) -> Iterator[int]:
    """Hold the folder's lock. A child that inherits the descriptor holds it until it ends, too."""
    if root.exists() and not root.is_dir():
        raise InputError(f"{root} is a file: --dir needs a folder")
    root.mkdir(parents=True, exist_ok=True)
    with (root / ".tendency.lock").open("a") as lock:
        for attempt in range(PATIENCE * 5):
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
                break
            except BlockingIOError:
                if not attempt:
                    warn(f"Another run is working in {root}: waiting for it to end.")
                time.sleep(0.2)
        else:
            raise TendencyError(f"another run is still working in {root}: try again when it ends")
        yield lock.fileno()


def open_stage(root: Path) -> Path:
    stage, scratch = root / STAGE, root / f"{STAGE}.part"
    shutil.rmtree(scratch, ignore_errors=True)
    for name in (*_SHARED, "resources/stations"):
        (root / name).mkdir(exist_ok=True)
    if not stage.exists():
        scratch.mkdir()
        # Without Snakemake's records, nothing says which settings made the results: rebuild them.
        if (root / ".snakemake").is_dir() and (root / "results").is_dir():
            _copy_tree(root / "results", scratch / "results", copy_function=_link)
            skip = shutil.ignore_patterns("log", "locks", "scripts", "tmp.*")
            _copy_tree(root / ".snakemake", scratch / ".snakemake", ignore=skip)
        scratch.rename(stage)
    for name in _SHARED:
        if not (stage / name).is_symlink():
            shutil.rmtree(stage / name, ignore_errors=True)  # a copied folder may have resolved it
            (stage / name).symlink_to(Path("..") / name)
    return stage


def publish(root: Path) -> int:
    """Move what the stage built into place, the report last. Returns how many files changed."""
    stage, scratch = root / STAGE, root / f"{STAGE}.part"
    built = []
    for parent, folders, files in os.walk(stage):
        folders[:] = [name for name in folders if name != ".snakemake"]
        built += [Path(parent, name) for name in files if not name.endswith(".part")]
    changed = 0
    for path in sorted(built, key=lambda path: path.name == "report.html"):
        target = root / path.relative_to(stage)
        if not target.exists() or _stamp(target) != _stamp(path):
            target.parent.mkdir(parents=True, exist_ok=True)
            part = target.with_name(f".{target.name}.part")
            part.unlink(missing_ok=True)
            _link(path, part)
            part.replace(target)
            changed += 1
    # From here on, a kill leaves the old records or none: either way the next run rebuilds.
    stage.rename(scratch)
    if (root / ".snakemake").exists():
        (root / ".snakemake").rename(scratch / "superseded")
    if (scratch / ".snakemake").exists():
        (scratch / ".snakemake").rename(root / ".snakemake")
    shutil.rmtree(scratch)
    return changed


def _copy_tree(source: Path, target: Path, **options: Any) -> None:
    try:
        shutil.copytree(source, target, **options)
    except shutil.Error as error:  # it lists every file that failed
        shutil.rmtree(target, ignore_errors=True)
        cause = error.args[0][0][2]
        raise TendencyError(
            f"cannot write {target}: {cause}. Correct that, and run again"
        ) from None


def _stamp(path: Path) -> tuple[int, int]:
    status = path.stat()
    return status.st_size, status.st_mtime_ns


def _link(source: str | Path, target: str | Path) -> None:
    try:
        os.link(source, target)
    except OSError:  # a file system without hard links
        shutil.copy2(source, target)
