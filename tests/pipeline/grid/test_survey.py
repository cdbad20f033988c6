"""`tendency survey` on a grid, as a user runs it."""

import json
import os
import signal
import subprocess
import sys

import numpy as np
import pytest

xr = pytest.importorskip("xarray")

from grids import grid, rotated, saved  # noqa: E402

from tendency import InputError, trend_map  # noqa: E402
from tendency.cli.main import main  # noqa: E402
from tendency.pipeline.grid import OUTPUTS, engine  # noqa: E402
from tendency.pipeline.grid.survey import survey_grid  # noqa: E402
from tendency.pipeline.settings import FileOptions  # noqa: E402
from tendency.readers.grid import field  # noqa: E402
from tendency.report.grid import figures, projection  # noqa: E402


@pytest.fixture(autouse=True)
def small(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(field, "_MOST_CELLS", 3)
    monkeypatch.setattr(projection, "_PIXELS", 40_000)


def survey(data, folder, **options):
    findings = survey_grid(FileOptions(**options), [saved(data, folder / "in.nc")], folder / "out")
    return findings, xr.load_dataset(folder / "out" / "trends.nc")


def assert_same(stored, expected):
    assert set(expected.data_vars) <= set(stored.data_vars)
    for name, values in expected.data_vars.items():
        np.testing.assert_allclose(stored[name], values, atol=1e-9, err_msg=name)


@pytest.mark.slow
def test_a_split_run_from_the_command_line(tmp_path, capsys, page):
    data = grid(calendar="360_day")
    data[:, 0, 0] = data[60:, 0, 1] = np.nan
    saved(data[:200], "a.nc"), saved(data[200:], "<b>.nc")
    assert main(["survey", "<b>.nc", "a.nc", "--out", "out", "--debug"]) == 0
    said = capsys.readouterr()
    assert "10 of 12 cells. Missing: 1 without values, and 1 with too few" in said.out
    assert "Analysing: 100%" in said.err
    assert {path.name for path in (tmp_path / "out").glob("[!.]*")} == set(OUTPUTS)
    stored = xr.load_dataset("out/trends.nc")
    assert_same(stored, trend_map(data))
    assert (stored.time.dt.calendar, stored.lat.units) == ("360_day", "degrees_north")
    assert json.loads(stored.settings)["rule"] == "paper"
    assert all(one.long_name for one in stored.data_vars.values())

    page.goto((tmp_path / "out" / "report.html").as_uri())
    assert page.inner_text("h1") == "Trends in <b>.nc and 1 more"
    assert page.locator("figure img").count() == 3

    assert main(["survey", "a.nc", "--out", "out", "--start", "2050"]) == 2
    xr.testing.assert_identical(xr.load_dataset("out/trends.nc"), stored)
    assert main(["survey", "a.nc", "--out", "out", "--rule", "consensus"]) == 0
    assert json.loads(xr.load_dataset("out/trends.nc").settings)["rule"] == "consensus"


def test_files_of_one_name_each_keep_their_checksum(tmp_path):
    data, files = grid(12, freq="YS"), [tmp_path / name / "tas.nc" for name in "ab"]
    for file, part in zip(files, (data[:6], data[6:]), strict=True):
        file.parent.mkdir()
        saved(part, file)
    findings = survey_grid(FileOptions(), files, tmp_path / "out")
    assert list(findings.provenance["inputs"]) == ["a/tas.nc", "b/tas.nc"]


def test_a_users_file_is_not_replaced(capsys):
    saved(grid(2), "trends.nc")
    assert main(["survey", "trends.nc", "--out", "."]) == 2
    assert "choose another --out" in capsys.readouterr().err
    assert "tas" in xr.load_dataset("trends.nc")


def test_levels_stored_map_by_map(tmp_path):
    data = xr.concat([grid(freq="YS"), 560 - grid(freq="YS")], xr.Variable("level", [850, 500]))
    data = data.transpose("time", ...).assign_attrs(units="K")
    data.encoding = {"zlib": True, "chunksizes": (1, 1, 3, 4)}
    findings, stored = survey(data, tmp_path)
    assert_same(stored, trend_map(data))
    assert [layer.name for layer in findings.layers] == ["level=850", "level=500"]
    assert_same(survey(data, tmp_path, station="500")[1], trend_map(data[:, 1:]))


def test_a_box_and_its_mean(tmp_path):
    from tendency import read

    findings, stored = survey(grid(freq="YS"), tmp_path, box="20,70,-100,10")
    assert stored.change.notnull().sum() == findings.analysed == 4
    mean = read(tmp_path / "in.nc", box="20,70,-100,10")
    assert findings.layers[0].mean.record.values == pytest.approx(mean.values)


def test_a_rotated_grid_keeps_its_places_and_is_drawn_where_it_lies(tmp_path):
    findings, stored = survey(rotated(True), tmp_path)
    assert stored.change.grid_mapping == "pole"
    assert stored.change.lat.dims == ("rlat", "rlon")
    chart = figures.chart_of(findings)
    x, y = chart.project(18, 53.75)
    assert chart.cells.flat[np.hypot(chart.x - x, chart.y - y).argmin()] == 7 * 11 + 5


def test_a_cell_that_ends_early_is_not_mapped_with_the_others(tmp_path):
    data = grid(freq="YS")
    data[20:, 0, 0] = np.nan
    findings, stored = survey(data, tmp_path)
    panel = figures.panel(findings, findings.layers[0], "change")
    assert (panel.title, panel.other_years) == ("Change from 1961 to 2000", 1)
    assert stored.last_time[0, 0] == 1980


def test_cells_that_lack_the_chosen_level_are_counted(tmp_path):
    findings, stored = survey(grid(freq="YS"), tmp_path, level=9)
    assert "no level 9 in 12 cells" in findings.axis.warnings[0]
    assert stored.tendency.isnull().all()
    assert stored.change.notnull().all()


def test_a_grid_without_a_usable_cell_is_refused(tmp_path):
    with pytest.raises(InputError, match="impossible as mean temperature: give the right --unit"):
        survey(grid(3, units="degC"), tmp_path)
    assert not list((tmp_path / "out").iterdir())


KILLED = """
import os, pathlib, signal
from tendency.pipeline.grid.survey import FileOptions, survey_grid
kill = lambda stage, share: os.kill(os.getpid(), signal.SIGKILL)
survey_grid(FileOptions(end=1990), [pathlib.Path("in.nc")], pathlib.Path("out"), progress=kill)
"""


@pytest.mark.slow
def test_a_kill_leaves_the_old_result(tmp_path):
    _, old = survey(grid(freq="YS"), tmp_path)
    assert subprocess.run([sys.executable, "-c", KILLED]).returncode == -signal.SIGKILL
    xr.testing.assert_identical(xr.load_dataset("out/trends.nc"), old)
    survey(grid(freq="YS"), tmp_path)
    assert [path.name for path in (tmp_path / "out").iterdir()] == ["trends.nc"]


@pytest.mark.slow
def test_a_cluster_that_loses_a_worker(tmp_path, monkeypatch):
    distributed = pytest.importorskip("distributed")
    data = grid(freq="YS", lat=np.linspace(-80, 80, 16))
    files, done = [saved(data, tmp_path / "in.nc")], []
    local = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with distributed.LocalCluster(n_workers=2, **local) as cluster:
        victim, address = cluster.workers[0].pid, cluster.scheduler_address

        def progress(stage, share):
            done.append(share)
            if len(done) == 5:
                os.kill(victim, signal.SIGKILL)

        survey_grid(FileOptions(), files, tmp_path / "a", scheduler=address, progress=progress)
        monkeypatch.setattr(engine, "_all_see", lambda client, paths: False)
        survey_grid(FileOptions(), files, tmp_path / "b", scheduler=address)
    assert len(done) == 32
    for folder in "ab":
        assert_same(xr.load_dataset(tmp_path / folder / "trends.nc"), trend_map(data))


def test_no_scheduler(tmp_path, monkeypatch, capsys):
    import socket

    monkeypatch.setattr(engine, "_PATIENCE", 0.2)
    with socket.socket() as dead:
        dead.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{dead.getsockname()[1]}"
        assert main(["survey", saved(grid(2), "in.nc"), "--scheduler", address]) == 2
    assert "no Dask scheduler answers" in capsys.readouterr().err
