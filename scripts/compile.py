from importlib import import_module

from tendency.pipeline.joblog import log_to

# Importing a module compiles its functions into Numba's cache.
MODULES = {
    "itd": ("kernel", "diagnostics", "rules"),
    "trend": ("kalman", "sen", "model"),
}

log_to(snakemake.log[0])
for module in MODULES[snakemake.wildcards.half]:
    import_module(f"tendency.method.{module}")
