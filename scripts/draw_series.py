from pathlib import Path

from tendency.pipeline.joblog import log_to
from tendency.pipeline.results import load_series
from tendency.report.series.figures import draw_series

log_to(snakemake.log[0])
folder = Path(snakemake.input.result).parent
draw_series(load_series(folder), folder)
