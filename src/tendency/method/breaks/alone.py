"""Steps in one record, without neighbours.

The model is a straight line, a smooth curve, AR(1) noise and some steps. A step counts if it makes
the record ODDS times as probable, on average over its date and size, the curve's smoothness and the
noise's memory. So a bend or a run of warm years is not taken for one.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from tendency.method.breaks.panel import Ints, normals
from tendency.method.inputs import Floats

ODDS = 3  # the least at which well under a tenth of sound records get a step
MOST = 6
FEWEST = 12  # values, or means
EDGE = 3  # of them on each side of a step
SIZE = 3.0  # a step's prior SD, in SDs of the noise's innovations
MEMORIES = (0.0, 0.35, 0.65, 0.9)  # lag-1 autocorrelations
ROUGHNESS = np.append(0, 10.0 ** np.arange(1, 8.1, 0.7))  # over the whole span, against the noise
_MOST_MEANS = 250
_LEAST_NOISE = 0.01  # of the range; without it, a corner in an exact curve would pass for a step


class Steps(NamedTuple):
    starts: Ints = np.empty(0, np.int64)  # the position of the first value after each step
    sizes: Floats = np.empty(0)  # after less before
    errors: Floats = np.empty(0)  # the sizes' standard errors
    smallest: float = np.nan  # the step that would be found four times in five

    def shifts(self, n: int) -> Floats:
        """What brings each of n values to the latest level."""
        return self.sizes @ (np.arange(n) < self.starts[:, None])


def find_steps(y: Floats, t: Floats, dated: bool) -> Steps:
    """`t` rises, and is in decimal years if `dated`. With too few values, `smallest` is NaN."""
    groups = _groups(t, dated)
    if not len(y) or groups[-1] + 1 < FEWEST:
        return Steps()
    if dated:
        y = without_seasons(y, t)
    counts = np.bincount(groups)
    if not (scale := float(np.ptp(np.bincount(groups, y) / counts))) > 1e-12 * np.abs(y).max():
        return Steps(smallest=0.0)
    y = (y - y.mean()) / scale

    def means(values: np.ndarray) -> Floats:
        return np.bincount(groups, values) / counts

    def columns(starts: list[int]) -> Floats:
        found = [means(np.arange(len(y)) >= start) for start in starts]
        return np.reshape(found, (-1, len(counts))).T

    model = _Model(_clipped(means(y)), means(t - t[0]), np.maximum(np.median(counts) / counts, 1))
    firsts = np.searchsorted(groups, np.arange(len(counts) + 1))
    starts: list[int] = []
    kept, total, best = 0, 0.0, 0.0
    # Two steps may hide each other, so the search goes on past one that does not pay.
    while len(starts) < min(MOST, kept + 2, len(counts) // 6):
        search = model.search(columns(starts), groups[starts])
        if not search.free.any():
            break
        odds, at, size = search.best()
        around = np.arange(firsts[at - 2], firsts[at + 2])
        earlier = Steps(np.array(starts, int), search.sizes()[0]).shifts(len(y))
        fine = counts[at - 1 : at + 1].sum() > 2
        starts.append(_dated(y + earlier, around, size) if fine else firsts[at])
        if (total := total + odds - np.log(ODDS)) > best:
            kept, best = len(starts), total
    starts = starts[:kept]
    for start in starts[-2::-1]:  # a later step may have made an earlier one needless
        others = [other for other in starts if other != start]
        if model.search(columns(others), groups[others]).best()[0] < np.log(ODDS):
            starts = others
    starts.sort()
    search = model.search(columns(starts), groups[starts])
    sizes, errors = search.sizes()
    return Steps(np.array(starts, int), scale * sizes, scale * errors, scale * search.smallest())


def without_seasons(y: Floats, years: Floats) -> Floats:
    """Less each calendar month's mean, which is taken about a line so that a trend leaves none."""
    months = months_of(years) % 12
    if len(y) < 3 or np.median(np.diff(years)) > 0.6:
        return y
    y, x = (one - normals(one, months, 12)[months] for one in (y, years))
    slope = x @ y / (x @ x) if x.any() else 0.0
    return y + slope * (years - years.mean() - x)


def months_of(years: Floats) -> Ints:
    """Months since the year 0. A month's start, rounded to two decimals, may lie just before it."""
    monthly = len(years) < 2 or np.median(np.abs(np.diff(years))) > 0.07
    return np.floor(12 * years + (0.07 if monthly else 1e-6)).astype(np.int64)


def _groups(t: Floats, dated: bool) -> Ints:
    """Which mean each value goes into: of a month, a quarter, a year, or longer if need be."""
    if len(t) < 2:
        return np.zeros(len(t), np.int64)
    span = t[-1] - t[0]
    if dated and 2 < span < _MOST_MEANS:
        keys = months_of(t) // (12 if span > 20 else 3 if span > 5 else 1)
    else:
        keys = np.arange(len(t)) // -(-len(t) // _MOST_MEANS)
    return np.unique(keys, return_inverse=True)[1]


def _clipped(y: Floats) -> Floats:
    """A lone outlier would swell the noise and hide every step."""
    around = np.minimum(np.maximum(np.arange(len(y)) - 2, 0), len(y) - 5)[:, None] + np.arange(5)
    middle, limit = np.median(y[around], axis=1), 2.5 * np.quantile(np.abs(np.diff(y)), 0.8)
    return np.clip(y, middle - limit, middle + limit)


def _dated(y: Floats, around: Ints, size: float) -> int:
    """Where in `around` a step of this size fits best."""
    near, n = y[around] - y[around].mean(), len(around)
    k = np.arange(1, n)
    gain = -2 * size * near.cumsum()[:-1] - size**2 * k * (n - k) / n
    return int(around[1 + gain.argmax()])


class _Model:
    """For each memory, the basis in which the noise is white and the curve's terms independent."""

    def __init__(self, y: Floats, t: Floats, variances: Floats) -> None:
        x = (t - t[0]) / (t[-1] - t[0])
        low, high = np.minimum.outer(x, x), np.maximum.outer(x, x)
        curve, lags = low**2 * (3 * high - low) / 6, np.diff(x) / np.median(np.diff(x))
        bases, spectra, volumes = [], [], []
        for memory in MEMORIES:
            link = memory ** np.maximum(lags, 0.1)
            gain = np.sqrt((1 - memory**2) / np.append(1, 1 - link**2))
            white = gain[:, None] * (np.eye(len(y)) - np.diag(link, -1)) / np.sqrt(variances)
            spectrum, vectors = np.linalg.eigh(white @ curve @ white.T)
            bases.append(vectors.T @ white)
            spectra.append(spectrum.clip(0))
            volumes.append(np.log(white.diagonal()).sum())
        self.y, self.line, self.bases = y, np.stack([x**0, x], 1), np.array(bases)
        # By memory, roughness and term.
        self.weights = 1 / (1 + ROUGHNESS[:, None] * np.array(spectra)[:, None])
        self.volume = np.array(volumes)[:, None] + np.log(self.weights).sum(2) / 2
        self.steps = self.bases[..., ::-1].cumsum(2)[..., ::-1].copy()

    def search(self, known: Floats, taken: Ints) -> _Search:
        """Generalised least squares with the `known` steps, and with one more at each place."""
        design, y, w = self.bases @ np.hstack([self.line, known]), self.bases @ self.y, self.weights
        weighted = np.swapaxes(w[..., None] * design[:, None], 2, 3)
        gram = weighted @ design[:, None]
        inverse, pull = np.linalg.inv(gram), weighted @ y[:, None, :, None]
        beta = inverse @ pull
        residuals = y[:, None] - (design[:, None] @ beta)[..., 0]
        overlap = weighted @ self.steps[:, None]
        places = np.arange(len(self.y))
        free = (places >= EDGE) & (places <= len(places) - EDGE)
        free &= (np.abs(places - taken[:, None]) >= EDGE).all(0)
        return _Search(
            volume=self.volume - np.linalg.slogdet(gram)[1] / 2,
            squares=(w * residuals**2).sum(2) + len(places) * _LEAST_NOISE**2,
            freedom=len(places) - design.shape[2],
            pull=((w * residuals) @ self.steps)[..., free],
            weight=(w @ self.steps**2 - (overlap * (inverse @ overlap)).sum(2))[..., free].clip(0),
            free=free,
            beta=beta[..., 2:, 0],
            spread=inverse.diagonal(0, 2, 3)[..., 2:],
        )


class _Search(NamedTuple):
    """Arrays by memory and roughness; then by free place, or by known step."""

    volume: Floats
    squares: Floats
    freedom: int
    pull: Floats
    weight: Floats
    free: np.ndarray
    beta: Floats
    spread: Floats

    def _logs(self, added: Floats | float = 0.0) -> tuple[Floats, Floats]:
        """Log likelihoods without and with a step at each place, were one of `added` there."""
        pull, weight = self.pull + added * self.weight, self.weight + SIZE**-2
        squares = self.squares[..., None] + added * (self.pull + pull)
        rest = np.maximum(squares - pull**2 / weight, 1e-12)
        volume, power = self.volume[..., None], self.freedom / 2
        stepped = volume - np.log(SIZE**2 * weight) / 2 - power * np.log(rest)
        return volume - power * np.log(squares), stepped

    def best(self) -> tuple[float, int, float]:
        """The log odds of one more step, its likeliest place, and its size there."""
        plain, stepped = self._logs()
        odds = _summed(stepped) - _summed(plain)
        k = int(odds.argmax())
        shares = np.exp(stepped[..., k] - _summed(stepped)[k])
        size = (shares * self.pull[..., k] / (self.weight[..., k] + SIZE**-2)).sum()
        return np.logaddexp.reduce(odds) - np.log(len(odds)), np.flatnonzero(self.free)[k], size

    def sizes(self) -> tuple[Floats, Floats]:
        """The known steps' sizes and standard errors, within the settings and between them."""
        plain = self._logs()[0][..., :1]
        shares = np.exp(plain - _summed(plain))
        sizes = (shares * self.beta).sum((0, 1))
        within = self.spread * self.squares[..., None] / (self.freedom - 2)
        return sizes, np.sqrt((shares * (within + (self.beta - sizes) ** 2)).sum((0, 1)))

    def smallest(self) -> float:
        """By bisection, with steps of both signs added to the record at some 30 places."""
        if not (n := self.free.sum()):
            return np.nan
        some = np.s_[..., :: max(1, n // 30)]
        fewer = self._replace(pull=self.pull[some], weight=self.weight[some])
        low, high = np.log([1e-2, 10])
        for _ in range(9):
            size = np.exp(middle := (low + high) / 2)
            odds = [_summed(b) - _summed(a) for a, b in map(fewer._logs, (size, -size))]
            found = np.mean(np.array(odds) > np.log(ODDS * n))
            low, high = (low, middle) if found >= 0.8 else (middle, high)
        return float(np.exp(high))


def _summed(logs: Floats) -> Floats:
    """log Σ exp over the memories and roughnesses."""
    top = logs.max((0, 1))
    return top + np.log(np.exp(logs - top).sum((0, 1)))
