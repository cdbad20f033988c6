"""`tendency survey` against a loop of pandas and PySDKit; or at ten times the stations.

    python benchmarks/survey.py [ARCHIVE] [--tenfold]

ARCHIVE is a tar of CRUTEM station files; without one, 5,000 stations are made up. Every run is a
process of its own, timed from its start to its last file. The exit status is 1 if a goal is missed.
"""

from __future__ import annotations

import io
import os
import re
import sys
import tarfile
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np
from processes import Cost, measure

# The goals: against the loop; at ten times the stations; with --homogenise; for every run.
SPEEDUP, GROWTH, HOMOGENISING, MEGABYTES = 2, 12, 5, 1000


def made_up(count: int = 5000) -> Iterator[bytes]:
    rng = np.random.default_rng(0)
    for _ in range(count):
        years = np.arange(2011 - rng.integers(20, 130), 2011)
        values = 8 * np.sin(np.arange(12) / 1.91) + rng.normal(10, 1.5, (len(years), 12))
        values += 0.01 * (years[:, None] - 1950)
        values[rng.random(values.shape) < 0.01] = -99
        text = io.StringIO()
        np.savetxt(text, np.column_stack([years, values]), "%4d" + "%6.1f" * 12)
        place = f"Lat= {rng.uniform(-60, 80):.1f}\nLong= {rng.uniform(-180, 180):.1f}"
        yield f"Number= 0\nName= MADE UP\n{place}\nObs:\n{text.getvalue()}".encode()


def members(path: Path) -> Iterator[bytes]:
    with tarfile.open(path, "r|*") as archive:
        yield from (archive.extractfile(info).read() for info in archive if info.isfile())


def renumbered(path: Path, stations: Iterable[bytes]) -> Path:
    with tarfile.open(path, "w:gz", compresslevel=6) as archive:
        for number, data in enumerate(stations):
            data = re.sub(rb"Number= *\d+", b"Number= %06d" % number, data, count=1)
            info = tarfile.TarInfo(f"{number:06}")
            info.size = len(data)
            archive.addfile(info, io.BytesIO(data))
    return path


def row(label: str, size: int, *arguments: object) -> Cost:
    cost = measure(*arguments, watch=False)
    if "tendency" in arguments:
        cost = cost._replace(megabytes=measure(*arguments).megabytes)
    cells = f"{size:,} | {cost.wall:.1f} | {cost.cpu:.1f} | {round(cost.megabytes) or ''}"
    print(f"| {label} | {cells} |", flush=True)
    return cost


def main(archive: Path | None, tenfold: bool, folder: Path) -> bool:
    stations = list(members(archive) if archive else made_up())
    once, count = archive or renumbered(folder / "once.tar.gz", stations), len(stations)
    survey = ("-m", "tendency", "survey", "--out", folder / "out")
    measure(*survey, renumbered(folder / "few.tar.gz", stations[:9]), "--homogenise")  # compiles

    print("| Run | Stations | Wall, s | CPU, s | Memory, MB |\n| --- | --: | --: | --: | --: |")
    ours = row("Survey", count, *survey, once)
    if tenfold:
        many = renumbered(folder / "tenfold.tar.gz", stations * 10)
        large = row("Survey, ten times the stations", 10 * count, *survey, many)
        print(f"\nTen times the stations: {large.cpu / ours.cpu:.1f} × the CPU time.")
        return large.cpu <= GROWTH * ours.cpu and large.megabytes < MEGABYTES

    loop = (Path(__file__).with_name("survey_loop.py"), once, folder)
    same = row("Loop, with the level's stability", count, *loop)
    bare = row("Loop, one decomposition a station", count, *loop, "--bare")
    adjusted = row("Survey, `--homogenise`", count, *survey, once, "--homogenise")
    print(f"\nCores: {os.cpu_count()}. Load average: {os.getloadavg()[1]:.1f}.")
    for name, peer in (("the loop", same), ("the bare loop", bare)):
        print(
            f"Against {name}: {peer.wall / ours.wall:.1f} × as fast by the clock, "
            f"and {peer.cpu / ours.cpu:.1f} × in CPU time."
        )
    print(f"Homogenising: {adjusted.cpu / ours.cpu:.1f} × the CPU time.")
    small = max(ours.megabytes, adjusted.megabytes) < MEGABYTES
    return same.wall >= SPEEDUP * ours.wall and adjusted.cpu <= HOMOGENISING * ours.cpu and small


if __name__ == "__main__":
    named = [Path(word) for word in sys.argv[1:] if word != "--tenfold"]
    with tempfile.TemporaryDirectory() as scratch:
        met = main(named[0] if named else None, "--tenfold" in sys.argv, Path(scratch))
    sys.exit(0 if met else "A goal was missed.")
