# The paper's experiments, one job a part, and the verdicts on its claims.

PARTS = available_parts(SERIES)

# A part reads one record at most, so that a new release rebuilds no other part.
for part in PARTS:
    used = {part.name: SERIES[part.name]} if part.needs_record else {}

    rule:
        name:
            f"paper_{part.name.replace('-', '_')}"
        input:
            COMPILED if part.needs_record else build_path("kernels/itd"),
            files_of(used, series_files),
            source_notes(*used.values()),
        output:
            built(part.files),
        log:
            log_file(f"paper/{part.name}"),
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
            sources=source_settings(*used.values()),
            printed=(printed_checksums()["table1.yaml"] if "table1.tex" in part.tables else None),
            code=CODE,
        script:
            "../../scripts/paper_part.py"


rule paper_claims:
    input:
        built(part.evidence for part in PARTS),
    output:
        built(CLAIMS.files),
    log:
        log_file("paper/claims"),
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
