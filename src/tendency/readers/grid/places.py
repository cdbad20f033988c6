"""Where a grid's cells are, how large they are, and which of them holds a place."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from tendency.readers.formats.netcdf import VERSIONS, geographic
from tendency.readers.grid.geometry import Axis, polygon_areas, tangents, unit_vectors

Floats = NDArray[np.float64]
_ACROSS = re.compile(r"n?[xyij]|[rn](lat|lon)|south_north|west_east")


@dataclass(frozen=True)
class Places:
    """The horizontal dimensions. The arrays have their shape; `area` is in any unit."""

    dims: tuple[str, ...]
    area: Floats
    weighting: str  # how the areas were found, to end a sentence
    latitude: Floats | None = None
    longitude: Floats | None = None
    axes: tuple[Axis, Axis] | None = None  # where the dimensions are latitude and longitude
    positions: Any = None  # along the last dimension, where there are no places

    def locate(self, latitude: Floats, longitude: Floats, strict: bool = False) -> NDArray[Any]:
        """The flat index of the cell that holds each place, or −1 outside the grid.

        With `strict`, a place between the stated bounds of two cells is outside too.
        """
        if self.axes:
            row, column = self.axes[0].find(latitude, strict), self.axes[1].find(longitude, strict)
            return np.where((row < 0) | (column < 0), -1, row * self.area.shape[1] + column)
        known, centres, tree = self._tree
        points = unit_vectors(latitude, longitude)
        neighbour = tree.query(tree.data, [min(3, len(known))])[0][:, 0]
        spacing = np.where(neighbour > 0, neighbour, 0.01)
        distance, nearest = tree.query(points, distance_upper_bound=4 * spacing.max())
        nearest = np.minimum(nearest, len(known) - 1)
        cell, inside = known[nearest], distance <= spacing[nearest]
        if self.area.ndim == 2 and min(self.area.shape) > 1:
            # The place's offset from the nearest centre, in rows and columns.
            u, v = (one.reshape(-1, 3)[cell] for one in tangents(centres))
            offset, normal = points - centres.reshape(-1, 3)[cell], np.cross(u, v)
            sides = np.cross(offset, v), np.cross(u, offset)
            with np.errstate(all="ignore"):
                steps = np.array([np.vecdot(side, normal) for side in sides])
                steps /= np.vecdot(normal, normal)
            at = steps + np.unravel_index(cell, self.area.shape)
            edge = np.array(self.area.shape)[:, None] - 0.45
            within = ((np.abs(steps) < 1.5) & (at > -0.55) & (at < edge)).all(axis=0)
            inside = np.where(np.isfinite(steps[0]), within & np.isfinite(distance), inside)
        return np.where(inside, cell, -1)

    def weights(self, box: tuple[float, ...] | None) -> Floats:
        """The areas of the cells whose centres are in the box (south, north, west, east)."""
        if box is None:
            return self.area
        assert self.latitude is not None
        assert self.longitude is not None
        south, north, west, east = box
        slack = 1e-4  # coordinates in single precision miss the numbers that were meant
        width = 360 if east - west >= 360 else (east - west) % 360
        inside = (self.latitude >= south - slack) & (self.latitude <= north + slack)
        inside &= (self.longitude - west + slack) % 360 <= width + 2 * slack
        return np.where(inside, self.area, 0.0)

    def extent(self) -> tuple[float, float, float, float]:
        """South, north, west and east of the centres. East is the larger, and may pass 180."""
        assert self.latitude is not None
        assert self.longitude is not None
        latitude = self.axes[0].centres if self.axes else self.latitude
        longitude = self.axes[1].centres if self.axes else self.longitude
        around = Axis.of(np.unique(longitude[np.isfinite(longitude)].round(4)), None, True).centres
        west = (around[0] + 180) % 360 - 180
        return np.nanmin(latitude), np.nanmax(latitude), west, west + np.ptp(around)

    @cached_property
    def _tree(self) -> tuple[NDArray[np.intp], Floats, Any]:
        from scipy.spatial import KDTree

        centres = unit_vectors(self.latitude, self.longitude)
        known = np.flatnonzero(np.isfinite(centres).all(axis=-1))
        return known, centres, KDTree(centres.reshape(-1, 3)[known])


def places_of(dataset: xr.Dataset, name: str, time: str) -> Places:
    data = dataset[name]
    projection = _projection(dataset, data)
    north, east = (_coordinate(dataset, data, time, kind) for kind in ("latitude", "longitude"))
    if (north is None or east is None) and projection is not None:
        north, east = _unprojected(data, projection) or (north, east)
    if north is None or east is None:
        dims = horizontal(data, time) if north is None else tuple(map(str, north.dims))
        area: Any = xr.Variable(dims, np.ones([data.sizes[dim] for dim in dims]))
        weighting = "equally, as the file does not say where they are"
        if north is not None:
            area, weighting = (
                area * np.cos(np.radians(_degrees(north))),
                "by the cosine of latitude",
            )
        return Places(
            dims, area.values, weighting, positions=data[dims[-1]].values if dims else None
        )

    dims = tuple(map(str, dict.fromkeys((*north.dims, *east.dims))))
    sizes = {dim: data.sizes[dim] for dim in dims}
    latitude, longitude = (
        xr.Variable(one.dims, _degrees(one)).set_dims(sizes).values for one in (north, east)
    )
    for blank in (0, -1):  # NEMO's place for all cells of the land that it does not compute
        if np.count_nonzero(hole := (latitude == blank) & (longitude == blank)) > 2:
            latitude, longitude = (np.where(hole, np.nan, one) for one in (latitude, longitude))
    corners = [_bounds(dataset, one) for one in (north, east)]
    axes, weighting = None, "by their area"
    if north.ndim == east.ndim == 1 and len(dims) == 2:
        axes = Axis.of(latitude[:, 0], corners[0], False), Axis.of(longitude[0], corners[1], True)
        area = np.outer(axes[0].sizes(), axes[1].sizes())
    elif all(one is not None and one.shape[:-1] == latitude.shape for one in corners):
        area = polygon_areas(unit_vectors(*corners))
    elif len(dims) == 2 and min(latitude.shape) > 1:
        area = np.linalg.norm(np.cross(*tangents(unit_vectors(latitude, longitude))), axis=-1)
        area = np.where(np.isnan(area), np.nanmedian(area), area)
    else:
        area, weighting = np.ones(latitude.shape), "equally, as the file gives no areas"
    if stated := _cell_areas(dataset, data, dims):
        area, weighting = dataset[stated].transpose(*dims).values, f"by their area ({stated})"
    area = np.where((area > 0) & (area < 1e30), area, 0.0).astype(np.float64)
    return Places(dims, area, weighting, latitude, longitude, axes)


def horizontal(data: xr.DataArray, time: str) -> tuple[str, ...]:
    """The dimensions of one map, found without loading anything."""
    placed = (one for key, one in data.coords.items() if geographic(str(key), one.attrs))
    dims = {dim for one in placed for dim in one.dims}
    across = [str(dim) for dim in data.dims if dim not in (time, VERSIONS)]
    if len(dims) < 2:
        dims |= {dim for dim in across if _ACROSS.fullmatch(dim.lower())}
    return tuple([dim for dim in across if dim in dims] or across[-2:])


def _coordinate(dataset: xr.Dataset, data: xr.DataArray, time: str, kind: str) -> Any:
    """Of several, as on a staggered grid, the one that the variable names."""
    named = str(data.encoding.get("coordinates") or data.attrs.get("coordinates", "")).split()
    found = [
        (key not in named, -variable.ndim, str(key))
        for key, variable in dataset.variables.items()
        if set(variable.dims) <= set(data.dims) and geographic(str(key), variable.attrs) == kind
    ]
    return dataset[min(found)[2]].isel({time: 0}, missing_dims="ignore") if found else None


def _degrees(coordinate: xr.DataArray, values: Any = None) -> Floats:
    values = np.asarray(coordinate.values if values is None else values, dtype=np.float64)
    values = np.where(np.abs(values) <= 1000, values, np.nan)
    return np.degrees(values) if str(coordinate.attrs.get("units")).startswith("rad") else values


def _bounds(dataset: xr.Dataset, coordinate: xr.DataArray) -> Floats | None:
    bounds = dataset.variables.get(str(coordinate.attrs.get("bounds")))
    if bounds is None or bounds.dims[:-1] != coordinate.dims:
        return None
    corners = _degrees(coordinate, bounds.values)
    return corners if np.isfinite(corners).all() and np.ptp(corners, axis=-1).any() else None


def _cell_areas(dataset: xr.Dataset, data: xr.DataArray, dims: tuple[str, ...]) -> str | None:
    named = re.findall(r"area: *(\S+)", str(data.attrs.get("cell_measures", "")))
    found = [
        str(key)
        for key, variable in dataset.variables.items()
        if set(variable.dims) == set(dims)
        and (
            key in named
            or variable.attrs.get("standard_name") == "cell_area"
            or re.fullmatch(r"t?area|areacell[ao]|(grid_?)?cell_?area", str(key).lower())
        )
    ]
    return min(found, key=lambda key: key not in named, default=None)


def _projection(dataset: xr.Dataset, data: xr.DataArray) -> Any:
    mapping = dataset.variables.get(str(data.attrs.get("grid_mapping")))
    if mapping is None or mapping.attrs.get("grid_mapping_name") == "latitude_longitude":
        return None
    import pyproj

    try:
        return pyproj.CRS.from_cf(dict(mapping.attrs))
    except (pyproj.exceptions.CRSError, KeyError, ValueError, TypeError):
        return None


def _unprojected(data: xr.DataArray, projection: Any) -> tuple[Any, Any] | None:
    """Latitude and longitude from the axes of a rotated or projected grid."""
    import pyproj

    found = {}
    for dim in data.dims:
        attributes = data[dim].attrs
        words = f"{dim} {attributes.get('standard_name', '')} {attributes.get('axis', '')}".lower()
        for axis, pattern in (("x", r"\bx\b|_x_|lon"), ("y", r"\by\b|_y_|lat")):
            if dim in data.coords and re.search(pattern, words):
                scale = 1000 if str(attributes.get("units")).startswith(("km", "kilo")) else 1
                found[axis] = xr.DataArray(data[dim].values.astype(float) * scale, dims=[dim])
    if len(found) < 2:
        return None
    y, x = xr.broadcast(found["y"], found["x"])
    to_globe = pyproj.Transformer.from_crs(projection, "EPSG:4326", always_xy=True)
    east, north = to_globe.transform(x.values, y.values)
    return y.copy(data=north), y.copy(data=east)
