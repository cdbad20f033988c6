"""Cells on the unit sphere."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Axis:
    """Latitudes or longitudes in degrees, sorted. Longitudes start after their widest gap."""

    order: NDArray[np.intp]  # the place of each in the file
    centres: Floats
    edges: Floats  # halfway between the centres
    low: Floats  # the file's bounds, or else the edges
    high: Floats
    circular: bool

    @classmethod
    def of(cls, centres: Floats, bounds: Floats | None, circular: bool) -> Axis:
        given = centres
        if circular:
            around = np.sort(centres % 360)
            first = around[np.diff(around, prepend=around[-1] - 360).round(3).argmax()]
            centres = first + (centres % 360 - first) % 360
        order = np.argsort(centres, kind="stable")
        centres = centres[order]
        steps = np.diff(centres)
        # A column that is repeated at 360° shares its cell with the one at 0°.
        steps = steps[steps > 1e-6] if (steps > 1e-6).any() else np.ones(1)
        middles = (centres[1:] + centres[:-1]) / 2
        edges = np.r_[centres[0] - steps[0] / 2, middles, centres[-1] + steps[-1] / 2]
        if circular and np.ptp(edges) + steps.max() / 2 > 360:  # the ends meet
            edges[0] = (centres[0] + centres[-1] - 360) / 2
            edges[-1] = edges[0] + 360
        low, high = edges[:-1], edges[1:]
        if bounds is not None and bounds.shape[1] == 2:
            offsets = (bounds - given[:, None])[order]
            if circular and len(centres) > 1:
                offsets = (offsets + 180) % 360 - 180
            low, high = centres + offsets.min(axis=1), centres + offsets.max(axis=1)
            edges = np.r_[low[0], middles, high[-1]]
        return cls(order, centres, edges, low, high, circular)

    def sizes(self) -> Floats:
        """In the file's order: Δλ, or Δ sin φ, whose product is a cell's area."""
        low, high = np.radians([self.low, self.high])
        if not self.circular:
            low, high = np.sin(np.clip([low, high], -np.pi / 2, np.pi / 2))
        return np.asarray((high - low)[np.argsort(self.order)])

    def find(self, degrees: Floats, strict: bool) -> NDArray[np.intp]:
        """The cell's place in the file, or −1."""
        slack = 1e-3
        if self.circular:
            degrees = self.edges[0] + (degrees - self.edges[0]) % 360
        k = np.searchsorted(self.edges[1:-1], degrees, "right")
        low, high = (self.low[k], self.high[k]) if strict else self.edges[[0, -1]]
        return np.where((degrees >= low - slack) & (degrees <= high + slack), self.order[k], -1)


def unit_vectors(latitude: Any, longitude: Any) -> Floats:
    north, east = np.radians(latitude), np.radians(longitude)
    across = np.cos(north)
    return np.stack([across * np.cos(east), across * np.sin(east), np.sin(north)], axis=-1)


def tangents(centres: Floats) -> tuple[Floats, Floats]:
    """The step from one row to the next, and from one column to the next."""
    return np.gradient(centres, axis=0), np.gradient(centres, axis=1)


def polygon_areas(corners: Floats) -> Floats:
    """Van Oosterom and Strackee's solid angle, summed over a fan of triangles."""
    a, b, c = corners[..., :1, :], corners[..., 1:-1, :], corners[..., 2:, :]
    below = 1 + np.vecdot(a, b) + np.vecdot(b, c) + np.vecdot(c, a)
    return np.asarray(np.abs(2 * np.arctan2(np.vecdot(a, np.cross(b, c)), below).sum(axis=-1)))
