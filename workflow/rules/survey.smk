# Each survey: its stations are read in batches, planned together, analysed in batches, and gathered.

SURVEYS = SETTINGS.surveys


rule survey_read:
    input:
        COMPILED,
    output:
        build_path("surveys/{survey}/.batches/read-{batch}.arrow"),
    log:
        log_file("survey/{survey}/read-{batch}"),
    conda:
        CONDA
    resources:
        mem_mb=2000,
        runtime=60,
    params:
        settings=survey_settings,
        fingerprint=survey_fingerprint,
    script:
        "../../scripts/survey_read.py"


rule survey_plan:
    input:
        every_batch(rules.survey_read.output),
    output:
        build_path("surveys/{survey}/.batches/plan.arrow"),
    log:
        log_file("survey/{survey}/plan"),
    conda:
        CONDA
    resources:
        mem_mb=lambda wildcards: (8000 if SURVEYS[wildcards.survey].homogenise else 2000),
        runtime=60,
    params:
        settings=survey_settings,
        fingerprint=survey_fingerprint,
    script:
        "../../scripts/survey_plan.py"


rule survey_batch:
    input:
        rules.survey_plan.output,
    output:
        build_path("surveys/{survey}/.batches/{batch}.arrow"),
    log:
        log_file("survey/{survey}/{batch}"),
    conda:
        CONDA
    resources:
        mem_mb=2000,
        runtime=60,
    params:
        settings=survey_settings,
        fingerprint=survey_fingerprint,
    script:
        "../../scripts/survey_batch.py"


rule survey:
    input:
        every_batch(rules.survey_batch.output),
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
