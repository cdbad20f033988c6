# The paper's experiments, one job a part, and the verdicts on its claims.

from tendency.paper.parts import (
    CLAIMS,
    PARTS,
    available_parts,
    printed_checksums,
    result_files,
)


def kept_releases(part):
    """The releases of a part's record that no pruning removes, so that pruning rebuilds nothing."""
    name = part.needs_record and part.name in SERIES and SERIES[part.name].source
    if not name:
        return None
    source = SETTINGS.sources[name]
    kept = store.releases(Path(), name)[-source.keep :]
    return {"name": name, "source": source.model_dump(exclude={"network", "keep", "cadence"}), "sha256": [one.sha256 for one in kept]}


# A part reads one record at most, so that a new release rebuilds no other part.
for part in PARTS.values():

    rule:
        name:
            f"paper_{part.name.replace('-', '_')}"
        input:
            COMPILED,
            [result_of(part.name)] if part.needs_record else [],
        output:
            result_files(part),
        log:
            f"logs/paper/{part.name}.log",
        # The simulations are the longest jobs, so they start first.
        priority: 0 if part.needs_record else 5
        conda:
            CONDA
        resources:
            mem_mb=1000,
            runtime=15,
        params:
            part=part.name,
            settings=SETTINGS.paper.model_dump(),
            releases=lambda wildcards, part=part: kept_releases(part),
            printed=(printed_checksums()["table1.yaml"] if "table1.tex" in part.tables else None),
            code=CODE,
        script:
            "../../scripts/paper_part.py"


rule paper_claims:
    input:
        lambda wildcards: [
            f"results/{part.evidence}" for part in available_parts(available_series())
        ],
    output:
        result_files(CLAIMS),
    log:
        "logs/paper/claims.log",
    conda:
        CONDA
    resources:
        mem_mb=500,
        runtime=5,
    params:
        settings=SETTINGS.paper.model_dump(),
        printed=printed_checksums(),
        code=CODE,
    script:
        "../../scripts/paper_claims.py"
