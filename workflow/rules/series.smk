# Each series: get its record, analyse it, and draw it.


# The output is a note of the release in use. The release itself is none, because Snakemake deletes
# an output before it reruns the job. Later downloads are `tendency refresh`.
rule fetch:
    output:
        build_path(note_file("{source}")),
    log:
        log_file("fetch/{source}"),
    localrule: True
    conda:
        CONDA
    params:
        # Only a missing record needs them, so a change to them is no reason to run.
        sources=lambda wildcards, output: {n: s.model_dump() for n, s in SETTINGS.sources.items()},
    script:
        "../../scripts/fetch.py"


# Compiles once, in two halves side by side, so that the jobs after it only read Numba's cache.
rule compile:
    output:
        touch(build_path("kernels/{half}")),
    log:
        log_file("compile/{half}"),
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


# Which files a series has depends on its settings, so each job has a rule of its own.
for job, batch in batches().items():

    rule:
        name:
            f"analyse_{job}"
        input:
            COMPILED,
            source_notes(*batch.values()),
        output:
            files_of(batch, series_files),
            built(map(refusal_file, batch)),
        log:
            log_file(f"analyse/{job}"),
        conda:
            CONDA
        resources:
            mem_mb=2000,
            runtime=30,
        params:
            series={name: series.model_dump() for name, series in batch.items()},
            sources=source_settings(*batch.values()),
            files={f: file_version(Path(f)) for one in batch.values() for f in own_files(one)},
            code=CODE,
        script:
            "../../scripts/analyse.py"

    rule:
        name:
            f"draw_{job}"
        input:
            files_of(batch, series_files),
        output:
            files_of(batch, figure_files),
        log:
            log_file(f"draw/{job}"),
        conda:
            CONDA
        resources:
            mem_mb=1000,
            runtime=10,
        params:
            series=list(batch),
            code=FIGURE_CODE,
        script:
            "../../scripts/draw_series.py"
