"""The parts of the reproduction, one job each, and the files that each leaves in results/."""

from __future__ import annotations

from collections.abc import Container
from typing import Any, NamedTuple

import yaml

from tendency.files import sha256
from tendency.provenance import BUNDLE

PRINTED = BUNDLE / "resources" / "paper"

# The series of the paper's examples. A user's station file may not take one of these names.
PAPER_SERIES = {"fbm", "multiscale", "ocean", "arizona-annual", "arizona-monthly", "moscow"}


class Part(NamedTuple):
    name: str
    tables: tuple[str, ...]
    needs_record: bool = False  # the series with the part's name

    @property
    def evidence(self) -> str:
        return f"paper/{self.name}.json"

    @property
    def files(self) -> list[str]:
        return [self.evidence, *(f"tables/{name}" for name in self.tables)]


PARTS = {
    part.name: part
    for part in (
        Part("ensembles", ("table1.csv", "table1.tex", "ensembles.csv")),
        Part(
            "synthetic",
            (
                *("white_noise.csv", "bifurcations.csv", "model.csv", "end_effects.csv"),
                *("fbm_levels.csv", "multiscale_sampling.csv", "emd_comparison.csv"),
            ),
        ),
        Part(
            "ocean",
            ("ocean_normality.csv", "ocean_stability.csv", "ocean_releases.csv"),
            needs_record=True,
        ),
        Part("arizona-monthly", ("arizona_offset.csv", "arizona_releases.csv"), needs_record=True),
        Part(
            "moscow",
            ("moscow_trends.csv", "moscow_normality.csv", "moscow_2011.csv", "moscow_releases.csv"),
            needs_record=True,
        ),
    )
}
CLAIMS = Part("claims", ("claims.csv", "readings.csv", "conclusions.csv"))


def read_printed(name: str) -> Any:
    # BaseLoader leaves numbers as text, so that 6.10 keeps its last digit.
    return yaml.load((PRINTED / name).read_bytes(), yaml.BaseLoader)


def printed_checksums() -> dict[str, str]:
    return {path.name: sha256(path) for path in sorted(PRINTED.glob("*.yaml"))}


def available_parts(series: Container[str]) -> list[Part]:
    return [part for part in PARTS.values() if not part.needs_record or part.name in series]
