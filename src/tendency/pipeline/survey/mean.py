"""The mean of a network, weighted by area as CRUTEM's is, and its trend."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from tendency.method.ensemble import Ensemble
from tendency.method.inputs import Floats
from tendency.pipeline.estimates import NORMAL, base_is_cut_off, of_record
from tendency.pipeline.settings import Survey
from tendency.pipeline.survey.row import Row
from tendency.records.options import base_years
from tendency.records.record import Record

COLUMNS = ("year", "anomaly", "trend", "lower", "upper", "stations", "coverage", "raw", "unit")
BOXES = (5.0, 2.5, 1.0, 0.5, 0.25)  # degrees: the largest is taken of which ACROSS span the network
ACROSS = 5
COVERED = 0.25  # a year needs this share of the area that the best year covers
FEWEST = 10  # years


@dataclass
class Mean:
    """Annual anomalies. `box` is in degrees, and None if the stations count alike."""

    record: Record
    raw: Floats | None  # the same before homogenising
    counts: Floats  # of stations, by year
    coverage: Floats  # by year, as a share of the best year's
    stations: int
    box: float | None
    normal: tuple[int, int] | None  # the years against which each station's anomalies were taken
    trend: Ensemble
    estimates: dict[str, float]

    def rows(self) -> list[dict[str, Any]]:
        record, trend = self.record, self.trend
        raw = np.full(len(record), np.nan) if self.raw is None else self.raw
        curves = (record.values, trend.values, trend.lower, trend.upper)
        columns = (record.labels, *curves, self.counts.tolist(), self.coverage, raw)
        return [
            dict(zip(COLUMNS, (*row, record.unit), strict=True))
            for row in zip(*columns, strict=True)
        ]


def network_mean(
    stations: Sequence[tuple[Row, Floats]], survey: Survey, period: str
) -> Mean | None:
    """From stations of one quantity, each with its years, its values and perhaps its raw values.

    Each station's anomalies are averaged within boxes of latitude and longitude, and the boxes by
    their areas. If most stations have no place, all count alike.
    """
    placed = [one for one in stations if None not in (one[0].latitude, one[0].longitude)]
    weighted = 2 * len(placed) > len(stations)
    stations = [
        (row, sound)
        for row, annual in (placed if weighted else stations)
        if (sound := annual[:, ~np.isnan(annual).any(axis=0)]).size
    ]
    if len(stations) < 2:
        return None
    years, *values = np.concatenate([annual for _, annual in stations], axis=1)
    owner = np.repeat(np.arange(len(stations)), [annual.shape[1] for _, annual in stations])
    axis, at = np.unique(years.astype(np.int64), return_inverse=True)

    normal, used = None, np.ones(len(stations), bool)
    if not base_is_cut_off(survey):  # otherwise they are departures from that base already
        normal, used = _best_normal(axis[at], owner)
    box, boxes, areas = None, np.arange(len(stations)), np.ones(len(stations))
    if weighted:
        box, boxes, areas = _boxes(
            *np.array([(r.latitude, r.longitude) for r, _ in stations], float).T
        )

    kept = used[owner]
    _, cell, shared = np.unique(
        (boxes[owner] * len(axis) + at)[kept], return_inverse=True, return_counts=True
    )
    owner, at, values = owner[kept], at[kept], [one[kept] for one in values]
    weights = areas[owner] / shared[cell]
    covered = np.bincount(at, weights, len(axis))
    good = covered >= COVERED * covered.max()
    if used.sum() < 2 or good.sum() < FEWEST:
        return None
    if normal:
        inside = (axis[at] >= normal[0]) & (axis[at] <= normal[1])
        parts = owner[inside], at[inside], weights[inside]
        values = [one - _normals(one[inside], *parts)[owner] for one in values]
    means = [np.bincount(at, weights * one, len(axis))[good] / covered[good] for one in values]
    axis, row = axis[good], stations[0][0]
    first, last = base_years(survey.base) if survey.base else (axis[0], axis[0] + NORMAL - 1)
    if normal and (base := (axis >= first) & (axis <= last)).any():
        means = [one - one[base].mean() for one in means]
    variable = f"{row.variable.removesuffix(' anomaly')} anomaly"
    record = Record(means[0], (axis - 1970).astype("M8[Y]"), row.unit, variable=variable)
    trend, found = of_record(record, survey.model_copy(update={"period": period or None}))
    return Mean(
        replace(record, warnings=trend.warnings),
        means[1] if len(means) > 1 else None,
        np.bincount(at, minlength=len(good))[good],
        covered[good] / covered.max(),
        *(int(used.sum()), box, normal, trend, found),
    )


def _best_normal(years: Any, owner: Any) -> tuple[tuple[int, int], Any]:
    """The 30 years of which most stations have at least half, and which stations those are."""
    length = min(NORMAL, int(np.bincount(owner).max()))
    keys = owner * (np.ptp(years) + NORMAL + 1) + years - years.min()  # rising
    origins = np.arange(owner[-1] + 1) * (np.ptp(years) + NORMAL + 1)

    def had(first: int) -> Any:
        start = origins + first - years.min()
        return keys.searchsorted(start + length) - keys.searchsorted(start)

    def score(first: int) -> tuple[int, int]:
        counts = had(first)
        return int(np.count_nonzero(2 * counts >= length)), int(counts.sum())

    first = max(np.unique(years).tolist(), key=score)
    return (first, first + length - 1), 2 * had(first) >= length


def _normals(values: Floats, owner: Any, at: Any, weights: Floats) -> Floats:
    """Each station's mean, less what the network was warmer in the years that it has.

    Without that, a station that opened midway would have too warm a normal, and hide some warming.
    The stations' normals and the years' departures are fitted in turn, which settles quickly.
    """
    counts, areas = np.bincount(owner).clip(1), np.bincount(at, weights)[at]
    departures = np.zeros(len(values))
    for _ in range(30):
        normals = np.bincount(owner, values - departures) / counts
        departures = np.bincount(at, weights * (values - normals[owner]))[at] / areas
    return normals


def _boxes(north: Floats, east: Floats) -> tuple[float, Any, Floats]:
    """The boxes' side, and each station's box with its relative area."""
    around = np.sort(east % 360)
    width = 360 - np.diff(around, append=around[0] + 360).max()
    extent = max(np.ptp(north), width * np.cos(np.radians(north.mean())))
    side = next((side for side in BOXES if ACROSS * side <= extent), BOXES[-1])
    row = np.floor((np.minimum(north, 90 - side / 2) + 90) / side)
    boxes = (row * 360 / side + np.floor(east % 360 / side)).astype(np.int64)
    return side, boxes, np.sin(np.radians((row + 0.5) * side))
