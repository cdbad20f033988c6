"""The survey's page, in a browser."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import chromium
from pipeline.survey.network import crutem, ghcn, table, write_folder

from tendency.pipeline.results import QUOTED
from tendency.pipeline.settings import Survey
from tendency.pipeline.survey.gather import Findings
from tendency.pipeline.survey.row import Row
from tendency.report.survey.page import write_survey_page

MARKUP = "</script><img src=x onerror=alert(1)>"


browser = pytest.fixture(chromium, name="browser", scope="module")


def show(page, rows, folder, ensemble=False):
    trace = {"settings": {}, "inputs": {}}
    findings = Findings(Survey(path="net", ensemble=ensemble), rows, (1961, 2010), trace)
    (folder / "summary.csv").touch()
    write_survey_page(folder / "report.html", findings)
    page.goto((folder / "report.html").as_uri())


def station(key, north, east, change, unit="°C", **more):
    numbers = {"n": 50, "level": 2, "stability": 1.0, "change": change, "period_change": change}
    return Row(
        key,
        f"Name {key}",
        north,
        east,
        "analysed",
        unit=unit,
        quoted=[0.0] * len(QUOTED),
        **numbers,
        **more,
    )


def listed(page):
    return page.locator("#table tbody th").all_inner_texts()


def colour(page, north, east):
    """The red, green and blue at a place on a map of the whole world."""
    return page.locator("#map").evaluate(
        """(map, [north, east]) => [...map.getContext("2d").getImageData(
            map.width * (east + 180) / 360, map.height * (90 - north) / 180, 1, 1).data]""",
        [north, east],
    )[:3]


def test_the_map_shows_each_change_at_its_place(page, tmp_path):
    rows = [
        station("warm", 55.8, 37.6, 1.9, ensemble_period_change=-1.9),
        station("cool", -50, -72, -1.9, ensemble_period_change=1.9),
        station("rain", 20, 10, 300.0, "mm"),
    ]
    show(page, rows, tmp_path, ensemble=True)
    page.select_option("#measure", "period_change")
    red, blue, land = [0xB2, 0x18, 0x2B], [0x21, 0x66, 0xAC], [0xE4, 0xE4, 0xE0]
    assert [colour(page, row.latitude, row.longitude) for row in rows] == [red, blue, land]
    assert colour(page, 0, -150) != land
    assert "another unit: 1" in page.inner_text("#left-out")
    page.select_option("#measure", "ensemble_period_change")
    assert colour(page, 55.8, 37.6) == blue


def test_the_map_leads_to_the_row_and_follows_the_keys(page, tmp_path):
    rows = [station(str(k), -60, 0, 0.1) for k in range(70)]
    show(page, [*rows, station("far", 45, 90, 1.0, command="the command")], tmp_path)
    box = page.locator("#map").bounding_box()
    page.click("#map", position={"x": 0.75 * box["width"], "y": 0.25 * box["height"]})
    assert page.inner_text(".command") == "the command"
    for key, seen in (("+", 1), ("ArrowLeft", 0), ("0", 71)):
        page.press("#map", key)
        page.wait_for_selector(f"#map[data-stations='{seen}']")


def test_the_table_by_keyboard_on_a_narrow_screen(page, survey):
    files = {f"{k}": crutem(k, east=10 * k, name=name) for k, name in enumerate(("Tromsö", MARKUP))}
    rain = table(np.random.default_rng(0).uniform(400, 900, 60), header="year,rain (mm)")
    write_folder(Path("my net"), files | {"2": crutem(2, []), "rain.csv": rain})
    rows = survey("my net")
    page.set_viewport_size({"width": 340, "height": 700})
    page.goto(Path("tendency-survey/report.html").resolve().as_uri())
    assert MARKUP in page.inner_text("#table")
    assert page.get_attribute("#map", "data-stations") == "2"
    counts = page.locator("#distribution tbody td:nth-of-type(1)").all_inner_texts()
    assert sum(map(int, counts)) == 3

    for expected in (["000000", "000001"], ["000001", "000000"]):
        page.press("[data-key=longitude] button", "Enter")
        assert [key for key in listed(page) if key != "000002"] == [*expected, "rain"]
    page.select_option("#show", "skipped")
    assert "no observations" in page.inner_text("#table tbody")
    page.select_option("#show", "all")
    page.fill("#search", "tromso")
    assert listed(page) == ["000000"]
    page.press("#table tbody button", "Enter")
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    page.wait_for_selector("text=Copied")
    assert page.evaluate("navigator.clipboard.readText()") == rows["000000"]["command"]
    assert page.evaluate("document.documentElement.scrollWidth") <= 340


@pytest.mark.parametrize(("width", "height"), [(1280, 800), (375, 700)])
def test_the_first_screen_has_the_answer_and_the_contents_stay(page, survey, width, height):
    rows = survey(write_folder(Path("net"), {str(k): crutem(k, east=10 * k) for k in range(4)}))
    page.set_viewport_size({"width": width, "height": height})
    page.goto(Path("tendency-survey/report.html").resolve().as_uri())
    assert "area-weighted mean of 4 stations" in page.inner_text("#answer")
    assert "rises clearly at 4 and falls clearly at none" in page.inner_text("#answer")
    figure = page.locator("figure img").bounding_box()
    assert figure["y"] + figure["height"] < height
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    for link in page.locator("nav.contents a").all():
        link.press("Enter")
        assert 0 <= page.locator(link.get_attribute("href")).bounding_box()["y"] < height
        assert 0 <= link.bounding_box()["y"] < height
    page.press("#table tbody button", "Enter")
    rate = float(rows["000000"]["period_rate"])
    assert f"Mean rate, 1951–2010: {rate:+.2f} °C per decade (" in page.inner_text(".details")
    page.emulate_media(media="print")
    assert page.locator("nav.contents").is_hidden()
    assert page.locator("#map").is_visible()


def test_every_chart_offers_its_data(page, survey):
    files = {str(k): crutem(k, east=10 * k, name=name) for k, name in enumerate(('=A1,"x"', "B"))}
    rows = survey(write_folder(Path("net"), files))
    page.goto(Path("tendency-survey/report.html").resolve().as_uri())
    tables = []
    for chart in page.locator("figure, #distribution").all():
        with page.expect_download() as download:
            chart.locator("a.download").click()
        tables.append(pd.read_csv(download.value.path()))
    mean, places, changes, levels = tables
    assert mean.equals(pd.read_csv("tendency-survey/mean.csv"))
    assert places.name.tolist() == ['\'=A1,"x"', "B"]
    expected = [float(row["ensemble_period_change"]) for row in rows.values()]
    assert places.ensemble_period_change.tolist() == pytest.approx(expected, rel=1e-4)
    assert changes.stations.sum() == levels.stations.sum() == 2


@pytest.mark.parametrize(("other", "notices"), [("mean", 0), ("maximum", 1)])
def test_different_quantities_are_pointed_out(page, tmp_path, other, notices):
    variables = ("mean temperature", f"{other} temperature anomaly")
    show(page, [station(name, 0, 0, 1.0, variable=name) for name in variables], tmp_path)
    assert page.get_by_text("do not all measure the same").count() == notices


@pytest.mark.parametrize(
    ("options", "cause"), [((), "no station's place"), (("--period", "1800-1900"), "covers")]
)
def test_a_missing_map_is_explained(page, survey, options, cause):
    survey(write_folder(Path(), {"net.dat": ghcn(2)}) / "net.dat", *options)
    page.goto(Path("tendency-survey/report.html").resolve().as_uri())
    assert cause in page.inner_text("#no-map")
    assert len(listed(page)) == 2


def test_a_survey_without_a_usable_station_has_a_page_with_the_reasons(page, tmp_path):
    show(page, [Row("bad", file="net/bad", reason="it is empty")], tmp_path, ensemble=True)
    assert "it is empty" in page.inner_text("#conclusion")
    assert listed(page) == ["bad"]


def test_fifty_thousand_rows_are_shown_a_page_at_a_time(page, tmp_path):
    show(page, [station(f"S{k}", None, None, k / 1e4) for k in range(50_000)], tmp_path)
    assert page.inner_text("#count") == "1 to 50 of 50,000"
    page.dblclick("[data-key=change] button")
    page.click("#next")
    assert listed(page) == [f"S{k}" for k in range(49_949, 49_899, -1)]
    page.fill("#search", "s31415")
    assert listed(page) == ["S31415"]
