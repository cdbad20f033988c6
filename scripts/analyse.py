from pathlib import Path

from tendency.errors import InputError
from tendency.files import write_text
from tendency.paper.builtin import builtin_record
from tendency.pipeline.analysis import analyse
from tendency.pipeline.build import BUILD, leave_empty, refusal_file
from tendency.pipeline.joblog import log_to
from tendency.pipeline.neighbours import neighbourhood
from tendency.pipeline.preparation import obtain, prepare
from tendency.pipeline.results import save_series
from tendency.pipeline.settings import Series
from tendency.records.parquet import save_record
from tendency.sources.spec import Source
from tendency.sources.store import current

log_to(snakemake.log[0])
sources = {name: Source(**source) for name, source in snakemake.params.sources.items()}
for name, settings in snakemake.params.series.items():
    series = Series(**settings)
    source = series.source and sources[series.source]
    release = source and current(Path(), series.source, source)
    if source and not release:
        continue
    try:
        builtin = series.builtin and builtin_record(series.builtin)
        read = builtin or obtain(Path(), series, source, release)
        record = prepare(read, series)
        result = analyse(name, record, series, neighbourhood(Path(), read, series, sources))
    except InputError as error:
        write_text(BUILD / refusal_file(name), str(error))
        continue
    save_record(BUILD / "data" / f"{name}.parquet", record, provenance=result.provenance)
    save_series(BUILD / "series" / name, result)
leave_empty(snakemake.output)
