from tendency.pipeline.build import BUILD, leave_empty, written
from tendency.pipeline.joblog import log_to

log_to(snakemake.log[0])
if all(map(written, snakemake.input)):
    from tendency.report.paper.catalog import DRAWINGS
    from tendency.report.paper.drawing import draw

    draw(DRAWINGS[snakemake.params.drawing], BUILD)
else:
    leave_empty(snakemake.output)
