"""`tendency survey` against a loop of pandas and PySDKit, and at ten times the stations.

    python benchmarks/survey.py [ARCHIVE]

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

ENSEMBLE_EVERY = 10  # the ensemble runs on one station in so many
# The goals: against the loop with the same columns; at ten times the stations; for both sizes.
SPEEDUP, GROWTH, MEGABYTES = 5, 12, 1000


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


def main(archive: Path | None, folder: Path) -> bool:
    stations = list(members(archive) if archive else made_up())
    once = archive or renumbered(folder / "once.tar.gz", stations)
    tenfold = renumbered(folder / "tenfold.tar.gz", stations * 10)
    some = renumbered(folder / "some.tar.gz", stations[::ENSEMBLE_EVERY])
    count, few = len(stations), len(stations[::ENSEMBLE_EVERY])
    survey = ("-m", "tendency", "survey", "--out", folder / "out")
    loop = (Path(__file__).with_name("survey_loop.py"), once, folder)
    measure(*survey, renumbered(folder / "one.tar.gz", stations[:5]), "--ensemble")  # compiles

    print("| Run | Stations | Wall, s | CPU, s | Memory, MB |\n| --- | --: | --: | --: | --: |")

    def row(label: str, size: int, *arguments: object) -> Cost:
        cost = measure(*arguments)
        print(f"| {label} | {size:,} | {cost.wall:.1f} | {cost.cpu:.1f} | {cost.megabytes:.0f} |")
        return cost

    ours = row("Survey", count, *survey, once)
    alone = row("Survey, `--cores 1`", count, *survey, once, "--cores", 1)
    same = row("Loop, the same columns", count, *loop)
    bare = row("Loop, one decomposition and no stability", count, *loop, "--bare")
    large = row("Survey, ten times the stations", 10 * count, *survey, tenfold)
    off = row("Survey, a sample", few, *survey, some)
    on = row("Survey, that sample with `--ensemble`", few, *survey, some, "--ensemble")

    print(f"\nCores: {os.cpu_count()}. Load average: {os.getloadavg()[1]:.1f}.")
    for name, peer in (("the loop", same), ("the bare loop", bare)):
        print(
            f"Against {name}: {peer.wall / ours.wall:.1f} × by the clock, "
            f"and on one core {peer.cpu / alone.cpu:.1f} × in CPU time."
        )
    print(
        f"Ten times the stations: {large.wall / ours.wall:.1f} × the time, "
        f"{large.cpu / ours.cpu:.1f} × the CPU time.\n"
        f"The ensemble adds {1000 * (on.cpu - off.cpu) / few:.0f} ms of CPU time a station."
    )
    small = max(ours.megabytes, large.megabytes) < MEGABYTES
    return same.wall >= SPEEDUP * ours.wall and large.wall <= GROWTH * ours.wall and small


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        met = main(Path(sys.argv[1]) if sys.argv[1:] else None, Path(scratch))
    sys.exit(0 if met else "A goal was missed.")
