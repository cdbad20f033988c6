"""A grid's figures: maps of the change and the rate, and the area's mean with its trend."""

from __future__ import annotations

import math
import textwrap
from dataclasses import dataclass
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from tendency.method.inputs import Floats
from tendency.pipeline.grid.survey import Findings, Layer
from tendency.pipeline.grid.variables import FALSE_DISCOVERIES, FLAGS
from tendency.records.units import typeset
from tendency.report.grid.projection import Chart, sample
from tendency.report.series import panels
from tendency.report.style import BLUE, GREY, SKY, VERMILION, WIDTH, letter, new_figure, plain

SLACK = 0.1  # of the record: how far from the usual ends a cell's may lie, and still be mapped
_MISSING = "#c8c8c8"
_DOT: dict[str, Any] = {
    "marker": "o",
    "linestyle": "",
    "markeredgewidth": 0,
    "color": "k",
}
_FLAG = {name: flag for flag, name in FLAGS.items()}


@dataclass
class Panel:
    """One map. `values` has NaN for a cell without a result, or with one for other years."""

    title: str
    values: Floats
    significant: NDArray[np.bool_]
    other_years: int


def panel(findings: Findings, layer: Layer, name: str) -> Panel:
    first, last, values = (layer.maps[key] for key in ("first_time", "last_time", name))
    start: Any
    end: Any
    start, end = (np.nanquantile(one, 0.5, method="lower") for one in (first, last))
    other = np.zeros(values.shape, bool)
    if name != "period_rate":
        other |= np.abs(last - end) > SLACK * (end - start)
    if name == "change":
        other |= np.abs(first - start) > SLACK * (end - start)
    dated = findings.axis.years is not None
    start, end = (
        f"{math.floor(t + 1e-6) if dated else t:.7g}".replace("-", "−") for t in (start, end)
    )
    title = {
        "change": f"Change from {start} to {end}",
        "rate": f"Rate {'in' if dated else 'at'} {end}",
        "period_rate": f"Mean rate, {findings.options.period}".replace("-", "–"),
    }[name]
    return Panel(
        title + f", {layer.name}" * bool(layer.name),
        np.where(other, np.nan, values),
        layer.maps[_FLAG[name]],
        int(np.count_nonzero(other & ~np.isnan(values))),
    )


def unit_of(findings: Findings, name: str) -> str:
    per = "per decade" if findings.axis.years is not None else "per unit of time"
    return f"{typeset(findings.axis.unit)} {per * (name != 'change')}".strip()


def chart_of(findings: Findings) -> Chart | None:
    places = findings.places
    if places.latitude is None or not np.isfinite(places.latitude).any():
        return None
    boxed = findings.options.box
    return Chart(places, findings.weights > 0 if boxed else np.ones(places.area.shape, bool))


def _name(figure: Figure, findings: Findings) -> None:
    title = textwrap.fill(findings.title, 70, max_lines=2, placeholder="…")
    figure.suptitle(plain(title), x=0.01, ha="left", fontsize=9)


def maps(findings: Findings, shown: list[Panel], name: str, chart: Chart | None) -> Figure:
    """The panels on one colour scale."""
    aspect = float(np.clip(chart.aspect, 0.15, 1.2)) if chart else 0.55
    columns = 2 if aspect < 0.8 or len(shown) in (2, 4) else 3
    if len(shown) * aspect < 1.1 or len(shown) == 1:
        columns = 1
    rows = math.ceil(len(shown) / columns)
    width = WIDTH if len(shown) > 1 else min(WIDTH, 4.4 / aspect + 0.5)
    figure = new_figure(rows * ((width / columns - 0.5) * aspect + 0.5) + 1.2)
    _name(figure, findings)
    figure.set_layout_engine("compressed")
    figure.set_figwidth(max(width, 4.8))
    axes = [figure.add_subplot(rows, columns, k + 1) for k in range(len(shown))]
    scale = _scale(np.array([one.values for one in shown]), findings)
    variable = findings.axis.variable.removesuffix(" anomaly")
    label = f"{'Change in' if name == 'change' else 'Rate of change of'} {variable}"
    unit = unit_of(findings, name)
    label = plain(textwrap.fill(label + f" ({unit})" * bool(unit), 70))
    missing = False
    for ax, one in zip(axes, shown, strict=True):
        ax.set_title(plain(textwrap.fill(one.title, 100 // columns, max_lines=2)))
        if chart or one.values.ndim == 2:
            missing |= _map(ax, findings, one, chart, scale, 95 * width / WIDTH / columns)
        else:
            _profile(ax, findings, one, unit)
    if len(axes) > 1:
        letter(axes)
    if chart or shown[0].values.ndim == 2:
        bar = figure.colorbar(
            scale,
            ax=axes,
            location="bottom",
            shrink=0.7 if aspect < 0.7 else 1,
            aspect=35,
            pad=0.03,
        )
        bar.set_label(label)
        bar.outline.set_linewidth(0.5)
    words = f"Not significant (false discovery rate {FALSE_DISCOVERIES:.0%})"
    doubt = any((~one.significant & ~np.isnan(one.values)).any() for one in shown)
    keys: list[Any] = [Line2D([], [], **_DOT, markersize=2.5, label=words)] * doubt
    keys += [Patch(color=_MISSING, label="No result for these years")] * missing
    if keys:
        figure.legend(handles=keys, loc="outside lower center", ncols=2, handletextpad=0.4)
    return figure


def _scale(values: Floats, findings: Findings) -> ScalarMappable:
    """Steps of colour that are palest near zero, and hold all but 1% of the area on each side."""
    mapped = np.unravel_index(sample(~np.isnan(values) & (findings.weights > 0)), values.shape)
    known, area = (
        values[mapped].astype(float),
        np.broadcast_to(findings.weights, values.shape)[mapped],
    )
    if not len(known):
        known, area = np.zeros(1), np.ones(1)
    low, high = np.quantile(known, [0.01, 0.99], weights=area, method="inverted_cdf")
    size = max(-low, high)
    if not 0.01 * size < high - low < 0.5 * size:  # else steps from zero would hide the pattern
        low, high = (min(low, 0), max(high, 0)) if size > 1e-12 else (-1, 1)
    edges = np.asarray(MaxNLocator(12, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high))
    step = edges[1] - edges[0]
    middles = np.r_[edges - step / 2, edges[-1] + step / 2]
    if low * high > 0:
        middles -= np.sign(low) * (np.abs(middles).min() - 2 * step)
    name = "BrBG" if findings.axis.quantity.aggregation == "sum" else "RdBu_r"
    colours = mpl.colormaps[name](0.5 + 0.47 * middles / np.abs(middles).max())
    beyond = int((values < edges[0]).any()), int((values > edges[-1]).any())
    extend: Any = (("neither", "max"), ("min", "both"))[beyond[0]][beyond[1]]
    colours = colours[1 - beyond[0] : len(colours) - 1 + beyond[1]]
    return ScalarMappable(BoundaryNorm(edges, len(colours), extend=extend), ListedColormap(colours))


def _map(
    ax: Axes,
    findings: Findings,
    one: Panel,
    chart: Chart | None,
    scale: ScalarMappable,
    dots: float,
) -> bool:
    """Returns whether a cell is drawn as missing."""
    if chart:
        x, y, cells, limits = chart.x, chart.y, chart.cells, chart.limits
    else:
        height, width = one.values.shape
        limits = -0.5, width - 0.5, -0.5, height - 0.5
        x, y = np.meshgrid(
            *(np.linspace(0, n, 2 * k + 1)[1::2] - 0.5 for n, k in ((width, 1200), (height, 660)))
        )
        cells = y.round().astype(int) * width + x.round().astype(int)
    values = one.values.ravel()[cells]
    picture = scale.to_rgba(np.nan_to_num(values), bytes=True)
    missing = np.isnan(values) & (cells >= 0)
    picture[missing] = np.multiply(mpl.colors.to_rgba(_MISSING), 255)
    picture[cells < 0] = 255
    ax.imshow(picture, extent=limits, origin="lower", interpolation="none", aspect="auto")
    apart = max(1, round(cells.shape[1] / dots))
    lattice = (slice(apart // 2, None, apart),) * 2
    doubtful = ((cells >= 0) & ~np.isnan(values) & ~one.significant.ravel()[cells])[lattice]
    ax.plot(x[lattice][doubtful], y[lattice][doubtful], **_DOT, markersize=1.1)
    if chart:
        if (cells >= 0).mean() < 0.02:  # scattered cells would be too small to see
            x, y = chart.project(findings.places.longitude, findings.places.latitude)
            look: dict[str, Any] = {"clip_on": False, "zorder": 3, "norm": scale.norm}
            ax.scatter(x, y, 30, one.values, cmap=scale.cmap, ec="k", lw=0.3, **look)
            doubtful = ~one.significant & ~np.isnan(one.values)
            ax.plot(x[doubtful], y[doubtful], **_DOT, markersize=1.8, zorder=4)
        chart.decorate(ax)
    else:
        ax.set(ylabel=plain(findings.places.dims[0]), xlabel=plain(findings.places.dims[1]))
    return bool(missing.any())


def _profile(ax: Axes, findings: Findings, one: Panel, unit: str) -> None:
    """For one dimension without places, as of zonal means."""
    x, values = findings.places.positions, one.values
    ax.plot(x, values, color=BLUE)
    ax.plot(x[~one.significant], values[~one.significant], **_DOT, markersize=3)
    ax.axhline(0, color=GREY, linewidth=0.5)
    ax.set(xlabel=plain(findings.places.dims[0]), ylabel=plain(unit))


def means(findings: Findings) -> Figure:
    found = [layer.mean for layer in findings.layers if layer.mean]
    columns = 1 + (len(found) > 1)
    rows = max(1, math.ceil(len(found) / columns))
    figure = new_figure(3.3 if columns == 1 else 2.3 * rows + 0.3)
    axes = [figure.add_subplot(rows, columns, k + 1) for k in range(len(found))]
    for ax, series in zip(axes, found, strict=True):
        record, band = series.record, series.ensemble
        panels.curve(ax, record, record.values, color=GREY, linewidth=0.5, label="Mean")
        panels.curve(ax, record, band.values, color=BLUE, linewidth=1.8, label="Trend", zorder=4)
        (x, lower), (_, upper) = (panels.broken(record, one) for one in (band.lower, band.upper))
        label = f"{band.coverage:.0%} band"
        ax.fill_between(x, lower, upper, color=SKY, alpha=0.45, linewidth=0, label=label)
        panels.curve(ax, record, series.main.tendency, color=VERMILION, label="ITD tendency")
        panels.time_axes(ax, record)
        ax.set_title(plain(textwrap.fill(series.title, 100 // columns, max_lines=2)))
    if len(axes) > 1:
        letter(axes)
    if len(findings.layers) > 1:
        _name(figure, findings)
    if axes:
        figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    else:
        figure.text(0.5, 0.5, "The cells have no mean with enough values.", ha="center")
    return figure
