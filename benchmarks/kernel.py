"""Our decomposition beside PySDKit's ITD, PyEMD's EMD, a NumPy ITD and a copy of the output.

    python benchmarks/kernel.py

The series is a random walk in white noise. The exit status is 1 if a goal is missed.
"""

from __future__ import annotations

import sys
import timeit
import tracemalloc
from collections.abc import Callable

import numpy as np
from PyEMD import EMD
from pysdkit import ITD

import tendency

SIZES = (131, 1596, 65_536, 10**6, 10**7)
LONGEST = {"PySDKit": 10**6, "PyEMD": 65_536}  # beyond these, one call takes minutes
SPEEDUP, FIT_SPEEDUP = 200, 10


def series(n: int) -> np.ndarray:
    rng = np.random.default_rng(n)
    return rng.standard_normal(n) + rng.standard_normal(n).cumsum() / np.sqrt(n)


def numpy_itd(y: np.ndarray) -> np.ndarray:
    """Free ends and even times, for a series without ties."""
    levels = [y]
    while True:
        b = levels[-1]
        steps = np.diff(b)
        moving = np.flatnonzero(steps)
        rising = steps[moving] > 0
        tau = np.r_[0, moving[1:][rising[1:] != rising[:-1]], len(b) - 1]
        if len(tau) == 2:
            return np.array(levels)
        x = b[tau]
        line = x[:-2] + (tau[1:-1] - tau[:-2]) / (tau[2:] - tau[:-2]) * (x[2:] - x[:-2])
        new = np.r_[x[0] + x[1], line + x[1:-1], x[-2] + x[-1]] / 2
        k = np.r_[np.repeat(np.arange(len(tau) - 1), np.diff(tau)), len(tau) - 2]
        levels.append(new[k] + (np.diff(new) / np.diff(x))[k] * (b - x[k]))


def seconds(calls: dict[str, Callable[[], object]], rounds: int = 5) -> dict[str, float]:
    """The best time of each call. They take turns, so that a busy spell slows them all."""
    once = {name: timeit.timeit(call, number=1) for name, call in calls.items()}
    best = dict(once)
    for _ in range(rounds):
        for name, call in calls.items():
            if once[name] < 3:
                number = max(1, int(0.05 / best[name]))
                best[name] = min(best[name], timeit.timeit(call, number=number) / number)
    return best


def compare(n: int) -> float | None:
    y = series(n)
    tracemalloc.start()
    output = tendency.decompose(y).baselines
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    if n <= 65_536:
        np.testing.assert_allclose(output, numpy_itd(y), atol=1e-7)
    calls = {
        "ours": lambda: tendency.decompose(y),
        "rotations": lambda: tendency.decompose(y).rotations,
        "PySDKit": lambda: ITD()(y),
        "PyEMD": lambda: EMD()(y),
        "NumPy": lambda: numpy_itd(y),
        "copy": output.copy,
    }
    took = seconds({name: call for name, call in calls.items() if n <= LONGEST.get(name, n)})
    ratios = {name: value / took["ours"] for name, value in took.items()}
    cells = [
        f"{n:,}",
        f"{took['ours'] * 1e3:.3g}",
        f"{took['ours'] / output.size * 1e9:.1f}",
        *(f"{ratios[p]:,.0f}" if p in took else "–" for p in ("PySDKit", "PyEMD", "NumPy")),
        f"{1 / ratios['copy']:.1f}",
        f"{ratios['rotations']:.1f}",
        f"{peak / output.nbytes:.2f}",
    ]
    print("|", " | ".join(cells), "|", flush=True)
    return ratios.get("PySDKit")


def main() -> bool:
    tendency.fit(series(100))
    print(
        "| Points | Ours, ms | ns a value | PySDKit ÷ ours | PyEMD ÷ ours | NumPy ÷ ours "
        "| Ours ÷ copy | With rotations ÷ ours | Memory ÷ output |\n" + "| --: " * 9 + "|"
    )
    speedups = {n: compare(n) or 0.0 for n in SIZES}

    y = series(1596)
    took = seconds({"fit": lambda: tendency.fit(y).diagnostics, "peer": lambda: ITD()(y)})
    ratio = took["peer"] / took["fit"]
    print(f"\nfit with its diagnostics, 1,596 points: {took['fit'] * 1e3:.2f} ms, ", end="")
    print(f"1/{ratio:.0f} of PySDKit's decomposition (goal 1/{FIT_SPEEDUP}).")

    stack = np.random.default_rng(0).standard_normal((4000, 1596))
    calls = {
        "one": lambda: tendency.decompose_many(stack, workers=1),
        "all": lambda: tendency.decompose_many(stack),
    }
    took = seconds(calls)
    print(f"A stack of 4,000 such series: {took['one'] / took['all']:.1f} × as fast on all cores.")
    return min(speedups[1596], speedups[65_536]) >= SPEEDUP and ratio >= FIT_SPEEDUP


if __name__ == "__main__":
    sys.exit(0 if main() else "A goal was missed.")
