from pathlib import Path

from tendency.errors import InputError
from tendency.files import write_text
from tendency.paper.builtin import builtin_record
from tendency.pipeline.catalog import run_settings
from tendency.pipeline.joblog import log_to
from tendency.pipeline.preparation import obtain, prepare, trace
from tendency.pipeline.settings import Series
from tendency.records.parquet import save_record
from tendency.sources.spec import Source
from tendency.sources.store import current

log_to(snakemake.log[0])
settings, root = snakemake.params.settings, run_settings()[0]
series = Series(**settings["series"])
source = Source(**settings["source"]) if series.source else None
release = source and current(root, series.source, source)
try:
    builtin = series.builtin and builtin_record(series.builtin)
    record = prepare(builtin or obtain(root, series, source, release), series)
except InputError as error:
    write_text(Path(snakemake.output.record), "")
    write_text(Path(snakemake.output.refusal), str(error))
else:
    save_record(Path(snakemake.output.record), record, provenance=trace(record, series))
    write_text(Path(snakemake.output.refusal), "")
