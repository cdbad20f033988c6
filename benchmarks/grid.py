"""A grid's speed against xarrayMannKendall, the cost of gaps, and its memory.

    python benchmarks/grid.py [speed | memory]

`speed` times, on one core, the way from a file to trends.nc. `memory` runs `tendency survey` on a
monthly 1° globe of 175 years; and, to be quick, on 12 years of that globe and of one with ten times
the cells. The exit status is 1 if a goal is missed.
"""

from __future__ import annotations

import sys
import tempfile
import time
from pathlib import Path

import netCDF4
import numpy as np
import xarray as xr
from processes import measure

YEARS = 175
# The goals: against the peer; gaps against none; the globe's memory, and its growth at ten times.
SPEEDUP, GAPS, MEGABYTES, GROWTH = 3, 5, 2000, 1.1


def made_up(
    path: Path, rows: int, columns: int, years: int = YEARS, steps: int = 1, gaps: bool = False
) -> Path:
    """A warming world with red noise, and `steps` values a year, stored map by map."""
    rng, shape = np.random.default_rng(0), (rows, columns)
    centres = {
        "lat": (np.arange(rows) + 0.5) * 180 / rows - 90,
        "lon": np.arange(columns) * 360 / columns,
    }
    centres["time"] = (np.arange(years * steps) + 0.5) * 360 / steps
    noise, first = np.zeros(shape, np.float32), rng.integers(0, YEARS // 3, shape)
    with netCDF4.Dataset(path, "w") as file:
        for name, values in centres.items():
            file.createDimension(name, len(values))
            file.createVariable(name, "f8", name)[:] = values
        file["time"].setncatts({"units": "days since 1850-01-01", "calendar": "360_day"})
        tas = file.createVariable("tas", "f4", ("time", "lat", "lon"), chunksizes=(1, *shape))
        tas.units = "K"
        for k, year in enumerate(centres["time"] / 360):
            noise = 0.3 * noise + rng.random(shape, np.float32) - rng.random(shape, np.float32)
            values = 285 + 1.5 * (year / YEARS) ** 3 + noise
            if gaps:
                values[(year < first) | (rng.random(shape) < 0.1)] = np.nan
            tas[k] = values
    return path


def speed(folder: Path) -> bool:
    from xarrayMannKendall import Mann_Kendall_test

    from tendency.pipeline.grid.survey import survey_grid
    from tendency.pipeline.settings import FileOptions

    def ours(path: Path) -> None:
        survey_grid(FileOptions(), [path], folder / "out", cores=1)

    def peer(path: Path) -> None:
        data = xr.load_dataset(path, decode_times=False).tas.rename(lat="y", lon="x")
        found = Mann_Kendall_test(data, "time", MK_modified=True).compute(scheduler="synchronous")
        found.to_netcdf(folder / "peer.nc")

    # Milliseconds of CPU for a cell: the best of three turns, after one on a small grid.
    runs, times = [(peer, 36, False), (ours, 90, False), (ours, 90, True)], np.empty((3, 3))
    for work in (peer, ours):
        work(made_up(folder / "in.nc", 2, 4))
    for turn in times:
        for k, (work, rows, gaps) in enumerate(runs):
            path, start = made_up(folder / "in.nc", rows, 2 * rows, gaps=gaps), time.process_time()
            work(path)
            turn[k] = 1000 * (time.process_time() - start) / (2 * rows**2)
    theirs, full, gappy = times.min(axis=0)
    print(f"xarrayMannKendall: {theirs:.2f} ms a cell")
    print(f"trends.nc: {full:.3f} ms a cell, {theirs / full:.1f} × as fast (goal {SPEEDUP})")
    print(f"With gaps: {gappy:.3f} ms a cell, {gappy / full:.2f} × the time (goal {GAPS})")
    return theirs / full >= SPEEDUP and gappy / full <= GAPS


def memory(folder: Path) -> bool:
    peaks = []
    for rows, years in ((180, YEARS), (180, 12), (570, 12)):
        path = made_up(folder / "in.nc", rows, 2 * rows, years, steps=12)
        flags = "--cadence", "annual", "--cores", 2, "--out", folder / "out"
        cost = measure("-m", "tendency", "survey", path, *flags)
        peaks.append(cost.megabytes)
        print(
            f"{2 * rows**2:,} cells, {years} years: {cost.megabytes:.0f} MB, {cost.cpu:.0f} CPU s"
        )
    growth = peaks[2] / peaks[1]
    print(f"Ten times the cells: {growth:.2f} × the memory (goal {GROWTH}, under {MEGABYTES} MB)")
    return max(peaks) < MEGABYTES and growth <= GROWTH


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        runs = {"speed": speed, "memory": memory}
        met = [runs[part](Path(scratch)) for part in sys.argv[1:] or runs]
    sys.exit(not all(met))
