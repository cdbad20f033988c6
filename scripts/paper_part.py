from pathlib import Path

from tendency.paper.experiments import run_part
from tendency.paper.parts import PARTS
from tendency.pipeline.joblog import log_to
from tendency.pipeline.settings import PaperSettings

log_to(snakemake.log[0])
part, results = PARTS[snakemake.params.part], Path(snakemake.output[0]).parents[1]
run_part(part, PaperSettings(**snakemake.params.settings), results)
