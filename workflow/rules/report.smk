# The paper's figures of its examples, the summary, and the page.


rule draw_example:
    input:
        lambda wildcards: [result_of(name) for name in EXAMPLES[wildcards.figure]],
    output:
        multiext("results/figures/{figure}", ".png", ".pdf"),
    log:
        "logs/draw/{figure}.log",
    wildcard_constraints:
        figure="|".join(EXAMPLES),
    conda:
        CONDA
    resources:
        mem_mb=1000,
        runtime=5,
    params:
        code=CODE,
    script:
        "../../scripts/draw_example.py"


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
