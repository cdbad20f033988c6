"""Downloads, mirrors, and the store of releases.

`spec` is the config and `store` the releases on disk (`current`, `releases`, `prune`); both are
light enough for the Snakefile. `fetch` adds releases, `load` reads one, `export` writes a mirror.
"""
