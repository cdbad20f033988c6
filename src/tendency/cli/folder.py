"""The folder of `analyze` or `survey`, in which only what we wrote is replaced."""

from __future__ import annotations

import shutil
from collections.abc import Iterable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path

from tendency.errors import InputError
from tendency.pipeline.catalog import path_from
from tendency.pipeline.lock import LOCK, locked
from tendency.pipeline.ownership import LEDGER, WRITING, Ledger, refuse_to_replace, signature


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
    if new and all(path.name == LOCK for path in out.iterdir()):
        shutil.rmtree(out)
