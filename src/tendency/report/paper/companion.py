"""What the report's companion to the paper shows: the claims, the figures and the tables."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from tendency.files import read_json
from tendency.paper.claims import VERDICTS
from tendency.paper.evidence import load_evidence
from tendency.paper.parts import CLAIMS, PARTS
from tendency.paper.tables import beside_printed
from tendency.report.paper.catalog import FIGURES

_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def companion(results: Path, built: Iterable[str | Path]) -> dict[str, Any]:
    """The templates' `paper`. Only `built` files count: others may be left from an earlier run."""
    files = set(map(Path, built))
    paths = [results / part.evidence for part in (*PARTS.values(), CLAIMS)]
    evidence = load_evidence(*(path for path in paths if path in files))
    claims = evidence.tables["claims"]
    return {
        "settings": read_json(results / CLAIMS.evidence)["provenance"]["settings"]["paper"],
        "claims": claims,
        "verdicts": VERDICTS,
        "counts": Counter((claim["kind"], claim["verdict"]) for claim in claims),
        "tables": evidence.tables,
        "curves": evidence.curves,
        "table1": beside_printed(evidence.tables["table1"]),
        "run": PARTS.keys() - evidence.skipped,
        "figures": FIGURES,
        "pictures": {
            path.stem: path
            for path in files
            if path.parent == results / "figures" and path.suffix == ".png"
        },
        "number": _number,
    }


def _number(value: Any, spec: str = ".4g") -> str:
    if value is None or isinstance(value, str):
        return value or ""
    text = re.sub(
        r"e-0*(\d+)", lambda power: " × 10⁻" + power[1].translate(_RAISED), f"{value:{spec}}"
    )
    return text.removeprefix("1 × ").replace("-", "−")
