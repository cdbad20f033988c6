"""What the report's companion to the paper shows: the claims, the figures and the tables."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from tendency.files import read_json
from tendency.paper.claims import VERDICTS, load_claims, load_tolerances
from tendency.paper.conclusions import CONCLUSION_VERDICTS
from tendency.paper.evidence import Rows, load_evidence
from tendency.paper.parts import CLAIMS, PARTS
from tendency.paper.tables import beside_printed
from tendency.report.paper.catalog import FIGURES

PAPER_CONTENTS = [
    ("companion", "The paper"),
    ("conclusions", "Its main conclusions"),
    ("paper-2", "2 The decomposition"),
    ("paper-2.1", "2.1 Random signals"),
    ("paper-3.1", "3.1 The extrema"),
    ("paper-3.2", "3.2 The model"),
    ("paper-4", "4 End effects"),
    ("paper-5", "5 The criteria"),
    ("paper-6.1", "6.1 Synthetic signals"),
    ("paper-6.2", "6.2 Climate records"),
    ("paper-7", "7 Other trends"),
]
CHECKS_CONTENTS = [
    ("checks", "The checks"),
    ("firmness", "How firm the results are"),
    ("readings", "Rival readings"),
    ("claims", "Every claim"),
]
# Each verdict's words for one conclusion and for several, and whether the sentence names them.
_GROUPS = (
    ("reproduced", "is reproduced", "are reproduced", True),
    ("partly reproduced", "is partly reproduced", "are partly reproduced", False),
    ("depends on data", "depends on the data", "depend on the data", True),
    ("depends on reading", "depends on how it is read", "depend on how they are read", False),
    ("differs", "does not hold", "do not hold", True),
    ("not run", "lacks its record", "lack their record", True),
)
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def companion(results: Path, built: Iterable[str | Path]) -> dict[str, Any]:
    """The templates' `paper`. Only `built` files count: others may be left from an earlier run."""
    files = set(map(Path, built))
    paths = [results / part.evidence for part in (*PARTS.values(), CLAIMS)]
    evidence = load_evidence(*(path for path in paths if path in files))
    claims = evidence.tables["claims"]
    settings = read_json(results / CLAIMS.evidence)["provenance"]["settings"]["paper"]
    share = load_tolerances().other_data
    return {
        "settings": settings,
        "verdict": verdict(evidence.tables["conclusions"], settings["quick"]),
        "contents": {"paper": PAPER_CONTENTS, "checks": CHECKS_CONTENTS},
        "folder": results,
        "known_releases": next(one.note for one in load_claims() if one.id == "ocean.level"),
        "claims": claims,
        "verdicts": {name: text.format(share=share) for name, text in VERDICTS.items()},
        "conclusion_verdicts": CONCLUSION_VERDICTS,
        "findings": evidence.findings,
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


def verdict(conclusions: Rows, quick: bool = False) -> str:
    """Whether the paper holds, in one sentence."""
    clauses = []
    for name, one, several, named in _GROUPS:
        if topics := [row["topic"] for row in conclusions if row["verdict"] == name]:
            clause = f"{len(topics)} {one if len(topics) == 1 else several}"
            clauses.append(f"{clause} ({', '.join(topics)})" if named else clause)
    return (
        f"Of the {len(conclusions)} main conclusions of Restrepo et al. (2014), "
        + ", ".join([*clauses[:-1], "and " * (len(clauses) > 1) + clauses[-1]])
        + (", on the quick setting's few draws." if quick else ".")
    )


def _number(value: Any, spec: str = ".4g") -> str:
    if value is None or isinstance(value, str):
        return value or ""
    text = re.sub(
        r"e-0*(\d+)", lambda power: " × 10⁻" + power[1].translate(_RAISED), f"{value:{spec}}"
    )
    return text.removeprefix("1 × ").replace("-", "−")
