"""The paper's claims, from resources/paper/, and the verdict that our evidence gives each."""

from __future__ import annotations

import math
import operator
from collections.abc import Iterable, Iterator
from decimal import Decimal
from pathlib import Path
from typing import Any, Literal

from tendency.files import sha256
from tendency.paper.conclusions import conclude
from tendency.paper.evidence import Evidence, Rows, Value, load_evidence, save_evidence
from tendency.paper.parts import CLAIMS, Part, printed_checksums, read_printed
from tendency.paper.tables import write_tables
from tendency.pipeline.settings import PaperSettings
from tendency.provenance import provenance
from tendency.records.options import Model

VERDICTS = {
    "reproduced": "Ours agrees, within the printed precision and the sampling error.",
    "misprint": "It fails as printed, and holds once a slip is put right.",
    "differs": "Ours lies outside the tolerance.",
    "depends on data": "It holds on {share:.0%} or more of other draws or copies, but not on ours.",
    "depends on reading": "The text can be read in several ways, and their verdicts differ.",
    "not run": "Its record is missing, or is not the paper's.",
}
_READING = ("paper", "ours", "tolerance", "verdict", "mc_error", "kind", "note")
_BOUNDS = {"<": operator.lt, ">": operator.gt, "≥": operator.ge}


class Tolerances(Model):
    standard_errors: float
    identity: float
    words: float
    other_data: float
    controls: list[str]


class Claim(Model):
    """resources/paper/claims.yaml explains the keys."""

    id: str
    section: str
    statement: str
    printed: str
    precision: Literal["digits", "count", "exact", "identity", "words", "always"] = "digits"
    correction: str | None = None
    record: str | None = None
    others: str | None = None
    note: str = ""
    reading: str = ""
    readings: dict[str, dict[str, str]] = {}  # noqa: RUF012 (pydantic copies it)

    @property
    def kind(self) -> str:
        """Whether `printed` is the paper's own number, or our reading of a statement."""
        number = self.precision in ("digits", "count") and self.printed[0] not in _BOUNDS
        return "number" if number else "statement"


def load_claims() -> list[Claim]:
    """In the paper's order."""
    return [
        Claim(id=name, section=section, **fields)
        for section, claims in read_printed("claims.yaml").items()
        for name, fields in (_table_claims() if claims == "table1.yaml" else claims).items()
    ]


def load_tolerances() -> Tolerances:
    return Tolerances(**read_printed("tolerances.yaml"))


def _table_claims() -> dict[str, dict[str, str]]:
    table = read_printed("table1.yaml")
    return {
        f"table1.{name}.{j}": {"statement": f"{column['name']} at level {j}.", "printed": printed}
        | table["remarks"].get(f"{name}.{j}", {})
        for name, column in table["columns"].items()
        for j, printed in enumerate(column["printed"])
        if j  # level 0 is 1 by construction
    }


def judge_parts(parts: Iterable[Part], settings: PaperSettings, results: Path) -> None:
    """Store the verdicts. The claims about a record that is not among `parts` are not run."""
    paths = [results / part.evidence for part in parts]
    evidence = load_evidence(*paths)
    tables = judge(load_claims(), evidence, load_tolerances())
    tables["conclusions"] = conclude(tables["claims"], evidence)
    inputs = {path.name: sha256(path) for path in paths} | printed_checksums()
    trace = provenance(inputs, {"paper": settings.model_dump()})
    verdicts = Evidence(tables=tables)
    save_evidence(results / CLAIMS.evidence, verdicts, trace)
    write_tables(CLAIMS, verdicts, results)


def judge(claims: Iterable[Claim], evidence: Evidence, rules: Tolerances) -> dict[str, Rows]:
    """The tables `claims` and `readings`. Only a claim about a record may lack its value."""
    by_id, values = {claim.id: claim for claim in claims}, evidence.values
    controls_pass = all(_holds(by_id[name], values[name], rules) for name in rules.controls)
    rows, readings = [], []
    for claim in by_id.values():
        if claim.record and claim.id not in values:
            missing = f"The series {claim.record} is missing."
            rows.append(_not_run(claim, evidence.skipped.get(claim.record, missing)))
            continue
        row = _row(claim, values[claim.id], rules, controls_pass)
        if claim.readings:
            ways = [(claim.reading, row | {"note": ""})] + [
                (other.reading, _row(other, value, rules, controls_pass))
                for other, value in _other_readings(claim, values)
            ]
            readings += [
                {"id": claim.id, "reading": reading} | {key: way[key] for key in _READING}
                for reading, way in ways
            ]
            row["readings"] = "; ".join(
                f"{reading}: {way['ours']:.3g} ({way['verdict']})" for reading, way in ways
            )
            if len({way["verdict"] for _, way in ways}) > 1:
                row["verdict"] = "depends on reading"
        rows.append(row)
    return {"claims": rows, "readings": readings}


def _other_readings(claim: Claim, values: dict[str, Value]) -> Iterator[tuple[Claim, Value]]:
    """A reading has a quantity of its own, unless it changes what the quantity is held against."""
    for key, fields in claim.readings.items():
        name = f"{claim.id}/{key}" if fields.keys() == {"reading"} else claim.id
        yield Claim(**claim.model_dump() | {"note": ""} | fields), values[name]


def _row(claim: Claim, value: Value, rules: Tolerances, controls_pass: bool) -> dict[str, Any]:
    agreeing = [_holds(claim, Value(other), rules) for other in value.others]
    notes = [claim.note, value.note]
    corrected = claim.correction is not None and _holds(
        claim.model_copy(update={"printed": claim.correction}),
        value if value.corrected is None else Value(value.corrected, value.error),
        rules,
    )
    if _holds(claim, value, rules):
        verdict = "reproduced"
    elif corrected:
        verdict = "misprint"
    elif controls_pass and agreeing and sum(agreeing) / len(agreeing) >= rules.other_data:
        verdict = "depends on data"
    else:
        verdict = "differs"
    if verdict == "reproduced" and claim.printed[0] in _BOUNDS:
        without_error = _holds(claim, Value(value.ours), rules)
        notes.append(
            "" if without_error else "Ours misses the bound, but within its sampling error."
        )
    if value.corrected is not None:
        notes.append(f"Once corrected, it gives {value.corrected:.3g}.")
    if agreeing and claim.others:
        notes.append(f"The claim holds in {sum(agreeing):,} of {len(agreeing):,} {claim.others}.")
    return _not_run(claim, "") | {
        "ours": float(f"{value.ours:.6g}"),
        "tolerance": float(f"{_tolerance(claim, value, rules):.4g}"),
        "verdict": verdict,
        "note": " ".join(filter(None, notes)),
        "mc_error": float(f"{value.error:.2g}"),
    }


def _not_run(claim: Claim, reason: str) -> dict[str, Any]:
    return {
        "id": claim.id,
        "paper": claim.printed,
        "ours": None,
        "tolerance": None,
        "verdict": "not run",
        "note": reason,
        "mc_error": None,
        "kind": claim.kind,
        "section": claim.section,
        "statement": claim.statement,
        "readings": "",
    }


def _tolerance(claim: Claim, value: Value, rules: Tolerances) -> float:
    """What the printed precision allows, plus the sampling error of both experiments."""
    if claim.printed[0] in _BOUNDS:
        return rules.standard_errors * value.error
    if claim.precision == "always":  # one exception refutes it
        return 0.0
    printed = Decimal(claim.printed)
    precision = {
        "digits": 0.5 * 10.0 ** int(printed.as_tuple().exponent),
        "count": 0.0,
        "exact": 0.0,
        "identity": rules.identity,
        "words": rules.words * abs(float(printed)),
    }[claim.precision]
    return precision + rules.standard_errors * math.hypot(value.error, value.paper_error)


def _holds(claim: Claim, value: Value, rules: Tolerances) -> bool:
    """False also where our value, or its error, is NaN."""
    tolerance, sign = _tolerance(claim, value, rules), claim.printed[0]
    if sign not in _BOUNDS:
        return abs(value.ours - float(claim.printed)) <= tolerance
    nearest = value.ours + (-tolerance if sign == "<" else tolerance)
    return bool(_BOUNDS[sign](nearest, float(claim.printed[1:])))
