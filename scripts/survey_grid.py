from pathlib import Path

from tendency.errors import InputError
from tendency.files import write_text
from tendency.pipeline.build import leave_empty
from tendency.pipeline.joblog import log_to
from tendency.pipeline.settings import Survey
from tendency.readers.grid import require_extra

log_to(snakemake.log[0])
survey, folder = Survey(**snakemake.params.settings), Path(snakemake.output[0]).parent
try:
    require_extra()
    from tendency.pipeline.grid.survey import survey_grid
    from tendency.report.grid.page import conclusion, write_grid_report

    files = [Path(file) for file in snakemake.params.files]
    findings = survey_grid(survey, files, folder, cores=snakemake.threads)
    write_grid_report(folder, findings)
    print(conclusion(findings))
except InputError as error:
    write_text(Path(snakemake.output.refusal), str(error))
leave_empty(snakemake.output)
