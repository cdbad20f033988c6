"""`survey --homogenise`."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pipeline.survey.network import table, write_folder

import tendency
from tendency.cli.main import main
from tendency.pipeline.survey import plan

YEARS = np.arange(1931, 2011)


@pytest.fixture
def network(survey):
    """Eight neighbours, of which station 0 moved in 1971; and one without any."""
    rng = np.random.default_rng(0)
    values = 9 + rng.normal(0, 0.7, len(YEARS)) + rng.normal(0, 0.1, (8, len(YEARS)))
    values[0] += 1.5 * (YEARS >= 1971)
    files = {f"{k}.csv": table(one, 1931) for k, one in enumerate(values)}
    write_folder(Path("net"), files | {"far.csv": table(rng.normal(20, 1, 40), 1801)})
    return values.round(4)


def test_a_move_is_removed_and_the_raw_values_are_kept(survey, network):
    raw = survey("net", out="raw")["0"]
    rows = survey("net", "--homogenise")
    breaks = pd.read_csv("tendency-survey/breaks.csv")
    (found,) = breaks[breaks.station == 0].itertuples()
    assert (found.time, found.size) == (1971, pytest.approx(1.5, abs=0.1))
    for key in ("change", "period_change", "ensemble_change", "ensemble_period_change"):
        assert float(rows["0"][f"raw_{key}"]) == pytest.approx(float(raw[key]))
    assert float(rows["0"]["linear"]) == pytest.approx(float(rows["1"]["linear"]), abs=0.04)
    assert float(raw["linear"]) > float(rows["0"]["linear"]) + 0.2
    assert (rows["0"]["breaks"], rows["far"]["breaks"], rows["far"]["neighbours"]) == ("1", "", "0")
    assert "no usable neighbours" in rows["far"]["warnings"]

    stored = pd.read_parquet("tendency-survey/tendencies.parquet").query("station == '0'")
    np.testing.assert_allclose(stored.raw, network[0])
    np.testing.assert_allclose(stored.value - stored.raw, found.size * (YEARS < 1971), atol=1e-8)
    unwidened = tendency.ensemble(stored.value.to_numpy(), stored.time)
    assert float(rows["0"]["ensemble_upper"]) > unwidened.change_upper + 1e-4
    mean, before = (pd.read_csv(f"{out}/mean.csv") for out in ("tendency-survey", "raw"))
    np.testing.assert_allclose(mean.raw, before.anomaly, atol=1e-8)


def test_a_rows_command_adjusts_as_the_survey_did(survey, network):
    row = survey("net", "--homogenise")["0"]
    assert main([*row["command"].split()[1:], "--out", "full"]) == 0
    full = pd.read_csv("full/summary.csv").iloc[0]
    for key in ("change", "ensemble_change", "present_lower", "period_rate_upper", "linear_upper"):
        assert float(row[key]) == pytest.approx(full[key], rel=1e-4), key


def test_a_gross_value_is_corrected_at_a_station_without_a_break(survey, network):
    Path("net/1.csv").write_text(table(network[1] + 3.0 * (YEARS == 1950), 1931))
    row = survey("net", "--homogenise")["1"]
    assert (row["breaks"], "corrected: 1950 by −" in row["warnings"]) == ("0", True)
    stored = pd.read_parquet("tendency-survey/tendencies.parquet").query("station == '1'")
    np.testing.assert_allclose(stored.value, network[1], atol=0.4)


def test_the_batches_change_nothing(survey, network, monkeypatch):
    monkeypatch.setattr(plan, "STATIONS", 4)
    survey("net", "--homogenise", out="one")
    survey("net", "--homogenise", "--cores", 3, out="three")
    for name in ("breaks.csv", "summary.csv", "mean.csv"):
        assert Path("one", name).read_bytes() == Path("three", name).read_bytes()


def test_only_our_own_breaks_are_replaced_or_removed(survey, network):
    breaks = Path("tendency-survey/breaks.csv")
    survey("net", "--homogenise")
    survey("net")
    assert not breaks.exists()
    breaks.write_text("my own list\n")
    survey("net")
    assert main(["survey", "net", "--homogenise"]) == 2
    assert breaks.read_text() == "my own list\n"


def test_the_page_shows_the_breaks(page, survey, network):
    survey("net", "--homogenise")
    page.goto(Path("tendency-survey/report.html").resolve().as_uri())
    assert "for lack of usable neighbours: 1" in page.inner_text("#answer")
    page.select_option("#measure", "raw_ensemble_period_change")
    page.press("#table tbody button", "Enter")
    assert "Breaks removed: 1. The raw change" in page.inner_text(".details")
