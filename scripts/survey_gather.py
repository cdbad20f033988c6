import os
from pathlib import Path

from tendency.config import Survey
from tendency.joblog import log_to
from tendency.plan import run_settings
from tendency.report.survey import conclusion, write_survey_page
from tendency.survey.gather import gather
from tendency.survey.plan import survey_files

log_to(snakemake.log[0])
survey, page = Survey(**snakemake.params.settings), Path(snakemake.output.page).resolve()
journals = [Path(journal).resolve() for journal in snakemake.input]
os.chdir(run_settings()[0])  # so that the rows name their files from the working folder
findings = gather(survey, survey_files(survey), journals)
findings.save(page.parent)
write_survey_page(page, findings)
print(conclusion(findings))
