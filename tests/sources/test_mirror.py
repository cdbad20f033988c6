"""Mirrors, made by hand or by export."""

import numpy as np
import pytest
from loopback import ARIZONA, END, FIRST, MOSCOW, OCEAN, SECOND, Loopback, aravg, crutem, made_up

from tendency.errors import InputError
from tendency.files import sha256
from tendency.sources.export import export


@pytest.fixture
def mirror(tmp_path, server):
    """The first sources' files, as someone would have downloaded them."""
    place = tmp_path / "a mirror [1]"
    place.mkdir()
    for path, content in server.files.items():
        if path.startswith((OCEAN, ARIZONA, MOSCOW)):
            (place / path.rpartition("/")[2]).write_bytes(content)
    return place


def serve(server, place):
    for path in place.rglob("*"):
        if path.is_file():
            server.files[f"/mirror/{path.relative_to(place).as_posix()}"] = path.read_bytes()
    return server.url + "/mirror"


def assert_same(record, other):
    np.testing.assert_array_equal(record.times, other.times)
    np.testing.assert_array_equal(record.values, other.values)
    assert (record.origin, record.notes) == (other.origin, other.notes)


@pytest.mark.parametrize("remote", [False, True])
def test_a_mirror_gives_what_the_source_gives(folder, server, mirror, remote):
    place = serve(server, mirror) if remote else str(mirror)
    got = {name: folder.accept(name, mirror=place, offline=not remote) for name in FIRST}
    assert all(path.startswith("/mirror/") for path, _ in server.log)
    for name, release in got.items():
        assert release.url == f"{place}/{release.file}"
        outcome = folder.fetch(name)
        assert (outcome.status, outcome.release) == ("unchanged", release)


def test_a_mirror_folder_must_exist(folder, tmp_path):
    with pytest.raises(InputError, match="is not a folder"):
        folder.fetch("ocean", mirror=str(tmp_path / "nowhere"))


def test_a_file_that_the_mirror_lacks_is_not_sought_elsewhere(folder, server, tmp_path):
    outcome = folder.fetch("ocean", mirror=str(tmp_path))
    assert (outcome.status, server.log) == ("failed", [])
    assert "has no aravg.mon.ocean.90S.90N.v*.asc" in outcome.message


def test_a_mirror_may_redirect_only_within_its_host(folder, server):
    with Loopback(["ocean"]) as other:
        server.redirects = {"/away/": other.url + OCEAN, "/here/": OCEAN}
        assert "another host" in folder.fetch("ocean", mirror=server.url + "/away").message
        assert other.log == []
    assert folder.accept("ocean", mirror=server.url + "/here").last == str(END)


def test_the_newest_file_counts_and_a_checksum_file_is_none(folder, mirror):
    newest = next(mirror.glob("climdiv*"))
    (mirror / "climdiv-tmpcdv-v1.0.0-20200106").write_text("old")
    (mirror / f"{newest.name}.sha256").write_text("0" * 64)
    assert folder.accept("arizona", mirror=str(mirror)).file == newest.name


def test_an_older_mirror_does_not_roll_back(folder, server, mirror):
    server.publish("ocean")
    held = folder.accept("ocean")
    outcome = folder.fetch("ocean", mirror=str(mirror))
    assert (outcome.status, outcome.release) == ("failed", held)
    assert "older than" in outcome.message
    assert folder.accept("ocean", mirror=str(mirror), force=True).last == str(END)


def test_an_older_release_is_known_by_its_name_too(folder, server, mirror):
    server.publish("arizona", months=0, revision=0.5)
    folder.accept("arizona")
    assert "older than" in folder.fetch("arizona", mirror=str(mirror)).message


def test_a_pin_finds_an_older_file_of_a_mirror(folder, mirror):
    old = mirror / "aravg.mon.ocean.90S.90N.v6.0.0.202001.asc"
    old.write_bytes(aravg(*made_up("ocean", np.datetime64("2020-01"))))
    newest = folder.accept("ocean", mirror=str(mirror))
    folder.config["ocean"]["pin"] = sha256(old)[:10]
    assert folder.accept("ocean", mirror=str(mirror)).last == "2020-01"
    del folder.config["ocean"]["pin"]
    assert folder.current("ocean") == newest


def test_the_papers_file_and_a_crutem_station_file_serve(folder, tmp_path):
    months, values = made_up("ocean", np.datetime64("2012-12"))
    lines = (b" ".join(line.split()[:3]) + b"\n" for line in aravg(months, values).splitlines())
    (tmp_path / "monthly.ocean.90S.90N.df_1901-2000mean.dat").write_bytes(b"".join(lines))
    (tmp_path / "276120").write_bytes(crutem(276120, *made_up("moscow", np.datetime64("2011-05"))))
    assert folder.accept("ocean", mirror=str(tmp_path)).provider == "ncdc"
    np.testing.assert_allclose(folder.record("ocean").values, values, atol=1e-6)
    assert folder.accept("moscow", mirror=str(tmp_path)).last == "2011-05"
    assert "CRUTEM" in folder.record("moscow").origin["source"]


def test_a_name_that_fits_several_sources_needs_a_subfolder(folder, server, temperatures, tmp_path):
    folder.add("mine", "/data.csv", temperatures)
    folder.add("other", "/other.csv", temperatures)
    (tmp_path / "data.csv").write_bytes(server.files[SECOND["arizona"]])
    (tmp_path / "other.csv").write_bytes(server.files["/other.csv"])
    for name in ("ocean", "arizona", "mine"):
        outcome = folder.fetch(name, mirror=str(tmp_path))
        assert outcome.status == "failed"
        assert f"{name}/data.csv" in outcome.message
    assert folder.accept("other", mirror=str(tmp_path)).count == 60
    (tmp_path / "arizona").mkdir()
    (tmp_path / "data.csv").rename(tmp_path / "arizona" / "data.csv")
    assert folder.accept("arizona", mirror=str(tmp_path)).second_source


@pytest.mark.parametrize("remote", [False, True])
def test_an_export_gives_the_same_records(folder, server, temperatures, tmp_path, remote):
    folder.add("one", "/1/data.csv", temperatures)
    folder.add("two", "/2/data.csv", temperatures[::-1])
    server.fail(ARIZONA, 404)
    originals = {name: folder.accept(name) for name in folder.config}
    written = export(folder.root, folder.sources, tmp_path / "out")
    assert written["ocean"] == tmp_path / "out" / originals["ocean"].file
    assert written["two"] == tmp_path / "out" / "two" / "data.csv"
    place = serve(server, tmp_path / "out") if remote else str(tmp_path / "out")
    other = folder.elsewhere()
    for name in folder.config:
        other.accept(name, mirror=place)
        assert_same(other.record(name), folder.record(name))


def test_an_export_of_a_pin_replaces_an_earlier_export(folder, server, tmp_path):
    old = folder.accept("ocean")
    server.publish("ocean")
    folder.accept("ocean")
    export(folder.root, folder.sources, tmp_path / "out")
    folder.config["ocean"]["pin"] = old.sha256[:8]
    assert list(export(folder.root, folder.sources, tmp_path / "out")) == ["ocean"]
    assert [path.name for path in (tmp_path / "out").glob("aravg*")] == [old.file]
    other = folder.elsewhere()
    assert other.current("ocean") is None
    assert other.accept("ocean", mirror=str(tmp_path / "out")).sha256 == old.sha256


def test_an_exported_file_serves_only_its_own_source(folder, server, temperatures, tmp_path):
    folder.add("mine", "/a/t.csv", temperatures)
    folder.accept("mine")
    path = export(folder.root, folder.sources, tmp_path / "out")["mine"]
    other = folder.elsewhere()
    path.write_bytes(path.read_bytes().replace(b"10.", b"11."))
    assert "checksum" in other.fetch("mine", mirror=str(path.parent)).message
    export(folder.root, folder.sources, path.parent)
    other.config["mine"]["url"] = server.url + "/b/t.csv"
    assert "has no t.csv" in other.fetch("mine", mirror=str(path.parent)).message


def test_an_export_needs_releases_and_overwrites_no_ones_files(folder, mirror):
    with pytest.raises(InputError, match="no release to export"):
        export(folder.root, folder.sources, mirror)
    folder.accept("ocean")
    with pytest.raises(InputError, match="not empty"):
        export(folder.root, folder.sources, mirror)


def test_a_later_export_spares_files_that_it_did_not_write(folder, server, tmp_path):
    old, out = folder.accept("ocean"), tmp_path / "out"
    export(folder.root, folder.sources, out)
    server.publish("ocean")
    new = folder.accept("ocean")
    for release in (old, new):
        (out / release.file).write_text("mine")
    with pytest.raises(InputError, match="not written by tendency"):
        export(folder.root, folder.sources, out)
    (out / new.file).unlink()
    export(folder.root, folder.sources, out)
    assert (out / old.file).read_text() == "mine"


def test_the_real_files(folder, shared):
    assert folder.accept("ocean", mirror=str(shared / "mirror-older")).last == "2024-07"
    for name, last, month, value in [
        ("ocean", "2025-02", "1850-01", -0.395811),
        ("arizona", "2026-10", "1895-01", (52.4 - 32) / 1.8),
        ("moscow", "2011-05", "2010-07", 26.0),
    ]:
        assert folder.accept(name, mirror=str(shared / "mirror")).last == last
        record = folder.record(name)
        assert record.values[record.labels.index(month)] == pytest.approx(value)
    assert folder.fetch("ocean", mirror=str(shared / "mirror-older")).status == "failed"


def test_an_export_serves_from_a_host_that_lists_no_folder(folder, server, tmp_path):
    original = folder.accept("moscow")
    export(folder.root, folder.sources, tmp_path / "out")
    server.listings = False
    other = folder.elsewhere()
    assert "needs a listing" in other.fetch("moscow", mirror=server.url + "/mirror").message
    assert (
        other.accept("moscow", mirror=serve(server, tmp_path / "out")).entry() == original.entry()
    )
