"""Where the packaged files are, and which code made a result."""

from __future__ import annotations

import hashlib
from functools import cache
from pathlib import Path
from typing import Any

from tendency import __version__

PACKAGE = Path(__file__).resolve().parent
# The Snakefile, workflow/, scripts/, config/ and resources/: inside a wheel, or in the checkout.
BUNDLE = PACKAGE / "bundle" if (PACKAGE / "bundle" / "Snakefile").exists() else PACKAGE.parents[1]


@cache
def code_version() -> str:
    """The release and a hash of the library's files, such as `0.1.0+3fa9c1d2e4b0`."""
    digest = hashlib.sha256()
    for path in sorted(PACKAGE.rglob("*")):
        name = path.relative_to(PACKAGE)
        if path.suffix in {".py", ".j2", ".js", ".css"} and name.parts[0] != "bundle":
            digest.update(name.as_posix().encode() + path.read_bytes())
    return f"{__version__}+{digest.hexdigest()[:12]}"


def provenance(inputs: dict[str, str], settings: dict[str, Any]) -> dict[str, Any]:
    """What every result carries: its inputs (name → SHA-256), its settings, the code version."""
    return {"inputs": inputs, "settings": settings, "code": code_version()}
