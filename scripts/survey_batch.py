import os
from pathlib import Path

from tendency.config import Survey
from tendency.joblog import log_to
from tendency.plan import run_settings
from tendency.survey.batch import run_batch
from tendency.survey.plan import fingerprint, survey_files

log_to(snakemake.log[0])
survey, journal = Survey(**snakemake.params.settings), Path(snakemake.output[0]).resolve()
os.chdir(run_settings()[0])  # so that the rows name their files from the working folder
files, batch = survey_files(survey), int(snakemake.wildcards.batch)
done = sum(run_batch(survey, files, batch, journal, fingerprint(survey, files)))
print(f"{done} stations")
