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
    """The tendency `values` = baselines[level], a Series if the input was one."""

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
    """Decompose y and choose its tendency, by `rule` (paper, prominence or stationarity).

    `level` overrides the rule. The other arguments are those of `decompose`.
    """
    parts = decompose(y, t, boundary, alpha=alpha)
    return choose(parts.baselines, rule, level, parts.index)


def select(baselines: ArrayLike, rule: str = "paper", level: int | None = None) -> Fit:
    """Choose among any decomposition's candidates: row 0 is the series, later rows are smoother."""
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
