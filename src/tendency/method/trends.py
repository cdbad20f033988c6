"""Other trends, to set beside the tendency. Those without `t` need evenly spaced values."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tendency.method.inputs import Floats

KNMI_YEARS = 42  # as precise as a 30-year mean


def line(y: Floats, t: Floats) -> Floats:
    """The least-squares straight line."""
    return np.asarray(np.polynomial.Polynomial.fit(t, y, 1)(t))


def _local_line(y: Floats, offsets: Floats, radius: Floats) -> Floats:
    """The value at offset 0 of the line through each row, with tricube weights. NaN has none."""
    with np.errstate(all="ignore"):
        u = offsets / radius
        near = np.abs(u) < 1
        u, y = np.where(near, u, 0), np.where(near, y, 0)
        w = near * (1 - np.abs(u * u * u))
        w = w * w * w
        w /= w.sum(-1, keepdims=True)
        centre = np.vecdot(w, u)
        u = u - centre[..., None]
        spread = np.vecdot(w, u * u)
        return np.vecdot(w, y) - centre * np.where(spread > 1e-12, np.vecdot(w * u, y) / spread, 0)


def loess(y: Floats, t: Floats, span: float = 0.3) -> Floats:
    """Local lines through the share `span` of the values, at up to 500 times, and interpolated."""
    k = min(max(int(span * len(y) + 1e-9), 2), len(y))
    at = t[np.linspace(0, len(t) - 1, min(len(t), 500)).round().astype(int)]
    starts = np.searchsorted((t[: len(t) - k] + t[k:]) / 2, at)
    curve = []
    for part in np.array_split(np.arange(len(at)), min(len(at), 1 + len(at) * k // 2**15)):
        window = starts[part, None] + np.arange(k)
        offsets = t[window] - at[part, None]
        curve.append(_local_line(y[window], offsets, np.abs(offsets).max(1, keepdims=True)))
    return np.interp(t, at, np.concatenate(curve))


def knmi(y: Floats, years: Floats) -> Floats:
    """KNMI's trend line: local lines through the 42 nearest years, with no robustness step."""
    return loess(y, years, _in_knmi_window(years[None])[0] / len(y))


def knmi_last(y: Floats, years: Floats, counts: NDArray[np.int64]) -> Floats:
    """The last value of KNMI's line for each row, whose `counts` values stand before any NaN."""
    rows = np.arange(len(y))
    offsets = years - years[rows, counts - 1, None]
    radius = -offsets[rows, np.maximum(counts - _in_knmi_window(years), 0), None]
    return _local_line(y, offsets, radius)


def _in_knmi_window(years: Floats) -> NDArray[np.int64]:
    """How many values stand for 42 years: 42 times their usual number in a year."""
    steps = np.sort(np.diff(years, append=np.nan), axis=1)
    usual = steps[np.arange(len(steps)), (~np.isnan(steps)).sum(axis=1) // 2]
    return (KNMI_YEARS * np.fmax(1, np.round(1 / usual))).astype(np.int64)


def hodrick_prescott(y: Floats, smoothing: float) -> Floats:
    """The trend whose transfer function is 1 / (1 + 4λ(1 − cos ω)²), with λ = `smoothing`.

    It is y − Dᵀ(I / λ + DDᵀ)⁻¹Dy, where D takes second differences. The banded system is solved
    here by its Cholesky factor, in less time than SciPy takes to load.
    """
    rows = [(1.0, 0.0, 0.0, 0.0)] * 2  # pivot, two multipliers, right-hand side
    for value in np.diff(y, 2).tolist():
        (d2, _, b2, z2), (d1, a1, b1, z1) = rows[-2:]
        d = 6 + 1 / smoothing - a1 * a1 * d1 - b2 * b2 * d2
        rows.append((d, (-4 - a1 * b1 * d1) / d, 1 / d, value - a1 * z1 - b2 * z2))
    x = [0.0, 0.0]
    for d, a, b, z in rows[:1:-1]:
        x.append(z / d - a * x[-1] - b * x[-2])
    return y - np.convolve(x[:1:-1], [1, -2, 1])


def ssa(y: Floats, window: int = 15) -> Floats:
    """The nonlinear trend of Rahmstorf and Coumou (2011), with embedding dimension `window`.

    The filter is the most trend-like eigenvector of the Toeplitz autocovariance, convolved with its
    reverse. Each end is padded with the line fitted to its nearest `window` values.
    """
    x, n, lags = y - y.mean(), len(y), np.arange(window)
    covariance = np.array([x[: n - k] @ x[k:] / (n - k) for k in lags])
    vectors = np.linalg.eigh(covariance[np.abs(lags[:, None] - lags)])[1]
    e = vectors[:, (np.abs(vectors.sum(0)) / np.abs(vectors).sum(0)).argmax()]
    before = np.polyval(np.polyfit(lags, x[:window], 1), np.arange(1 - window, 0))
    after = np.polyval(np.polyfit(lags, x[-window:], 1), np.arange(window, 2 * window - 1))
    weights = np.convolve(e, e[::-1]) / window
    return np.convolve(np.concatenate([before, x, after]), weights, "valid") + y.mean()


def emd_baselines(y: Floats) -> Floats:
    """y, then y less its first 1, 2, … intrinsic mode functions: a stack for `select`."""
    from PyEMD import EMD

    scale = y.std() or 1.0  # PyEMD's thresholds are absolute
    sifter = EMD()
    sifter.emd((y - y.mean()) / scale)
    modes = sifter.get_imfs_and_residue()[0] * scale
    return np.vstack([y, y - np.cumsum(modes, axis=0)])


def emd(y: Floats) -> Floats:
    """The EMD trend of Moghtaderi, Borgnat and Flandrin (2011).

    It starts at the first mode with more energy than the one before, where the ratio of their zero
    crossings is also outside the range typical of noise. Without such a mode it is the residual.
    """
    baselines = emd_baselines(y)
    return emd_trend(baselines, np.logical_and(*emd_tests(baselines)))


def emd_tests(baselines: Floats) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """For each mode after the first: if its energy rises, and if its zero crossings are unusual."""
    modes = -np.diff(baselines, axis=0)
    energy = (modes**2).sum(axis=1)
    crossings = np.count_nonzero(np.diff(np.signbit(modes), axis=1), axis=1)
    before, after = crossings[:-1], crossings[1:]
    return energy[1:] > energy[:-1], (before < 1.7232 * after) | (before > 2.7030 * after)


def emd_trend(baselines: Floats, passed: NDArray[np.bool_]) -> Floats:
    """The first mode that has `passed`, with all later ones; failing that, the residual."""
    return np.asarray(baselines[passed.argmax() + 1 if passed.any() else -1])


class Trend(NamedTuple):
    """`label` and `curve` take k, the number of values in a year."""

    label: Callable[[int], str]
    curve: Callable[[Floats, Floats, int], Floats | None]  # of y, t and k; None if it cannot apply
    fewest: int = 20
    even: bool = False  # whether it needs even steps


# An entry here reaches trends.parquet and the report.
TRENDS = {
    "line": Trend(lambda k: "Straight line", lambda y, t, k: line(y, t), fewest=2),
    "loess": Trend(lambda k: "LOESS (span 0.3)", lambda y, t, k: loess(y, t, 0.3)),
    "hp": Trend(
        lambda k: f"Hodrick–Prescott (λ = {100 * k**4:,})",
        lambda y, t, k: hodrick_prescott(y, 100 * k**4),
        even=True,
    ),
    "emd": Trend(lambda k: "EMD", lambda y, t, k: emd(y), even=True),
    "ssa": Trend(
        lambda k: f"SSA (M = {15 * k})",
        lambda y, t, k: ssa(y, 15 * k) if len(y) >= 30 * k else None,
        even=True,
    ),
}
_MOST_BRIDGED, _LONGEST_EVEN = 0.1, 6000


def other_trends(y: Floats, t: Floats, cadence: str) -> dict[str, tuple[str, Floats]]:
    """The label and curve of each that applies. For even steps, lines bridge a few gaps."""
    step = np.diff(t).min()
    size = round(np.ptp(t) / step) + 1
    bridgeable = cadence != "daily" and size <= min(_LONGEST_EVEN, len(y) / (1 - _MOST_BRIDGED))
    k = round(12 / step) if cadence == "monthly" and step <= 12 else 1
    found = {}
    for key, trend in TRENDS.items():
        if (len(y) if np.ptp(y) else 2) < trend.fewest or (trend.even and not bridgeable):
            continue
        at = np.linspace(t[0], t[-1], size) if trend.even else t
        if (curve := trend.curve(np.interp(at, t, y), at, k)) is not None:
            label = trend.label(k) + (", gaps bridged" if len(at) > len(y) else "")
            found[key] = label, np.interp(t, at, curve)
    return found
