from tendency.pipeline.build import BUILD, analysed, leave_empty
from tendency.pipeline.joblog import log_to

log_to(snakemake.log[0])
for name in analysed(snakemake.params.series):
    from tendency.pipeline.results import load_series
    from tendency.report.series.figures import draw_series

    folder = BUILD / "series" / name
    draw_series(load_series(folder), folder)
leave_empty(snakemake.output)
