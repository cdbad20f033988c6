"""The built wheel, outside the checkout and without a network."""

import zipfile

import pytest
from helpers import python, rows

from tendency.provenance import BUNDLE

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """The unpacked wheel. A file in the place of each __pycache__ keeps even root from writing."""
    site = tmp_path_factory.mktemp("site")
    built = python("-m", "hatchling", "build", "-t", "wheel", "-d", site, cwd=BUNDLE)
    assert built.returncode == 0, built.stderr
    with zipfile.ZipFile(next(site.glob("*.whl"))) as wheel:
        wheel.extractall(site)
    for package in list(site.rglob("__init__.py")):
        package.with_name("__pycache__").touch()
    return site


def test_an_empty_folder_offline_gets_all_that_needs_no_download(site, tmp_path, tmp_path_factory):
    def run(*arguments):
        cache = tmp_path_factory.getbasetemp() / "cache"
        return python(*arguments, cwd=tmp_path, PYTHONPATH=site, XDG_CACHE_HOME=cache)

    assert str(site) in run("-c", "from tendency.provenance import BUNDLE; print(BUNDLE)").stdout
    command = ["-m", "tendency", "reproduce", "--offline", "--set", "paper.quick=true"]
    done = run(*command)
    assert done.returncode == 0, done.stderr

    results = tmp_path / "results"
    assert {row["series"] for row in rows(results / "summary.csv")} == {
        "nino12",
        "fbm",
        "multiscale",
    }
    assert sorted(path.stem for path in results.glob("figures/fig??.png")) == [
        f"fig{n:02}" for n in range(1, 13)
    ]
    assert "not run" in {row["verdict"] for row in rows(results / "tables" / "claims.csv")}
    top = (results / "report.html").read_text("utf-8").split('id="findings"')[0]
    for name in ("ocean", "arizona", "moscow"):
        assert f"Missing record: {name}." in done.stderr
        assert f"<strong>{name}</strong>" in top
    assert run(*command, "--strict").returncode == 1


def test_the_kernel_runs_where_no_cache_can_be_written(site):
    nowhere = site / "tendency" / "__pycache__"
    code = "import tendency; print(tendency.decompose([0, 2, 0]).baselines[1])"
    done = python("-c", code, cwd=site, PYTHONPATH=site, XDG_CACHE_HOME=nowhere, HOME=nowhere)
    assert done.stdout == "[1. 1. 1.]\n", done.stderr
