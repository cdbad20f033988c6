"""Trends whose intervals include the doubt about their records' adjustments."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, fields

import numpy as np

from tendency.method import contrasts
from tendency.method.breaks.doubt import Doubt, TrendError
from tendency.method.contrasts import Contrast, Estimate, probability, quantile
from tendency.method.ensembles import Ensembles
from tendency.method.inputs import Floats
from tendency.method.linear import without_gaps

_Pair = tuple[Floats, Floats]


@dataclass(eq=False, repr=False)
class Widened(Ensembles):
    """The doubt is independent of the weather, so the variances add."""

    years: Floats = field(kw_only=True)
    errors: dict[int, TrendError] = field(kw_only=True)  # by row

    def estimate(self, *wanted: Contrast) -> list[Estimate]:
        _, t, n = without_gaps(self.values, self.years)
        found = []
        for contrast, plain in zip(wanted, super().estimate(*wanted), strict=True):
            with np.errstate(all="ignore"):
                levels, slopes, _ = contrasts.weights(contrast, t, n, slice(None), len(n))
                added = np.zeros(len(n))
                for i, error in self.errors.items():
                    added[i] = error.variance(levels[i, : n[i]], slopes[i, : n[i]])
                lower, upper = self.bounds(*plain[:3], added)
                z = np.abs(plain.value) * 2 * quantile(self.coverage) / (upper - lower)
            p = np.where(added > 0, np.maximum(probability(z), plain.p), plain.p)
            found.append(Estimate(plain.value, lower, upper, p))
        return found

    def bounds(self, value: Floats, lower: Floats, upper: Floats, variance: Floats) -> _Pair:
        half = quantile(self.coverage) * np.sqrt(variance)
        wider = value - np.hypot(value - lower, half), value + np.hypot(upper - value, half)
        return np.where(variance > 0, wider[0], lower), np.where(variance > 0, wider[1], upper)

    def slope_variances(self, inside: np.ndarray) -> Floats:
        """What the doubt adds to each row's least-squares slope through the times `inside`."""
        found = np.zeros(len(inside))
        for i, error in self.errors.items():
            there = ~np.isnan(self.values[i])
            used, years = inside[i, there], self.years[there]
            if used.sum() > 1:
                centred = used * (years - years[used].mean())
                found[i] = error.variance(centred / (centred @ centred))
        return found


def widened(many: Ensembles, years: Floats, doubts: Sequence[Doubt]) -> Widened:
    """`many`, which was fitted at these decimal years, with a doubt for each row."""
    errors, (levels, rates) = {}, np.zeros((2, *many.values.shape))
    for i, (doubt, there) in enumerate(zip(doubts, ~np.isnan(many.values), strict=True)):
        if doubt.edges and there.any():
            errors[i] = error = TrendError(doubt, years[there])
            levels[i, there], rates[i, there] = error.of_levels(), error.of_rates()
    same = {one.name: getattr(many, one.name) for one in fields(Ensembles)}
    new = Widened(**same, years=years, errors=errors)
    new.lower, new.upper = new.bounds(many.values, many.lower, many.upper, levels)
    new.rate_lower, new.rate_upper = new.bounds(many.rate, many.rate_lower, many.rate_upper, rates)
    return new
