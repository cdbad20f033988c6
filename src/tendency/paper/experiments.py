"""Running one part of the reproduction into a results folder."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tendency.paper import (
    criteria,
    emd_comparison,
    ends,
    ensembles,
    first_step,
    model,
    properties,
    white_noise,
)
from tendency.paper.evidence import Evidence, save_evidence
from tendency.paper.parts import Part
from tendency.paper.tables import write_tables
from tendency.pipeline.settings import PaperSettings
from tendency.provenance import provenance

if TYPE_CHECKING:
    from tendency.sources.spec import Source
    from tendency.sources.store import Release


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


def run_part(
    part: Part,
    settings: PaperSettings,
    results: Path,
    source: Source | None = None,
    releases: Sequence[Release] = (),
) -> None:
    """Store a part's evidence and tables. A record is compared with its source's `releases`."""
    used: dict[str, Any] = {"paper": settings.model_dump()}
    if part.needs_record:
        from tendency.paper import climate  # imported here, since the simulations need no PyArrow
        from tendency.pipeline.results import load_series

        series = load_series(results / "series" / part.name)
        evidence = climate.run(series, settings, source, releases)
        inputs = series.provenance["inputs"]
        used["series"] = series.provenance["settings"]
    else:
        evidence, inputs = _SIMULATIONS[part.name](settings), {}
    save_evidence(results / part.evidence, evidence, provenance(inputs, used))
    write_tables(part, evidence, results)
