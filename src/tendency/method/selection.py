"""The tendency: one baseline, chosen by a rule and checked by the other diagnostics."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from tendency.errors import InputError
from tendency.method import reasons, rules
from tendency.method.batch import Fits, check_options, consensus, fit_many, is_whole
from tendency.method.diagnostics import diagnose
from tendency.method.inputs import Floats, as_floats, as_series, like_input, require_finite
from tendency.method.itd import decompose, end_flags
from tendency.method.rows import Baselines, Rows
from tendency.method.stability import as_shares, vote

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["Fit", "Fits", "choose", "fit", "fit_many", "select"]


@dataclass(eq=False)
class Fit:
    """A series' tendency and the grounds for it, as `fit` and `select` return it.

    Attributes
    ----------
    level : int
        The number of the chosen baseline. It is 0 if the series has no rotation.
    values : ndarray or Series
        The tendency, `baselines[level]`: a Series if the input was one.
    reason : str
        Why this level was chosen, in a sentence.
    warnings : tuple of str
        What the spread and the Hellinger distance hold against it.
    candidates : tuple of int
        The levels among which the rule chose.
    baselines : ndarray, shape (D + 1, N)
        Every baseline. Row 0 is the series.
    rule : str
        The rule's name.
    rule_level : int
        The rule's own level, which differs from `level` only if the caller set that.
    level_shares : dict
        For the consensus rule, the share of perturbed copies that choose each level.

    Examples
    --------
    >>> import tendency
    >>> result = tendency.fit([0, 4, 2, 6, 4, 8])
    >>> result.reason
    'Level 1 is the only baseline after the series itself.'
    >>> result.diagnostics["c"].to_dict()
    {1: 1.0}
    """

    level: int
    values: Any = field(repr=False)
    reason: str
    warnings: tuple[str, ...]
    candidates: tuple[int, ...]
    baselines: Floats = field(repr=False)
    _table: dict[str, Floats] = field(repr=False)
    rule: str = "paper"
    rule_level: int = field(default=0, repr=False)
    level_shares: dict[int, float] = field(default_factory=dict, repr=False)

    @cached_property
    def diagnostics(self) -> pd.DataFrame:
        """A row for each level 1 … D, which is also the index. docs/method.md has the columns."""
        import pandas as pd

        depth = len(self.baselines)
        columns = {"level": np.arange(1, depth), **self._table}
        return pd.DataFrame(columns, index=pd.RangeIndex(1, depth), copy=False)


def fit(
    y: ArrayLike,
    t: ArrayLike | None = None,
    boundary: str = "free",
    rule: str = "paper",
    level: int | None = None,
    *,
    alpha: float = 0.5,
    seed: int = 0,
) -> Fit:
    """Decompose a series, and choose one baseline as its tendency.

    Parameters
    ----------
    y : array_like, Series, DataArray or Record
        One series of finite values. Leave a missing value out, and give the times of the others.
    t : array_like, optional
        Increasing numbers or dates. By default the times that `y` carries, or even steps.
    boundary : {"free", "clamped", "free-clamped", "clamped-free", "periodic"}
        The next baseline's value at an end: the mean of the last two knots (free), or the series'
        own value (clamped); a pair gives the left end, then the right. With periodic ends, the
        first sample follows the last after one mean step.
    rule : {"paper", "consensus", "prominence", "stationarity"}
        How the level is chosen. The consensus is the level that the paper's rule chooses most often
        in slightly perturbed copies. A small change in the data moves it less often.
    level : int, optional
        Take this baseline, whatever the rule says.
    alpha : float
        Frei and Osorio's α, between 0 and 1: the weight of a knot's neighbours in its next value.
    seed : int
        For the copies of the consensus rule.

    Returns
    -------
    Fit
        The tendency's `values` and `level`, with the `reason` and the `diagnostics`.

    Examples
    --------
    >>> import tendency
    >>> result = tendency.fit([0, 4, 2, 6, 4, 8])
    >>> result.level, result.values
    (1, array([2. , 2.5, 3.5, 4.5, 5.5, 6. ]))
    """
    parts = decompose(y, t, boundary, alpha=alpha)
    check_options(rule, seed)
    shares = None
    if rule == "consensus":
        rows, depths = Rows.of(*as_series(y, t)[:2]), np.array([len(parts.baselines) - 1])
        shares = vote(rows, depths, end_flags(boundary, alpha), alpha, rule, seed)
    return choose(parts.baselines, rule, level, parts.index, shares)


def select(baselines: ArrayLike, rule: str = "paper", level: int | None = None) -> Fit:
    """Choose the tendency among the baselines of any decomposition, such as the EMD.

    Parameters
    ----------
    baselines : array_like, shape (D + 1, N)
        Row 0 is the series, and each later row is smoother than the one before.
    rule : {"paper", "prominence", "stationarity"}
        How the level is chosen.
    level : int, optional
        Take this baseline, whatever the rule says.

    Returns
    -------
    Fit
        As for `fit`.

    Examples
    --------
    >>> import tendency
    >>> tendency.select([[0, 4, 2, 6, 4, 8], [1, 2, 3, 5, 6, 7], [4, 4, 4, 4, 4, 4]]).level
    1
    """
    stack = as_floats(baselines, "baselines", 2)
    require_finite(stack, "baselines")
    if len(stack) > 1 and np.ptp(stack[0]) == 0:
        raise InputError("row 0 is constant, so it is its own tendency: it must be the series")
    check_options(rule, 0)
    return choose(stack, rule, level)


def choose(
    baselines: Floats, rule: str, level: int | None, index: Any = None, shares: Floats | None = None
) -> Fit:
    """The consensus also needs the copies' `shares`, as `vote` gives them."""
    depth = len(baselines) - 1
    if level is not None and not (is_whole(level) and 0 <= level <= depth):
        raise InputError(f"there is no level {level!r}: this series has the levels 0 to {depth}")
    if rule == "consensus" and shares is None:
        raise InputError(
            "the consensus rule decomposes copies of the series, so baselines alone will not do: "
            "use tendency.fit, or another rule"
        )

    table, levels = diagnose(baselines), Baselines.of(baselines)
    if rule in ("paper", "consensus"):
        choices = rules.paper(levels, table["c"][None], table["s"][None])
    else:
        choices = rules.apply(rule, levels)
    by_rule, lower, upper = (column.item() for column in choices)
    alone, candidates, votes = by_rule, {lower, upper}, {}
    if shares is not None:
        winner, contenders = consensus(shares)
        by_rule, votes = winner.item(), as_shares(shares[0])
        candidates.update(np.flatnonzero(contenders).tolist())

    if level is not None:
        reason = f"Level {level} was set by the user; the {rule} rule gives level {by_rule}."
    elif depth == 0:
        reason = "The series has no rotation, so it is its own tendency (level 0)."
    elif depth == 1:
        reason = "Level 1 is the only baseline after the series itself."
    elif rule == "paper":
        reason = reasons.paper(table, by_rule, lower, upper)
    elif rule == "consensus":
        reason = reasons.consensus(levels, votes, by_rule, alone)
    elif rule == "prominence":
        reason = reasons.prominence(levels, by_rule)
    else:
        reason = reasons.stationarity(levels)
    level = by_rule if level is None else int(level)
    values, doubts = like_input(baselines[level].copy(), index), reasons.doubts(table, level)
    among = tuple(sorted(candidates))
    return Fit(level, values, reason, doubts, among, baselines, table, rule, by_rule, votes)
