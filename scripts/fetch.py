from pathlib import Path

from tendency.pipeline.build import downloading, write_note
from tendency.pipeline.joblog import log_to
from tendency.sources.spec import Source
from tendency.sources.store import current

log_to(snakemake.log[0])
name = snakemake.wildcards.source
sources = {key: Source(**source) for key, source in snakemake.params.sources.items()}
options = snakemake.config.get("download", True) and downloading()
if options and not current(Path(), name, sources[name]):
    from tendency.sources.fetch import fetch

    outcome = fetch(Path(), name, sources[name], others=sources, **options)
    print(outcome.message, *outcome.warnings, sep="\n")
write_note(Path(), name, sources[name])
