from pathlib import Path

from tendency.pipeline.joblog import log_to
from tendency.pipeline.settings import Survey
from tendency.pipeline.survey.batch import run_batch

log_to(snakemake.log[0])
survey, batch = Survey(**snakemake.params.settings), int(snakemake.wildcards.batch)
plan, journal = Path(snakemake.input[0]), Path(snakemake.output[0])
print(f"{sum(run_batch(survey, plan, batch, journal, snakemake.params.fingerprint))} stations")
