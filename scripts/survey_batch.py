from pathlib import Path

from tendency.pipeline.joblog import log_to
from tendency.pipeline.settings import Survey
from tendency.pipeline.survey.batch import run_batch
from tendency.pipeline.survey.inputs import fingerprint, survey_files

log_to(snakemake.log[0])
survey, journal = Survey(**snakemake.params.settings), Path(snakemake.output[0])
files, batch = survey_files(survey), int(snakemake.wildcards.batch)
done = sum(run_batch(survey, files, batch, journal, fingerprint(survey, files)))
print(f"{done} stations")
