from pathlib import Path

from tendency.pipeline.joblog import log_to
from tendency.pipeline.settings import Survey
from tendency.pipeline.survey.plan import plan

log_to(snakemake.log[0])
survey, journals = Survey(**snakemake.params.settings), [Path(path) for path in snakemake.input]
plan(survey, journals, Path(snakemake.output[0]), snakemake.params.fingerprint)
