"""From the build folder to results/, without Snakemake."""

import errno
import os
import shutil
import threading
from contextlib import suppress
from itertools import count

import pytest
from helpers import rewritten, stamps

from tendency.cli.folder import claim
from tendency.errors import InputError
from tendency.pipeline.build import BUILD, discard_outdated, refusal_file
from tendency.pipeline.lock import locked
from tendency.pipeline.ownership import LEDGER
from tendency.pipeline.publishing import publish
from tendency.pipeline.settings import Config
from tendency.report.targets import published_with

FILES = {"report.html": [], "data/a.parquet": ["a"], "series/a/table.csv": ["a"]}


def build(root, text, files=FILES):
    """As a job does it: an output is removed, and then written."""
    for path in (root / BUILD / name for name in files):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.unlink(missing_ok=True)
        path.write_text(text and f"PAR1 {text} PAR1")


def results(root):
    names = stamps(root / "results").keys() - {LEDGER}
    return {name: (root / "results" / name).read_text().strip("PAR1 ") for name in names}


@pytest.fixture
def root(tmp_path):
    build(tmp_path, "old")
    publish(tmp_path, FILES, [], whole=True)
    return tmp_path


def test_results_change_only_when_published_and_only_where_they_differ(root):
    before = stamps(root / "results")
    build(root, "old")
    build(root, "new", ["report.html"])
    assert results(root) == dict.fromkeys(FILES, "old")
    publish(root, FILES, [], whole=True)
    assert rewritten(root / "results", before) == {"report.html", LEDGER}


def test_a_full_disk_leaves_the_old_results(root, monkeypatch):
    build(root, "new")
    for fatal in range(len(FILES)):
        with monkeypatch.context() as patch:
            patch.setattr(os, "link", failing(os.link, count(), fatal))
            patch.setattr(shutil, "copyfile", failing(None, count(), 0))
            with pytest.raises(OSError, match="No space"):
                publish(root, FILES, [], whole=True)
        assert results(root) == dict.fromkeys(FILES, "old")


def failing(real, steps, fatal):
    def call(*args, **kwargs):
        if next(steps) >= fatal:
            raise OSError(errno.ENOSPC, "No space left on device")
        return real(*args, **kwargs)

    return call


def test_after_a_stop_at_any_step_each_file_is_whole_and_the_next_run_recovers(
    tmp_path, monkeypatch
):
    for fatal in count():
        root, steps = tmp_path / str(fatal), count()
        build(root, "old")
        publish(root, FILES, [], whole=True)
        build(root, "new")
        with monkeypatch.context() as patch, suppress(OSError):
            for name in ("link", "replace", "mkdir", "unlink"):
                patch.setattr(os, name, failing(getattr(os, name), steps, fatal))
            publish(root, FILES, [], whole=True)
        found = [results(root)[name] for name in FILES]
        assert set(found) <= {"old", "new"}
        assert found[0] == "old" or set(found) == {"new"}, "the page comes last"
        assert publish(root, FILES, [], whole=True) == []
        assert results(root) == dict.fromkeys(FILES, "new")
        if next(steps) < fatal:
            break
    assert fatal > 10


def test_a_dropped_series_goes_but_not_a_users_file_beside_it(root):
    (root / "results/series/a/notes.txt").write_text("mine")
    publish(root, {"report.html": []}, [], whole=True)
    assert results(root) == {"report.html": "old", "series/a/notes.txt": "mine"}
    assert not (root / "results/data").exists()


def test_a_result_that_is_now_an_input_stays(root):
    publish(root, {"report.html": []}, ["results/data/a.parquet"], whole=True)
    assert results(root).keys() == {"report.html", "data/a.parquet"}
    with pytest.raises(InputError, match=r"a\.parquet is an input"):
        publish(root, FILES, ["results/data/a.parquet"], whole=True)


def test_a_refused_series_loses_its_results_and_a_missing_record_keeps_them(root):
    build(root, "", ["data/a.parquet", "series/a/table.csv"])
    publish(root, FILES, [], whole=True)
    assert results(root) == dict.fromkeys(FILES, "old")
    build(root, "no numbers", [refusal_file("a")])
    publish(root, FILES, [], whole=True)
    assert results(root) == {"report.html": "old"}


def test_a_file_that_its_job_no_longer_writes_is_removed(root):
    build(root, "new", ["series/a/result.json"])
    build(root, "", ["series/a/table.csv", "report.html"])
    publish(root, FILES, [], whole=True)
    assert results(root) == {"data/a.parquet": "old"}


def test_what_analyze_wrote_there_is_never_removed(tmp_path):
    with claim(tmp_path / "results", ["x.csv"]):
        (tmp_path / "results/x.csv").write_text("x")
    build(tmp_path, "new")
    for _ in range(2):
        publish(tmp_path, FILES, [], whole=True)
    assert results(tmp_path)["x.csv"] == "x"


def test_what_analyze_wrote_there_and_the_user_edited_is_set_aside(tmp_path):
    page, mark = tmp_path / "results/report.html", '<meta name="generator" content="tendency 1">'
    with claim(page.parent, [page.name]):
        page.write_text(mark)
    page.write_text(f"{mark} my notes")
    build(tmp_path, "new")
    publish(tmp_path, FILES, [], whole=True)
    assert results(tmp_path)["report.html.edited"].endswith("my notes")


def test_a_series_renamed_by_case_keeps_its_results_on_a_disk_that_ignores_case(root):
    for folder in (root / "results/series", root / BUILD / "series"):
        if not (folder / "A").exists():
            (folder / "A").symlink_to("a")
    files = {"series/A/table.csv": ["A"]}
    build(root, "new", files)
    publish(root, files, [], whole=True)
    assert (root / "results/series/A/table.csv").read_text() == "PAR1 new PAR1"


def test_an_edited_result_is_set_aside_and_a_cut_one_is_not(root):
    for text in ("my notes", "more notes", "PAR1 o"):
        (root / "results/series/a/table.csv").write_text(text)
        build(root, "old")
        assert len(publish(root, FILES, [], whole=True)) == text.endswith("notes")
    aside = {"series/a/table.csv.edited": "my notes", "series/a/table.csv.edited1": "more notes"}
    assert results(root) == dict.fromkeys(FILES, "old") | aside


@pytest.mark.parametrize("then", [None, "the file", "all results"])
def test_a_damaged_result_does_not_live_on_in_the_build_folder(root, then):
    (root / "results/series/a/table.csv").write_text("PAR1")
    if then == "the file":
        (root / "results/series/a/table.csv").unlink()
    elif then:
        shutil.rmtree(root / "results")
    discard_outdated(root, Config(), download=False)
    assert not (root / BUILD / "series/a/table.csv").exists()
    assert (root / BUILD / "report.html").exists() == (then != "all results")


def test_a_named_file_comes_with_those_that_must_agree_with_it():
    files = FILES | {"data/b.parquet": ["b"], "surveys/a/x.csv": [], "surveys/a/report.html": []}
    assert [*published_with("data/a.parquet", files)] == ["data/a.parquet", "series/a/table.csv"]
    assert [*published_with("surveys/a/x.csv", files)] == [*files][-2:]
    assert [*published_with("report.html", files)] == [*files][:-2]


def test_two_runs_take_turns(tmp_path, capsys):
    order = []

    def second():
        with locked(tmp_path):
            order.append("second")

    waiting = threading.Thread(target=second)
    with locked(tmp_path):
        waiting.start()
        while "waiting" not in capsys.readouterr().err:
            waiting.join(0.01)
            assert waiting.is_alive()
        order.append("first")
    waiting.join()
    assert order == ["first", "second"]
