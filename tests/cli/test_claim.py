"""`analyze` and `survey` replace only what they wrote."""

import os
import shutil
from pathlib import Path

import pytest
from helpers import rows, stamps, station

from tendency.cli.folder import claim
from tendency.cli.main import main
from tendency.errors import InputError
from tendency.pipeline.catalog import names_in
from tendency.pipeline.ownership import LEDGER, WRITING, Ledger


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write(out, files, series=None):
    with claim(out, files, (), series):
        for name, content in files.items():
            (out / name).parent.mkdir(parents=True, exist_ok=True)
            (out / name).write_bytes(content)


def analysed(out, file, text):
    """Stand in for `analyze FILE --out OUT`, and return the name of the series."""
    Path(file).parent.mkdir(exist_ok=True)
    Path(file).write_text(text)
    [name] = names_in(out, [file])
    write(out, {f"series/{name}/result.json": b"{}"}, {name: file})
    return name


@pytest.mark.parametrize("command", ["analyze", "survey"])
@pytest.mark.parametrize("name", ["summary.csv", "report.html"])
def test_a_file_of_the_users_is_refused_before_any_work(tmp_path, capsys, command, name):
    station(tmp_path / "a.csv")
    (tmp_path / name).write_text("mine\n")
    before = stamps(tmp_path)
    assert main([command, "a.csv", "--out", "."]) == 2
    assert f"{name} was not written by tendency" in capsys.readouterr().err
    assert stamps(tmp_path) == before


@pytest.mark.slow
def test_a_result_is_replaced_but_never_when_it_is_the_input(tmp_path, capsys):
    station(tmp_path / "x.csv")
    assert main(["analyze", "x.csv", "--out", ".", "--cadence", "annual"]) == 0
    written = set(stamps(tmp_path)) - {"x.csv", LEDGER, ".tendency.lock"}
    assert written == set(Ledger.load(tmp_path).files), "list each file in pipeline/catalog.py"

    before = (tmp_path / "data/x.parquet").read_bytes()
    assert main(["analyze", "data/x.parquet", "--out", ".", "--start", "1990"]) == 2
    assert "x.parquet is an input" in capsys.readouterr().err
    assert (tmp_path / "data/x.parquet").read_bytes() == before

    assert main(["analyze", "x.csv", "--out", ".", "--cadence", "annual", "--end", "1999"]) == 0
    assert {(row["series"], row["n"]) for row in rows(tmp_path / "summary.csv")} == {("x", "50")}


def test_an_input_is_known_under_any_name(tmp_path):
    write(tmp_path, {"data/x.parquet": b"PAR1 PAR1"})
    Path("link").symlink_to("data/x.parquet")
    with pytest.raises(InputError, match="is an input"):
        claim(tmp_path, ["data/x.parquet"], ["link"])


def test_a_result_that_the_user_edited_is_kept_and_a_cut_one_replaced(tmp_path):
    files = {"summary.csv": b"a,b\n", "x.parquet": b"PAR1 values PAR1"}
    write(tmp_path, files)
    Path("x.parquet").write_bytes(b"PAR1 val")
    write(tmp_path, files)
    Path("summary.csv").write_text("a,b,my notes\n")
    with pytest.raises(InputError, match=r"summary\.csv has changed since"):
        claim(tmp_path, files)


@pytest.mark.parametrize("end", [b"%%EOF\r\n", b"%%EOF", b"%%EOF\n\0"])
def test_an_annotated_figure_does_not_pass_for_a_cut_one(tmp_path, end):
    write(tmp_path, {"a.pdf": b"%PDF figure %%EOF\n"})
    Path("a.pdf").write_bytes(b"%PDF figure %%EOF\n my note " + end)
    with pytest.raises(InputError, match=r"a\.pdf has changed since"):
        claim(tmp_path, ["a.pdf"])


def test_a_summary_that_no_list_knows_is_ours_only_as_written_beside_its_report(tmp_path):
    Path("summary.csv").write_text("series,boundary,n,start,end,source,level,rule_level,x\n")
    with pytest.raises(InputError, match="was not written"):
        claim(tmp_path, ["summary.csv"])
    Path("report.html").write_text('<meta name="generator" content="tendency 0.1.0">')
    claim(tmp_path, ["summary.csv"])
    os.utime("report.html", (0, Path("summary.csv").stat().st_mtime - 3600))
    with pytest.raises(InputError, match="has changed since"):
        claim(tmp_path, ["summary.csv"])


def test_a_figure_that_no_list_knows_was_edited_if_it_is_much_newer_than_the_page(tmp_path):
    Path("report.html").touch()
    Path("a.pdf").write_text('/Subject ({"inputs": {}}) %%EOF')
    claim(tmp_path, ["a.pdf"])
    os.utime("report.html", (0, Path("a.pdf").stat().st_mtime - 3600))
    with pytest.raises(InputError, match="has changed since"):
        claim(tmp_path, ["a.pdf"])


def test_a_killed_run_has_no_claim_to_a_summary_that_the_user_wrote_later(tmp_path):
    Ledger({"summary.csv": WRITING}).save(tmp_path)
    Path("summary.csv").write_text("mine")
    with pytest.raises(InputError, match="was not written"):
        claim(tmp_path, ["summary.csv"])


def test_a_name_that_was_claimed_but_not_written_is_not_ours(tmp_path):
    with claim(tmp_path, ["a.csv", "b.csv"]):
        Path("a.csv").write_text("ours")
    Path("b.csv").write_text("mine")
    with pytest.raises(InputError, match=r"b\.csv was not written"):
        claim(tmp_path, ["a.csv", "b.csv"])


def test_a_file_in_the_place_of_a_folder_is_refused(tmp_path):
    Path("data").write_text("mine")
    with pytest.raises(InputError, match="data is a file"):
        claim(tmp_path, ["data/x.parquet"])


def test_the_results_of_the_first_release_are_ours(shared, tmp_path):
    old = shared / "released/87bfbef/results"
    assert {Ledger().state(old, name) for name in stamps(old)} == {"intact"}
    shutil.copytree(old, "out", copy_function=shutil.copyfile)
    Path("out/data/moscow.parquet").write_bytes(b"PAR1")
    assert Ledger().state(Path("out"), "data/moscow.parquet") == "damaged"


def test_different_files_keep_different_names_over_separate_runs():
    out, files = Path("out"), ["Псков.csv", "Тверь.csv", "a/x.csv", "b/x.csv", "c/X.txt"]
    names = [analysed(out, file, file) for file in files]
    assert len({name.lower() for name in names}) == len(files)
    assert names[2] == "x"
    assert [analysed(out, file, "revised") for file in files] == names
    assert names_in(out, files) == names


@pytest.mark.slow
def test_no_earlier_result_outlives_its_options_or_is_surveyed_as_a_station(tmp_path):
    station(tmp_path / "a.csv")
    assert main(["analyze", "a.csv", "--boundary", "periodic"]) == 0
    assert main(["analyze", "a.csv", "--start", "1970"]) == 0
    assert not [*tmp_path.glob("tendency-results/series/a/periodic/*")]
    assert main(["survey", ".", "--cores", "1"]) == 0
    assert [row["station"] for row in rows(tmp_path / "tendency-survey/summary.csv")] == ["a"]
