from pathlib import Path

from tendency.paper.claims import judge_parts
from tendency.paper.parts import PARTS
from tendency.pipeline.build import BUILD, written
from tendency.pipeline.joblog import log_to
from tendency.pipeline.settings import PaperSettings

log_to(snakemake.log[0])
parts = [PARTS[Path(evidence).stem] for evidence in filter(written, snakemake.input)]
judge_parts(parts, PaperSettings(**snakemake.params.settings), BUILD)
