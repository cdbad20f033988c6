# How Snakemake's workflow catalog shows this workflow's usage.
usage:
  mandatory-flags:
    desc: >-
      The Snakefile imports this repository's Python package. Install it beside Snakemake first,
      with `pip install .` in a clone.
  software-stack-deployment:
    conda: true
    singularity: false
    singularity+conda: false
    report: false
