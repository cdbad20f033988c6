"""A source that has stopped: its later version, then its second source, then an alert."""

import pytest
from loopback import END, MOSCOW, OCEAN, SECOND, aravg, made_up

LATER = OCEAN.replace("v6.1", "v6.10")


@pytest.fixture(autouse=True)
def retired(server):
    """Both of the ocean's addresses have stopped. Returns the second one's file from before."""
    recent = server.files[SECOND["ocean"]]
    server.publish("ocean", months=-3)
    return recent


def serve_later_version(server, end=END):
    name = f"aravg.mon.ocean.90S.90N.v6.10.0.{str(end).replace('-', '')}.asc"
    server.files[LATER + name] = aravg(*made_up("ocean", end))


def test_with_nothing_newer_anywhere_someone_must_look(folder):
    for status in ("new", "unchanged"):
        outcome = folder.fetch("ocean")
        assert (outcome.status, outcome.stale) == (status, True)
        assert not outcome.release.second_source
        assert "has nothing newer" in outcome.warnings[0]
        assert f"stale: it ends in {END - 3}" in outcome.warnings[1]
    assert not folder.fetch("ocean", offline=True).stale
    folder.config["ocean"]["cadence"] = "annual"
    assert folder.fetch("ocean").warnings == ()


def test_a_later_versions_folder_comes_before_the_second_source_and_is_kept(
    folder, server, retired
):
    folder.accept("ocean")
    server.files[SECOND["ocean"]] = retired
    serve_later_version(server)
    for version in ("v5", "v6.9", "v7"):  # v7 is announced, but has no data yet
        server.files[OCEAN.replace("v6.1", version) + "README"] = b"Soon."
    outcome = folder.fetch("ocean")
    assert (outcome.status, outcome.stale, outcome.release.last) == ("new", False, str(END))
    assert outcome.release.url.startswith(server.url + LATER)
    assert "The product's version changed from 6.1.0 to 6.10.0." in outcome.warnings
    server.log.clear()
    again = folder.fetch("ocean")
    assert (again.status, again.warnings) == ("unchanged", ())
    assert all(path.startswith(LATER) for path, _ in server.log)


def test_the_second_source_stands_in_until_a_later_version_has_caught_up(folder, server, retired):
    server.files[SECOND["ocean"]] = retired
    for status in ("new", "unchanged"):
        outcome = folder.fetch("ocean")
        assert (outcome.status, outcome.stale) == (status, False)
        assert (outcome.release.second_source, outcome.release.last) == (True, str(END))
        assert "Fell back to the second source" in outcome.warnings[0]
    serve_later_version(server, END + 1)
    assert folder.accept("ocean").version == "6.10.0"


def test_a_source_that_is_known_to_be_closed_is_only_a_warning(folder, server):
    server.fail(MOSCOW, 404)
    outcome = folder.fetch("moscow")
    assert (outcome.status, outcome.stale) == ("new", False)
    assert "is stale" in outcome.warnings[-1]


@pytest.mark.parametrize(("years", "stale"), [(3, True), (30, False)])
def test_a_users_source_alerts_unless_it_ended_long_ago(folder, years, stale):
    count = END.astype(object).year - years - 1949
    folder.add("mine", "/t.csv", [10 + k % 7 for k in range(count)], cadence=None)
    outcome = folder.fetch("mine")
    assert (outcome.stale, "is stale" in outcome.warnings[0]) == (stale, True)
