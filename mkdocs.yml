site_name: tendency
site_description: The trend of a climate record, without choosing a window or a model
site_dir: build/manual
use_directory_urls: false # so that the pages also open from a folder
strict: true
nav:
  - index.md
  - Use: [tutorial.md, results.md, config.md, breaks.md, survey.md, grids.md]
  - Files: [formats.md, agencies.md, variables.md]
  - Method: [trend.md, method.md, accuracy.md, paper.md]
  - Workflow: [workflow.md, sources.md, refresh.md]
  - Code: [api.md, architecture.md, benchmarks.md]
theme:
  name: readthedocs
  highlightjs: false
validation:
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn
markdown_extensions: [pymdownx.superfences, tables]
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options:
            docstring_style: numpy
            heading_level: 3
            show_root_heading: true
            show_root_full_path: false
            show_source: false
