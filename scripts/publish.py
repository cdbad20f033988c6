from pathlib import Path

from tendency.pipeline.joblog import log_to
from tendency.pipeline.publishing import publish

log_to(snakemake.log[0])
params = snakemake.params
for remark in publish(Path(), params.files, params.inputs, whole=params.whole):
    print(remark)
