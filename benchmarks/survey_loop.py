"""The peer of benchmarks/survey.py: a survey as one would write it with pandas and PySDKit.

    python benchmarks/survey_loop.py ARCHIVE OUT [--bare]

It reads with pandas' C parser, takes the same means, and writes the two tables, but no page.
With --bare it leaves out the level's stability, so a station is decomposed once.
"""

from __future__ import annotations

import io
import sys
import tarfile
from pathlib import Path

import numpy as np
import pandas as pd
from pysdkit import ITD


def read(text: str) -> tuple[dict[str, object], pd.Series]:
    head, _, body = text.partition("Obs:")
    about = dict(line.split("=", 1) for line in head.splitlines() if "=" in line)
    row = {key: about[key].strip() for key in ("Number", "Name", "Lat", "Long")}
    if not body.strip():
        return row, pd.Series(dtype=float)
    table = pd.read_csv(io.StringIO(body), sep=r"\s+", header=None, index_col=0, na_values=[-99])
    series = table.mean(axis=1, skipna=False).dropna()
    if len(series) < 30:
        months = (table.index.to_numpy()[:, None] + np.arange(12) / 12).ravel()
        series = pd.Series((table - table.mean()).to_numpy().ravel(), months).dropna()
    return row, series


def tendency(y: np.ndarray) -> tuple[int, np.ndarray]:
    """Of the last two levels whose c has not collapsed, that with the more even fluctuation."""
    fluctuations = ITD()(y)[:-1].cumsum(axis=0)
    if not len(fluctuations):
        return 0, y
    distance = 1 - np.corrcoef(y, fluctuations)[0, 1:]
    candidates = np.flatnonzero(distance >= 0.2 * distance[0])[-2:]
    if not len(candidates):
        return 0, y
    low, middle, high = np.percentile(fluctuations[candidates], [25, 50, 75], axis=1)
    best = candidates[np.argmin(np.abs((high - 2 * middle + low) / (high - low)))]
    return int(best) + 1, y - fluctuations[best]


def main(archive: Path, out: Path, bare: bool) -> None:
    rows, curves, rng = [], {}, np.random.default_rng(0)
    with tarfile.open(archive, "r|*") as members:
        for info in filter(tarfile.TarInfo.isfile, members):
            row, series = read(members.extractfile(info).read().decode("latin-1"))
            rows.append(row)
            if len(series) < 3:
                continue
            y = series.to_numpy()
            level, curve = tendency(y)
            curves[row["Number"]] = pd.Series(curve, series.index.astype(float))
            row |= {"start": series.index[0], "end": series.index[-1], "level": level}
            row["change"] = curve[-1] - curve[0]
            row["period_change"] = np.diff(np.interp([1961, 1990], series.index, curve))[0]
            if not bare:
                copies = y + 0.25 * (y - curve).std() * rng.standard_normal((4, len(y)))
                row["stability"] = np.mean([tendency(copy)[0] == level for copy in copies])
    pd.DataFrame(rows).to_csv(out / "loop.csv", index=False)
    pd.concat(curves).to_frame("tendency").to_parquet(out / "loop.parquet")


if __name__ == "__main__":
    with np.errstate(all="ignore"):
        main(Path(sys.argv[1]), Path(sys.argv[2]), "--bare" in sys.argv)
