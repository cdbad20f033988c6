from pathlib import Path

from tendency.joblog import log_to
from tendency.report.figures.series import draw_series
from tendency.results import load_series

log_to(snakemake.log[0])
folder = Path(snakemake.input.result).parent
draw_series(load_series(folder), folder)
