"""What a refresh takes and says. The build is left out here: tests/e2e has it."""

import shutil

import pytest
import yaml
from loopback import END, FIRST, Loopback

from tendency.cli.main import main
from tendency.errors import TendencyError
from tendency.sources import store


@pytest.fixture(autouse=True)
def quick(monkeypatch, request):
    monkeypatch.setattr("tendency.cli.snakemake.Workflow.build", lambda *_: 0)
    if "figure" not in request.node.name:
        monkeypatch.setattr("tendency.report.series.refresh._draw", lambda *_: None)


@pytest.fixture
def server(tmp_path, quick):
    with Loopback() as running:
        (tmp_path / "config").mkdir()
        (tmp_path / "config" / "test.yaml").write_text(yaml.safe_dump(running.config()))
        assert refresh(tmp_path) == 0
        yield running


def refresh(root, *flags):
    return main(["refresh", "--dir", str(root), *flags])


def changes(root, series=None):
    text = (root / "results" / "changes.md").read_text("utf-8")
    return text.split(f"## {series}\n")[1].split("## ")[0] if series else text


def test_nothing_new_is_not_downloaded_and_says_so(tmp_path, server):
    assert "the first release is" in changes(tmp_path)
    server.log.clear()
    assert refresh(tmp_path) == 0
    assert "Nothing is new, and nothing was rebuilt." in changes(tmp_path)
    assert [status for _, status in server.log].count(304) == 3


def test_added_and_revised_values_are_counted_with_a_figure(tmp_path, server):
    server.publish("ocean", months=2, revision=0.05)
    assert refresh(tmp_path) == 0
    latest = changes(tmp_path, "ocean-latest")
    assert f"Values added: 2 ({END + 1}, {END + 2})." in latest
    assert "Past values revised: 120 of" in latest
    assert "largest +0.05 °C" in latest
    assert "Values added: none." in changes(tmp_path, "ocean")
    assert "## arizona" not in changes(tmp_path)
    assert (tmp_path / "results" / latest.split("](")[1].split(")")[0]).stat().st_size > 10_000


def test_a_longer_record_leaves_a_closed_period_as_it_was(tmp_path, server):
    server.publish("arizona")
    refresh(tmp_path)
    for fact in ("revised: 0 of 64.", "The level is unchanged", "The tendency did not move."):
        assert fact in changes(tmp_path, "arizona-annual")


def test_a_failing_source_does_not_stop_the_others(tmp_path, server, capsys):
    server.publish("ocean")
    server.publish("arizona")
    server.fail("ocean", 503)
    assert refresh(tmp_path) == 1
    assert "503" in capsys.readouterr().err
    assert "Could not refresh: ocean. New data: arizona." in changes(tmp_path)
    server.mend()
    assert refresh(tmp_path) == 0
    assert "**New data: ocean.**" in changes(tmp_path)


@pytest.mark.parametrize("interrupted", [False, True])
def test_a_change_of_source_is_no_revision(tmp_path, server, monkeypatch, interrupted):
    def fail(*_):
        raise TendencyError("the build failed")

    server.publish("ocean")
    server.fail(FIRST["ocean"], 404)
    if interrupted:
        with monkeypatch.context() as patch:
            patch.setattr("tendency.cli.snakemake.Workflow.build", fail)
            assert refresh(tmp_path) == 1
    assert refresh(tmp_path) == 0
    section = changes(tmp_path, "ocean-latest")
    assert "The source changed from NOAAGlobalTemp" in section
    assert "Values added: 1" in section
    assert "revised" not in section


def test_a_stale_record_fails_a_refresh_but_not_from_a_mirror(tmp_path, server, capsys):
    server.publish("ocean", months=-3)
    root, mirror = tmp_path / "other", tmp_path / "mirror"
    shutil.copytree(tmp_path / "config", root / "config")
    assert refresh(root) == 1
    assert "Error: ocean is stale" in capsys.readouterr().err
    assert "**Stale: ocean. New data:" in changes(root)
    assert refresh(root, "--set", "sources.ocean.cadence=never") == 0
    assert main(["export", str(mirror), "--dir", str(root)]) == 0
    assert refresh(root, "--mirror", str(mirror)) == 0
    assert "is stale" in changes(root)


@pytest.mark.parametrize("flag", ["--dry-run", "-np", "--summary"])
def test_a_refresh_has_no_dry_run(tmp_path, flag):
    assert refresh(tmp_path, "--offline", "--", flag) == 2
    assert not list(tmp_path.iterdir())


def test_a_refused_release_needs_force(tmp_path, server):
    server.publish("ocean", start=1900)
    assert refresh(tmp_path) == 1
    assert "has lost" in changes(tmp_path)
    assert refresh(tmp_path, "--force") == 0
    assert "Values withdrawn: 240 (1880-01 to 1899-12)." in changes(tmp_path, "ocean")


def test_old_releases_are_pruned_listed_and_exported(tmp_path, server, capsys):
    for _ in range(2):
        server.publish("ocean")
        refresh(tmp_path, "--set", "sources.ocean.keep=2")
    older, newer = store.releases(tmp_path, "ocean")
    capsys.readouterr()
    pinned = ["--dir", str(tmp_path), "--set", f"sources.ocean.pin={older.sha256[:8]}"]
    assert main(["releases", *pinned]) == 0
    assert f"{older}, retrieved {older.retrieved}, pinned\n  {newer}" in capsys.readouterr().out
    assert main(["export", str(tmp_path / "mirror"), *pinned]) == 0
    assert refresh(tmp_path / "elsewhere", "--mirror", str(tmp_path / "mirror")) == 0
    assert [r.sha256 for r in store.releases(tmp_path / "elsewhere", "ocean")] == [older.sha256]


def test_the_real_ocean_releases(tmp_path, shared):
    refresh(tmp_path, "--mirror", str(shared / "mirror-older"))
    assert refresh(tmp_path, "--mirror", str(shared / "mirror")) == 0
    assert "Values added: 7 (2024-08 to 2025-02)." in changes(tmp_path, "ocean-latest")
    assert "largest +0.0284 °C" in changes(tmp_path, "ocean")
