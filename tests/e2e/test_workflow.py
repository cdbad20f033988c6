"""One working folder, from the first download through a refresh that is killed.

Builds are slow, so these tests share the folder, and each starts from what the last one left.
"""

import os
import shutil
import signal
import subprocess
import sys
import time

import pytest
import yaml
from helpers import python, rewritten, rows, stamps, station
from loopback import Loopback

from tendency.cli.folder import STAGE
from tendency.provenance import BUNDLE
from tendency.sources import store

LEFT_OUT = ("ocean-latest", "arizona-latest", "moscow-latest", "nino12")


@pytest.fixture(scope="module")
def server():
    with Loopback() as running:
        yield running


@pytest.fixture(scope="module")
def root(tmp_path_factory, server):
    root = tmp_path_factory.mktemp("a folder's name")
    config = server.config() | {"paper": {"quick": True}, "series": dict.fromkeys(LEFT_OUT)}
    (root / "config").mkdir()
    (root / "config" / "test.yaml").write_text(yaml.safe_dump(config))
    done = tendency(root, "reproduce", "--strict")
    assert done.returncode == 0, done.stderr
    assert done.stdout.splitlines()[-1] == f"Report: {root / 'results' / 'report.html'}"
    return root


def tendency(root, *arguments):
    return python("-m", "tendency", *arguments, cwd=root)


def test_the_first_run_builds_the_whole_paper(root):
    results = root / "results"
    summary = rows(results / "summary.csv")
    lengths = {"ocean": "1596", "arizona-annual": "64", "arizona-monthly": "768", "moscow": "131"}
    assert {row["series"]: row["n"] for row in summary} == lengths | {
        "fbm": "512",
        "multiscale": "401",
    }
    assert len(summary) == 6 * 4
    figures = {f"figures/fig{n:02}.{kind}" for n in range(1, 17) for kind in ("png", "pdf")}
    assert figures <= stamps(results).keys()
    assert "not run" not in {row["verdict"] for row in rows(results / "tables" / "claims.csv")}
    assert "Missing records" not in (results / "report.html").read_text("utf-8")


def test_a_second_run_rebuilds_nothing_and_plain_snakemake_agrees(root, server):
    before, requests = stamps(root / "results"), len(server.log)
    assert "Nothing to rebuild" in tendency(root, "reproduce").stdout
    plain = python("-m", "snakemake", "-s", BUNDLE / "Snakefile", "-c", "all", cwd=root)
    assert plain.returncode == 0, plain.stderr
    assert (stamps(root / "results"), len(server.log)) == (before, requests)


def test_a_change_to_one_series_and_dropped_files_rebuild_only_their_own(root):
    before = stamps(root / "results")
    station(root / "resources" / "stations" / "my station.csv")
    (root / "resources" / "stations" / "bad.csv").write_text("nothing here")
    (root / "config" / "user.yaml").write_text("series: {multiscale: {level: 2}}")
    done = tendency(root, "reproduce")
    (root / "resources" / "stations" / "bad.csv").unlink()
    assert done.returncode == 2
    assert "Not analysed: bad." in done.stderr
    changed = rewritten(root / "results", before)
    assert {name.split("/")[1] for name in changed if name.startswith("series/")} == {
        "multiscale",
        "my-station",
    }
    assert {name for name in changed if name.startswith("figures/")} == {
        "figures/fig12.csv",
        "figures/fig12.png",
        "figures/fig12.pdf",
    }


def test_a_killed_refresh_loses_nothing_and_a_pin_gives_the_old_tables(root, server, tmp_path):
    results, old = root / "results", store.releases(root, "moscow")[0]
    before = stamps(results)
    shutil.copytree(results, tmp_path / "old")
    server.publish("moscow", months=1, revision=0.3)

    command = [sys.executable, "-m", "tendency", "refresh"]
    with subprocess.Popen(command, cwd=root, start_new_session=True) as running:
        output = root / STAGE / "results" / "series" / "moscow" / "result.json"
        while output.exists() or not output.parents[1].exists():  # until its job has removed it
            assert running.poll() is None
            time.sleep(0.02)
        os.killpg(running.pid, signal.SIGKILL)
    assert stamps(results) == before

    with subprocess.Popen(command, cwd=root) as rival:
        done = tendency(root, "refresh")
    assert (done.returncode, rival.returncode) == (0, 0), done.stderr
    reports = [path.read_text("utf-8") for path in results.glob("changes/*/changes.md")]
    assert len(reports) == 1
    assert "Past values revised: 10 of 131" in reports[0]
    assert "Nothing is new, and nothing was rebuilt." in (results / "changes.md").read_text("utf-8")
    changed = rewritten(results, before)
    assert {"report.html", "figures/fig16.png", "data/moscow.parquet"} <= changed
    assert not [name for name in changed if "ocean" in name or "arizona" in name or "fig0" in name]

    pinned = tendency(root, "reproduce", "--set", f"sources.moscow.pin={old.sha256[:10]}")
    assert pinned.returncode == 0, pinned.stderr
    for table in (tmp_path / "old").rglob("*.csv"):
        assert table.read_bytes() == (results / table.relative_to(tmp_path / "old")).read_bytes()
