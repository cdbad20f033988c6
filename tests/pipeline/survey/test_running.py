"""Batches, resuming, and refusals."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from pipeline.survey.network import crutem, ghcn, table, write_folder, write_working_folder

from tendency.cli.main import main
from tendency.errors import TendencyError
from tendency.pipeline.build import BUILD
from tendency.pipeline.settings import Survey
from tendency.pipeline.survey import batch, plan, reading
from tendency.pipeline.survey.gather import gather
from tendency.pipeline.survey.inputs import fingerprint, owners, survey_files
from tendency.provenance import BUNDLE


def outputs(folder):
    names = ("summary.csv", "tendencies.parquet", "mean.csv", "report.html")
    return [Path(folder, name).read_bytes() for name in names]


def begin(path, journal):
    """Leave the journals of a run with one batch, up to the step that writes `journal`."""
    settings = Survey(path=path, batches=1)
    files, read, planned = survey_files(settings), *map(journal.with_stem, ("read-0", "plan"))
    mark = fingerprint(settings, files)
    list(reading.read_batch(settings, files, 0, read, mark))
    if journal != read:
        plan.plan(settings, [read], planned, mark)
        list(batch.run_batch(settings, planned, 0, journal, mark))
    return settings, files


def test_the_results_do_not_depend_on_the_cores(survey, capsys, monkeypatch):
    write_working_folder(Path())
    monkeypatch.setattr(plan, "STATIONS", 5)
    assert len(survey("net", out="one")) == 17
    assert "Surveying: 17 stations" in capsys.readouterr().err
    survey("net", "--cores", 3, out="three")
    assert outputs("one") == outputs("three")


def test_small_files_go_to_one_batch_and_large_ones_to_all(tmp_path):
    sizes = {"a": 10, "big": 100, "b": 5, "c": 4, "d": 9}
    write_folder(tmp_path, {name: "x" * size for name, size in sizes.items()})
    assert owners([str(tmp_path / name) for name in sizes], 2) == [0, None, 1, 1, 1]


@pytest.mark.parametrize(
    ("step", "tail"), [("read-0", b""), ("0", b"\xff\xff\xff\xff\x10\x01"), ("0", bytes(99))]
)
def test_an_interrupted_survey_goes_on(survey, capsys, monkeypatch, step, tail):
    write_working_folder(Path())
    monkeypatch.setattr(reading, "_TOGETHER", 5)
    monkeypatch.setattr(plan, "STATIONS", 5)
    whole, journal = survey("net", out="whole"), Path(f"cut/.batches/{step}.arrow")
    begin("net", journal)
    # The last piece is cut, and the one before is done again. A mark shows which were not.
    kept = journal.read_bytes()[:-200]
    journal.write_bytes(kept.replace(b"mean temperature", b"kept from before") + tail)
    rows = survey("net", out="cut")
    assert "Going on" in capsys.readouterr().err
    marked = [row["variable"] == "kept from before" for row in rows.values()]
    assert marked == [True] * 10 + [False] * 7
    assert [row["change"] for row in rows.values()] == [row["change"] for row in whole.values()]
    assert not journal.parent.exists()


def test_a_journal_of_other_data_or_settings_is_not_used(survey):
    file, journal = write_folder(Path(), {"1": crutem(1)}) / "1", Path("out/.batches/0.arrow")
    begin("1", journal)
    assert survey("1", "--start", 1971, out="out")["000001"]["start"] == "1971"
    settings, files = begin("1", journal)
    file.write_text(crutem(1, range(1941, 2011)))
    with pytest.raises(TendencyError, match="changed while it ran"):
        gather(settings, files, [journal])
    assert survey("1", out="out")["000001"]["start"] == "1941"


def test_a_run_that_release_0_1_left_unfinished_starts_anew(survey):
    old = {"out/.batches/0.txt": "0123456789abcdef\n0\t0\t[]\t0:\t0:\n", "1": crutem(1)}
    write_folder(Path(), old)
    assert survey("1", out="out")["000001"]["status"] == "analysed"
    assert not Path("out/.batches").exists()


def test_results_inside_the_folder_are_no_stations(survey):
    write_folder(Path(), {"1": crutem(1)})
    assert survey(".") == survey(".")


def test_places_come_from_an_inventory_beside_the_data(survey):
    line = f"XX000000001 {-33.5:8.4f} {151.25:9.4f} {10.0:6.1f} HARBOUR\n"
    write_folder(Path("net"), {"v4.dat": ghcn(2), "v4.inv": line})
    for path in ("net", "net/v4.dat"):
        places = [(r["name"], r["latitude"], r["longitude"]) for r in survey(path).values()]
        assert places == [("", "", ""), ("HARBOUR", "-33.5", "151.25")]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["nowhere"], "no such file"),
        (["empty"], "holds no station"),
        (["two.csv"], "3 are needed"),
        (["1", "--station", "7"], "no station '7'"),
        (["1", "--level", "30"], "no level 30"),
        (["1", "--period", "1990-1990"], "two different years"),
        (["1", "--period", "soon"], "--period"),
        (["1", "--out", "two.csv"], "needs a folder"),
        (["empty", "--out", "empty"], "holds the stations"),
    ],
)
def test_a_refusal_leaves_the_earlier_survey(survey, capsys, arguments, message):
    write_folder(Path(), {"1": crutem(1), "two.csv": table([1, 2]), "empty/README": "None yet."})
    survey("1")
    before = outputs("tendency-survey")
    assert main(["survey", "--cores", "1", *arguments]) == 2
    assert message in capsys.readouterr().err
    assert outputs("tendency-survey") == before


@pytest.mark.slow
def test_the_workflow_equals_the_command_and_resumes(survey):
    write_working_folder(Path(), batches=2, season="JJA", homogenise="true")

    def snakemake(*targets):
        command = [sys.executable, "-m", "snakemake", "-s", BUNDLE / "Snakefile", "-c1", *targets]
        # Where Slurm is installed, its plugin must not look for a cluster.
        done = subprocess.run(
            command, capture_output=True, text=True, env=os.environ | {"SLURM_CONF": os.devnull}
        )
        assert done.returncode == 0, done.stderr
        return done.stdout + done.stderr

    folder = "results/surveys/net"
    snakemake(f"{BUILD}/surveys/net/.batches/read-0.arrow")
    assert snakemake(f"{folder}/report.html").count("rule survey_read:") == 1
    survey("net", "--season", "JJA", "--homogenise")
    assert outputs(folder) == outputs("tendency-survey")
    assert Path(folder, "breaks.csv").read_text() == Path("tendency-survey/breaks.csv").read_text()

    plan = snakemake(f"{folder}/report.html", "-n", "--config", "surveys={net: {title: Ours}}")
    assert "rule survey:" in plan
    assert "rule survey_batch:" not in plan
    write_folder(Path(), {"net/5.txt": crutem(5)})
    assert snakemake(f"{folder}/report.html", "-n").count("rule survey_batch:") == 2
