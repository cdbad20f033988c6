# Each survey: its stations in a fixed number of batches, and then one table and page.

from tendency.survey.plan import fingerprint, survey_files


def survey_pages():
    return expand(rules.survey.output.page, survey=SETTINGS.surveys)


def batches_of(wildcards):
    batches = range(SETTINGS.surveys[wildcards.survey].batches)
    return expand(rules.survey_batch.output, survey=wildcards.survey, batch=batches)


@cache
def survey_fingerprint(name):
    """Stands for the code, the settings and the files: too many, perhaps, to be inputs."""
    survey = SETTINGS.surveys[name]
    return fingerprint(survey, survey_files(survey, ROOT), ROOT)


# The journals are kept, so that another period or title needs no station to be analysed again.
rule survey_batch:
    input:
        ancient(COMPILED),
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
        runtime=lambda wildcards: (
            240 if SETTINGS.surveys[wildcards.survey].ensemble else 60
        ),
    params:
        settings=lambda w: SETTINGS.surveys[w.survey].model_dump(
            exclude={"period", "title"}
        ),
        fingerprint=lambda wildcards: survey_fingerprint(wildcards.survey),
    script:
        "../../scripts/survey_batch.py"


rule survey:
    input:
        batches_of,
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
        settings=lambda wildcards: SETTINGS.surveys[wildcards.survey].model_dump(),
        code=CODE,
    script:
        "../../scripts/survey_gather.py"
