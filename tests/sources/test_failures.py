"""Every failure keeps the last good data, names its cause, and is over on the next run."""

import itertools
import socket
import threading
from types import SimpleNamespace

import numpy as np
import pytest
import urllib3
from loopback import (
    ARIZONA,
    END,
    FIRST,
    MOSCOW,
    OCEAN,
    SECOND,
    aravg,
    climdiv,
    ghcnm,
    made_up,
    tar_gz,
)

from tendency.sources import examine, web
from tendency.sources.store import releases


def assert_survives(folder, name, held, cause, **options):
    outcome = folder.fetch(name, **options)
    assert (outcome.status, outcome.release) == ("failed", held)
    assert cause in outcome.message
    assert str(folder.root) not in outcome.message
    assert folder.current(name) == releases(folder.root, name)[-1] == held
    assert folder.leftovers() == []


@pytest.fixture
def waits(monkeypatch):
    slept = []
    clock = SimpleNamespace(sleep=slept.append, monotonic=web.time.monotonic)
    monkeypatch.setattr(web, "time", clock)
    return slept


@pytest.mark.parametrize("name", FIRST)
def test_a_bad_answer(folder, server, name):
    held = folder.accept(name)
    server.publish(name)
    causes = {
        404: "404",
        429: "429",
        503: "503",
        "cut": "cut off",
        "html": "HTML",
        "empty": "empty",
    }
    for fault, cause in causes.items():
        server.fail(name, fault)
        assert_survives(folder, name, held, cause)
        server.mend()
    assert folder.accept(name).last == str(END + 1)


@pytest.mark.parametrize("fault", ["stall", "stall-body"])
def test_a_stall(folder, server, temperatures, fault):
    folder.add("mine", "/t.csv", temperatures)
    held = folder.accept("mine")
    folder.add("mine", "/t.csv", [*temperatures, 11], network={"timeout": 0.2, "backoff": 0})
    server.fail("/t.csv", fault)
    assert_survives(folder, "mine", held, "stalled: nothing came for 0.2 s (3 tries)")
    server.mend()
    assert folder.accept("mine").count == 61


@pytest.mark.parametrize("damage", ["middle", "end", "one digit"])
def test_a_corrupt_archive(folder, server, damage):
    held = folder.accept("moscow")
    server.publish("moscow")
    whole = server.files[MOSCOW]
    if damage == "middle":
        server.fail("moscow", "corrupt")
    elif damage == "end":
        server.files[MOSCOW] = whole[:-20_000]
    else:  # only the archive's own checksum can tell
        at = whole.index(b"RSXLT1816441950TAVG") + 23
        server.files[MOSCOW] = whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1 :]
    assert_survives(folder, "moscow", held, "qcu.tar.gz cannot be read")


@pytest.mark.parametrize("fault", [502, 503, "cut"])
def test_a_passing_fault_is_retried(folder, server, waits, fault):
    folder.config["ocean"]["network"] = {"backoff": 3}
    server.fail("aravg.mon.ocean", fault, times=2)
    outcome = folder.fetch("ocean")
    assert (outcome.status, outcome.warnings, waits) == ("new", (), [3, 6])
    assert outcome.release.path.read_bytes() == server.files[OCEAN + outcome.release.file]


@pytest.mark.parametrize(
    ("header", "wait"), [("7", 7), ("9999", 60), ("Fri, 01 Jan 2100 00:00:00 GMT", 60), ("soon", 2)]
)
def test_retry_after_is_honoured_and_capped(folder, server, waits, header, wait):
    folder.config["ocean"]["network"] = {}
    server.retry_after = header
    server.fail("ocean", 429, times=1)
    assert not folder.accept("ocean").second_source
    assert waits == [wait]


def test_a_404_or_a_closed_port_is_not_retried(folder, server, waits):
    server.fail("ocean", 404)
    assert folder.fetch("ocean").status == "failed"
    assert len(server.log) == 2
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        folder.config["mine"] = {"url": f"http://127.0.0.1:{closed.getsockname()[1]}/t.csv"}
        assert "no connection (Connection refused)" in folder.fetch("mine").message
    assert waits == []


def test_an_unknown_host_is_not_retried(folder, monkeypatch, waits):
    def unknown(*_):
        raise socket.gaierror(socket.EAI_AGAIN, "Temporary failure in name resolution")

    monkeypatch.setattr(socket, "getaddrinfo", unknown)
    assert "no connection (Temporary failure in name" in folder.fetch("ocean").message
    assert waits == []


@pytest.mark.parametrize("silent", ["name server", "host"])
def test_a_silent_host_is_tried_twice_for_all_its_records(folder, server, monkeypatch, silent):
    calls, over = [], threading.Event()

    def no_answer(*args, **_):
        calls.append(args)
        if silent == "host":
            raise TimeoutError
        over.wait()

    target = (
        "socket.getaddrinfo" if silent != "host" else "urllib3.util.connection.create_connection"
    )
    monkeypatch.setattr(target, no_answer)
    folder.config = server.config(connect_timeout=0.2)["sources"]
    outcomes = [folder.fetch(name) for name in FIRST]
    over.set()
    assert all(o.status == "failed" and "no connection" in o.message for o in outcomes)
    assert len(calls) == 2


def test_a_slow_first_connection_is_tried_again(folder, monkeypatch):
    connect, calls = urllib3.util.connection.create_connection, itertools.count()

    def busy_at_first(*args, **options):
        if not next(calls):
            raise TimeoutError
        return connect(*args, **options)

    monkeypatch.setattr(urllib3.util.connection, "create_connection", busy_at_first)
    assert not any(folder.accept(name).second_source for name in FIRST)


def test_without_a_network_only_the_first_host_is_tried_twice(folder, monkeypatch, waits):
    ports = []

    def no_answer(address, *_, **__):
        ports.append(address[1])
        raise TimeoutError

    monkeypatch.setattr(urllib3.util.connection, "create_connection", no_answer)
    for port in (1, 2):
        folder.config["mine"] = {"url": f"http://127.0.0.1:{port}/t.csv"}
        assert folder.fetch("mine").status == "failed"
    assert (ports, waits) == ([1, 1, 2], [2])


@pytest.mark.parametrize("limit", ["max_megabytes", "max_seconds"])
def test_a_download_has_limits(folder, limit):
    folder.config["moscow"]["network"][limit] = 1e-9
    outcome = folder.fetch("moscow")
    assert (outcome.status, outcome.release) == ("failed", None)
    assert f"network.{limit}" in outcome.message


def test_a_redirect_loop_or_a_bad_redirect_is_a_failure(folder, server, temperatures):
    folder.add("mine", "/t.csv", temperatures)
    held = folder.accept("mine")
    for target, cause in {"/t.csv": "redirects", "http://[": "/t.csv"}.items():
        server.redirects["/t.csv"] = target
        assert_survives(folder, "mine", held, cause)


@pytest.mark.parametrize(
    ("name", "change", "cause"),
    [
        ("ocean", {"start": 1950}, "has lost 1,200 of"),
        ("ocean", {"months": -12}, "older than"),
        ("ocean", {"scale": 1.8}, "vary 1.8 times as much"),
        ("ocean", {"scale": 1 / 1.8}, "vary 0.556 times as much"),
        ("ocean", {"offset": 16}, "moved by +16"),
        ("ocean", {"scale": -1}, "another record"),
        ("arizona", {"scale": 1 / 1.8, "offset": -32 / 1.8}, "unit"),
        ("moscow", {"scale": 0.1}, "unit"),
    ],
)
def test_a_release_that_parses_may_be_refused(folder, server, name, change, cause):
    held = folder.accept(name)
    server.publish(name, **change)
    assert_survives(folder, name, held, cause)
    assert_survives(folder, name, held, "--force")
    outcome = folder.fetch(name, force=True)
    assert outcome.status == "new"
    assert cause in outcome.warnings[0]


def test_a_unit_that_changes_in_the_new_values_only_is_refused(folder, temperatures):
    folder.add("mine", "/t.csv", temperatures)
    held = folder.accept("mine")
    folder.add("mine", "/t.csv", [*temperatures, 52.7])
    assert_survives(folder, "mine", held, "2010 has 52.7")


def test_a_new_base_period_is_accepted(folder, server):
    folder.accept("ocean")
    months, values = made_up("ocean")
    shifted = values - 0.3 + 0.03 * np.cos(np.pi * np.arange(len(values)) / 6)
    server.files[f"{OCEAN}aravg.mon.ocean.90S.90N.v6.2.0.209901.asc"] = aravg(months, shifted)
    assert folder.fetch("ocean").warnings == (
        "The product's version changed from 6.1.0 to 6.2.0.",
        "The whole record moved by -0.30 °C, as with a new base period.",
    )
    assert folder.current("ocean").version == "6.2.0"


@pytest.mark.parametrize(("name", "offset"), [("ocean", 0.3), ("arizona", 0)])
def test_a_fall_back_is_reported_and_so_is_the_return(folder, server, name, offset):
    held = folder.accept(name)
    server.fail(FIRST[name], 503)
    assert_survives(folder, name, held, "has nothing newer")
    _, values = server.publish(name)
    outcome = folder.fetch(name)
    assert (outcome.status, outcome.release.second_source) == ("new", True)
    assert "Fell back to the second source" in outcome.warnings[0]
    assert "HTTP 503" in outcome.warnings[0]
    assert "The source changed" in outcome.warnings[1]
    record = folder.record(name)
    np.testing.assert_allclose(record.values, values + offset, atol=0.028)
    assert "Climate at a Glance" in record.origin["source"]
    server.mend()
    outcome = folder.fetch(name)
    assert (outcome.status, outcome.release.provider) == ("new", held.provider)
    assert "The source changed" in outcome.warnings[0]


def test_a_second_source_that_ends_sooner_serves_only_if_nothing_is_held(folder, server):
    server.fail(MOSCOW, 404)
    release = folder.accept("moscow")
    assert (release.url, release.last) == (server.url + SECOND["moscow"], "2014-05")
    record = folder.record("moscow")
    np.testing.assert_allclose(record.values, made_up("moscow")[1][: len(record)], atol=0.051)
    server.mend()
    held = folder.accept("moscow")
    server.fail(MOSCOW, 404)
    assert_survives(folder, "moscow", held, "HTTP 404")
    assert_survives(folder, "moscow", held, "ends in 2014-05", force=True)


def test_a_bad_date_file_is_not_put_into_an_address(folder, server):
    server.files[ARIZONA + "procdate.txt"] = b"../../other"
    assert "procdate.txt holds no date" in folder.fetch("arizona").warnings[0]
    assert [path for path, _ in server.log] == [ARIZONA + "procdate.txt", SECOND["arizona"]]


def test_a_second_source_stays_until_the_first_has_caught_up(folder, server):
    folder.accept("ocean")
    behind = {path: body for path, body in server.files.items() if path.startswith(OCEAN)}
    server.publish("ocean")
    server.fail(OCEAN, 503)
    assert folder.accept("ocean").second_source
    server.mend()
    server.publish("ocean")
    server.files = {SECOND["ocean"]: server.files[SECOND["ocean"]], **behind}
    outcome = folder.fetch("ocean")
    assert (outcome.status, outcome.release.last) == ("new", str(END + 2))
    assert "is behind" in outcome.warnings[0]
    server.publish("ocean", months=0)
    assert not folder.accept("ocean").second_source


@pytest.mark.parametrize("change", [{"start": 1950}, {"scale": 1.8}])
def test_a_refusal_is_over_once_the_source_is_mended(folder, server, change):
    held = folder.accept("ocean")
    server.publish("ocean", **change)
    assert_survives(folder, "ocean", held, "was refused")
    server.publish("ocean", months=0)
    outcome = folder.fetch("ocean")
    assert (outcome.status, outcome.release.count, outcome.warnings) == ("new", held.count + 1, ())


def test_a_wrong_unit_in_the_last_months_is_known_by_the_season(folder, server):
    held = folder.accept("arizona")
    months, values = server.publish("arizona", months=0)
    july = np.flatnonzero(months.astype(int) % 12 == 6)[-1]
    path = next(path for path in server.files if "tmpcdv" in path)
    celsius_as_fahrenheit = np.where(months == months[july], (values - 32) / 1.8, values)
    server.files[path] = climdiv("0205", months, celsius_as_fahrenheit)
    assert_survives(folder, "arizona", held, "range for July")
    values[july] += 5  # a heat wave
    server.files[path] = climdiv("0205", months, values)
    folder.accept("arizona")


@pytest.mark.parametrize("text", [b"error code: 1020", b"404\n", b"Error 503\nretry in 30\n"])
def test_an_error_text_is_no_first_release(folder, server, temperatures, text):
    folder.add("mine", "/t.csv", temperatures)
    server.files["/t.csv"] = text
    outcome = folder.fetch("mine")
    assert (outcome.status, outcome.release) == ("failed", None)
    folder.add("mine", "/t.csv", temperatures)
    assert folder.accept("mine").count == 60


def test_a_file_that_breaks_a_parser_is_a_failure_of_its_source(folder, server, monkeypatch):
    held = folder.accept("ocean")
    server.publish("ocean")
    monkeypatch.setattr(examine, "parse", lambda *_: [][0])
    assert_survives(folder, "ocean", held, "cannot be read: IndexError")


def test_the_cure_for_an_unclear_file_is_a_config_key(folder, server):
    rows = "".join(f"{1950 + k},{k % 5},{k % 9}\n" for k in range(40))
    server.files["/t.csv"] = f"year,a,b\n{rows}".encode()
    folder.config["mine"] = {"url": server.url + "/t.csv"}
    assert "sources.mine.column" in folder.fetch("mine").message


def test_a_host_that_has_answered_is_tried_again(folder, monkeypatch, waits):
    connect, calls = urllib3.util.connection.create_connection, itertools.count()

    def busy(*args, **kwargs):
        if next(calls) == 1:  # the listing came, and this is the file
            raise TimeoutError
        return connect(*args, **kwargs)

    monkeypatch.setattr(urllib3.util.connection, "create_connection", busy)
    assert not folder.accept("ocean").second_source
    assert len(waits) == 1


def test_an_archive_that_lacks_one_of_the_stations_is_not_taken(folder, server):
    held = folder.accept("moscow")
    server.files[MOSCOW] = tar_gz({"a.qcu.dat": ghcnm("RSM00027612", *made_up("moscow"))})
    assert_survives(folder, "moscow", held, "RSXLT181644")
