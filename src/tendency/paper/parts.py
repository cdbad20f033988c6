"""The parts of the reproduction, one job each, and the files that each leaves in results/."""

from __future__ import annotations

from collections.abc import Container
from typing import NamedTuple

from tendency.files import sha256
from tendency.provenance import BUNDLE

PRINTED = BUNDLE / "resources" / "paper"

# The paper's figures that show a series: figure → the series that it needs.
EXAMPLES = {
    "fig09": ("fbm",),
    "fig10": ("fbm",),
    "fig11": ("fbm",),
    "fig12": ("multiscale",),
    "fig13": ("ocean",),
    "fig14": ("ocean",),
    "fig15": ("arizona-annual", "arizona-monthly"),
    "fig16": ("moscow",),
}
# A station file must not stand in for one of these.
PAPER_SERIES = {name for names in EXAMPLES.values() for name in names}


class Part(NamedTuple):
    name: str
    tables: tuple[str, ...]
    figures: tuple[str, ...] = ()
    needs_record: bool = False  # the series with the part's name

    @property
    def evidence(self) -> str:
        return f"paper/{self.name}.json"

    @property
    def files(self) -> list[str]:
        figures = [f"figures/{name}.{kind}" for name in self.figures for kind in ("png", "pdf")]
        return [self.evidence, *(f"tables/{name}" for name in self.tables), *figures]


PARTS = {
    part.name: part
    for part in (
        Part("ensembles", ("table1.csv", "table1.tex", "ensembles.csv"), ("fig03",)),
        Part(
            "synthetic",
            (
                *("white_noise.csv", "bifurcations.csv", "model.csv", "end_effects.csv"),
                *("fbm_levels.csv", "multiscale_sampling.csv", "emd_comparison.csv"),
            ),
            (
                *("fig01", "fig02", "fig04", "fig05", "fig06", "fig07", "fig08"),
                *("surrogate", "end_growth", "fbm_levels", "multiscale_sampling", "emd_comparison"),
            ),
        ),
        Part("ocean", ("ocean_normality.csv", "ocean_stability.csv"), (), True),
        Part("arizona-monthly", ("arizona_offset.csv",), (), True),
        Part("moscow", ("moscow_trends.csv", "moscow_normality.csv"), ("moscow_trends",), True),
    )
}
CLAIMS = Part("claims", ("claims.csv",))


def result_files(*parts: Part) -> list[str]:
    return [f"results/{file}" for part in parts for file in part.files]


def printed_checksums() -> dict[str, str]:
    return {path.name: sha256(path) for path in sorted(PRINTED.glob("*.yaml"))}


def available_parts(series: Container[str]) -> list[Part]:
    return [part for part in PARTS.values() if not part.needs_record or part.name in series]
