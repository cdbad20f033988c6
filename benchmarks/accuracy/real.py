"""Print the tables of docs/accuracy.md for real records, and exit with 1 if a target is missed."""

from __future__ import annotations

import argparse
import os
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import Rbeast
import records
from records import YEARS, Known
from tables import show, verdict

from tendency import ensemble
from tendency.method import trends
from tendency.method.ensemble import ensemble_many
from tendency.method.inputs import Floats

MONTHS = YEARS[0] + np.arange(12 * len(YEARS)) / 12
CUTS = range(1945, 1996, 5)


class Curves(NamedTuple):
    values: Floats
    lower: Floats
    upper: Floats


def _each(method: Callable[[Floats, Floats], Floats], known: Known) -> Floats:
    found = np.full(known.y.shape, np.nan)
    for row, y in zip(found, known.y, strict=True):
        there = ~np.isnan(y)
        row[there] = method(y[there], known.years[there])
    return found


def beast(y: Floats) -> Curves:
    """Rbeast at its defaults, with no season. Its band is for 95%."""
    first, found = np.flatnonzero(~np.isnan(y))[0], np.full((3, len(y)), np.nan)
    trend = Rbeast.beast(y[first:], season="none", ci=True, quiet=True, mcmc_seed=1).trend
    found[:, first:] = trend.Y, *np.sort(trend.CI).T
    return Curves(*found)


def _sample(known: Known, size: int) -> Known:
    rows = np.unique(np.linspace(0, len(known.y) - 1, size).astype(int))
    return Known(known.years, known.y[rows], known.trend[rows])


def _ratio(parts: list[Known], method: Callable[[Known], Floats]) -> float:
    """The RMS error over that of KNMI's line."""
    ours = sum(np.nansum((method(known) - known.trend) ** 2) for known in parts)
    theirs = sum(np.nansum((_each(trends.knmi, known) - known.trend) ** 2) for known in parts)
    return float(np.sqrt(ours / theirs))


def _ours(known: Known) -> Floats:
    return ensemble_many(known.y, known.years).values


def errors(tests: dict[str, tuple[list[Known], float | None]], size: int) -> dict[str, bool]:
    rows, targets = {}, {}
    for name, (parts, target) in tests.items():
        few, ours = [_sample(known, size // len(parts)) for known in parts], _ratio(parts, _ours)
        ratios = {
            "ensemble": ours,
            "straight line": _ratio(parts, lambda known: _each(trends.line, known)),
            "ensemble, sample": _ratio(few, _ours),
            "Rbeast, sample": _ratio(few, lambda k: np.array([beast(y).values for y in k.y])),
        }
        rows[name] = {"series": f"{sum(len(known.y) for known in parts):,}"}
        rows[name] |= {key: f"{ratio:.2f}" for key, ratio in ratios.items()}
        if target:
            targets[f"{name}: {ours:.3f}, for at most {target}"] = ours <= target
    show(f"RMS error over that of KNMI's line (a sample has about {size} series)", "Test", rows)
    return targets


def _band(known: Known, curves: Curves) -> tuple[Floats, Floats]:
    """By series: the share of the truth inside the band, and its half-width in noise SDs."""
    inside = (curves.lower <= known.trend) & (known.trend <= curves.upper)
    half = (curves.upper - curves.lower).mean(axis=1) / 2
    return inside.mean(axis=1), half / (known.y - known.trend).std(axis=1)


def bands(tests: dict[str, Known], size: int) -> dict[str, bool]:
    rows, targets, widths = {}, {}, []
    for name, known in tests.items():
        many, few = ensemble_many(known.y, known.years), _sample(known, size)
        inside, width = _band(known, Curves(many.values, many.lower, many.upper))
        theirs = _band(few, Curves(*np.array([beast(y) for y in few.y]).swapaxes(0, 1)))
        called = np.mean(many.estimate(many.change)[0].p < 0.1)
        rows[name] = {
            "series": f"{len(known.y)}",
            "covered": f"{inside.mean():.0%}",
            "half-width": f"{width.mean():.2f}",
            "significant": f"{called:.0%}",
            "Rbeast's 95%, covered": f"{theirs[0].mean():.0%}",
            "half-width ": f"{theirs[1].mean():.2f}",
        }
        if known.trend.any():
            widths.append(width.mean())
        else:
            targets[f"{name}: {inside.mean():.1%} covered, for 85%"] = inside.mean() >= 0.85
            targets[f"{name}: {called:.1%} significant, for at most 15%"] = called <= 0.15
    show("The 90% band", "Test", rows)
    half = np.mean(widths)
    return targets | {f"the models' mean half-width: {half:.2f}, for at most 1.3": half <= 1.3}


def _moved(annual: Floats, year: int) -> Floats:
    """The most that this year's value moves the trend over 20 years earlier."""
    y = records.cut(annual, year)[1]
    new, old = (ensemble_many(part, YEARS[: part.shape[1]]).values for part in (y, y[:, :-1]))
    return np.nanmax(np.abs(new[:, :-21] - old[:, :-20]), axis=1)


def _typos(y: Floats, years: Floats, place: float) -> tuple[Floats, Floats, Floats]:
    """Put in two adjacent values of −100.

    By series: the most that the trend moves, the same against a gap there, and if both were found.
    """
    wrong = y.copy()
    for row in wrong:
        there = np.flatnonzero(~np.isnan(row))
        row[there[int(place * (len(there) - 2)) :][:2]] = -100
    spoilt = ensemble_many(wrong, years)
    moved = np.nanmax(np.abs(spoilt.values - ensemble_many(y, years).values), axis=1)
    gap = ensemble_many(np.where(wrong == -100, np.nan, y), years).values
    apart = np.nanmax(np.abs(spoilt.values - gap), axis=1)
    return moved, apart, (spoilt.outliers | (wrong != -100)).all(axis=1)


def steadiness(months: Floats) -> dict[str, bool]:
    annual, monthly = months.mean(axis=2), months.reshape(len(months), -1)
    cases = {"One more year, over 20 years back": [_moved(annual, y) for y in (1990, 2000, 2009)]}
    found, gaps = [], []
    for name, y, years in (("annual", annual, YEARS), ("monthly", monthly, MONTHS)):
        for where, place in (("in the middle", 0.5), ("at the end", 1.0)):
            moved, apart, named = _typos(y, years, place)
            cases[f"Two typos {where}, {name}"] = [moved]
            found.append(named)
            gaps.append(apart)
    cases["All these typos, against leaving them out"] = gaps
    moves = {name: np.concatenate(parts) for name, parts in cases.items()}
    rows = {
        name: {
            "median": f"{np.median(moved):.3f}",
            "most": f"{moved.max():.2f}",
            "over 0.1": f"{np.mean(moved > 0.1):.1%}",
        }
        for name, moved in moves.items()
    }
    show(f"How far the trends of {len(months)} stations move, in °C", "Cause", rows)
    fits = ensemble_many(annual, YEARS), ensemble_many(monthly, MONTHS)
    differ = np.mean(np.not_equal(*(fit.estimate(fit.change)[0].p < 0.1 for fit in fits)))
    revised, typos = (
        np.mean(next(iter(moves.values())) > 0.1),
        moves["Two typos in the middle, annual"],
    )
    return {
        f"one more year moves the past at {revised:.1%}, for at most 3%": revised <= 0.03,
        f"two typos: a median of {np.median(typos):.2f} °C, for 0.1": np.median(typos) <= 0.1,
        f"both typos are named at {np.mean(found):.1%}": np.all(found),
        f"monthly and annual disagree at {differ:.1%}, for at most 5%": differ <= 0.05,
    }


def switzerland(folder: Path) -> None:
    path = folder / "trends/climate-data-swissmean_regSwiss_1.4.txt"
    y = pd.read_csv(path, sep="\t", skiprows=15, index_col="time", encoding="latin-1")["year"]
    y, years = y.loc[:2024], y.loc[:2024].index.to_numpy(float)
    ours = ensemble(y).between((1871, 1900), 2024)
    knmi = trends.knmi(y.to_numpy(), years)[-1] - y.loc[1871:1900].mean()
    print(
        f"\nSwitzerland in 2024 against 1871–1900: {ours.value:.2f} °C ({ours.lower:.2f} to "
        f"{ours.upper:.2f}); KNMI's line gives {knmi:.2f}, and MeteoSwiss publishes 2.9."
    )


def _milliseconds(work: Callable[[], object]) -> float:
    """The least CPU time of five runs."""
    times = []
    for _ in range(5):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return 1000 * min(times)


def speed(known: Known, months: Floats) -> None:
    y, years, annual = known.y, known.years, months.mean(axis=2)
    monthly, stack = months.reshape(len(months), -1), np.tile(y, (10, 1))
    works: dict[str, tuple[Callable[[], object], int]] = {
        f"Rbeast, {len(years)} years": (lambda: beast(y[0]), 1),
        "`ensemble`, the same": (lambda: [ensemble(row, years) for row in y], len(y)),
        "The same in a batch, as surveys and grids are fitted": (
            lambda: ensemble_many(stack, years),
            len(stack),
        ),
        "… stations with gaps, annual": (lambda: ensemble_many(annual, YEARS), len(annual)),
        "… monthly": (lambda: ensemble_many(monthly, MONTHS), len(annual)),
    }
    for n in (10**5, 10**6):
        long = np.random.default_rng(0).standard_normal(n)
        works[f"`ensemble`, {n:,} values"] = (lambda long=long: ensemble(long), 1)
    costs = {name: _milliseconds(work) / count for name, (work, count) in works.items()}
    peer = next(iter(costs.values()))
    rows = {
        name: {"ms": f"{cost:.3g}", "Rbeast ÷ this": f"{peer / cost:.0f}" if k < 3 else ""}
        for k, (name, cost) in enumerate(costs.items())
    }
    show("CPU time for a series", "Call", rows)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=os.environ.get("TENDENCY_TEST_DATA"))
    parser.add_argument("--split", choices=tuple(records.MODELS), default="held-out")
    parser.add_argument("--sample", type=int, default=44, help="series of a test for Rbeast")
    options = parser.parse_args()
    folder, split, size = options.data, options.split, max(options.sample, len(CUTS))
    if folder is None or not (folder / "trends/control.csv").is_file():
        parser.error("give --data, the folder with the files that docs/accuracy.md lists")
    months = records.stations(folder, split)
    annual = months.mean(axis=2)
    present = [records.hindcast(annual, year, year - 14, year + 15) for year in CUTS]
    coming = [records.hindcast(annual, y, y + 1, y + 10) for y in range(1960, 2001, 10)]
    warming = records.modelled(folder, "globalT", split, 1960)
    tests = {
        "Stations' present climate": (present, 1.0),
        "Stations' next ten years": (coming, 1.0),
        "Global temperature, 1960–2024": (warming, 1.0),
        "Global temperature since 1880": (records.modelled(folder, "globalT", split, 1880), None),
        "Colorado temperature, 1960–2024": (
            records.modelled(folder, "coloradoT", split, 1960),
            None,
        ),
        "Colorado precipitation since 1880": (
            records.modelled(folder, "coloradoP", split, 1880),
            0.8,
        ),
    }
    targets = errors(tests, size)
    cuts = {str(y): f"{_ratio([k], _ours):.2f}" for y, k in zip(CUTS, present, strict=True)}
    show("Stations' present climate, by the year of the cut", "", {"÷ KNMI's": cuts})
    controls = {f"Control, {n} years": records.control(folder, split, n) for n in (60, 130)}
    models = dict(zip(records.MODELS[split], warming, strict=True))
    targets |= bands(controls | {f"Global, {name}": k for name, k in models.items()}, size // 2)
    targets |= steadiness(months)
    switzerland(folder)
    speed(controls["Control, 130 years"], months)
    return verdict(targets)


if __name__ == "__main__":
    sys.exit(main())
