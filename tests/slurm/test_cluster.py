"""The workflow on a real Slurm, which tests/slurm/run starts, gives what it gives locally."""

import os
import subprocess
import sys
import sysconfig
import zipfile
from pathlib import Path

import pytest
from pipeline.survey.network import write_working_folder

from tendency.pipeline.settings import load_config
from tendency.provenance import BUNDLE

pytestmark = pytest.mark.slurm

# The cluster has no accounting database, and its jobs take seconds.
SMALL_CLUSTER = (
    *("--slurm-status-command", "squeue", "--slurm-no-account"),
    *("--slurm-init-seconds-before-status-checks", "2", "--seconds-between-status-checks", "2"),
)
SURVEY = "results/surveys/net/report.html"


def run(*command, **options):
    options["env"] = os.environ | {"PYTHONPATH": ""}
    done = subprocess.run(command, capture_output=True, text=True, timeout=1500, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def jobs():
    """The cluster's jobs so far, by id: each one's state, memory, time limit and rule."""
    lines = run("squeue", "--noheader", "--states=all", "--format=%i %T %m %l %k").splitlines()
    return {line.split()[0]: tuple(line.split()[1:5]) for line in lines}


def working_folder(folder):
    write_working_folder(folder, batches=3)
    unwanted = [name for name in load_config(folder).series if name != "nino12"]
    removed = "".join(f"  {name}: null\n" for name in unwanted)
    (folder / "config/small.yaml").write_text(f"series:\n{removed}paper:\n  quick: true\n")
    return folder


def results(folder):
    files = (path for path in (folder / "results").rglob("*") if path.is_file())
    # A journal starts with a fingerprint of its inputs' dates.
    return {str(p.relative_to(folder)): p.read_bytes() for p in files if ".batches" not in p.parts}


def differing(one, other):
    return sorted(name for name in one | other if one.get(name) != other.get(name))


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """A Python that has the wheel's tendency, and this environment's other packages."""
    if "TENDENCY_CLUSTER" not in os.environ:
        pytest.skip("needs the cluster: run `make test-slurm`")
    folder = tmp_path_factory.mktemp("wheel")
    run(sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder, cwd=BUNDLE)
    run(sys.executable, "-m", "venv", "--without-pip", folder / "venv")
    packages = next((folder / "venv").glob("lib/python*/site-packages"))
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as wheel:
        wheel.extractall(packages)
    (packages / "others.pth").write_text(sysconfig.get_path("purelib"))
    python = folder / "venv/bin/python"
    bundle = Path(run(python, "-c", "from tendency.provenance import *; print(BUNDLE)").strip())
    assert bundle == packages / "tendency/bundle"
    return python, bundle


def reproduce(python, folder, *arguments):
    # A setting on the command line must reach the jobs, too.
    settings = ("--set", "surveys.net.season=JJA", "--set", "series.nino12.seed=3")
    command = ("reproduce", "--dir", folder, "--offline", *settings, "--", *arguments)
    return run(python, "-m", "tendency", *command)


def test_reproduce_on_the_cluster_equals_the_local_run(installed, tmp_path):
    python, bundle = installed
    local, cluster = (working_folder(tmp_path / name) for name in ("local", "on a cluster"))
    before = jobs()
    reproduce(python, local, "--profile", bundle / "workflow/profiles/local")
    assert jobs() == before
    profile = ("--profile", bundle / "workflow/profiles/slurm", *SMALL_CLUSTER)
    reproduce(python, cluster, *profile)

    assert {"results/report.html", SURVEY} <= results(cluster).keys()
    assert b"--season JJA" in (cluster / "results/surveys/net/summary.csv").read_bytes()
    assert differing(results(local), results(cluster)) == []
    new = [job for number, job in jobs().items() if number not in before]
    assert {state for state, *_ in new} == {"COMPLETED"}
    batches = [job[1:3] for job in new if job[3].startswith("rule_survey_batch")]
    assert batches == [("2000M", "1:00:00")] * 3

    before = jobs()
    assert "Nothing to rebuild" in reproduce(python, cluster, *profile)
    assert jobs() == before


def test_plain_snakemake_on_the_cluster_equals_the_local_run(installed, tmp_path):
    python, bundle = installed
    snakemake = (python, "-m", "snakemake", SURVEY, "--snakefile", bundle / "Snakefile")
    before = jobs()
    for name, more in (("local", ()), ("slurm", SMALL_CLUSTER)):
        profile = bundle / "workflow/profiles" / name
        run(*snakemake, "--profile", profile, *more, cwd=working_folder(tmp_path / name))
    assert SURVEY in results(tmp_path / "slurm")
    assert differing(results(tmp_path / "local"), results(tmp_path / "slurm")) == []
    assert len(jobs()) - len(before) == 10  # compile twice, 2 × 3 batches, the plan, the gathering
