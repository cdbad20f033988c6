"""Made-up networks with known breaks. The method's constants were set on these."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.signal import lfilter


class World(NamedTuple):
    stations: int = 25
    years: int = 120
    per_year: int = 1
    every: float = 20  # years between breaks
    size: float = 0.7  # their SD
    noise: float = 0.12  # SD of a station's own annual noise
    memory: float = 0.2  # its lag-1 autocorrelation
    regional: float = 0.2  # SD of the weather that varies across the network
    slow: float = 0.0  # SD of a station's own variations over decades
    gaps: bool = True
    bias: float = 0.0  # the breaks' mean
    campaign: float = 0.0  # the mean of a break that most stations have within ten years


WORLDS = {
    "annual": World(),
    "annual, slow local climate": World(slow=0.05),
    "annual, 6 stations": World(stations=6),
    "annual, 40 years": World(years=40),
    "monthly": World(per_year=12, years=100, noise=0.15, regional=0.1),
    "monthly, frequent breaks": World(
        per_year=12, years=100, every=10, size=1, noise=0.2, regional=0, gaps=False
    ),
    "monthly, quiet": World(per_year=12, years=100, size=1, noise=0.08, regional=0, gaps=False),
    "monthly, biased breaks": World(per_year=12, years=100, every=15, size=1, bias=0.3, regional=0),
    "annual, small biased breaks": World(years=150, size=0.4, bias=-0.1, slow=0.04, noise=0.1),
    "annual, a campaign": World(years=150, every=35, size=0.4, campaign=-0.3, slow=0.04, noise=0.1),
    "annual, frequent small breaks": World(
        years=150, every=12, size=0.35, bias=-0.05, slow=0.04, noise=0.08
    ),
    "annual, no breaks": World(every=np.inf),
    "annual, no breaks, slow local climate": World(every=np.inf, slow=0.05),
    "monthly, no breaks": World(per_year=12, years=100, every=np.inf, slow=0.03),
}


def network(world: World, seed: int) -> tuple[np.ndarray, np.ndarray]:
    """Clean values and the jump at each step, both stations × steps."""
    rng = np.random.default_rng(seed)
    m, n = world.stations, world.years * world.per_year

    def red(rows: int, memory: float) -> np.ndarray:
        white = rng.standard_normal((rows, n + 200))
        return lfilter([np.sqrt(1 - memory**2)], [1, -memory], white)[:, 200:]

    places = rng.random((m, 2))
    apart = np.linalg.norm(places - places[:, None], axis=2)
    mixing = np.linalg.cholesky(np.exp(-((apart / 0.6) ** 1.5)) + 1e-9 * np.eye(m))
    own = world.noise * rng.uniform(0.6, 1.5, (m, 1)) * red(m, world.memory)
    weather = 0.55 * red(1, 0.15) + world.regional * mixing @ red(m, world.memory) + own
    clean = np.sqrt(world.per_year) * weather + 2 * np.linspace(0, 1, n) ** 3
    slow = red(m, 0.95 ** (1 / world.per_year)) + mixing @ red(m, 0.95 ** (1 / world.per_year))
    clean += world.slow * slow + rng.normal(8, 3, (m, 1))
    clean += 8 * np.cos(2 * np.pi * np.arange(n) / world.per_year)
    if world.gaps:
        clean[rng.random((m, n)) < 0.03] = np.nan
        for row in clean[m // 2 :]:
            row[: rng.integers(n // 2)] = np.nan
            start = rng.integers(n)
            row[start : start + rng.integers(n // 10)] = np.nan
    chance = 1 / (world.every * world.per_year)
    jumps = (rng.random((m, n)) < chance) * rng.normal(world.bias, world.size, (m, n))
    if world.campaign:
        when = int(0.7 * n) + rng.integers(10 * world.per_year, size=m)
        jumps[np.arange(m), when] += (rng.random(m) < 0.8) * rng.normal(world.campaign, 0.3, m)
    return clean, jumps
