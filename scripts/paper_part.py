from pathlib import Path

from tendency.paper.parts import PARTS
from tendency.pipeline.build import BUILD, analysed, leave_empty, noted_releases
from tendency.pipeline.joblog import log_to
from tendency.pipeline.settings import PaperSettings
from tendency.sources.spec import Source

log_to(snakemake.log[0])
part = PARTS[snakemake.params.part]
if not part.needs_record or analysed([part.name]):
    from tendency.paper.experiments import run_part

    source, releases = None, []
    for name, settings in snakemake.params.sources.items():  # the record's, if it has one
        source, releases = Source(**settings), noted_releases(Path(), name)
    run_part(part, PaperSettings(**snakemake.params.settings), BUILD, source, releases)
else:
    leave_empty(snakemake.output)
