import os
from pathlib import Path

from tendency.pipeline.catalog import run_settings
from tendency.pipeline.joblog import log_to
from tendency.pipeline.settings import Survey
from tendency.pipeline.survey.gather import gather
from tendency.pipeline.survey.inputs import survey_files
from tendency.report.survey.page import conclusion, write_survey_page

log_to(snakemake.log[0])
survey, page = Survey(**snakemake.params.settings), Path(snakemake.output.page).resolve()
journals = [Path(journal).resolve() for journal in snakemake.input]
os.chdir(run_settings()[0])  # so that the rows name their files from the working folder
findings = gather(survey, survey_files(survey), journals)
findings.save(page.parent)
write_survey_page(page, findings)
print(conclusion(findings))
