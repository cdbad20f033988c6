"""An equal-area map that fits a grid: its projection, coasts and graticule, and its pixels."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray
from pyproj import Proj

from tendency.method.inputs import Floats
from tendency.readers.grid.geometry import Axis
from tendency.readers.grid.places import Places
from tendency.report.survey.coast import polygons

_PIXELS = 1_000_000
_FAINT: dict[str, Any] = {"color": "#9aa0a6", "linewidth": 0.3}


class Chart:
    """Equal Earth for a wide grid, and Lambert's azimuthal projection for a region or a pole.

    Each pixel takes the cell that holds it, so that grids of any shape and size are drawn alike.
    """

    def __init__(self, places: Places, used: NDArray[np.bool_]) -> None:
        assert places.latitude is not None
        assert places.longitude is not None
        used = used & np.isfinite(places.latitude) & np.isfinite(places.longitude)
        some = np.unravel_index(sample(used), used.shape)
        north, east = places.latitude[some], places.longitude[some]
        around = Axis.of(np.unique(east.round(2) % 360), None, True)
        south, top, span = north.min(), north.max(), np.ptp(around.edges)
        self.middle = (around.centres[[0, -1]].mean() + 180) % 360 - 180 if span < 300 else 0.0
        self.polar = span > 200 and (south > 0 or top < 0) and max(top, -south) > 60
        if self.polar and not places.axes and used.ndim == 2:  # keep a square grid upright
            rows, columns = np.array(used.shape) // 2
            sides = places.longitude[[0, -1, rows, rows], [columns, columns, 0, -1]]
            self.middle = float(min(np.nan_to_num((sides + 180) % 360 - 180), key=abs))
        self.wide = not self.polar and (span > 130 or top - south > 120)
        centre = np.sign(top + south) * 90 if self.polar else (south + top) / 2
        kind = {"proj": "eqearth"} if self.wide else {"proj": "laea", "lat_0": centre}
        self.name = "Equal Earth" if self.wide else "Lambert's azimuthal equal-area"
        self.project = Proj(**kind, lon_0=self.middle, R=1)

        # A first, coarse look finds how far the cells reach beyond their centres.
        x, y = self.project(east, north)
        reach = max(np.ptp(x), np.ptp(y), 1e-3) * (0.1 + 2 / np.sqrt(len(x)))
        self.limits = x.min() - reach, x.max() + reach, y.min() - reach, y.max() + reach
        px, py, cells = self._pixels(places, used, 60_000)
        x, y = np.r_[x, px[cells >= 0]], np.r_[y, py[cells >= 0]]
        pad = 0.015 * max(np.ptp(x), np.ptp(y), 1e-4)
        self.limits = x.min() - pad, x.max() + pad, y.min() - pad, y.max() + pad
        self.world = self.wide and span >= 300 and top - south > 100
        if self.world:
            edge, pole = self.project(180, 0)[0] + 0.01, self.project(0, 90)[1] + 0.01
            self.limits = -edge, edge, -pole, pole
        self.x, self.y, self.cells = self._pixels(places, used, _PIXELS)
        self._ranges = (
            (south, top),
            (0, 360) if span >= 300 or self.polar else around.edges[[0, -1]],
        )

    @property
    def aspect(self) -> float:
        return float((self.limits[3] - self.limits[2]) / (self.limits[1] - self.limits[0]))

    def _pixels(self, places: Places, used: Any, count: int) -> tuple[Floats, Floats, Any]:
        """The centres of about so many pixels, and the cell at each, or −1."""
        columns = int(np.clip(np.sqrt(count / self.aspect), 20, count / 20))
        x, y = np.meshgrid(
            *(
                np.linspace(low, high, 2 * n + 1)[1::2]
                for low, high, n in (
                    (*self.limits[:2], columns),
                    (*self.limits[2:], count // columns),
                )
            )
        )
        east, north = self.project(x, y, inverse=True)
        on_earth = np.isfinite(east)
        if self.wide:  # beyond its outline, the projection repeats
            rim = self.project(np.full(len(y), self.middle + 179.999), north[:, x.shape[1] // 2])[0]
            on_earth &= (np.abs(x) <= rim[:, None]) & (np.abs(y) <= self.project(0, 90)[1])
        cells = np.full(x.shape, -1)
        cells[on_earth] = places.locate(north[on_earth], east[on_earth], strict=True)
        return x, y, np.where(used.ravel()[cells], cells, -1)

    def decorate(self, ax: Axes) -> None:
        """Coasts and a graticule, labelled where it meets the frame."""
        ax.plot(*self._line(*_coasts()), color="#222222", linewidth=0.35)
        ax.set(xlim=self.limits[:2], ylim=self.limits[2:], aspect="equal", xticks=[], yticks=[])
        ax.spines[:].set(visible=not self.world, linewidth=0.5)
        ax.tick_params(length=2, width=0.5, labelsize=7)
        along = np.linspace(-1, 1, 1441)
        parallels, meridians = (_round_degrees(*ends) for ends in self._ranges)
        ticks: tuple[dict[float, str], dict[float, str]] = {}, {}
        for north in np.arange(-60, 61, 30) if self.world else parallels[np.abs(parallels) < 90]:
            x, y = self._line(self.middle + 179.999 * along, north + 0 * along)
            ax.plot(x, y, **_FAINT)
            label = _degrees(north, "NS")
            if self.polar:
                if (at := self.project(self.middle, north)[1]) > 0.9 * self.limits[2]:
                    ax.text(0, at, label, size=6, ha="center", va="center", clip_on=True)
            elif (at := _crossing(x, y, self.limits[0], self.limits[2:])) is not None:
                ticks[1][at] = label
            elif self.wide and self.limits[2] < y[0] < self.limits[3]:
                ax.annotate(
                    label,
                    (x[0], y[0]),
                    (-4 - abs(north) / 12, 0),
                    textcoords="offset points",
                    size=7,
                    ha="right",
                    va="center",
                )
        for east in np.unique((meridians + 180) % 360 - 180):
            x, y = self._line(east + 0 * along, 89.9 * along)
            ax.plot(x, y, **_FAINT)
            if (
                not self.world
                and (at := _crossing(y, x, self.limits[2], self.limits[:2])) is not None
            ):
                ticks[0][at] = _degrees(east, "EW")
        for axis, found in zip((ax.xaxis, ax.yaxis), ticks, strict=True):
            axis.set_ticks(list(found), list(found.values()))
        if self.wide:
            east = self.middle + 179.999 * np.repeat([-1, 1, -1], [1441, 1441, 1])
            ax.plot(*self.project(east, 90 * np.r_[along, -along, -1]), color="k", linewidth=0.5)

    def _line(self, east: Floats, north: Floats) -> tuple[Floats, Floats]:
        """Projected, with a break where it leaves the map or jumps to its other side."""
        x, y = (np.where(np.isfinite(one), one, np.nan) for one in self.project(east, north))
        left, right, bottom, top = self.limits
        margin = max(right - left, 0.02)
        far = (
            (x < left - margin) | (x > right + margin) | (y < bottom - margin) | (y > top + margin)
        )
        x[far | (np.hypot(np.diff(x, prepend=x[0]), np.diff(y, prepend=y[0])) > 0.3)] = np.nan
        return x, y


def sample(wanted: NDArray[np.bool_]) -> NDArray[np.intp]:
    """The flat indices of these cells; or of 100,000 at random, which show a larger map's range."""
    cells = np.flatnonzero(wanted)
    return cells if len(cells) <= 100_000 else np.random.default_rng(0).choice(cells, 100_000)


def _coasts() -> tuple[Floats, Floats]:
    points = np.concatenate([np.r_[one, [[np.nan, np.nan]]] for one, _ in polygons()])
    # The continents are stored in pieces, cut along 0° and 180°.
    cut = np.abs((points[:, 0] + 90) % 180 - 90) < 1e-3
    points = np.insert(points, np.flatnonzero(cut[1:] & cut[:-1]) + 1, np.nan, axis=0)
    points[points[:, 1] < -89] = np.nan
    return points[:, 0], points[:, 1]


def _round_degrees(low: float, high: float) -> Floats:
    if high - low < 5:
        return np.asarray(MaxNLocator(4, steps=[1, 2, 5, 10]).tick_values(low - 0.01, high + 0.01))
    step = next(step for step in (1, 2, 5, 10, 20, 30, 60) if 6 * step >= high - low or step == 60)
    return np.arange(low // step * step, high + step, step)


def _crossing(a: Floats, b: Floats, edge: float, ends: tuple[float, ...]) -> float | None:
    """The value of `b`, between `ends`, at which a line crosses `a` = `edge`."""
    k = np.flatnonzero((a[1:] - edge) * (a[:-1] - edge) < 0)
    found = b[k] + (b[k + 1] - b[k]) * (edge - a[k]) / (a[k + 1] - a[k])
    return next((float(one) for one in found if ends[0] < one < ends[1]), None)


def _degrees(value: Any, sides: str) -> str:
    return f"{abs(value):.6g}°" + ("" if abs(value) in (0, 180) else sides[int(value < 0)])
