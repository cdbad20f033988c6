"""A cold, full run by stage, with nothing compiled, and then a run that has nothing to do.

python benchmarks/pipeline.py MIRROR
"""

from __future__ import annotations

import re
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

from processes import measure


def main(mirror: Path, folder: Path) -> None:
    command = ("-m", "tendency", "reproduce", "--dir", folder / "run", "--mirror", mirror)
    cold, idle = (measure(*command, NUMBA_CACHE_DIR=folder / "cache") for _ in range(2))
    imports = (measure("-c", "import pandas, pyarrow, matplotlib.pyplot") for _ in range(5))
    peer = sorted(imports, key=lambda cost: cost.cpu)[2]
    stages = defaultdict(list)
    for job in cold.jobs:
        script = re.fullmatch(r"\S*python\S* \S+/scripts/tmp\w+\.(\w+)\.py", job.command)
        if script:
            stages[script[1]].append(job)
    print("| Stage | Jobs | CPU, s | Largest process, MB |\n| --- | --: | --: | --: |")
    for stage, jobs in stages.items():
        cpu, most = sum(job.cpu for job in jobs), max(job.megabytes for job in jobs)
        print(f"| {stage} | {len(jobs)} | {cpu:.0f} | {most:.0f} |")
    rest = cold.cpu - sum(job.cpu for jobs in stages.values() for job in jobs)
    print(f"| fetching, and Snakemake | | {rest:.0f} | |")
    print(f"| all | | {cold.cpu:.0f} | {max(job.megabytes for job in cold.jobs):.0f} |")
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
