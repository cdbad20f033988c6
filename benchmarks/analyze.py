"""`tendency analyze` on one and on ten centuries of daily values, beside pandas and one plot.

python benchmarks/analyze.py
"""

from __future__ import annotations

import tempfile
from pathlib import Path

import numpy as np
from processes import measure

PEER = """
import sys, pandas
table = pandas.read_csv(sys.argv[1])
table.groupby(table["date"].str[:4])["temperature"].mean().plot().figure.savefig(sys.argv[2])
"""


def daily(path: Path, years: int) -> Path:
    days = np.arange(f"{2020 - years}-01-01", "2020-01-01", dtype="datetime64[D]")
    k = np.arange(len(days))
    values = 9 - 9 * np.cos(k / 58.13) + k / len(k) + np.random.default_rng(0).normal(0, 3, len(k))
    lines = (f"{day},{value:.1f}\n" for day, value in zip(days, values, strict=True))
    path.write_text("date,temperature\n" + "".join(lines))
    return path


def main(folder: Path) -> None:
    analyze = ("-m", "tendency", "analyze", "--out", folder / "out")
    measure(*analyze, daily(folder / "first.csv", 40))  # compiles
    print("| Years | Cadence | Time, s | ÷ peer | Memory, MB |\n| --: | --- | --: | --: | --: |")
    for years in (100, 1000):
        file = daily(folder / "daily.csv", years)
        for cadence, turns in (("annual", 7), ("daily", 1)):
            peer = "-c", PEER, file, folder / "peer.png"
            ours = *analyze, file, "--cadence", cadence
            megabytes = measure(*ours).megabytes
            pairs = [
                (measure(*ours, watch=False), measure(*peer, watch=False)) for _ in range(turns)
            ]
            pairs.sort(key=lambda pair: pair[0].wall / pair[1].wall)
            cost, other = pairs[turns // 2]
            ratio = cost.wall / other.wall
            print(f"| {years:,} | {cadence} | {cost.wall:.1f} | {ratio:.1f} | {megabytes:.0f} |")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
