"""What the paper's figures show."""

import numpy as np
import pytest

from tendency.method.selection import fit
from tendency.paper.evidence import Evidence
from tendency.pipeline.results import Levels
from tendency.report.paper.figures import examples, random_signals
from tendency.report.plotted import plotted


@pytest.fixture
def series(stored):
    """A series whose own level is 5, and in which the paper took level 1."""

    def build(name="ocean", rule="consensus", **settings):
        one = stored(name, **settings)
        found = fit(one.record.values, one.record.steps, rule="paper")
        one.main = Levels(found.baselines, {}, 5, 5, [], "", [])
        one.rule, one.boundary, one.paper_level, one.by_rule = rule, "free", 1, found.level
        assert found.level not in (1, 5)
        return one

    return build


def curves(figure, panel):
    found = {}
    for row in plotted(figure):
        if row["panel"] == panel:
            found.setdefault(row["curve"], []).append((row["x"], row["y"]))
    return found


def test_the_papers_rule_leads_unless_the_config_says_otherwise(series):
    one = series()
    assert [*examples.shown_levels(one).items()] == [
        (one.by_rule, "paper's rule"),
        (1, "paper's level"),
        (5, "consensus"),
    ]
    assert [*examples.shown_levels(series(level=5))] == [5, one.by_rule, 1]
    assert examples.shown_levels(series(rule="prominence"))[5] == "prominence rule"


def test_figure_13_has_the_papers_level_in_every_panel(series):
    figure = examples.fig13(one := series())
    heights = [y for _, y in curves(figure, "(a)")["B^1 (paper's level)"]]
    assert heights == pytest.approx(one.main.baselines[1])
    assert "Y-B^1" in curves(figure, "(b)")
    assert {"Y-B^1", "Normal, for B^1"} <= curves(figure, "(c)").keys()


def test_figure_16_has_the_normal_distribution_of_the_fluctuation(series):
    one = series("moscow", rule="paper")
    fluctuation = one.record.values - one.main.baselines[one.by_rule]
    drawn = curves(examples.fig16(one), "(b)")
    x, shares = np.transpose(next(xy for name, xy in drawn.items() if name.startswith("Normal")))
    one_sd_up = fluctuation.mean() + fluctuation.std()
    assert np.interp(one_sd_up, x, shares) == pytest.approx(0.8413, abs=1e-4)


def test_figure_4_leaves_out_a_level_that_few_runs_reach(evidence):
    rows = [row | {"runs": 10 if row["j"] < 9 else 1} for row in evidence.tables["white_noise"]]
    figure = random_signals.fig04(evidence | Evidence(tables={"white_noise": rows}))
    assert curves(figure, "(c) Norm of the baselines")["Measured"][-1][0] == 8
