"""How often one record alone gets a warning, without a step and with one.

TENDENCY_TEST_DATA=../shared python benchmarks/breaks/alone.py
"""

from __future__ import annotations

import os
from pathlib import Path

import numpy as np
import pandas as pd
from networks import NEAR, swiss

import tendency


def score(records: list[pd.Series]) -> dict[str, float]:
    """A step of the `smallest` size is added to each record, at a random year."""
    rng, rows = np.random.default_rng(0), []
    for y in records:
        found = tendency.breaks(y)
        when, size = rng.choice(y.index[3:-2]), found.attrs["smallest"] * rng.choice([-1, 1])
        again = tendency.breaks(y + size * (y.index >= when))
        near = again[abs(again.time - when) <= NEAR]
        covered = near.lower.iloc[0] <= size <= near.upper.iloc[0] if len(near) else np.nan
        rows.append((len(found) > 0, abs(size), len(near) > 0, covered))
    table = pd.DataFrame(rows, columns=["warned", "smallest", "hits", "size covered"], dtype=float)
    return {"records": len(records), **table.mean(), "smallest": table.smallest.median()}


def runs(folder: Path, pattern: str) -> list[pd.Series]:
    tables = (pd.read_csv(path, index_col=0) for path in sorted(folder.glob(pattern)))
    return [run.dropna() for table in tables for _, run in table.items()]


if __name__ == "__main__":
    shared = Path(os.environ["TENDENCY_TEST_DATA"])
    raw, homogenised, _ = swiss(shared / "breaks" / "swiss")
    sets = {
        "Swiss homogenised": [y.dropna() for _, y in homogenised.iterrows()],
        "Swiss raw": [y.dropna() for _, y in raw.iterrows()],
    }
    for name in ("globalT", "coloradoT", "coloradoP", "control"):
        sets[name] = runs(shared / "trends", f"{name}*.csv")
    print(pd.DataFrame({name: score(some) for name, some in sets.items()}).T.round(3).to_string())
