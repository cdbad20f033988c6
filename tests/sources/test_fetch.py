"""Sources that work: their layouts, conditional requests, and what counts as a change."""

import io
from datetime import datetime

import numpy as np
import pytest
from loopback import ARIZONA, END, FIRST, MOSCOW, OCEAN, aravg, ghcnm, made_up, tar_gz
from rich.console import Console

from tendency.files import sha256
from tendency.sources import finding, web
from tendency.sources.fetch import how_to_get
from tendency.sources.store import releases


@pytest.mark.parametrize(("name", "precision"), [("ocean", 1e-6), ("arizona", 0.028)])
def test_the_current_file_is_found_and_read(folder, name, precision):
    outcome = folder.fetch(name)
    assert (outcome.status, outcome.warnings) == ("new", ())
    record, release = folder.record(name), outcome.release
    months, values = made_up(name)
    np.testing.assert_array_equal(record.times, months)
    np.testing.assert_allclose(record.values, values, atol=precision)
    assert record.unit == "°C"
    assert (release.first, release.last) == (str(months[0]), str(END))
    assert release.version == {"ocean": "6.1.0", "arizona": "1.0.0"}[name]
    assert record.origin["sha256"] == sha256(release.path)
    assert record.origin["url"] == folder.server.url + FIRST[name] + release.file
    assert record.origin["source"] == folder.config[name]["addresses"][0]["title"]
    assert str(folder.root) not in str(record.origin) + str(record.notes)


def test_moscow_is_two_stations_with_the_first_preferred(folder, server):
    release = folder.accept("moscow")
    record = folder.record("moscow")
    months, values = made_up("moscow")
    good = months != np.datetime64("1900-03")
    expected = values + 0.2 * (months >= np.datetime64("2014"))
    np.testing.assert_array_equal(record.times, months[good])
    np.testing.assert_allclose(record.values, expected[good], atol=0.0051)
    notes = " ".join(record.notes)
    assert "924 values that both have (1937-01 to 2013-12)" in notes
    assert "RSM00027612 minus RSXLT181644 has a mean of +0.20 °C" in notes
    assert "2010-07" in notes  # flagged as an outlier, kept and listed
    assert release.path.stat().st_size < len(server.files[MOSCOW]) / 2
    assert release.download_sha256 != release.sha256


@pytest.mark.parametrize(
    ("validator", "status"), [("ETag", 304), ("Last-Modified", 304), (None, 200)]
)
def test_an_unchanged_file_is_not_downloaded_again(folder, server, validator, status):
    server.validator = validator
    release = folder.accept("arizona")
    before = release.path.stat().st_mtime_ns
    outcome = folder.fetch("arizona")
    assert (outcome.status, outcome.release) == ("unchanged", release)
    assert server.log[-1] == (ARIZONA + release.file, status)
    assert release.path.stat().st_mtime_ns == before
    server.publish("arizona")
    assert folder.accept("arizona").last == str(END + 1)


@pytest.mark.parametrize("name", ["arizona", "moscow"])
def test_a_new_name_or_archive_with_the_same_values_is_no_change(folder, server, name):
    release = folder.accept(name)
    server.publish(name, months=0)
    for status in (200, 304):
        outcome = folder.fetch(name)
        assert (outcome.status, outcome.release, server.log[-1][1]) == (
            "unchanged",
            release,
            status,
        )
    assert releases(folder.root, name) == [release]


def test_a_new_release_leaves_the_old_one_alone(folder, server):
    old = folder.accept("ocean")
    _, values = server.publish("ocean", months=2, revision=0.02)
    new = folder.accept("ocean")
    assert releases(folder.root, "ocean") == [old, new]
    assert old.intact()
    np.testing.assert_allclose(folder.record("ocean").values, values, atol=1e-6)


def test_a_release_that_comes_back_is_the_stored_one(folder, temperatures):
    folder.add("mine", "/t.csv", temperatures)
    first = folder.accept("mine")
    folder.add("mine", "/t.csv", [10.1, *temperatures[1:]])
    second = folder.accept("mine")
    folder.add("mine", "/t.csv", temperatures)
    assert folder.accept("mine") == first
    assert releases(folder.root, "mine") == [second, first]


def test_the_listing_is_ordered_by_version_and_date_as_numbers(folder, server):
    for name in ("v6.9.0.209912.asc", "v6.10.0.202001.asc", "v6.10.0.202002.asc"):
        server.files[f"{OCEAN}aravg.mon.ocean.90S.90N.{name}"] = aravg(*made_up("ocean"))
    assert folder.accept("ocean").file.endswith("v6.10.0.202002.asc")


def test_a_moved_folder_is_followed(folder, server):
    server.files = {p.replace(ARIZONA, "/moved/"): body for p, body in server.files.items()}
    server.redirects[ARIZONA] = "/moved/"
    assert folder.accept("arizona").provider == "nclimdiv"


@pytest.mark.parametrize(("month", "status"), [(1, "new"), (7, "failed")])
def test_last_years_address_serves_only_early_in_the_year(
    folder, monkeypatch, temperatures, month, status
):
    class Clock(datetime):
        @classmethod
        def now(cls, tz):
            return datetime(2031, month, 5, tzinfo=tz)

    monkeypatch.setattr(finding, "datetime", Clock)
    folder.add("mine", "/2030/t.csv", temperatures, url=folder.server.url + "/{year}/t.csv")
    assert folder.fetch("mine").status == status


@pytest.mark.parametrize(
    ("options", "head", "row"),
    [
        ({"variable": "precipitation"}, "year,temperature,precipitation (mm)", "{year},3,{value}"),
        ({"time": "b", "column": "c"}, "a,b,c", "{other},{year},{value}"),
        ({"header": 2, "column": "c"}, "x,y,z\nyear,b,c", "{year},3,{value}"),
        ({"format": "table"}, "year,temperature", "{year},{value}"),
        (
            {"station_column": "k", "station": "7", "time": "b", "column": "c"},
            "k,a,b,c",
            "7,{other},{year},{value}\n8,{other},{year},0",
        ),
    ],
)
def test_a_source_takes_every_option_for_reading(folder, server, monkeypatch, options, head, row):
    monkeypatch.setattr("tendency.sources.examine.WHOLE_BYTES", 0)
    values = [10.0 + k % 7 for k in range(40)]
    lines = [row.format(year=1950 + k, other=1800 + k, value=v) for k, v in enumerate(values)]
    server.files["/t.csv"] = "\n".join([head, *lines, ""]).encode()
    folder.config["mine"] = {"url": server.url + "/t.csv", **options}
    assert folder.accept("mine").first == "1950"
    assert folder.record("mine").values.tolist() == values


def test_a_changed_option_has_an_unchanged_file_read_again(folder, temperatures):
    folder.add("mine", "/t.csv", temperatures)
    folder.accept("mine")
    folder.config["mine"]["time"] = "absent"
    assert "sources.mine.time" in folder.fetch("mine").message


def test_a_users_url_takes_read_options(folder, server):
    rows = "".join(f"{1950 + k},{k % 5},{50 + k % 9 * 1.8:.1f}\n" for k in range(40))
    server.files["/my data.csv"] = f"year,a,b\n{rows}".encode()
    url = server.url.replace("//", "//me:secret@") + "/my%20data.csv"
    folder.config["mine"] = {"url": url, "column": "b", "unit": "F"}
    assert folder.accept("mine").file == "my data.csv"
    np.testing.assert_allclose(folder.record("mine").values, 10 + np.arange(40) % 9)
    assert not any(b"secret" in p.read_bytes() for p in folder.root.rglob("*") if p.is_file())


def test_a_ghcn_id_is_enough(folder, server):
    folder.config["mine"] = {"ghcn": "ZZM00000002", "ghcn_root": server.url + "/pub/data/ghcn"}
    assert folder.accept("mine").provider == "ghcn-m"
    np.testing.assert_allclose(folder.record("mine").values, made_up("moscow")[1] - 5, atol=0.0051)

    days = "".join(f"{100 + day:5}  W" for day in range(31))
    server.files["/pub/data/ghcn/daily/all/ZZM00000002.dly"] = "".join(
        f"ZZM00000002{END.astype(object).year + k}01TAVG{days}\n" for k in range(2)
    ).encode()
    outcome = folder.fetch("mine")
    assert outcome.release.provider == "ghcn-daily"
    assert "The source changed" in outcome.warnings[0]
    np.testing.assert_allclose(folder.record("mine").values[:31], 10 + np.arange(31) / 10)


def test_another_url_or_station_does_not_serve_the_old_data(folder, server, temperatures):
    folder.add("mine", "/a/data.csv", temperatures)
    first = folder.accept("mine")
    folder.config["mine"]["url"] = server.url + "/b/data.csv"
    outcome = folder.fetch("mine")
    assert (outcome.status, outcome.release, folder.current("mine")) == ("failed", None, None)
    folder.add("mine", "/b/data.csv", [value + 15 for value in temperatures[:40]])
    outcome = folder.fetch("mine")
    assert outcome.release.count == 40
    assert "The source changed in the config" in outcome.warnings[0]
    folder.config["mine"]["url"] = first.url
    assert folder.current("mine") == first

    folder.accept("arizona")
    folder.config["arizona"]["addresses"][0]["stations"] = ["0206"]
    assert folder.current("arizona") is None
    assert folder.accept("arizona").stations == ("0206",)


def test_offline_contacts_no_host(folder, server):
    assert folder.fetch("ocean", offline=True).status == "failed"
    assert folder.fetch("ocean", offline=True, mirror=server.url + OCEAN).status == "failed"
    assert server.log == []
    assert not folder.root.exists()
    release = folder.accept("ocean")
    server.log.clear()
    outcome = folder.fetch("ocean", offline=True)
    assert (outcome.status, outcome.release, server.log) == ("unchanged", release, [])


def test_how_to_get_names_the_address_and_the_file(folder, server):
    text = how_to_get("arizona", folder.sources["arizona"])
    assert server.url + ARIZONA in text
    assert "climdiv-tmpcdv-v*" in text
    assert "--mirror" in text


@pytest.mark.parametrize(("terminal", "progress"), [(True, True), (True, False), (False, True)])
def test_progress_shows_only_on_a_terminal(folder, monkeypatch, terminal, progress):
    screen = io.StringIO()
    monkeypatch.setenv("TERM", "xterm")
    console = Console(file=screen, force_terminal=terminal, width=120)
    monkeypatch.setattr(web, "Console", lambda **_: console)
    release = folder.accept("ocean", progress=progress)
    assert release.file in screen.getvalue() if terminal and progress else not screen.getvalue()


def test_annual_values_are_not_expected_every_month(folder, server):
    year = END.astype(object).year - 1
    rows = "".join(f"{year - k},{10 + k % 3}\n" for k in range(40))
    server.files["/t.csv"] = f"year,temperature\n{rows}".encode()
    folder.config["mine"] = {"url": server.url + "/t.csv", "cadence": "monthly"}
    outcome = folder.fetch("mine")
    assert (outcome.status, outcome.warnings) == ("new", ())


def test_a_few_withdrawn_values_are_reported(folder, server):
    folder.accept("ocean")
    server.publish("ocean", start=1852)
    assert folder.fetch("ocean").warnings == ("Values were withdrawn: 24, the first in 1850-01.",)


def test_a_gap_or_a_bad_value_of_the_first_station_is_filled_from_the_second(folder, server):
    months = np.arange("2000-01", "2002-01", dtype="M8[M]")
    flags = {(2000, 2): "O", (2000, 3): "S", (2000, 4): "T", (2000, 5): "D"}
    first = ghcnm("RSXLT181644", np.delete(months, 6), np.full(23, 1.0), flags)
    server.files[MOSCOW] = tar_gz({"a.dat": ghcnm("RSM00027612", months, np.full(24, 2.0)) + first})
    folder.accept("moscow")
    record = folder.record("moscow")
    assert record.values.tolist() == [1, 1, 1, 1, 2, 1, 2] + [1] * 17
    assert all(month in " ".join(record.notes) for month in ("2000-02", "2000-03", "2000-04"))
