# The paper's figures, the summary, and the page.

for name, drawing in available_drawings(SERIES).items():

    rule:
        name:
            f"draw_paper_{name.replace('-', '_')}"
        input:
            built(drawing.inputs),
        output:
            built(drawing.files),
        log:
            log_file(f"draw/paper/{name}"),
        conda:
            CONDA
        resources:
            mem_mb=1000,
            runtime=5,
        params:
            drawing=name,
            code=FIGURE_CODE,
        script:
            "../../scripts/draw_paper.py"


rule report:
    input:
        built(file for file in FINAL if not file.startswith(("surveys/", "report.", "summary."))),
        built(map(refusal_file, SERIES)),
        source_notes(*SERIES.values()),
    output:
        page=build_path("report.html"),
        summary=build_path("summary.csv"),
    log:
        log_file("report"),
    conda:
        CONDA
    resources:
        mem_mb=1000,
        runtime=5,
    params:
        series=list(SERIES),
        sources=source_settings(*SERIES.values()),
        dropped={name: one.file for name, one in SERIES.items() if name not in SETTINGS.series},
        assignments=ASSIGNMENTS,
        code=PAGE_CODE,
    script:
        "../../scripts/report.py"
