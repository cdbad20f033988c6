"""A series before and after a refresh."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from tendency.pipeline.comparison import Change
from tendency.report.series import panels
from tendency.report.style import BLUE, GREY, VERMILION, letter, new_figure, save_figure


def draw_change(name: str, change: Change, path: Path) -> None:
    old, new = change.before, change.after
    figure = new_figure(5.0)
    top, bottom = figure.subplots(2, height_ratios=(3, 2), sharex=change.tendency is not None)
    now = {"color": VERMILION, "label": f"Tendency after, level {new.level}"}
    was = {"color": BLUE, "linestyle": "--", "label": f"Tendency before, level {old.level}"}
    panels.curve(top, new.record, new.record.values, color=GREY, lw=0.5, label="Series after")
    panels.curve(top, new.record, new.tendency, **now)
    panels.time_axes(top, new.record)
    top.set_title(f"{name}, before and after")
    if change.analysed and change.tendency:
        panels.curve(top, old.record, old.tendency, **was)
        common = replace(new.record, times=change.analysed.times, values=change.analysed.steps)
        panels.curve(bottom, common, common.values, color=GREY, lw=0.5, label="Series")
        panels.curve(bottom, common, change.tendency.steps, color=VERMILION, label="Tendency")
        panels.time_axes(bottom, common, "Difference")
        bottom.set_title("After less before")
        top.tick_params(labelbottom=True)
    else:  # another cadence, unit or period
        panels.curve(bottom, old.record, old.tendency, **was)
        panels.time_axes(bottom, old.record)
    for ax in (top, bottom):
        panels.legend_below(ax)
    letter((top, bottom))
    save_figure(figure, [path], change.provenance)
