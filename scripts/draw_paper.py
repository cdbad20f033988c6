from pathlib import Path

from tendency.pipeline.joblog import log_to
from tendency.report.paper.catalog import DRAWINGS
from tendency.report.paper.drawing import draw

log_to(snakemake.log[0])
draw(DRAWINGS[snakemake.params.drawing], Path(snakemake.output[0]).parents[1])
