"""The built wheel, outside the checkout and without a network."""

import shutil
import zipfile

import pytest
from helpers import python

from tendency.provenance import BUNDLE, PACKAGE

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


def test_the_wheel_has_every_file_of_the_package_and_the_workflow(site):
    def files(folder):
        found = (path for path in folder.rglob("*") if path.is_file())
        return {p.relative_to(folder) for p in found if "__pycache__" not in p.parts}

    assert files(PACKAGE) <= files(site / "tendency")
    for name in ("config", "resources/paper", "scripts", "workflow"):
        assert files(site / "tendency/bundle" / name) == files(BUNDLE / name) != set()


def test_the_workflow_runs_from_the_wheel_in_an_empty_folder(site, tmp_path, tmp_path_factory):
    # The checkout's method, which is the wheel's, comes with what Numba has compiled of it.
    copy, bare = tmp_path_factory.mktemp("copy") / "site", shutil.ignore_patterns("__pycache__")
    site = shutil.copytree(site, copy, ignore=bare)
    shutil.copytree(PACKAGE / "method", site / "tendency/method", dirs_exist_ok=True)

    def run(*arguments):
        return python(*arguments, cwd=tmp_path, PYTHONPATH=site)

    assert str(site) in run("-c", "from tendency.provenance import BUNDLE; print(BUNDLE)").stdout
    figure = "results/series/nino12/tendency.png"
    done = run("-m", "tendency", "reproduce", "--offline", "--", figure)
    assert done.returncode == 0, done.stderr
    assert (tmp_path / figure).read_bytes().startswith(b"\x89PNG")


def test_the_kernel_runs_where_no_cache_can_be_written(site):
    nowhere = site / "tendency" / "__pycache__"
    code = "import tendency; print(tendency.decompose([0, 2, 0]).baselines[1])"
    done = python("-c", code, cwd=site, PYTHONPATH=site, XDG_CACHE_HOME=nowhere, HOME=nowhere)
    assert done.stdout == "[1. 1. 1.]\n", done.stderr
