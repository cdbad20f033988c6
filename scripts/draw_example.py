from pathlib import Path

from tendency.pipeline.joblog import log_to
from tendency.pipeline.results import load_series
from tendency.report.paper.figures.examples import draw_example

log_to(snakemake.log[0])
series = [load_series(Path(result).parent) for result in snakemake.input]
draw_example(snakemake.wildcards.figure, series, [Path(path) for path in snakemake.output])
