import os
from pathlib import Path

from tendency.files import write_text
from tendency.pipeline.joblog import log_to
from tendency.sources.fetch import fetch
from tendency.sources.spec import Source

log_to(snakemake.log[0])
name = snakemake.wildcards.source
sources = {key: Source(**source) for key, source in snakemake.params.sources.items()}
outcome = fetch(
    Path(),
    name,
    sources[name],
    mirror=os.environ.get("TENDENCY_MIRROR") or None,
    offline=os.environ.get("TENDENCY_OFFLINE", "").lower() in ("1", "true", "yes", "on"),
    others=sources,
)
print(outcome.message, *outcome.warnings, sep="\n")
write_text(Path(snakemake.output.attempt), outcome.message)
