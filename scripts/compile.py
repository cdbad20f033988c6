from pathlib import Path

import tendency
from tendency.files import write_text
from tendency.pipeline.joblog import log_to

log_to(snakemake.log[0])
tendency.ensemble([0, 2, 1, 3, 1, 4, 2, 5])
write_text(Path(snakemake.output[0]), snakemake.params.code)
