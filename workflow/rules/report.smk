# The paper's figures, the summary, and the page.

for name, drawing in DRAWINGS.items():

    rule:
        name:
            f"draw_paper_{name.replace('-', '_')}"
        input:
            [f"results/{file}" for file in drawing.inputs],
        output:
            result_files(drawing),
        log:
            f"logs/draw/paper/{name}.log",
        conda:
            CONDA
        resources:
            mem_mb=1000,
            runtime=5,
        params:
            drawing=name,
            code=CODE,
        script:
            "../../scripts/draw_paper.py"


rule report:
    input:
        report_inputs,
        lambda wildcards: expand(rules.clean.output, series=stored_series()),
    output:
        page="results/report.html",
        summary="results/summary.csv",
    log:
        "logs/report.log",
    conda:
        CONDA
    resources:
        mem_mb=1000,
        runtime=5,
    params:
        settings=report_settings,
        code=CODE,
    script:
        "../../scripts/report.py"
