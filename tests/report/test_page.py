import base64
import csv
import io

import numpy as np
import pytest
from helpers import chromium, rows, station

from tendency import Record
from tendency.cli.main import main
from tendency.pipeline.results import QUOTED
from tendency.report.series.thinning import MOST, drawn
from tendency.report.series.words import quoted

browser = pytest.fixture(chromium, name="browser", scope="module")


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    root = tmp_path_factory.mktemp("page")
    assert (
        main(["analyze", str(station(root / "a.csv")), "--period", "1940-2000", "--out", str(root)])
        == 0
    )
    return root


@pytest.fixture
def shown(page, out):
    page.goto((out / "report.html").as_uri())
    return page


def on_screen(page, selector):
    box = page.locator(selector).first.bounding_box()
    return box["y"] >= 0 and box["y"] + box["height"] <= page.viewport_size["height"]


@pytest.mark.parametrize(("width", "height"), [(1366, 768), (340, 700)])
def test_the_first_screen_has_the_answer(shown, out, width, height):
    shown.set_viewport_size({"width": width, "height": height})
    assert all(on_screen(shown, one) for one in (".lead", "figure img", "nav a"))
    row = rows(out / "summary.csv")[0]
    assert f"{float(row['present']):+.2f} °C against 1950–1979" in shown.inner_text(".lead")
    shown.locator("#methods").scroll_into_view_if_needed()
    assert on_screen(shown, "nav a")
    shown.wait_for_function("document.documentElement.scrollWidth <= innerWidth")


def test_a_warning_stands_beside_its_number(shown):
    beside = shown.locator("tr:has(th:text('Mean rate')) + tr")
    assert "the record has only 1950-2000" in beside.inner_text()


def test_the_keyboard_reaches_folded_notes(shown):
    assert not shown.is_visible("#notes dl")
    for _ in range(5):
        shown.keyboard.press("Tab")
    shown.keyboard.press("Enter")
    shown.wait_for_selector("#notes dl")


def test_print_opens_the_notes_and_leaves_out_the_controls(shown):
    shown.emulate_media(media="print")
    shown.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert shown.is_visible("#notes dl")
    assert shown.is_visible("#level img")
    assert not shown.is_visible(".explorer")
    assert not shown.is_visible("nav")


def test_every_figure_offers_its_data(shown):
    links = shown.locator("figure a.download")
    assert links.count() == shown.locator("figure img").count() == 2
    text = base64.b64decode(links.first.get_attribute("href").split(",")[1]).decode()
    assert [row["time"] for row in csv.DictReader(io.StringIO(text))] == [
        *map(str, range(1950, 2010))
    ]


def test_thinning_keeps_the_outline_and_the_gaps():
    days = np.delete(np.arange("1800-01-01", "2020-01-01", dtype="M8[D]"), slice(5000, 9000))
    values = np.random.default_rng(0).normal(size=len(days))
    kept, gaps = drawn(Record(values, days))
    assert len(kept) <= MOST + 4
    assert {0, values.argmin(), values.argmax(), len(days) - 1} <= set(kept)
    assert kept[[*gaps, *(gaps + 1)]].tolist() == [4999, 5000]


def test_a_small_rate_keeps_its_digits():
    record = Record(np.arange(4.0), 1e5 * np.arange(4.0))
    found = dict.fromkeys(QUOTED, np.nan) | {"rate": 1e-5, "rate_lower": 9e-6, "rate_upper": 1.1e-5}
    assert quoted(record, found)["rate"].interval == "+0.0000090 to +0.0000110"
