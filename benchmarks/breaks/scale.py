"""What homogenisation costs as a network grows: python benchmarks/breaks/scale.py"""

from __future__ import annotations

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


if __name__ == "__main__":
    for placed in (True, False):
        small, large = network(20, placed), network(200, placed)
        how = "with places" if placed else "without places"
        print(f"{how}: 500 stations {small:.1f} s, 5,000 {large:.1f} s, ratio {large / small:.1f}")
