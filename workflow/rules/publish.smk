# Snakemake deletes a job's outputs before it runs the job. So the other rules write into the build
# folder, and results/ changes only here, once they have all succeeded.


rule publish:
    input:
        built(FINAL),
    output:
        touch(PUBLISHED),
    log:
        log_file("publish"),
    localrule: True
    conda:
        CONDA
    params:
        files=FINAL,
        inputs=inputs_of(SETTINGS, SERIES),
        whole=True,
    script:
        "../../scripts/publish.py"


# For a file that is asked for by name. It comes with the others of its series or survey.
rule publish_one:
    input:
        lambda wildcards: built(published_with(wildcards.file, FINAL)),
        lambda wildcards: notes_behind(published_with(wildcards.file, FINAL)),
        LAST_LOSS,
    output:
        update("results/{file}"),
    log:
        log_file("publish/{file}"),
    localrule: True
    conda:
        CONDA
    params:
        files=lambda wildcards: published_with(wildcards.file, FINAL),
        inputs=inputs_of(SETTINGS, SERIES),
        whole=False,
    script:
        "../../scripts/publish.py"
