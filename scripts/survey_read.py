from pathlib import Path

from tendency.pipeline.joblog import log_to
from tendency.pipeline.settings import Survey
from tendency.pipeline.survey.inputs import fingerprint, survey_files
from tendency.pipeline.survey.reading import read_batch

log_to(snakemake.log[0])
survey, journal = Survey(**snakemake.params.settings), Path(snakemake.output[0])
files, batch = survey_files(survey), int(snakemake.wildcards.batch)
done = sum(read_batch(survey, files, batch, journal, fingerprint(survey, files)))
print(f"{done} stations")
