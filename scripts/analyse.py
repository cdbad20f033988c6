from pathlib import Path

from tendency.pipeline.analysis import analyse
from tendency.pipeline.joblog import log_to
from tendency.pipeline.results import save_series
from tendency.pipeline.settings import Series
from tendency.records.parquet import load_record

log_to(snakemake.log[0])
record = load_record(Path(snakemake.input.record))
result = analyse(snakemake.wildcards.series, record, Series(**snakemake.params.settings))
save_series(Path(snakemake.output.result).parent, result)
