# Each survey: its stations in a fixed number of batches, and then one table and page.

SURVEYS = SETTINGS.surveys


# The journals are kept, so that another period or title needs no station to be analysed again.
rule survey_batch:
    input:
        COMPILED,
    output:
        build_path("surveys/{survey}/.batches/{batch}.txt"),
    log:
        log_file("survey/{survey}/{batch}"),
    conda:
        CONDA
    resources:
        mem_mb=2000,
        runtime=lambda wildcards: (240 if SURVEYS[wildcards.survey].ensemble else 60),
    params:
        settings=lambda w: SURVEYS[w.survey].model_dump(exclude={"period", "title"}),
        fingerprint=lambda wildcards: survey_version(wildcards.survey),
    script:
        "../../scripts/survey_batch.py"


rule survey:
    input:
        lambda w: expand(rules.survey_batch.output, batch=range(SURVEYS[w.survey].batches), **w),
    output:
        built(survey_outputs("{survey}")),
    log:
        log_file("survey/{survey}/gather"),
    conda:
        CONDA
    resources:
        mem_mb=2000,
        runtime=30,
    params:
        settings=lambda wildcards: SURVEYS[wildcards.survey].model_dump(),
        code=PAGE_CODE,
    script:
        "../../scripts/survey_gather.py"
