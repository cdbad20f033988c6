"""Why a rule chose its level, and what speaks against it, in sentences."""

from __future__ import annotations

import math

import numpy as np

from tendency.method import rules
from tendency.method.inputs import Floats
from tendency.method.rows import Baselines
from tendency.method.rules import DIGITS
from tendency.method.stability import pairs_for

Table = dict[str, Floats]


def paper(table: Table, level: int, lower: int, upper: int) -> str:
    c = [math.nan, *table["c"].round(DIGITS).tolist()]  # by level
    if level == 1:
        after = "is undefined" if math.isnan(c[2]) else f"collapses from 1 to {c[2]:.2f}"
        return f"Level 1 is the only candidate, because c {after} at level 2."
    falls = c[upper] < c[upper - 1]
    if lower == upper:
        what = "reached by the gentlest fall" if falls else "where it does not fall"
        return (
            f"Level {level} is the only candidate: of the levels after the first where c has not "
            f"collapsed, it is the one {what} ({_step(c, level)})."
        )
    what = f"falls at most {rules.GENTLE:g} times as steeply as at its gentlest"
    s = np.abs(table["s"]).round(DIGITS)
    own, other = s[level - 1], s[lower + upper - level - 1]
    verdict = (
        "Level {} leaves the more symmetric fluctuation (|s| = {} against {}).".format(
            level, *_apart(own, other, 3)
        )
        if own < other
        else f"They are equally symmetric (|s| = {own:.3f}), so we take level {level}."
    )
    return (
        f"The candidates are levels {lower} and {upper}, the last two where c has not collapsed "
        f"and {what if falls else 'does not fall'} ({_step(c, lower)}, and {_step(c, upper)}). "
        f"{verdict}"
    )


def consensus(levels: Baselines, shares: dict[int, float], level: int, alone: int) -> str:
    """`alone` is the level that the paper's rule gives for the series itself."""
    copies = 2 * pairs_for(levels.counts).item()
    others = sorted((j for j in shares if j != level), key=lambda j: -shares[j])
    rival = f", and level {others[0]} in {round(copies * shares[others[0]])}" if others else ""
    return (
        f"The paper's rule chooses level {level} in {round(copies * shares[level])} of {copies} "
        f"slightly perturbed copies{rival}. On the series itself it chooses level {alone}."
    )


def prominence(levels: Baselines, level: int) -> str:
    before, after = (100 * rules.largest_swings(levels)[0, level : level + 2]).round(DIGITS - 2)
    swing = "from {}% to {}% of the series' range".format(*_apart(before, after, 0))
    if after < before:
        return (
            f"The step after level {level} lowers the largest swing between extrema most, {swing}."
        )
    return (
        f"No step after level 1 lowers the largest swing between extrema. The step after level "
        f"{level} raises it least, {swing}."
    )


def stationarity(levels: Baselines) -> str:
    level = int(rules.stationarity(levels)[0])
    test = f"stationary (augmented Dickey–Fuller test at {rules.SIGNIFICANCE:.0%})"
    if level == 0:
        return f"Level 1 is taken because not even the first rotation is shown to be {test}."
    return f"Level {level} is the last up to which every rotation is {test}."


def doubts(table: Table, level: int) -> tuple[str, ...]:
    """What the spread and the Hellinger distance hold against a level. Silence confirms it."""
    if level == 0:
        return ()
    row = {name: round(float(column[level - 1]), DIGITS) for name, column in table.items()}
    found = []
    if row["sd_baseline"] <= row["sd_rotation"]:
        found.append(
            "The spread does not confirm this level: the tendency varies no more than the last "
            f"rotation removed ({row['sd_baseline']:.2f} against {row['sd_rotation']:.2f} of the "
            "series' SD)."
        )
    if row["hellinger_baseline"] >= row["hellinger_rotation"]:
        found.append(
            "The Hellinger distance does not confirm this level: the tendency's histogram is no "
            f"closer to the series' than the rotation's is ({row['hellinger_baseline']:.2f} "
            f"against {row['hellinger_rotation']:.2f})."
        )
    return tuple(found)


def _step(c: list[float], level: int) -> str:
    return "from {} to {}".format(*_apart(c[level - 1], c[level], 2))


def _apart(a: float, b: float, digits: int) -> tuple[str, str]:
    """Two numbers, with more decimals if it takes them to show that they differ."""
    while a != b and f"{a:.{digits}f}" == f"{b:.{digits}f}":
        digits += 1
    return f"{a:.{digits}f}", f"{b:.{digits}f}"
