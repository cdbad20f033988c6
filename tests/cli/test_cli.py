import json
import shlex

import numpy as np
import pandas as pd
import pytest
from helpers import python, rows, station
from PIL import Image

from tendency import fit
from tendency.cli.main import app, main
from tendency.files import sha256
from tendency.pipeline.results import load_series
from tendency.records.parquet import load_all


def test_help_imports_nothing_heavy():
    code = "import sys, tendency.cli.main as c; c.main(['--help']); print(*sys.modules)"
    loaded = set(python("-c", code).stdout.split())
    assert "reproduce" in loaded
    assert not loaded & {"numpy", "pandas", "numba", "matplotlib", "snakemake", "scipy"}


@pytest.mark.parametrize("command", [one.callback.__name__ for one in app.registered_commands])
def test_help_has_an_example_and_no_python_types(command, capsys):
    assert main([command, "--help"]) == 0
    text = capsys.readouterr().out
    assert f"Example: tendency {command}" in text
    assert not set("{<") & set(text)


def test_read_prints_csv_and_says_what_it_understood(tmp_path, capsys):
    (tmp_path / "a").write_text("date,temp\n2001-01,32\n2001-02,-9999\n2001-03,71.51\n")
    assert main(["read", str(tmp_path / "a"), "--unit", "F"]) == 0
    out, err = capsys.readouterr()
    assert out == "time,value\n2001-01,0\n2001-03,21.95\n"
    assert "°F" in err


def test_read_resamples(tmp_path, capsys):
    main(["read", str(station(tmp_path / "a", "2000-01", "2002-04")), "--resample", "annual"])
    assert [line[:4] for line in capsys.readouterr().out.split()] == ["time", "2000", "2001"]


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("read absent.csv", "absent.csv"),
        ("read a.csv --resample weekly", "monthly or annual"),
        ("analyze a.csv --season winter", "--season: 'winter' is no month or season"),
        ("analyze a.csv --level 40", "a.csv: there is no level 40"),
        ("analyze a.csv --out a.csv", "needs a folder"),
        ("analyze", "Missing argument"),
        ("reproduce --set series.ocean.levle=3", "unknown key series.ocean.levle"),
        ("reproduce --mirror absent", "absent"),
        ("export mirror", "no release to export"),
    ],
)
def test_bad_input_exits_2_with_a_message(tmp_path, monkeypatch, capsys, command, message):
    monkeypatch.chdir(tmp_path)
    station(tmp_path / "a.csv")
    assert main(command.split()) == 2
    assert message in capsys.readouterr().err


def test_a_traceback_needs_debug(monkeypatch, capsys):
    monkeypatch.setattr("tendency.readers.read", lambda *_, **__: 1 / 0)
    assert main(["read", "a"]) == 1
    assert "ZeroDivisionError" in capsys.readouterr().err
    with pytest.raises(ZeroDivisionError):
        main(["read", "a", "--debug"])


@pytest.fixture(scope="module")
def several(tmp_path_factory):
    """A bad file, then two with one odd name."""
    root, name = tmp_path_factory.mktemp("several"), "=<b>$\\x{level}'s.csv"
    (root / "bad.csv").write_text("nothing here")
    files = [root / "bad.csv", station(root / "a" / name), station(root / "b" / name, seed=1)]
    return main(["analyze", *map(str, files), "--out", str(root / "out")]), files, root / "out"


def test_a_bad_file_does_not_stop_the_others(several):
    status, files, out = several
    summary = rows(out / "summary.csv")
    assert status == 2
    assert len({row["series"] for row in summary}) == 2
    assert {row["sha256"] for row in summary} == set(map(sha256, files[1:]))
    assert "bad.csv" in (out / "report.html").read_text("utf-8")


def test_odd_names_stay_text(several):
    out = several[2]
    assert "<b>$" not in (out / "report.html").read_text("utf-8")
    assert not any(
        cell.startswith("=") for row in rows(out / "summary.csv") for cell in row.values()
    )


def test_the_stored_tendency_is_that_of_the_annual_means(several):
    _, files, out = several
    annual = pd.read_csv(files[1]).iloc[:, 1].to_numpy().reshape(-1, 12).mean(1)
    for row in rows(out / "summary.csv")[:4]:
        stored = pd.read_parquet(
            out / "series" / row["series"] / row["boundary"] / "decomposition.parquet"
        )
        expected = fit(annual, boundary=row["boundary"])
        np.testing.assert_allclose(stored["tendency"], expected.values)
        assert int(row["level"]) == expected.level
        assert float(row["change"]) == pytest.approx(expected.values[-1] - expected.values[0])


def test_every_result_can_be_traced(several):
    _, files, out = several
    folder = out / "series" / rows(out / "summary.csv")[0]["series"]
    traces = [load_all(path)[2]["provenance"] for path in folder.rglob("*.parquet")]
    traces += [json.loads(Image.open(path).info["Description"]) for path in folder.glob("*.png")]
    assert len(traces) == 7
    assert all(trace == traces[0] for trace in traces)
    assert list(traces[0]["inputs"].values()) == [sha256(files[1])]
    assert traces[0]["settings"]["rule"] == "consensus"
    assert traces[0]["code"] in (out / "report.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        ("year,temp\n" + "".join(f"{year},5\n" for year in range(1950, 2000)), ""),
        ("1.5\n0.2\n2.5\n", "--boundary periodic --rule stationarity"),
    ],
)
def test_constant_and_very_short_series_get_a_report(tmp_path, text, flags):
    (tmp_path / "a").write_text(text)
    assert main(["analyze", str(tmp_path / "a"), "--out", str(tmp_path), *shlex.split(flags)]) == 0
    assert load_series(tmp_path / "series" / "a").main.level == 0
