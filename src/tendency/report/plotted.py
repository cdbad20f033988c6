"""What a figure shows, as a table: a row for each point of each curve."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import FillBetweenPolyCollection, PathCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle, StepPatch

COLUMNS = ("panel", "curve", "x", "y", "y_upper")


def plotted(figure: Figure) -> Iterator[dict[str, Any]]:
    """Lines, dots, bars and bands. A curve is named by its label, its gid, or else its number."""
    for number, ax in enumerate(figure.axes, 1):
        panel = _words(ax.get_title("left")) or f"panel {number}"
        drawn = [(one, xy) for one in ax.get_children() if (xy := _points(ax, one)) is not None]
        bars = {bar: group.get_label() for group in ax.containers for bar in group}
        for k, (artist, columns) in enumerate(drawn, 1):
            label = str(bars.get(artist) or artist.get_label())
            unnamed = artist.get_gid() or ("bars" if artist in bars else f"curve {k}")
            curve = _words(unnamed if label[:1] in "_" else label)
            for point in zip(*(np.asarray(column).tolist() for column in columns), strict=True):
                if point[1] is not None and point[1] == point[1]:
                    yield dict(zip(COLUMNS, (panel, curve, *point), strict=False))


def _points(ax: Axes, artist: Any) -> tuple[Any, ...] | None:
    if isinstance(artist, Line2D) and artist.get_transform() is ax.transData:
        return np.atleast_1d(artist.get_xdata()), np.atleast_1d(artist.get_ydata())
    if isinstance(artist, PathCollection):
        return tuple(np.asarray(artist.get_offsets()).T)
    if isinstance(artist, StepPatch):
        heights, edges, _ = artist.get_data()
        return (edges[1:] + edges[:-1]) / 2, heights
    if isinstance(artist, Rectangle) and any(artist in group for group in ax.containers):
        return [artist.get_center()[0]], [artist.get_height()]
    if isinstance(artist, FillBetweenPolyCollection) and artist.get_paths():
        x, y = np.vstack([path.vertices for path in artist.get_paths()]).T
        order = np.lexsort((y, x))
        at, first, count = np.unique(x[order], return_index=True, return_counts=True)
        return at, y[order][first], y[order][first + count - 1]
    return None


def _words(label: str) -> str:
    return " ".join(re.sub(r"(?<!\\)[${}]|\\", "", label).split())
