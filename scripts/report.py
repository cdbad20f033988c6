from pathlib import Path

from tendency.pipeline.build import BUILD, analysed, missing_records, refusals, written
from tendency.pipeline.catalog import pin_command
from tendency.pipeline.joblog import log_to
from tendency.pipeline.results import load_series
from tendency.report.paper.companion import companion
from tendency.report.series.page import write_report
from tendency.report.series.summary import write_summary
from tendency.sources.spec import Source

log_to(snakemake.log[0])
params = snakemake.params
names = analysed(params.series)
results = [load_series(BUILD / "series" / name) for name in names]
write_summary(Path(snakemake.output.summary), results)
write_report(
    BUILD,
    results,
    commands={n: pin_command(n, params.dropped.get(n), params.assignments) for n in names},
    refused=refusals(Path(), params.series),
    missing=missing_records(Path(), {n: Source(**source) for n, source in params.sources.items()}),
    paper=companion(BUILD, filter(written, snakemake.input)),
)
