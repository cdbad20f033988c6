"""A grid's page, and the figures beside it."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np

from tendency.pipeline.grid import FIGURES, PAGE
from tendency.pipeline.grid.cells import fewest
from tendency.pipeline.grid.survey import Findings
from tendency.pipeline.grid.variables import FALSE_DISCOVERIES
from tendency.readers.text import counted
from tendency.report.grid import figures
from tendency.report.html import write_page
from tendency.report.series import words
from tendency.report.style import save_figure


def conclusion(findings: Findings) -> str:
    total = findings.analysed + findings.too_few + findings.empty
    text = f"Analysed {findings.analysed:,} of {counted(total, 'cell')}"
    text += f" in {findings.layer_count:,} maps." if findings.layer_count > 1 else "."
    reasons = (
        (findings.empty, "without values"),
        (findings.too_few, f"with too few (under {fewest(findings.axis)} usable values)"),
    )
    if missing := [f"{count:,} {reason}" for count, reason in reasons if count]:
        text += f" Missing: {', and '.join(missing)}."
    layer = findings.layers[0]
    shares = _shares(findings, figures.panel(findings, layer, "change"))
    text += f" At {layer.name}, the" if layer.name else " The"
    text += " trend has risen significantly over {rise:.0%} of the mapped area".format(**shares)
    text += ", and fallen over {fall:.0%}.".format(**shares)
    if layer.mean:
        text += f" The area's mean: {words.finding(layer.mean).replace('In', 'in', 1)}"
    return text


def cautions(findings: Findings) -> list[str]:
    of_means = (
        one for layer in findings.layers if layer.mean for one in layer.mean.concerns["record"]
    )
    return list(dict.fromkeys((*findings.axis.warnings, *of_means)))


def write_grid_report(out: Path, findings: Findings) -> None:
    chart, rates = (
        figures.chart_of(findings),
        ["rate", *["period_rate"] * bool(findings.options.period)],
    )
    shown = {
        name: [figures.panel(findings, layer, kind) for layer in findings.layers for kind in kinds]
        for name, kinds in (("change", ["change"]), ("rate", rates))
    }
    for name, ends in FIGURES.items():
        figure = (
            figures.maps(findings, shown[name], name, chart)
            if name in shown
            else figures.means(findings)
        )
        save_figure(figure, [out / f"{name}.{end}" for end in ends], findings.provenance)
    write_page(
        out / PAGE,
        "grid.html.j2",
        findings=findings,
        folder=out,
        conclusion=conclusion(findings),
        cautions=cautions(findings),
        rows={name: [_shares(findings, one) for one in panels] for name, panels in shown.items()},
        units={name: figures.unit_of(findings, name) for name in shown},
        projection=chart and chart.name,
        false_discoveries=f"{FALSE_DISCOVERIES:.0%}",
        slack=f"{figures.SLACK:.0%}",
        words=words,
        notes=_notes(findings),
    )


def _notes(findings: Findings) -> list[str]:
    mean = findings.layers[0].mean
    of_mean = [n for n in mean.record.notes if n.startswith(("Took", "The area"))] if mean else []
    return list(dict.fromkeys((*findings.axis.notes, *of_mean)))


def _shares(findings: Findings, panel: figures.Panel) -> dict[str, Any]:
    """Of a map's area: the shares that rise and fall significantly, and quantiles of its values."""
    mapped = ~np.isnan(panel.values) & (findings.weights > 0)
    values, clear, area = panel.values[mapped], panel.significant[mapped], findings.weights[mapped]
    area = area / (area.sum() or 1)
    spread = ["–"] * 3
    if len(values):
        found = np.quantile(values, [0.05, 0.5, 0.95], weights=area, method="inverted_cdf")
        digits = int(np.clip(2 - np.floor(np.log10(np.abs(found).max() or 1)), 0, 12))
        spread = [f"{one:+z.{digits}f}".replace("-", "−") for one in found]
    return {
        "title": panel.title,
        "cells": len(values),
        "other_years": panel.other_years,
        "rise": area[clear & (values > 0)].sum(),
        "fall": area[clear & (values < 0)].sum(),
        "spread": spread,
    }
