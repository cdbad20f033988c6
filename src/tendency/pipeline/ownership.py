"""Which files of a results folder we wrote. Only those may be replaced or deleted."""

from __future__ import annotations

import hashlib
import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Literal

from tendency.errors import InputError
from tendency.files import read_json, write_json

LEDGER = ".tendency.json"
FORMAT_VERSION = 1
WRITING = ""  # in place of a signature, while the file is being written
_ENDS = 2**22  # bytes read at each end of a file

State = Literal["absent", "intact", "damaged", "edited", "foreign"]

# A file that no ledger lists, such as one of release 0.1.0, is known by its content.
_MARKS = {
    ".html": rb'<meta name="generator" content="tendency ',
    ".parquet": rb'tendency.{1,6}\{"format_version": ',
    ".md": rb"\A# What changed\n\n\*\*",
    ".png": rb'Description\x00\{"inputs": ',
    ".pdf": rb'/Subject\s*\(\{"inputs": ',
    ".json": rb'\A\{\s*"format_version": \d.*"provenance": \{\s*"inputs": ',
    ".csv": rb"\A(series,boundary,n,start,end,source,level,rule_level,"
    rb"|station,name,latitude,longitude,status,n,start,end,cadence,level,"
    rb"|level,knots,c,corr_fluctuation,)",
}
# The paper's tables in that release have no mark, but the claims were stored beside them.
_UNMARKED = re.compile(
    r"tables/(table1\.tex|(table1|ensembles|white_noise|bifurcations|model|end_effects|fbm_levels"
    r"|multiscale_sampling|emd_comparison|ocean_(normality|stability)|arizona_offset|claims"
    r"|moscow_(trends|normality))\.csv)"
)
# How a whole file of each binary kind ends, but for white space.
_TRAILERS = {".parquet": b"PAR1", ".png": b"IEND\xaeB`\x82", ".pdf": b"%%EOF"}
_LAYOUT = re.compile(r"(series|data)/.*|summary\.csv|report\.html|tendencies\.parquet")
_ONE_RUN = 600  # seconds: a result that is so much newer than the page was changed later


@dataclass
class Ledger:
    """The list, kept in a folder, of what we wrote there."""

    files: dict[str, str] = field(default_factory=dict)  # path in the folder → signature
    series: dict[str, str] = field(default_factory=dict)  # name → its file, from the folder
    workflow: bool = False  # whether the folder is the workflow's results/

    @classmethod
    def load(cls, folder: Path) -> Ledger:
        try:
            stored = read_json(folder / LEDGER)
            later = stored["format_version"] > FORMAT_VERSION
            ledger = cls(dict(stored["files"]), dict(stored["series"]), stored["workflow"])
        except (OSError, ValueError, KeyError, TypeError):
            return cls()
        if later:
            raise InputError(f"{folder} was written by a later release: upgrade tendency")
        return ledger

    def save(self, folder: Path) -> None:
        write_json(folder / LEDGER, {"format_version": FORMAT_VERSION, **asdict(self)})

    def state(self, folder: Path, name: str) -> State:
        """`damaged` is ours and cut off, `edited` ours and changed, and `foreign` not ours."""
        path, known = folder / name, self.files.get(name)
        if not path.exists():
            return "absent"
        if not path.is_file():
            return "foreign"
        if known == WRITING and not self.workflow and name in ("summary.csv", "report.html"):
            known = None  # a killed run may never have come to it, and it has a mark if it did
        if known == WRITING or (known and known == signature(path)):
            return "intact"
        cut = is_cut(path)
        if known:
            grown = path.stat().st_size > int(known.partition(":")[0])
            return "damaged" if cut and not grown else "edited"
        if _marked(folder / "paper/claims.json" if _UNMARKED.fullmatch(name) else path):
            return _unlisted(folder, path)
        return "damaged" if cut and _among_ours(folder, name) else "foreign"


def signature(path: Path) -> str:
    """The size and a hash. Of a very large file, only the ends are hashed."""
    return f"{path.stat().st_size}:{hashlib.sha256(_ends(path)).hexdigest()[:16]}"


def is_cut(path: Path) -> bool:
    """Whether the file is empty, or lacks the ending of its kind."""
    with path.open("rb") as stream:
        size = stream.seek(0, os.SEEK_END)
        stream.seek(max(4, size - 16))  # Parquet starts as it ends
        return not size or not stream.read().rstrip().endswith(_TRAILERS.get(path.suffix, b""))


def without_results(files: Sequence[str], top: str | Path, root: Path = Path()) -> list[str]:
    """The files found in the folder `top`, less the results that we wrote there or further in.

    All are paths from `root`. Read as stations, results would count a record twice.
    """
    folders = {
        one for parent in {Path(f).parent for f in files} for one in (parent, *parent.parents)
    }
    ledgers = {
        folder: Ledger.load(root / folder)
        for folder in folders
        if folder.is_relative_to(top)
        and ((root / folder / LEDGER).exists() or _marked(root / folder / "report.html"))
    }

    def ours(file: Path, folder: Path) -> bool:
        name = file.relative_to(folder).as_posix()
        return name in ledgers[folder].files or bool(
            _LAYOUT.fullmatch(name) and _marked(root / file)
        )

    if not ledgers:
        return list(files)
    return [f for f in files if not any(ours(Path(f), p) for p in Path(f).parents if p in ledgers)]


def refuse_to_replace(
    folder: Path,
    names: Iterable[str],
    inputs: Iterable[Path],
    cure: str,
    *,
    edited: bool,
    ledger: Ledger | None = None,
) -> None:
    """Raise an InputError if one of the files is an input, is not ours, or (if asked) is edited."""
    ledger, read = ledger or Ledger.load(folder), {_identity(path) for path in inputs} - {None}
    for name in names:
        path = folder / name
        for parent in path.parents:
            if os.path.lexists(parent) and not parent.is_dir():
                raise InputError(f"{parent} is a file, where the results need a folder: {cure}")
        if _identity(path) in read:
            raise InputError(f"{path} is an input, and a result would replace it: {cure}")
        state = ledger.state(folder, name)
        if state == "foreign":
            raise InputError(
                f"{path} was not written by tendency, and a result would replace it: {cure}"
            )
        if state == "edited" and edited:
            raise InputError(
                f"{path} has changed since tendency wrote it, and a result would replace it: {cure}"
            )


def _identity(path: Path) -> tuple[int, int] | None:
    """The same for every name of a file, through links and whatever the letters' case."""
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_dev, status.st_ino


def _ends(path: Path) -> bytes:
    with path.open("rb") as stream:
        head = stream.read(_ENDS)
        stream.seek(max(len(head), path.stat().st_size - _ENDS))
        return head + stream.read()


def _marked(path: Path) -> bool:
    mark = _MARKS.get(path.suffix)
    return bool(mark and path.is_file() and re.search(mark, _ends(path), re.DOTALL))


def _unlisted(folder: Path, path: Path) -> State:
    """A file keeps its mark when it is copied or edited, so the results beside it decide."""
    if path.name == "summary.csv":
        beside = [path.with_name("report.html"), path.with_name("tendencies.parquet")]
        last = [one for one in (*beside, *path.parent.glob("data/*.parquet")) if _marked(one)]
        if not last:
            return "foreign"
    else:  # a run ends with its page
        last = [one for at in (folder, path.parent) if (one := at / "report.html").exists()]
    late = last and path.stat().st_mtime > max(one.stat().st_mtime for one in last) + _ONE_RUN
    return "edited" if late else "intact"


def _among_ours(folder: Path, name: str) -> bool:
    """Whether a file that lost its mark when it was cut off belongs to results of ours."""
    series = re.match(r"(?:data|series)/([^/.]+)", name)
    if not series:
        return name.startswith(("figures/", "paper/")) and _marked(folder / "paper/claims.json")
    summary = folder / "summary.csv"
    return any(
        _marked(folder / "series" / series[1] / file) for file in ("result.json", "trends.parquet")
    ) or (_marked(summary) and f"\n{series[1]},".encode() in _ends(summary))
