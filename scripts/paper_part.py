from pathlib import Path

from tendency.paper.experiments import run_part
from tendency.paper.parts import PARTS
from tendency.pipeline.joblog import log_to
from tendency.pipeline.settings import PaperSettings
from tendency.sources import store
from tendency.sources.spec import Source

log_to(snakemake.log[0])
part, results = PARTS[snakemake.params.part], Path(snakemake.output[0]).parents[1]
source, releases = None, []
if kept := snakemake.params.releases:
    source = Source(**kept["source"])
    releases = [r for r in store.releases(Path(), kept["name"]) if r.sha256 in kept["sha256"]]
run_part(part, PaperSettings(**snakemake.params.settings), results, source, releases)
