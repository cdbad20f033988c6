"""The tendency of each row of a stack, with no loop over the rows in Python."""

from __future__ import annotations

from dataclasses import dataclass
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tendency.errors import InputError
from tendency.method import rules
from tendency.method.diagnostics import COLUMNS, diagnose_many
from tendency.method.inputs import LARGEST, Floats, as_floats, as_times, require_finite
from tendency.method.itd import end_flags
from tendency.method.rows import Baselines, Integers, Rows, chunks, decompose_rows
from tendency.method.stability import vote

CONTENDER = 0.25  # a level that this share of the copies choose is a candidate of the consensus


@dataclass(eq=False)
class Fits:
    """What `fit` gives for each of S series. D is the most levels that any of them has.

    Attributes
    ----------
    level, rule_level, depth : ndarray, shape (S,)
        The level taken, the rule's own, and the last there is. They are −1 for a row without
        values, and `level` also for one that lacks the level asked for.
    values : ndarray, shape (S, N)
        The tendency, with NaN in the gaps and where `level` is −1.
    candidates : ndarray of bool, shape (S, D + 1)
        The levels among which the rule chose.
    changes : ndarray, shape (S, D + 1)
        Each baseline's last value less its first.
    shares : ndarray, shape (S, D + 1)
        The share of perturbed copies that choose each level, or NaN if none voted.
    diagnostics : dict of ndarray, shape (S, D)
        Column j is level j + 1.
    """

    rule: str
    level: Integers
    rule_level: Integers
    depth: Integers
    values: Floats
    candidates: NDArray[np.bool_]
    changes: Floats
    shares: Floats
    diagnostics: dict[str, Floats]

    def at_level(self, table: Floats) -> Floats:
        """Each series' entry at its own level, from `changes`, `shares` or a diagnostic."""
        missing = np.full((len(table), 1 + self.changes.shape[1] - table.shape[1]), np.nan)
        return np.c_[missing, table][np.arange(len(table)), self.level + 1]


def fit_many(
    stack: ArrayLike,
    years: ArrayLike | None = None,
    boundary: str = "free",
    rule: str = "paper",
    level: int | None = None,
    *,
    alpha: float = 0.5,
    seed: int = 0,
    shares: bool = False,
    diagnostics: bool = True,
) -> Fits:
    """`fit` for each row of a stack, on the values that the row has.

    Parameters
    ----------
    stack : array_like, shape (S, N)
        NaN is a gap.
    years : array_like, optional
        The N increasing times. By default even steps.
    boundary, rule, level, alpha, seed
        As for `fit`.
    shares : bool
        Let perturbed copies vote even if the rule is not the consensus.
    diagnostics : bool
        If false, only what the rule needs is computed, and `Fits.diagnostics` is empty.

    Returns
    -------
    Fits

    Examples
    --------
    >>> fit_many([[0, 4, 2, 6, 4, 8], [0, 1, np.nan, 3, 4, 5]]).level.tolist()
    [1, 0]
    """
    rows = as_floats(stack, "stack", 2)
    if (np.abs(rows) > LARGEST).any():
        require_finite(np.where(np.isnan(rows), 0.0, rows), "stack")
    series, n = rows.shape
    times = np.arange(float(n)) if years is None else as_times(years, n)
    ends = end_flags(boundary, alpha)
    check_options(rule, seed)
    if level is not None and not (is_whole(level) and level >= 0):
        raise InputError(f"there is no level {level!r}: give a whole number, 0 or more")

    taken, by_rule, depth = np.full((3, series), -1)
    values, parts = np.full(rows.shape, np.nan), []
    for which, part in chunks(rows, times):
        levels = decompose_rows(part, ends, alpha)
        table = diagnose_many(levels) if diagnostics else {}
        depths = depth[which] = levels.depths
        if rule in ("paper", "consensus"):
            choices = rules.paper(levels, table.get("c"), table.get("s"))
        else:
            choices = rules.apply(rule, levels)
        by_rule[which], each = choices.level, np.arange(depths.max() + 1)
        table["candidates"] = (each == choices.lower[:, None]) | (each == choices.upper[:, None])
        if shares or rule == "consensus":
            table["shares"] = vote(part, depths, ends, alpha, rule, seed)
        if rule == "consensus":
            by_rule[which], contenders = consensus(table["shares"])
            table["candidates"] = np.logical_or(table["candidates"], contenders)
        table["changes"] = _changes(levels)
        taken[which] = by_rule[which] if level is None else np.where(level <= depths, level, -1)
        values[which] = _unpacked(levels, taken[which], part, rows[which])
        parts.append((which, table))

    def joined(name: str, width: int) -> Floats:
        whole = np.full((series, max(depth.max(), 0) + width), np.nan)
        for which, table in parts:
            if name in table:
                whole[which, : table[name].shape[1]] = table[name]
        return whole

    votes = joined("shares", 1)
    votes[np.isnan(votes) & ~np.isnan(votes[:, :1])] = 0.0
    columns = {name: joined(name, 0) for name in COLUMNS if diagnostics}
    candidates, changes = joined("candidates", 1) == 1, joined("changes", 1)
    return Fits(rule, taken, by_rule, depth, values, candidates, changes, votes, columns)


def consensus(shares: Floats) -> tuple[Integers, NDArray[np.bool_]]:
    """The level that most copies choose (the lower in a tie), and the levels that contend."""
    return shares.argmax(axis=1), shares >= np.minimum(shares.max(axis=1), CONTENDER)[:, None]


def check_options(rule: str, seed: int) -> None:
    if rule not in rules.RULES:
        raise InputError(f"unknown rule {rule!r}: use one of {', '.join(rules.RULES)}")
    if not is_whole(seed) or seed < 0:
        raise InputError(f"the seed is {seed!r}: give a whole number, 0 or more")


def is_whole(number: object) -> bool:
    return type(number) is int or (isinstance(number, Integral) and not isinstance(number, bool))


def _changes(levels: Baselines) -> Floats:
    last = np.repeat(levels.counts - 1, levels.depths + 1)
    return rules.by_level(levels, levels.block[np.arange(len(last)), last] - levels.block[:, 0])


def _unpacked(levels: Baselines, level: Integers, part: Rows, stack: Floats) -> Floats:
    """Each series' baseline at its level, at the places of its values in the stack."""
    packed = levels.block[levels.firsts[:-1] + np.maximum(level, 0)]
    stack[~np.isnan(stack)] = packed[~np.isnan(part.values)]
    stack[level < 0] = np.nan
    return stack
