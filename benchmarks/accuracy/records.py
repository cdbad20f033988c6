"""Real records whose trend is known, each in a training half and a held-out half.

The files are those of docs/accuracy.md, under the folder that TENDENCY_TEST_DATA names.
"""

from __future__ import annotations

import tarfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from tendency.method.inputs import Floats

MODELS = {"training": ("ACCESS-ESM1-5",), "held-out": ("CanESM5", "MIROC6")}
YEARS = np.arange(1850.0, 2011)  # of the stations
SHORTEST = 70  # whole years of a station


class Known(NamedTuple):
    """Series by row, with NaN in their gaps, and their true trends."""

    years: Floats
    y: Floats
    trend: Floats


def modelled(folder: Path, variable: str, split: str, first: int, last: int = 2024) -> list[Known]:
    """For each model, its centred runs. A run's trend is the 20-year mean of the others' mean."""
    found = []
    for model in MODELS[split]:
        runs = pd.read_csv(folder / f"trends/{variable}_{model}.csv", index_col=0)
        runs -= runs.mean()
        others = runs.rsub(runs.sum(axis=1), axis=0) / (runs.shape[1] - 1)
        trend = others.rolling(20, center=True).mean()
        y, trend = (table.loc[first:last] for table in (runs, trend))
        found.append(Known(y.index.to_numpy(float), y.to_numpy().T, trend.to_numpy().T))
    return found


def control(folder: Path, split: str, length: int) -> Known:
    """Pieces of unforced runs that overlap by half, less each whole run's straight line."""
    runs, pieces = pd.read_csv(folder / "trends/control.csv", index_col=0), []
    for name in runs.columns[split == "held-out" :: 2]:
        y = runs[name].dropna().to_numpy()
        x = np.arange(len(y))
        y = y - np.polyval(np.polyfit(x, y, 1), x)
        pieces += [y[k : k + length] for k in range(0, len(y) - length + 1, length // 2)]
    return Known(np.arange(2025.0 - length, 2025), np.array(pieces), 0 * np.array(pieces))


def _crutem(path: Path) -> Iterator[tuple[tuple[int, int], Floats]]:
    with tarfile.open(path) as archive:
        for member in filter(tarfile.TarInfo.isfile, archive):
            head, _, body = archive.extractfile(member).read().decode("latin-1").partition("Obs:")
            keys = dict(line.split("=", 1) for line in head.splitlines() if "=" in line)
            table = np.array([line.split()[:13] for line in body.strip().splitlines()], float)
            table = table.reshape(-1, 13)
            table = table[np.isin(table[:, 0], YEARS)]
            months = np.full((len(YEARS), 12), np.nan)
            months[(table[:, 0] - YEARS[0]).astype(int)] = table[:, 1:]
            months[months < -90] = np.nan
            yield (int(float(keys["Lat"]) // 5), int(float(keys["Long"]) // 5)), months


def stations(folder: Path, split: str) -> Floats:
    """Station × year × month: the longest record of each 5° box, in whole years.

    The halves alternate like a chessboard of 20° squares, so that few neighbours are parted.
    """
    longest: dict[tuple[int, int], tuple[int, Floats]] = {}
    for box, months in _crutem(folder / "many/crutem3_station_files.tar.gz"):
        whole = ~np.isnan(months).any(axis=1)
        wanted = (box[0] // 4 + box[1] // 4) % 2 == (split == "held-out")
        if wanted and whole.sum() > longest.get(box, (SHORTEST - 1,))[0]:
            longest[box] = whole.sum(), np.where(whole[:, None], months, np.nan)
    return np.array([months for _, months in longest.values()])


def cut(annual: Floats, year: int, least: int = 40) -> tuple[np.ndarray, Floats]:
    """Which stations have this year and `least` years up to it, and their values until then."""
    y = annual[:, year >= YEARS]
    kept = ~np.isnan(y[:, -1]) & ((~np.isnan(y)).sum(axis=1) >= least)
    return kept, y[kept]


def hindcast(annual: Floats, year: int, first: int, last: int) -> Known:
    """Stations cut at a year. The last value's truth is the mean of the years `first` to `last`."""
    kept, y = cut(annual, year)
    window = annual[kept][:, (first <= YEARS) & (last >= YEARS)]
    full = np.isnan(window).mean(axis=1) <= 0.1
    trend = np.full(y[full].shape, np.nan)
    trend[:, -1] = np.nanmean(window[full], axis=1)
    return Known(YEARS[: y.shape[1]], y[full], trend)
