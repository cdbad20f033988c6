# The paper's experiments, one job a part, and the verdicts on its claims.

from tendency.paper.parts import CLAIMS, PARTS, available_parts, printed_checksums


def files_of(*parts):
    return [f"results/{file}" for part in parts for file in part.files]


def paper_files():
    """All that the report's companion to the paper shows, but for figures 9 to 16."""
    return files_of(*available_parts(available_series()), CLAIMS)


def paper_evidence(wildcards):
    return [f"results/{part.evidence}" for part in available_parts(available_series())]


# A part reads one record at most, so that a new release rebuilds no other part.
for part in PARTS.values():

    rule:
        name:
            f"paper_{part.name.replace('-', '_')}"
        input:
            ancient(COMPILED),
            [result_of(part.name)] if part.needs_record else [],
        output:
            files_of(part),
        log:
            f"logs/paper/{part.name}.log",
        # The simulations are the longest jobs, so they start first.
        priority: 0 if part.needs_record else 5
        resources:
            mem_mb=1000,
            runtime=15,
        params:
            part=part.name,
            settings=SETTINGS.paper.model_dump(),
            printed=(
                printed_checksums()["table1.yaml"]
                if "table1.tex" in part.tables
                else None
            ),
            code=CODE,
        script:
            "../../scripts/paper_part.py"


rule paper_claims:
    input:
        paper_evidence,
    output:
        files_of(CLAIMS),
    log:
        "logs/paper/claims.log",
    resources:
        mem_mb=500,
        runtime=5,
    params:
        settings=SETTINGS.paper.model_dump(),
        printed=printed_checksums(),
        code=CODE,
    script:
        "../../scripts/paper_claims.py"
