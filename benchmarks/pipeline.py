"""A cold, full run by stage, with nothing compiled, and then a run that has nothing to do.

python benchmarks/pipeline.py MIRROR
"""

from __future__ import annotations

import re
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

from processes import Cost, measure


def main(mirror: Path, folder: Path) -> None:
    def run(name: str, watch: bool) -> Cost:
        command = "-m", "tendency", "reproduce", "--dir", folder / name, "--mirror", mirror
        return measure(*command, watch=watch, NUMBA_CACHE_DIR=folder / f"{name}-cache")

    watched, cold, idle = run("watched", True), run("timed", False), run("timed", False)
    imports = (
        measure("-c", "import pandas, pyarrow, matplotlib.pyplot", watch=False) for _ in range(5)
    )
    peer = sorted(imports, key=lambda cost: cost.cpu)[2]
    stages = defaultdict(list)
    for job in watched.jobs:
        script = re.fullmatch(r"\S*python\S* \S+/scripts/tmp\w+\.(\w+)\.py", job.command)
        if script:
            stages[script[1]].append(job)
    print("| Stage | Jobs | CPU, s | Largest process, MB |\n| --- | --: | --: | --: |")
    for stage, jobs in stages.items():
        cpu, most = sum(job.cpu for job in jobs), max(job.megabytes for job in jobs)
        print(f"| {stage} | {len(jobs)} | {cpu:.0f} | {most:.0f} |")
    rest = watched.cpu - sum(job.cpu for jobs in stages.values() for job in jobs)
    print(f"| fetching, and Snakemake | | {rest:.0f} | |")
    print(f"| all | | {watched.cpu:.0f} | {max(job.megabytes for job in watched.jobs):.0f} |")
    print(
        f"\nBy the clock: {cold.wall:.0f} s, or {cold.wall / peer.wall:.0f} × an import of pandas, "
        f"PyArrow and pyplot. With nothing to do: {idle.wall:.1f} s.\n"
        f"In CPU time: {cold.cpu / peer.cpu:.0f} × that import, and {idle.cpu:.1f} s."
    )


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1]), Path(scratch))
