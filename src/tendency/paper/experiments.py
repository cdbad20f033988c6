"""Running one part of the reproduction, or judging the claims, into a results folder."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

from tendency.files import sha256
from tendency.paper import (
    claims,
    climate,
    criteria,
    emd_comparison,
    ends,
    ensembles,
    first_step,
    model,
    properties,
    white_noise,
)
from tendency.paper.evidence import Evidence, load_evidence, save_evidence
from tendency.paper.parts import CLAIMS, Part
from tendency.paper.settings import PaperSettings
from tendency.provenance import provenance
from tendency.results import load_series


def synthetic(settings: PaperSettings) -> Evidence:
    """All that needs no record, but for the large ensembles."""
    simulation = white_noise.run(settings)
    return (
        properties.run(settings)
        | first_step.run(settings)
        | simulation
        | model.run(settings, simulation)
        | ends.run()
        | criteria.run(settings)
        | emd_comparison.run(settings)
    )


_SIMULATIONS = {"ensembles": ensembles.run, "synthetic": synthetic}
_RECORDS = {"ocean": climate.ocean, "arizona-monthly": climate.arizona, "moscow": climate.moscow}


def run_part(part: Part, settings: PaperSettings, results: Path) -> None:
    if part.needs_record:
        series = load_series(results / "series" / part.name)
        evidence, inputs = _RECORDS[part.name](series, settings), series.provenance["inputs"]
        used = {"paper": settings.model_dump(), "series": series.provenance["settings"]}
    else:
        evidence, inputs = _SIMULATIONS[part.name](settings), {}
        used = {"paper": settings.model_dump()}
    save_evidence(results / part.evidence, evidence, provenance(inputs, used))


def judge_parts(parts: Iterable[Part], settings: PaperSettings, results: Path) -> None:
    """Store the claims table. The claims about a record that is not among `parts` are not run."""
    paths = [results / part.evidence for part in parts]
    rows = claims.judge(
        claims.load_claims(), load_evidence(*paths).values, claims.load_tolerances()
    )
    inputs = {path.name: sha256(path) for path in (*paths, *sorted(claims.FOLDER.glob("*.yaml")))}
    trace = provenance(inputs, {"paper": settings.model_dump()})
    save_evidence(results / CLAIMS.evidence, Evidence(tables={"claims": rows}), trace)
