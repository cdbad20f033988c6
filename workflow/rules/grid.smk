# Each survey of a grid is one job, which works through its blocks on the cores that it gets.

for name, files in GRIDS.items():

    rule:
        name:
            f"grid_{name}"
        input:
            COMPILED,
        output:
            built(grid_outputs(name)),
            refusal=build_path(grid_refusal_file(name)),
        log:
            log_file(f"survey/{name}/grid"),
        conda:
            CONDA
        threads: 4
        resources:
            mem_mb=2000,
            runtime=240,
        params:
            # What is unset stays so, since a grid's default rule is not that of stations.
            settings=SETTINGS.surveys[name].model_dump(exclude_unset=True),
            files={str(file): str(file_version(file)) for file in files},
            code=(CODE, PAGE_CODE),
        script:
            "../../scripts/survey_grid.py"
