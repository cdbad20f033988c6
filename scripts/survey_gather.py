from pathlib import Path

from tendency.pipeline.build import leave_empty
from tendency.pipeline.joblog import log_to
from tendency.pipeline.settings import Survey
from tendency.pipeline.survey.gather import gather
from tendency.pipeline.survey.inputs import PAGE, survey_files
from tendency.report.survey.page import write_survey_page
from tendency.report.survey.words import conclusion

log_to(snakemake.log[0])
survey, folder = Survey(**snakemake.params.settings), Path(snakemake.output[0]).parent
findings = gather(survey, survey_files(survey), [Path(journal) for journal in snakemake.input])
findings.save(folder)
write_survey_page(folder / PAGE, findings)
leave_empty(snakemake.output)
print(conclusion(findings))
