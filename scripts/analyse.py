from pathlib import Path

from tendency.analysis import analyse
from tendency.config import Series
from tendency.joblog import log_to
from tendency.records.store import load_record
from tendency.results import save_series

log_to(snakemake.log[0])
record = load_record(Path(snakemake.input.record))
result = analyse(snakemake.wildcards.series, record, Series(**snakemake.params.settings))
save_series(Path(snakemake.output.result).parent, result)
