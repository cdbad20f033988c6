"""Distances on the Earth."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from tendency.method.inputs import Floats

EARTH_KM = 6371.0


def unit_vectors(latitude: ArrayLike, longitude: ArrayLike) -> Floats:
    """Points on the unit sphere, along a last axis of 3; all NaN if either angle is unknown."""
    north, east = np.radians(np.asarray(latitude, float)), np.radians(np.asarray(longitude, float))
    return np.stack(
        [np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north) + 0 * east], -1
    )


def kilometres(place: tuple[float, float], latitude: ArrayLike, longitude: ArrayLike) -> Floats:
    """Great-circle distances from a latitude and longitude."""
    chords = np.linalg.norm(unit_vectors(latitude, longitude) - unit_vectors(*place), axis=-1)
    return 2 * EARTH_KM * np.arcsin(np.minimum(chords / 2, 1))
