"""A folder with results, in which each test changes one thing, in a copy of its own."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pyarrow.parquet as pq
import pytest
import yaml
from helpers import python, rewritten, rows, stamps, station
from loopback import ghcnm

from tendency.cli.main import main
from tendency.pipeline.build import BUILD, LOGS
from tendency.pipeline.ownership import LEDGER
from tendency.pipeline.settings import load_config
from tendency.provenance import BUNDLE, PACKAGE

pytestmark = pytest.mark.slow

OTHERS = (".snakemake/conda/other/bin/tool", "logs/report.log", "results/notes.txt")


def small(path, seed=0):
    return station(path, "1975-01", "2010-01", seed=seed)


def configure(root, **series):
    (root / "config/user.yaml").write_text(yaml.safe_dump({"series": series}))


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    """One station, the paper's simulations, and the files of another workflow."""
    root = tmp_path_factory.mktemp("a folder's name")
    config = {"series": dict.fromkeys(load_config(root).series), "paper": {"quick": True}}
    for name, text in {"config/test.yaml": yaml.safe_dump(config), **dict.fromkeys(OTHERS)}.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text or "mine")
    small(root / "resources/stations/a.csv")
    assert reproduce(root) == 0
    return root


def copy(source, target):
    subprocess.run(["cp", "-a", source, target], check=True)  # with its dates and hard links
    return target


@pytest.fixture
def root(finished, tmp_path):
    return copy(finished, tmp_path / "a folder's name")


def reproduce(root, *arguments):
    return main(["reproduce", "--dir", str(root), "--offline", *arguments])


def snakemake(root, *arguments, **variables):
    command = ("-m", "snakemake", "-s", BUNDLE / "Snakefile", "-c2", *arguments)
    return python(*command, cwd=root, TENDENCY_OFFLINE=1, **variables)


def jobs(output):
    """The rules that Snakemake ran, or would run."""
    names = {
        line.split()[1] for line in output.splitlines() if line.startswith(("rule ", "localr"))
    }
    return {name.rstrip(":") for name in names} - {"default"}


def analysed(root):
    return {row["series"] for row in rows(root / "results/summary.csv")}


def tables(root):
    results = root / "results"
    return {
        name: pq.read_table(results / name).to_pydict()
        if name.endswith(".parquet")
        else (results / name).read_bytes()
        for name in stamps(results)
        if name.endswith((".csv", ".parquet", ".tex"))
    }


def breaking(folder, action):
    """A PYTHONPATH under which the report's job, the last before publishing, does this instead."""
    code = f"import os, sys\nif 'report.py' in sys.orig_argv[-1]: {action}"
    (folder / "sitecustomize.py").write_text(code)
    return str(folder)


def test_another_workflows_files_are_left_alone(finished):
    assert [(finished / name).read_text() for name in OTHERS] == ["mine"] * 3


def test_a_second_run_rebuilds_nothing_and_plain_snakemake_agrees(root, capsys):
    before = stamps(root / "results")
    assert reproduce(root) == 0
    assert "Nothing to rebuild" in capsys.readouterr().out
    assert "Nothing to be done" in snakemake(root, "-s", BUNDLE / "workflow/Snakefile").stderr
    assert stamps(root / "results") == before


def test_a_new_station_appears_and_the_total_of_steps_stays(root):
    before = stamps(root / "results")
    small(root / "resources/stations/my station.csv")
    assert reproduce(root) == 0
    assert analysed(root) == {"a", "my-station"}
    changed = {name for name in rewritten(root / "results", before) if "my-station" not in name}
    assert changed == {"report.html", "summary.csv", LEDGER}
    log = (root / LOGS / "snakemake.log").read_text()
    assert jobs(log) == {"analyse_file_my-station", "draw_file_my-station", "report", "publish"}
    assert [line[:12] for line in log.splitlines() if " steps (" in line] == [
        f"{k} of 5 steps" for k in range(1, 6)
    ]


def test_a_new_series_in_the_config_appears_under_plain_snakemake(root):
    configure(root, late={"file": "resources/stations/a.csv", "start": 1979})
    assert snakemake(root).returncode == 0
    assert analysed(root) == {"late"}, "a file that the config names is no station of its own"
    assert not (root / "results/series/a").exists()


def test_a_deleted_figure_is_drawn_again(root):
    figure = root / "results/series/a/tendency.png"
    before = figure.read_bytes()
    figure.unlink()
    assert reproduce(root) == 0
    assert figure.read_bytes() == before


def test_a_cut_off_record_is_rebuilt_also_when_asked_for_by_name(root):
    before = tables(root)
    os.truncate(root / "results/data/a.parquet", 100)
    assert snakemake(root, "results/data/a.parquet").returncode == 0
    assert tables(root) == before


def test_without_snakemakes_records_no_result_passes_for_up_to_date(root):
    shutil.rmtree(root / ".snakemake")
    assert "analyse_file_a" in jobs(snakemake(root, "-n", "results/summary.csv").stdout)


def test_a_refused_station_is_an_ordinary_result(root, capsys):
    (root / "resources/stations/bad.csv").write_text("nothing here")
    plain = snakemake(root)
    assert (plain.returncode, "Not analysed: bad." in plain.stderr) == (0, True)
    assert "<strong>bad</strong>" in (root / "results/report.html").read_text("utf-8")
    assert not [name for name in stamps(root / "results") if "bad" in name]
    assert reproduce(root) == 2
    out, err = capsys.readouterr()
    assert "Nothing to rebuild" in out
    assert "Not analysed: bad." in err


def test_offline_all_that_needs_no_download_is_built(root, capsys):
    config = yaml.safe_load((root / "config/test.yaml").read_text())
    at_hand = {"nino12", "fbm", "multiscale"}
    for name in ("ocean", "arizona-annual", "moscow", *at_hand):
        del config["series"][name]
    (root / "config/test.yaml").write_text(yaml.safe_dump(config))
    assert (reproduce(root), analysed(root)) == (0, {"a", *at_hand})
    results, said = root / "results", capsys.readouterr().err
    assert sorted(path.stem for path in results.glob("figures/fig??.png")) == [
        f"fig{n:02}" for n in range(1, 13)
    ]
    assert "not run" in {row["verdict"] for row in rows(results / "tables/claims.csv")}
    top = (results / "report.html").read_text("utf-8").split('id="findings"')[0]
    for name in ("ocean", "arizona", "moscow"):
        assert f"Missing record: {name}." in said
        assert f"<strong>{name}</strong>" in top
    assert reproduce(root, "--strict") == 1


def test_a_grid_is_a_survey_too(root, capsys):
    xarray = pytest.importorskip("xarray")
    from grids import grid

    (root / "run").mkdir()
    grid(20)[:100].to_netcdf(root / "run/a.nc")
    grid(20)[100:].to_netcdf(root / "run/b.nc")
    surveys = {"model": {"path": "run/*.nc", "season": "JJA"}, "bad": {"path": "run", "end": 1900}}
    (root / "config/user.yaml").write_text(yaml.safe_dump({"surveys": surveys}))
    assert reproduce(root) == 2
    assert "Not analysed: bad. only 0 usable values" in capsys.readouterr().err
    trends = xarray.load_dataset(root / "results/surveys/model/trends.nc")
    assert trends.ensemble.shape == (20, 3, 4)
    assert '"rule": "paper"' in trends.settings
    assert (root / "results/surveys/model/report.html").exists()


def test_a_failed_build_leaves_the_results_and_no_dry_run_publishes_it(root, tmp_path, capfd):
    before = stamps(root / "results")
    small(root / "resources/stations/a.csv", seed=1)
    assert snakemake(root, PYTHONPATH=breaking(tmp_path, "os._exit(1)")).returncode == 1
    assert stamps(root / "results") == before
    for flag in ("--dry-run", "-np"):
        assert reproduce(root, "--", flag) == 0
        assert jobs("".join(capfd.readouterr())) == {"report", "publish"}
        assert stamps(root / "results") == before


def test_a_killed_build_leaves_the_results_and_the_next_run_goes_on(root, tmp_path):
    before = stamps(root / "results")
    (root / "resources/stations/a.csv").unlink()
    killed = subprocess.run(
        [sys.executable, "-m", "tendency", "reproduce", "--offline"],
        cwd=root,
        env=os.environ | {"PYTHONPATH": breaking(tmp_path, "os.killpg(0, 9)")},
        start_new_session=True,  # so that the signal reaches this run alone
    )
    assert killed.returncode == -9
    assert stamps(root / "results") == before
    assert reproduce(root) == 0
    assert analysed(root) == set()


def test_a_jobs_error_is_the_commands_message(root, capsys):
    (root / BUILD / "series/a/result.json").unlink()  # so that the published one stays
    (root / BUILD / "series/a/result.json").write_text('{"format_version": 99}')
    assert reproduce(root) == 1
    assert "result.json" in (root / LOGS / "snakemake.log").read_text()
    assert "was written by a later release: upgrade tendency (see " in capsys.readouterr().err


@pytest.mark.parametrize(
    ("file", "rerun"),
    [("templates/page.css", ("report", "publish")), ("style.py", ("draw_", "report", "publish"))],
)
def test_an_edit_to_the_style_reruns_no_computation(root, tmp_path, file, rerun):
    package = tmp_path / "src/tendency"
    shutil.copytree(PACKAGE, package, ignore=shutil.ignore_patterns("*.nb?"))
    for name in ("config", "resources", "environment.yml", "requirements.txt"):
        (tmp_path / name).symlink_to(BUNDLE / name)
    with (package / "report" / file).open("a") as edited:
        edited.write("\n")
    planned = jobs(snakemake(root, "-n", PYTHONPATH=package.parent).stdout)
    assert {next((r for r in rerun if job.startswith(r)), job) for job in planned} == set(rerun)


@pytest.mark.parametrize(
    ("command", "name"),
    [("reproduce", "report.html"), ("refresh", "changes.md"), ("", "summary.csv")],
)
def test_a_file_of_the_users_is_refused_before_any_work(tmp_path, capsys, command, name):
    (tmp_path / "results").mkdir()
    (tmp_path / "results" / name).write_text("mine")
    if command:
        assert main([command, "--dir", str(tmp_path), "--offline"]) == 2
        assert stamps(tmp_path).keys() == {f"results/{name}"}
        message = capsys.readouterr().err
    else:
        assert not jobs(message := snakemake(tmp_path).stderr)
    assert f"{name} was not written by tendency" in message
    assert (tmp_path / "results" / name).read_text() == "mine"


def edit(root, kind, rng):
    """One thing that a user, or a failing disk, does to a working folder."""
    file = root / f"resources/stations/{rng.choice(['a', 'b'])}.csv"
    own = [
        path for folder in ("data", "series") for path in (root / "results" / folder).rglob("*.*")
    ]
    result = Path(rng.choice(sorted([*own, root / "results/summary.csv"])))
    if not result.exists():
        result.touch()
    match kind:
        case "new values":
            os.utime(small(file, seed=rng.integers(1, 99)), (0, 0))  # as from an old archive
        case "bad values":
            file.write_text("nothing here")
        case "no station":
            file.unlink(missing_ok=True)
        case "new setting":
            settings = {"start": int(rng.integers(1976, 1981)), "boundary": "periodic"}
            configure(root, own={"file": str(file.relative_to(root)), **settings})
        case "no setting":
            configure(root)
        case "no result":
            result.unlink()
        case "cut result":
            os.truncate(result, result.stat().st_size // 2)


EDITS = (
    *("new values", "bad values", "no station"),
    *("new setting", "no setting", "no result", "cut result"),
)


@pytest.mark.parametrize("seed", range(int(os.environ.get("TENDENCY_TEST_SEQUENCES", 2))))
def test_any_edits_and_reruns_end_in_the_tables_of_a_fresh_build(finished, root, tmp_path, seed):
    rng = np.random.default_rng(seed)
    for kinds in np.array_split(rng.permutation(EDITS), 2):
        for kind in kinds:
            edit(root, kind, rng)
        status = reproduce(root)

    # The fresh build is spared only the paper's simulations, which read no record.
    fresh = copy(finished, tmp_path / "fresh")
    for folder in ("results", "config", "resources", BUILD / "series", BUILD / "data"):
        shutil.rmtree(fresh / folder)
    for file in (LEDGER, "summary.csv", "published"):
        (fresh / BUILD / file).unlink()
    for folder in ("config", "resources"):
        shutil.copytree(root / folder, fresh / folder)
    assert reproduce(fresh) == status
    assert tables(root) == tables(fresh)


def test_a_changed_neighbour_adjusts_the_station_again(root):
    months, rng = np.arange("1975-01", "2010-01", dtype="M8[M]"), np.random.default_rng(0)
    values = rng.normal(9, 1, len(months)) + rng.normal(0, 0.2, (6, len(months)))
    values[0, 180:] += 1
    for folder in ("net", "mirror"):
        (root / folder).mkdir()
    lines = [ghcnm(f"ZZM0000000{k}", months, y) for k, y in enumerate(values)]
    (root / "mirror/ghcnm.tavg.v4.qcu.dat").write_bytes(b"".join(lines))
    for k, own in enumerate(lines):
        (root / f"net/{k}.dat").write_bytes(own)
    configure(root, **{key: {"file": "net/0.dat", "neighbours": key} for key in ("net", "ghcn")})
    for left in ("5", "4"):
        assert reproduce(root, "--mirror", str(root / "mirror")) == 0
        found = {
            r["series"]: r["neighbours"] for r in rows(root / "results/summary.csv") if r["breaks"]
        }
        assert (found["net"], found["ghcn"]) == (left, "5")
        assert [r["time"] for r in rows(root / "results/series/net/breaks.csv")] == ["1990-01"]
        (root / f"net/{left}.dat").unlink()
