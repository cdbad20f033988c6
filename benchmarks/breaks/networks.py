"""Homogenisation on networks whose breaks are known. docs/breaks.md explains the columns.

TENDENCY_TEST_DATA=../shared python benchmarks/breaks/networks.py [--simulated]
"""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import simulated
import trial

from tendency.method.breaks.doubt import TrendError
from tendency.method.breaks.fit import Z90
from tendency.method.breaks.network import fit_network

NEAR = 2  # years, within which a found break is the true one
LARGE = 0.5  # °C: hits are counted among the true breaks above this
DRAWS = 20


class Case(NamedTuple):
    """Arrays of stations × steps. `jumps` is None where the breaks are not known."""

    raw: np.ndarray
    clean: np.ndarray
    jumps: np.ndarray | None
    per_year: int = 1
    places: np.ndarray | None = None


def score(cases: Iterable[Case]) -> dict[str, float]:
    found: dict[str, list[float]] = {
        key: [] for key in ("raw", "trial", "adjusted", "hits", "false")
    }
    found |= {"size covered": [], "trend covered": []}
    for raw, clean, jumps, per_year, places in cases:
        series = [(np.flatnonzero(~np.isnan(y)), y[~np.isnan(y)]) for y in raw]
        places = np.full((len(raw), 2), np.nan) if places is None else places
        plain = trial.adjust(raw, per_year)
        for i, fit in enumerate(fit_network(series, per_year, places)):
            steps = np.flatnonzero(~np.isnan(raw[i] - clean[i]))
            years, error = steps / per_year, (raw[i] - clean[i])[steps]
            slope = 100 * (years - years.mean()) / (len(years) * years.var())
            left = slope @ fit.adjust(steps, error)
            found["raw"].append((slope @ error) ** 2)
            found["trial"].append((slope @ (plain[i] - clean[i])[steps]) ** 2)
            found["adjusted"].append(left**2)
            variance = TrendError(fit.doubt, years).variance(slope) if fit.checked else 0
            found["trend covered"].append(left**2 <= Z90**2 * variance)
            if jumps is None:
                continue
            true = np.flatnonzero(jumps[i])
            true = true[(true > steps[0]) & (true <= steps[-1])]
            near = np.abs(fit.starts[:, None] - true) <= NEAR * per_year
            found["hits"] += list(near.any(0)[np.abs(jumps[i, true]) > LARGE])
            found["false"].append(100 * (~near.any(1)).sum() / (len(steps) / per_year))
            size, (_, lower, upper) = near @ jumps[i, true], fit.intervals()
            found["size covered"] += list(((lower <= size) & (size <= upper))[near.any(1)])
    means = {key: float(np.mean(values or np.nan)) for key, values in found.items()}
    return means | {key: means[key] ** 0.5 for key in ("raw", "trial", "adjusted")}


def noaa(folder: Path) -> Iterator[Case]:
    table = pd.read_csv(folder / "raw.csv.gz")
    raw = table.pivot(index="station", columns="date", values=table.columns[2])
    true = pd.read_csv(folder / "true-breaks.csv")
    jumps = true.pivot_table("size", "station", "first month", "sum").reindex_like(raw).fillna(0)
    for _, network in raw.groupby(raw.index.str[:2]):
        own = jumps.loc[network.index].to_numpy()
        yield Case(network.to_numpy(), network.to_numpy() - own.cumsum(1), own, 12)


def swiss(folder: Path) -> tuple[pd.DataFrame, pd.DataFrame, np.ndarray]:
    """The raw and the homogenised temperatures as stations × years, and the places."""

    def read(kind: str, column: str) -> pd.DataFrame:
        table = pd.concat(pd.read_csv(path, sep=";") for path in (folder / kind).glob("*.csv"))
        table["year"] = table.reference_timestamp.str[6:10].astype(int)
        return table.pivot(index="station_abbr", columns="year", values=column)

    raw, clean = read("raw", "tre200y0").align(read("homogenised", "ths200y0"))
    about = pd.read_csv(folder / "ogd-nbcn_meta_stations.csv", sep=";", encoding="latin-1")
    places = about.set_index("station_abbr").filter(like="wgs84").loc[raw.index]
    return raw, clean, places.to_numpy()


def with_breaks(clean: np.ndarray, places: np.ndarray, seed: int) -> Case:
    """A break of SD 0.6 °C every 25 years; late starts; 5% of the years lost, and ten in a row."""
    rng = np.random.default_rng(seed)
    jumps = (rng.random(clean.shape) < 1 / 25) * rng.normal(0, 0.6, clean.shape)
    raw = np.where(rng.random(clean.shape) < 0.05, np.nan, clean + jumps.cumsum(1))
    for row in raw:
        row[: rng.integers(120) * (rng.random() < 2 / 3)] = np.nan
        start = rng.choice(np.flatnonzero(~np.isnan(row)))
        row[start : start + 10] = np.nan
    return Case(raw, clean, jumps, 1, places)


def reported(folder: Path) -> dict[str, dict[str, float]]:
    measured, homogenised, places = swiss(folder / "swiss")
    raw, clean = measured.to_numpy(), homogenised.to_numpy()
    cases = {
        "NOAA's benchmark": (0.10, noaa(folder / "noaa")),
        "Swiss raw": (0.35, [Case(raw, clean, None, 1, places)]),
        "Swiss, breaks added": (0.30, (with_breaks(clean, places, k) for k in range(DRAWS))),
        "Swiss homogenised": (0.15, [Case(clean, clean, np.zeros(clean.shape), 1, places)]),
    }
    return {name: {"target": target, **score(some)} for name, (target, some) in cases.items()}


def made_up(world: simulated.World) -> Iterator[Case]:
    for seed in range(max(4, 2400 // world.stations // (3 + world.per_year))):
        clean, jumps = simulated.network(world, seed)
        yield Case(clean + jumps.cumsum(1), clean, jumps, world.per_year)


if __name__ == "__main__":
    if "--simulated" in sys.argv:
        rows = {name: score(made_up(world)) for name, world in simulated.WORLDS.items()}
    else:
        rows = reported(Path(os.environ["TENDENCY_TEST_DATA"], "breaks"))
    print(pd.DataFrame(rows).T.round(3).to_string())
