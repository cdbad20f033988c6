"""The trends of many series on one time axis, with their bands and contrasts."""

from __future__ import annotations

from dataclasses import dataclass, field
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from tendency.errors import InputError
from tendency.method import contrasts, kalman, outliers
from tendency.method.contrasts import Contrast, Estimate, probability, quantile
from tendency.method.inputs import Floats, as_floats, as_times, require_finite
from tendency.method.itd import end_flags
from tendency.method.linear import without_gaps
from tendency.method.model import posterior
from tendency.method.nodes import nodes_of
from tendency.method.padded import (
    filled,
    picked,
    steps_to,
    totals,
)
from tendency.method.rows import Integers

CURVES = ("values", "lower", "upper", "rate", "rate_lower", "rate_upper")
_BLOCK = 2**16  # values worked on at once, so that they stay in the processor's cache


class _Block:
    """Some series, each with its values moved to the front of its row, and their posterior."""

    def __init__(self, y: Floats, t: Floats, n: Integers, dated: bool) -> None:
        codes = outliers.codes(y, n)
        if codes.any():  # a sound value stands in for each, so that they set no scale
            y = np.where(codes, picked(y, codes.argmin(axis=1)[:, None]), y)
        self.t, self.n, self.origin = t, n, y[:, :1]
        self.scale = np.fmax.reduce(np.abs(y - self.origin), axis=1, keepdims=True)
        unit = (y - self.origin) / np.where(self.scale > 0, self.scale, 1)
        self.nodes = nodes_of(unit, t, n, dated, codes)
        self.posterior = posterior(self.nodes)
        self.shift: Floats | None = None  # of the trend from the model's, by a boundary option

    def _neighbours(self) -> tuple[Integers, Floats]:
        """For each value the node on its other side, and that node's weight in interpolating."""
        nodes, last = self.nodes, self.nodes.n[:, None] - 1
        other = np.abs(nodes.labels + np.where(nodes.offsets > 0, 1, -1))
        other = np.maximum(last - np.abs(last - other), 0)
        apart = picked(nodes.times, other)
        apart -= picked(nodes.times, nodes.labels)
        return other, np.where(apart == 0, 0, nodes.offsets / apart).clip(-0.5, 0.5)

    def curves(self, y: Floats, z: float, boundary: str) -> list[Floats]:
        nodes, moments = self.nodes, self.posterior.moments(2)[0]
        # A mean of variances would let one unlikely noise with a long memory set the whole band.
        moments[:, 2, kalman.LEVEL] **= 2
        errors = z * _sd(moments)
        trend, slope = moments[:, 0, 0] + nodes.line, moments[:, 0, 1] + nodes.slope[:, None]
        smooth = [errors[:, 0], slope, errors[:, 1]]
        if nodes.averaged:
            own, (other, part) = nodes.labels, self._neighbours()
            own, other = (at + trend.shape[1] * np.arange(len(y))[:, None] for at in (own, other))
            trend = trend.take(own) + nodes.offsets * slope.take(own)
            smooth = [(1 - part) * one.take(own) + part * one.take(other) for one in smooth]
        free, half = self.origin + self.scale * trend, self.scale * smooth[0]
        per_time = np.where(self.n[:, None] > 1, self.scale, np.nan) / nodes.width[:, None]
        slope, error = smooth[1] * per_time, smooth[2] * per_time
        values = self._bound(y, free, boundary)
        band = np.minimum(values, free) - half, np.maximum(values, free) + half
        return [values, *band, slope, slope - error, slope + error]

    def _bound(self, y: Floats, free: Floats, boundary: str) -> Floats:
        """The trend bent to the boundary option. As in the paper, a monotone series is its own."""
        values, rows, last = free, np.arange(len(y)), self.n - 1
        if boundary != "free":
            ends = np.array([free[:, 0], free[rows, last]])
            pulls = np.array([y[:, 0], y[rows, last]]) - ends
            if boundary == "periodic":
                pulls = ends.mean(axis=0) - ends
            else:
                sides = boundary.split("-")
                pulls *= np.array([[sides[0] == "clamped"], [sides[-1] == "clamped"]])
            span = (self.t[rows, last] - self.t[:, 0])[:, None]
            x = filled((self.t - self.t[:, :1]) / span)
            # Each pull fades within about a tenth of the record.
            values = free + pulls[0][:, None] * (1 - x) ** 16 + pulls[1][:, None] * x**16
        steps, slack = steps_to(y), 1e-10 * self.scale
        monotone = ~np.logical_and((steps > slack).any(axis=1), (steps < -slack).any(axis=1))
        self.monotone = monotone = monotone & ~self.nodes.outliers.any(axis=1)
        if boundary != "free" or monotone.any():
            values = np.where(np.reshape(monotone, (-1, 1)), y, values)
            self.shift = filled(values - free)
        return values

    def jumps(self, row: int) -> list[tuple[int, float]]:
        nodes, places = self.nodes, self.posterior.jumps[row].nonzero()[0]
        if not len(places) or self.monotone[row]:
            return []
        trend, slope = self.posterior.moments(2)[0][row, 0]
        step, free = nodes.table[row, 1:, kalman.STEP], nodes.table[row, 1:, kalman.JUMP] > 0
        leaps = free * (np.diff(trend) - step * (slope[1:] + slope[:-1]) / 2)
        # A jump whose time is uncertain is spread over the nodes around it.
        nearest = np.abs(np.arange(1, len(trend))[:, None] - places).argmin(axis=1)
        sizes = self.scale[row] * np.bincount(nearest, leaps)
        return list(zip(nodes.labels[row].searchsorted(places), sizes, strict=True))

    def estimates(self, wanted: tuple[Contrast, ...], rows: Integers, total: int) -> Floats:
        """By contrast and series: the model's value, the shift from it, and its SD."""
        nodes, fit, size = self.nodes, self.posterior, self.nodes.times.shape[1]
        weights, found = (
            np.empty((len(rows), len(wanted), 2, size)),
            np.zeros((3, len(wanted), len(rows))),
        )
        other, part = self._neighbours() if nodes.averaged else (nodes.labels, nodes.offsets)
        straight, scale = filled(nodes.line), self.scale[:, 0]
        for k, contrast in enumerate(wanted):
            levels, slopes, found[2, k] = contrasts.weights(contrast, self.t, self.n, rows, total)
            slopes /= nodes.width[:, None]
            if self.shift is not None:
                found[1, k] = (levels * self.shift).sum(axis=1)
            if nodes.averaged:
                slopes = totals(other, part * slopes, size) + totals(
                    nodes.labels, (1 - part) * slopes + nodes.offsets * levels, size
                )
                levels = totals(nodes.labels, levels, size)
            weights[:, k, 0], weights[:, k, 1], net = levels, slopes, levels.sum(axis=1)
            net[np.abs(net) < 1e-9 * np.abs(levels).sum(axis=1)] = 0
            found[0, k] = scale * (
                (levels * straight).sum(axis=1) + slopes.sum(axis=1) * nodes.slope
            )
            found[0, k] += net * self.origin[:, 0]
        moments = fit.moments(0, weights)[1]
        if found[2].any():  # some time lies between two values, or outside the record
            roughness = (fit.shares * fit.variances * fit.settings[..., kalman.ROUGHNESS]).sum(1)
            found[2] = found[2] * roughness / nodes.width / nodes.width / nodes.width
        found[2] = scale * np.sqrt(_sd(moments).T ** 2 + found[2])
        found[0] += scale * moments[:, 0].T + 0 * found[2]
        return found


def _sd(moments: Floats) -> Floats:
    """Within the settings and between them."""
    return np.asarray(np.sqrt(np.maximum(moments[:, 2] + moments[:, 1] - moments[:, 0] ** 2, 0)))


@dataclass(eq=False, repr=False)
class Ensembles:
    """The curves of `Ensemble` by series and time, with NaN in the gaps.

    `first` and `last` are the times of each series' first and last value, and `outliers` marks the
    values that were set aside.
    """

    values: Floats
    lower: Floats
    upper: Floats
    rate: Floats
    rate_lower: Floats
    rate_upper: Floats
    outliers: np.ndarray
    first: Floats
    last: Floats
    coverage: float
    _blocks: list[tuple[Integers, _Block]] = field(default_factory=list)

    @property
    def change(self) -> Contrast:
        """The last value less the first, for `estimate`."""
        return contrasts.CHANGE

    def jumps(self, row: int) -> list[tuple[int, float]]:
        """For each jump of a series' trend: how many of its values come before, and its size."""
        for rows, block in self._blocks:
            if row in rows.tolist():
                return block.jumps(int(rows.searchsorted(row)))
        return []

    def estimate(self, *wanted: Contrast) -> list[Estimate]:
        """Each contrast for every series: NaN where it lies outside the record.

        A contrast's times and factors are numbers, or arrays with one for each series. Several
        contrasts in one call cost less than a call for each.
        """
        value, low, high, sd = self._spans(wanted)
        clear, half = np.maximum(np.maximum(low, -high), 0), quantile(self.coverage) * sd
        with np.errstate(all="ignore"):
            p = probability(np.where(clear == 0, 0, clear / sd))
        return [Estimate(*one) for one in zip(value, low - half, high + half, p, strict=True)]

    def change_interval(self) -> tuple[Floats, Floats]:
        """The model's interval for `change`, without the cost of its p."""
        _, low, high, sd = self._spans((self.change,))
        half = quantile(self.coverage) * sd[0]
        return low[0] - half, high[0] + half

    def _spans(self, wanted: tuple[Contrast, ...]) -> tuple[Floats, Floats, Floats, Floats]:
        """Each value; the lesser and greater of it and that with free ends; and its SD."""
        found = np.full((3, len(wanted), len(self.values)), np.nan)
        with np.errstate(all="ignore"):
            for rows, block in self._blocks:
                found[:, :, rows] = block.estimates(wanted, rows, len(self.values))
            value = found[0] + found[1]
        return value, np.minimum(value, found[0]), np.maximum(value, found[0]), found[2]


def ensemble_many(
    stack: ArrayLike,
    years: ArrayLike,
    coverage: float = 0.9,
    *,
    dated: bool = True,
    boundary: str = "free",
) -> Ensembles:
    """`ensemble` of each row of `stack`, in which NaN is a gap. No row affects another.

    `years` are decimal years; or, unless `dated`, times in any unit. An empty row gets NaN.
    """
    check_options(coverage, boundary)
    series = as_floats(stack, "stack", 2)
    as_times(years, series.shape[1])
    times = as_floats(years, "years", 1)
    require_finite(np.where(np.isnan(series), 0, series), "stack")
    return fitted(series, times, float(coverage), dated, boundary)


def check_options(coverage: float, boundary: str) -> None:
    if not (isinstance(coverage, Real) and 0 < coverage < 1):
        raise InputError(f"coverage is {coverage!r}, but must lie between 0 and 1, such as 0.9")
    end_flags(boundary, 0.5)


def fitted(series: Floats, times: Floats, coverage: float, dated: bool, boundary: str) -> Ensembles:
    """`ensemble_many` of arguments that have been checked."""
    curves, ends = np.full((len(CURVES), *series.shape), np.nan), np.full((2, len(series)), np.nan)
    there, aside, blocks = ~np.isnan(series), np.zeros(series.shape, bool), []
    used, size = np.flatnonzero(there.any(axis=1)), max(1, _BLOCK // series.shape[1])
    for start in range(0, len(used), size):
        rows = used[start : start + size]
        y, t, n = without_gaps(series[rows], times)
        y, t = (np.ascontiguousarray(one[:, : n.max()]) for one in (y, t))
        with np.errstate(all="ignore"):
            block = _Block(y, t, n, dated)
            found = block.curves(y, quantile(coverage), boundary)
        if n.sum() == len(rows) * len(times):  # no gaps
            curves[:, rows], aside[rows] = found, block.nodes.outliers
        else:
            front, at = ~np.isnan(y), np.flatnonzero(there[rows])
            at += np.repeat((rows - np.arange(len(rows))) * series.shape[1], n)
            for whole, part in zip([*curves, aside], [*found, block.nodes.outliers], strict=True):
                whole.reshape(-1)[at] = part[front]
        ends[:, rows] = t[:, 0], t[np.arange(len(rows)), n - 1]
        blocks.append((rows, block))
    return Ensembles(*curves, aside, *ends, coverage, blocks)  # type: ignore[call-arg]
