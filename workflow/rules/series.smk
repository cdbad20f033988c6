# Each series: clean it, decompose and select, and draw it.


# Compiles once, so that the jobs after it only read Numba's cache. Its output must not be
# `ancient` to them: after a checkpoint, Snakemake drops jobs that wait for such a file.
rule compile:
    output:
        COMPILED,
    log:
        "logs/compile.log",
    priority: 10
    conda:
        CONDA
    resources:
        mem_mb=1000,
        runtime=5,
    params:
        code=CODE,
    script:
        "../../scripts/compile.py"


# Bad input fills `refusal` and leaves `record` empty, so that it does not stop the other series.
checkpoint clean:
    input:
        release_file,
    output:
        record="results/.cleaned/{series}.parquet",
        refusal="results/.cleaned/{series}.refusal",
    log:
        "logs/clean/{series}.log",
    conda:
        CONDA
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        settings=cleaning_settings,
        code=CODE,
    script:
        "../../scripts/clean.py"


rule store:
    input:
        "results/.cleaned/{series}.parquet",
    output:
        "results/data/{series}.parquet",
    log:
        "logs/store/{series}.log",
    localrule: True
    conda:
        CONDA
    shell:
        "cp {input:q} {output:q} 2> {log:q}"


rule analyse:
    input:
        COMPILED,
        record="results/data/{series}.parquet",
    output:
        expand(
            "results/series/{{series}}/{boundary}/{file}",
            boundary=PAPER_BOUNDARIES,
            file=("decomposition.parquet", "diagnostics.csv"),
        ),
        trends="results/series/{series}/trends.parquet",
        result="results/series/{series}/result.json",
    log:
        "logs/analyse/{series}.log",
    conda:
        CONDA
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        settings=lambda wildcards: SERIES[wildcards.series].model_dump(),
        code=CODE,
    script:
        "../../scripts/analyse.py"


rule draw_series:
    input:
        result="results/series/{series}/result.json",
    output:
        multiext("results/series/{series}/tendency", ".png", ".pdf"),
        "results/series/{series}/diagnostics.png",
    log:
        "logs/draw/{series}.log",
    conda:
        CONDA
    resources:
        mem_mb=1000,
        runtime=5,
    params:
        code=CODE,
    script:
        "../../scripts/draw_series.py"
