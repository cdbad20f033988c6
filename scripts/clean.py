from pathlib import Path

from tendency.config import Series
from tendency.errors import InputError
from tendency.files import write_text
from tendency.joblog import log_to
from tendency.plan import run_settings
from tendency.records.store import save_record
from tendency.sources.spec import Source
from tendency.sources.store import current
from tendency.stages import obtain, prepare, trace

log_to(snakemake.log[0])
settings, root = snakemake.params.settings, run_settings()[0]
series = Series(**settings["series"])
source = Source(**settings["source"]) if series.source else None
release = source and current(root, series.source, source)
try:
    record = prepare(obtain(root, series, source, release), series)
except InputError as error:
    write_text(Path(snakemake.output.record), "")
    write_text(Path(snakemake.output.refusal), str(error))
else:
    save_record(Path(snakemake.output.record), record, provenance=trace(record, series))
    write_text(Path(snakemake.output.refusal), "")
