"""The tendency: one baseline, chosen by a rule and checked by the other diagnostics."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from numbers import Integral
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from tendency.errors import InputError
from tendency.method.diagnostics import diagnose
from tendency.method.inputs import Floats, as_floats, like_input, require_finite
from tendency.method.itd import decompose
from tendency.method.rules import RULES, Choice

if TYPE_CHECKING:
    import pandas as pd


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
    rule : {"paper", "prominence", "stationarity"}
        How the level is chosen.
    level : int, optional
        Take this baseline, whatever the rule says.
    alpha : float
        Frei and Osorio's α, between 0 and 1: the weight of a knot's neighbours in its next value.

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
    return choose(parts.baselines, rule, level, parts.index)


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
    return choose(stack, rule, level)


def choose(baselines: Floats, rule: str, level: int | None, index: Any = None) -> Fit:
    if rule not in RULES:
        raise InputError(f"unknown rule {rule!r}: use one of {', '.join(RULES)}")
    depth = len(baselines) - 1
    whole = isinstance(level, Integral) and not isinstance(level, bool)
    if level is not None and not (whole and 0 <= level <= depth):
        raise InputError(f"there is no level {level!r}: this series has the levels 0 to {depth}")

    table = diagnose(baselines)
    if depth:
        choice = RULES[rule](baselines, table)
    else:
        choice = Choice(0, (0,), "The series has no rotation, so it is its own tendency (level 0).")
    if level is None:
        level, reason = choice.level, choice.reason
    else:
        reason = f"Level {level} was set by the user; the {rule} rule gives level {choice.level}."
    values = like_input(baselines[level].copy(), index)
    doubts = _doubts(table, level)
    return Fit(int(level), values, reason, doubts, choice.candidates, baselines, table)


def _doubts(table: dict[str, Floats], level: int) -> tuple[str, ...]:
    """What the spread and the Hellinger distance hold against a level. Silence confirms it."""
    if level == 0:
        return ()
    row = {name: round(float(column[level - 1]), 9) for name, column in table.items()}
    doubts = []
    if row["sd_baseline"] <= row["sd_rotation"]:
        doubts.append(
            "The spread does not confirm this level: the tendency varies no more than the last "
            f"rotation removed ({row['sd_baseline']:.2f} against {row['sd_rotation']:.2f} of the "
            "series' SD)."
        )
    if row["hellinger_baseline"] >= row["hellinger_rotation"]:
        doubts.append(
            "The Hellinger distance does not confirm this level: the tendency's histogram is no "
            f"closer to the series' than the rotation's is ({row['hellinger_baseline']:.2f} "
            f"against {row['hellinger_rotation']:.2f})."
        )
    return tuple(doubts)
