"""The paper's main conclusions, each with the verdict that follows from its claims."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from fnmatch import fnmatchcase
from typing import Any

from tendency.paper.evidence import Evidence, Rows
from tendency.paper.parts import read_printed

CONCLUSION_VERDICTS = {
    "reproduced": "All of its claims are reproduced, or hold once a misprint is put right.",
    "partly reproduced": "Some of its claims differ, but fewer than half.",
    "depends on data": "None differs, but some fail on our draw or release and hold on others.",
    "depends on reading": "None differs, but some hold under only one reading of the text.",
    "differs": "Half or more of its claims differ.",
    "not run": "A record that it needs is missing, or is not the paper's.",
}
UPHELD = ("reproduced", "misprint")


def conclude(claims: Rows, evidence: Evidence) -> Rows:
    """The rows of conclusions.csv, from those of claims.csv."""
    rows = []
    known = {name: value.ours for name, value in evidence.values.items()} | evidence.findings
    for name, entry in read_printed("conclusions.yaml").items():
        own = [c for c in claims if any(fnmatchcase(c["id"], one) for one in entry["claims"])]
        verdicts = [claim["verdict"] for claim in own]
        verdict = verdict_of(verdicts)
        finding = (
            own[verdicts.index(verdict)]["note"]
            if verdict == "not run"
            else _fill(entry["finding"], known)
        )
        rows.append(
            {"id": name, "section": entry["section"], "conclusion": entry["conclusion"]}
            | {"verdict": verdict, "finding": finding, "topic": entry["topic"]}
            | {"tested": len(own), "upheld": sum(one in UPHELD for one in verdicts)}
            | {"not_upheld": " ".join(c["id"] for c in own if c["verdict"] not in UPHELD)}
            | {"claims": " ".join(c["id"] for c in own)}
        )
    return rows


def verdict_of(verdicts: Sequence[str]) -> str:
    """A misprint counts as upheld. Half of the claims must differ for the conclusion to."""
    counts = Counter(verdicts)
    if counts["not run"]:
        return "not run"
    if counts["differs"]:
        return "differs" if 2 * counts["differs"] >= len(verdicts) else "partly reproduced"
    doubts = [one for one in ("depends on data", "depends on reading") if counts[one]]
    if doubts:
        return max(doubts, key=counts.__getitem__)
    return "reproduced"


def _fill(text: str, values: Mapping[str, Any]) -> str:
    def replace(field: re.Match[str]) -> str:
        value = values[field[1]]
        return value if isinstance(value, str) else format(value, field[2]).replace("-", "−")

    return re.sub(r"\{([\w./]+):?(.*?)\}", replace, text).strip()
