"""The workflow with the paper's records: from a server, and as the first release stored them."""

import shutil
import subprocess
import sys

import pyarrow.parquet as pq
import pytest
import yaml
from helpers import python, rewritten, rows, stamps
from loopback import Loopback

from tendency.cli.main import main
from tendency.provenance import BUNDLE
from tendency.sources import store

pytestmark = pytest.mark.slow

LEFT_OUT = ("ocean-latest", "arizona-latest", "moscow-latest", "nino12")
SNAKEMAKE = ("-m", "snakemake", "-s", BUNDLE / "Snakefile", "-c", "all")


@pytest.fixture(scope="module")
def server():
    with Loopback() as running:
        yield running


@pytest.fixture(scope="module")
def finished(tmp_path_factory, server):
    """Built by plain Snakemake, which gets the records in jobs."""
    root = tmp_path_factory.mktemp("records")
    config = server.config() | {"paper": {"quick": True}, "series": dict.fromkeys(LEFT_OUT)}
    (root / "config").mkdir()
    (root / "config" / "test.yaml").write_text(yaml.safe_dump(config))
    assert python(*SNAKEMAKE, "-n", cwd=root).returncode == 0
    assert not server.log, "no host is contacted while the DAG is built"
    done = python(*SNAKEMAKE, cwd=root)
    assert done.returncode == 0, done.stderr
    return root


@pytest.fixture
def root(finished, tmp_path):
    return shutil.copytree(finished, tmp_path / "copy")


def test_the_first_run_builds_the_whole_paper(finished):
    results = finished / "results"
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


def test_the_page_leads_with_the_answer_on_any_screen_and_in_print(finished, page):
    page.set_viewport_size({"width": 1366, "height": 768})
    page.goto((finished / "results/report.html").as_uri())
    lowest = "nodes => Math.max(...nodes.map(node => node.getBoundingClientRect().bottom))"
    assert page.locator(".cards img").count() == 3
    assert page.locator("#verdict, .cards figure").evaluate_all(lowest) <= 768
    links = page.locator("nav a").evaluate_all("links => links.map(link => link.hash)")
    assert all(page.locator(f"[id='{link[1:]}']").count() == 1 for link in links)
    for key in ("Tab", "Tab", "Enter"):
        page.keyboard.press(key)
    page.wait_for_function("scrollY > 0")
    page.set_viewport_size({"width": 360, "height": 740})
    page.wait_for_function("document.documentElement.scrollWidth <= innerWidth")
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert page.locator("figure img:visible").count() == page.locator("figure img").count() > 16


def test_the_command_finds_nothing_left_to_do(root, server, capsys):
    requests = len(server.log)
    assert main(["reproduce", "--dir", str(root), "--strict"]) == 0
    assert capsys.readouterr().out.splitlines() == [
        "Nothing to rebuild: the results are up to date.",
        f"Report: {root / 'results' / 'report.html'}",
    ]
    assert len(server.log) == requests


def test_a_missing_record_is_tried_again_also_for_a_file_that_is_asked_for_by_name(root):
    shutil.rmtree(root / "resources/raw/moscow")
    for target in ("all", "results/data/moscow.parquet"):
        plan = python(*SNAKEMAKE, "-n", target, cwd=root).stdout
        assert (plan.count("rule fetch:"), plan.count("rule analyse_source_")) == (1, 1)


def test_a_new_release_rebuilds_only_its_own_and_a_pin_gives_the_old_tables(finished, root, server):
    results, old = root / "results", store.releases(root, "moscow")[0]
    before = stamps(results)
    server.publish("moscow", months=1, revision=0.3)
    with subprocess.Popen([sys.executable, "-m", "tendency", "refresh"], cwd=root) as rival:
        assert main(["refresh", "--dir", str(root)]) == 0
    assert rival.returncode == 0
    [report] = results.glob("changes/*/changes.md")
    assert "Past values revised: 10 of 131" in report.read_text("utf-8")
    assert "Nothing is new, and nothing was rebuilt." in (results / "changes.md").read_text("utf-8")
    changed = rewritten(results, before)
    assert {"report.html", "figures/fig16.png", "data/moscow.parquet"} <= changed
    assert not [name for name in changed if "ocean" in name or "arizona" in name or "fig0" in name]

    pin = f"sources.moscow.pin={old.sha256[:10]}"
    table = "results/series/moscow/tendency.csv"
    assert (root / table).read_bytes() != (finished / table).read_bytes()
    assert main(["reproduce", "--dir", str(root), "--set", pin, "--", table]) == 0
    assert (root / table).read_bytes() == (finished / table).read_bytes()


def test_a_folder_of_the_first_release_rebuilds_offline(shared, tmp_path):
    old, root = shared / "released/87bfbef", tmp_path / "copy"
    shutil.copytree(old, root, copy_function=shutil.copyfile)
    for folder in (root, *root.rglob("*/")):
        folder.chmod(0o755)
    arguments = ["--dir", str(root), "--offline", "--strict", "--set", "paper.quick=true"]
    assert main(["reproduce", *arguments]) == 0
    for name in stamps(old):
        if not name.startswith("results/"):
            assert (root / name).read_bytes() == (old / name).read_bytes()
        elif name.startswith("results/data/"):
            was, now = (pq.read_table(folder / name).to_pydict() for folder in (old, root))
            assert (now["time"], now["value"]) == (was["time"], pytest.approx(was["value"]))
    was, now = (
        {(row["series"], row["boundary"]): row for row in rows(folder / "results/summary.csv")}
        for folder in (old, root)
    )
    assert now.keys() == was.keys()
    for key in ("n", "start", "level", "change"):
        assert now["harbour-late", "free-clamped"][key] == was["harbour-late", "free-clamped"][key]
    assert now["ocean", "free"]["sha256"].startswith("0e4a99f4")
