"""The stage, in which a build cannot harm the last good results."""

import errno
import os
import threading
from contextlib import suppress
from itertools import count

import pytest
from helpers import rewritten, stamps

from tendency.cli.folder import STAGE, locked, open_stage, publish
from tendency.errors import TendencyError

FILES = ("results/report.html", "results/data/a.parquet", ".snakemake/metadata/a")


def build(root, text, files=FILES):
    """As Snakemake does it: an output is removed, and then written."""
    stage = open_stage(root)
    for path in (stage / name for name in files):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.unlink(missing_ok=True)
        path.write_text(text)


def contents(root):
    return [(root / name).read_text() for name in FILES[:2]]


def test_results_change_only_when_published_and_only_where_rebuilt(tmp_path):
    build(tmp_path, "old")
    assert publish(tmp_path) == 2
    before = stamps(tmp_path / "results")
    build(tmp_path, "newer", FILES[:1])
    assert contents(tmp_path) == ["old", "old"]
    assert publish(tmp_path) == 1
    assert rewritten(tmp_path / "results", before) == {"report.html"}


def test_a_failure_at_any_step_leaves_whole_results_and_the_next_run_recovers(
    tmp_path, monkeypatch
):
    for fatal in count():
        root, steps = tmp_path / str(fatal), count()
        root.mkdir()
        build(root, "old")
        publish(root)

        def failing(real, fatal=fatal, steps=steps):
            def call(*args, **kwargs):
                if next(steps) >= fatal:
                    raise OSError(errno.ENOSPC, "No space left on device")
                return real(*args, **kwargs)

            return call

        with monkeypatch.context() as patch, suppress(OSError, TendencyError):
            for name in ("link", "rename", "replace", "mkdir", "symlink", "rmdir", "unlink"):
                patch.setattr(os, name, failing(getattr(os, name)))
            build(root, "newer")
            publish(root)
        assert contents(root) in (["old", "old"], ["old", "newer"], ["newer", "newer"])

        # Snakemake rebuilds unless its records say that the stage is up to date.
        record = open_stage(root) / FILES[2]
        if not record.exists() or record.read_text() != "newer":
            build(root, "newer")
        publish(root)
        assert contents(root) == ["newer", "newer"]
        assert not list(root.glob(f"{STAGE}*"))
        if next(steps) < fatal:
            break
    assert fatal > 10


def test_a_full_disk_is_named_once(tmp_path, monkeypatch):
    def full(*_, **__):
        raise OSError(errno.ENOSPC, "No space left on device")

    build(tmp_path, "old")
    publish(tmp_path)
    monkeypatch.setattr("shutil.copyfile", full)
    with pytest.raises(
        TendencyError, match=r"^cannot write \S+: .*No space left on device\. Correct"
    ):
        open_stage(tmp_path)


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
