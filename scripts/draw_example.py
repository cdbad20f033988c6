from pathlib import Path

from tendency.joblog import log_to
from tendency.report.figures.examples import draw_example
from tendency.results import load_series

log_to(snakemake.log[0])
series = [load_series(Path(result).parent) for result in snakemake.input]
draw_example(snakemake.wildcards.figure, series, [Path(path) for path in snakemake.output])
