import shlex
from pathlib import Path

import numpy as np
import pytest
from helpers import chromium, rows, station

from tendency.cli.main import main
from tendency.pipeline.results import load_series

TRACES = "document.querySelector('[data-plot={}]').data"


browser = pytest.fixture(chromium, name="browser", scope="module")


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    root = tmp_path_factory.mktemp("explorer")
    gap = np.arange("1940-01", "1950-01", dtype="M8[M]")
    file = station(root / "it's <img src=x> {level}.csv", "1900-01", gap=gap)
    assert main(["analyze", str(file), "--out", str(root)]) == 0
    return root


@pytest.fixture
def series(out):
    return load_series(next((out / "series").iterdir()))


@pytest.fixture
def shown(page, out):
    page.goto((out / "report.html").as_uri())
    page.focus("[name=level]")
    page.wait_for_selector("[data-plot=confirming] .main-svg")
    return page


def curve(page):
    return np.array(page.evaluate(TRACES.format("curve") + ".at(-1).y"), dtype=float)


def test_the_keyboard_steps_through_levels_and_boundaries(shown, series):
    gap = np.isnan(curve(shown))
    assert np.flatnonzero(gap).tolist() == [40]
    np.testing.assert_allclose(curve(shown)[~gap], series.main.tendency, atol=1e-5)

    shown.keyboard.press("Shift+Tab")
    shown.keyboard.press("ArrowDown")
    for key in ("Tab", "Home", "ArrowRight"):
        shown.keyboard.press(key)
    clamped = series.levels["clamped"]
    np.testing.assert_allclose(curve(shown)[~gap], clamped.baselines[1], atol=1e-5)
    counts = shown.evaluate(TRACES.format("histogram") + "[0].y")
    assert counts == np.histogram(clamped.rotations[0], len(counts))[0].tolist()
    c = shown.evaluate(TRACES.format("choosing") + "[0].y")
    np.testing.assert_allclose(c, clamped.diagnostics["c"], atol=1e-5)


def test_overlays_zoom_and_reading(shown, series):
    shown.check("[value=loess]")
    shown.uncheck("[name=band]")
    names = shown.evaluate(TRACES.format("curve") + ".map(trace => trace.name)")
    assert names == ["Series", series.trend_labels["loess"], f"Level {series.main.level}"]
    shown.press("[name=cursor]", "Home")
    assert f"1900: series {series.record.values[0]:.2f} °C" in shown.inner_text("[name=reading]")
    shown.press("[name=zoom-in]", "Enter")
    first, last = shown.evaluate("document.querySelector('[data-plot=curve]').layout.xaxis.range")
    assert first == 1900 < last < 1970


def test_the_copied_command_pins_the_choice(shown, tmp_path):
    shown.select_option("[name=boundary]", "free-clamped")
    shown.press("[name=level]", "Home")
    shown.press("[name=level]", "ArrowRight")
    shown.press("[name=copy]", "Enter")
    shown.wait_for_selector("text=Copied.")
    command = shlex.split(shown.evaluate("navigator.clipboard.readText()"))
    assert main([*command[1:], "--out", str(tmp_path)]) == 0
    led = next(row for row in rows(tmp_path / "summary.csv") if row["ensemble_change"])
    assert (led["boundary"], led["level"]) == ("free-clamped", "1")


def test_the_charts_save_their_data(shown, series):
    with shown.expect_download() as saved:
        shown.press("[name=save]", "Enter")
    text = Path(saved.value.path()).read_text()
    assert f"{series.main.tendency[-1]:.3f}"[:-1] in text
    assert len(text.splitlines()) > len(series.record)
