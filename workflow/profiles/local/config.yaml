# Every core of this machine. Add `--resources mem_mb=N` to keep the jobs within N MB together.
cores: all
rerun-incomplete: true
