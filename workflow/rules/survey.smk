# Each survey: its stations in a fixed number of batches, and then one table and page.

from tendency.pipeline.survey.inputs import fingerprint, survey_files

SURVEYS = SETTINGS.surveys
# Stands for a survey's code, settings and files, which may be too many to be inputs.
FINGERPRINT = cache(lambda survey: fingerprint(survey, survey_files(survey, ROOT), ROOT))


# The journals are kept, so that another period or title needs no station to be analysed again.
rule survey_batch:
    input:
        COMPILED,
    output:
        "results/surveys/{survey}/.batches/{batch}.txt",
    log:
        "logs/survey/{survey}/{batch}.log",
    wildcard_constraints:
        survey=r"[\w-]+",
        batch=r"\d+",
    conda:
        CONDA
    resources:
        mem_mb=2000,
        runtime=lambda wildcards: (240 if SURVEYS[wildcards.survey].ensemble else 60),
    params:
        settings=lambda w: SURVEYS[w.survey].model_dump(exclude={"period", "title"}),
        fingerprint=lambda wildcards: FINGERPRINT(SURVEYS[wildcards.survey]),
    script:
        "../../scripts/survey_batch.py"


rule survey:
    input:
        lambda w: expand(rules.survey_batch.output, batch=range(SURVEYS[w.survey].batches), **w),
    output:
        "results/surveys/{survey}/summary.csv",
        "results/surveys/{survey}/tendencies.parquet",
        page="results/surveys/{survey}/report.html",
    log:
        "logs/survey/{survey}/gather.log",
    wildcard_constraints:
        survey=r"[\w-]+",
    conda:
        CONDA
    resources:
        mem_mb=2000,
        runtime=30,
    params:
        settings=lambda wildcards: SURVEYS[wildcards.survey].model_dump(),
        code=CODE,
    script:
        "../../scripts/survey_gather.py"
