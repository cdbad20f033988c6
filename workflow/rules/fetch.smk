# The first download. Later ones are `tendency refresh`, outside the workflow.


# The release is no output, because Snakemake deletes outputs before a rerun.
checkpoint fetch:
    output:
        attempt="logs/fetch/{source}.attempt",
    log:
        "logs/fetch/{source}.log",
    localrule: True
    conda:
        CONDA
    params:
        sources={name: source.model_dump() for name, source in SETTINGS.sources.items()},
    script:
        "../../scripts/fetch.py"


onsuccess:
    forget_attempts()
    conclude()


onerror:
    forget_attempts()
