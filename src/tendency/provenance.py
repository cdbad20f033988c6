"""Where the packaged files are, and which code made a result."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

from tendency import __version__

PACKAGE = Path(__file__).resolve().parent
# The Snakefile, workflow/, scripts/, config/ and resources/: inside a wheel, or in the checkout.
BUNDLE = PACKAGE / "bundle" if (PACKAGE / "bundle" / "Snakefile").exists() else PACKAGE.parents[1]


@cache
def code_version() -> str:
    """The release and a hash of the code that computes results, such as `0.1.0+3fa9c1d2e4b0`."""
    names = [path.relative_to(PACKAGE) for path in PACKAGE.rglob("*.py")]
    computing = [name for name in names if name.parts[0] not in ("bundle", "cli", "report")]
    return f"{__version__}+{_digest(PACKAGE / name for name in computing)}"


def report_version(*, templates: bool) -> str:
    """The same, with a hash of the code that draws figures; and with `templates`, pages."""
    kinds = {".py", ".j2", ".js", ".css"} if templates else {".py"}
    files = (path for path in (PACKAGE / "report").rglob("*") if path.suffix in kinds)
    return f"{code_version()}.{_digest(files)}"


def _digest(files: Iterable[Path]) -> str:
    digest = hashlib.sha256()
    for path in sorted(files):
        digest.update(path.relative_to(PACKAGE).as_posix().encode() + path.read_bytes())
    return digest.hexdigest()[:12]


def provenance(inputs: dict[str, str], settings: dict[str, Any]) -> dict[str, Any]:
    """What every result carries: its inputs (name → SHA-256), its settings, the code version."""
    return {"inputs": inputs, "settings": settings, "code": code_version()}
