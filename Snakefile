# The workflow is in workflow/, where Snakemake's catalog expects it.


include: "workflow/Snakefile"


rule default:
    default_target: True
    input:
        rules.all.input,
