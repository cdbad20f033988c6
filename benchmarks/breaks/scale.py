"""What homogenisation costs: CPU time as a network grows, and for a survey of CRUTEM3.

python benchmarks/breaks/scale.py [../shared/many/crutem3_station_files.tar.gz]
"""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
import time

import numpy as np
import simulated

from tendency.method.breaks.network import fit_network

REGION = simulated.World(stations=25, years=60)


def network(regions: int, placed: bool) -> float:
    """CPU seconds for so many regions, each with its own weather."""
    rng, series, places = np.random.default_rng(0), [], []
    for seed in range(regions):
        clean, jumps = simulated.network(REGION, seed)
        series += [(np.flatnonzero(y == y), y[y == y]) for y in clean + jumps.cumsum(1)]
        centre = rng.uniform([-60, -180], [60, 180]) if placed else np.nan
        places.append(centre + rng.random((REGION.stations, 2)))
    start = time.process_time()
    fit_network(series, 1, np.vstack(places))
    return time.process_time() - start


def survey(*arguments: str) -> tuple[float, float]:
    """CPU seconds, and the megabytes of the largest process."""
    with tempfile.TemporaryDirectory() as out:
        command = [sys.executable, "-m", "tendency", "survey", *arguments, "--out", out]
        child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        _, status, used = os.wait4(child.pid, 0)
    if status:
        sys.exit(f"{' '.join(command)} failed")
    return used.ru_utime + used.ru_stime, used.ru_maxrss / 1024


if __name__ == "__main__":
    for placed in (True, False) * (len(sys.argv) == 1):
        small, large = network(20, placed), network(200, placed)
        how = "with places" if placed else "without places"
        print(f"{how}: 500 stations {small:.1f} s, 5,000 {large:.1f} s, ratio {large / small:.1f}")
    for path in sys.argv[1:]:
        (plain, _), (adjusted, memory) = survey(path), survey(path, "--homogenise")
        print(f"{plain:.0f} s plain, {adjusted:.0f} s homogenised: ratio {adjusted / plain:.1f}")
        print(f"largest process {memory:.0f} MB")
