"""The figure of a network's mean."""

from __future__ import annotations

import io

import numpy as np

from tendency.method.inputs import Floats
from tendency.pipeline.survey.mean import Mean
from tendency.records.variables import label
from tendency.report.fonts import choose_fonts
from tendency.report.style import BLUE, GREY, ORANGE, new_figure, plain
from tendency.report.survey.words import mean_name


def draw_mean(mean: Mean) -> io.BytesIO:
    """The anomalies with their trend, above the number of stations, as a PNG."""
    at = mean.record.steps.astype(int)
    years = np.arange(at[0], at[-1] + 1) + 1970

    def gapped(values: Floats, missing: float = np.nan) -> Floats:
        whole = np.full(len(years), missing)
        whole[at - at[0]] = values
        return whole

    figure, trend = new_figure(3.2), mean.trend
    top, bottom = figure.subplots(2, sharex=True, height_ratios=(4, 1))
    dots = {"linewidth": 0.7, "marker": ".", "markersize": 2.5}
    if mean.raw is not None:
        top.plot(years, gapped(mean.raw), color=ORANGE, label="Raw", **dots)
    name = "Annual values" if mean.raw is None else "Homogenised"
    top.plot(years, gapped(mean.record.values), color=GREY, label=name, **dots)
    top.plot(years, gapped(trend.values), color=BLUE, linewidth=1.8, label="Trend")
    band = gapped(trend.lower), gapped(trend.upper)
    top.fill_between(
        years, *band, color=BLUE, alpha=0.2, linewidth=0, label=f"{trend.coverage:.0%} band"
    )
    quantity, unit = mean.record.variable.removesuffix(" anomaly"), mean.record.unit
    top.set_title(plain(f"{label(quantity[:60], '')}: the {mean_name(mean)}"))
    top.set_ylabel(plain(label("anomaly", unit)))
    top.legend(ncols=2)
    bottom.fill_between(
        years, gapped(mean.counts, 0), step="mid", color=GREY, alpha=0.5, linewidth=0
    )
    bottom.set(xlabel="Year", ylabel="Stations", ylim=(0, None))
    for axis in (bottom.xaxis, bottom.yaxis):
        axis.get_major_locator().set_params(integer=True)
    figure.align_ylabels()
    choose_fonts(figure)
    picture = io.BytesIO()
    figure.savefig(picture, format="png", dpi=200)
    return picture
