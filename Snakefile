# From the records to results/report.html. docs/architecture.md has the picture.

from snakemake.utils import min_version

min_version("9.27")


include: "workflow/rules/common.smk"
include: "workflow/rules/fetch.smk"
include: "workflow/rules/series.smk"
include: "workflow/rules/paper.smk"
include: "workflow/rules/survey.smk"
include: "workflow/rules/report.smk"


rule all:
    default_target: True
    input:
        "results/report.html",
        "results/summary.csv",
        expand(rules.survey.output, survey=SURVEYS),
