from pathlib import Path

from tendency.pipeline.catalog import pin_command
from tendency.pipeline.joblog import log_to
from tendency.pipeline.results import load_series
from tendency.report.paper.companion import companion
from tendency.report.series.page import write_report
from tendency.report.series.summary import write_summary
from tendency.sources.fetch import how_to_get
from tendency.sources.spec import Source

log_to(snakemake.log[0])
settings, folder = snakemake.params.settings, Path(snakemake.output.page).parent
names = settings["series"]
results = [load_series(folder / "series" / name) for name in names]
write_summary(Path(snakemake.output.summary), results)
write_report(
    folder,
    results,
    commands={n: pin_command(n, settings["files"].get(n), settings["set"]) for n in names},
    refused={n: Path(file).read_text("utf-8") for n, file in settings["refusals"].items()},
    missing={n: how_to_get(n, Source(**source)) for n, source in settings["missing"].items()},
    paper=companion(folder, snakemake.input),
)
