"""Pins, pruning, damage, a full disk, a kill, and two fetches at once."""

import errno
import itertools
import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from tendency.errors import InputError, TendencyError
from tendency.sources.load import load
from tendency.sources.store import prune, releases


@pytest.fixture
def grow(folder, temperatures):
    """Publish a user's source with one more value each time."""
    lengths = itertools.count(40)
    return lambda: folder.add("mine", "/t.csv", temperatures[: next(lengths)])


@pytest.fixture
def history(folder, grow):
    return [grow() or folder.accept("mine") for _ in range(5)]


def test_a_pin_gives_the_earlier_release_and_contacts_no_host(folder, server, history):
    folder.config["mine"]["pin"] = history[1].sha256[:8].upper()
    server.log.clear()
    outcome = folder.fetch("mine")
    assert (outcome.status, outcome.release, server.log) == ("unchanged", history[1], [])
    assert len(folder.record("mine")) == 41


def test_an_unknown_pin_lists_the_releases(folder, history):
    folder.config["mine"]["pin"] = "abcdef12"
    with pytest.raises(InputError, match="matches no release") as error:
        folder.current("mine")
    assert all(release.sha256[:12] in str(error.value) for release in history)
    outcome = folder.fetch("mine")
    assert (outcome.status, outcome.message) == ("failed", str(error.value))


def test_an_ambiguous_pin_is_refused(folder, history):
    path = history[0].folder.with_name("manifest.json")
    path.write_text(path.read_text().replace(history[1].sha256, history[0].sha256[:6] + "0" * 58))
    folder.config["mine"]["pin"] = history[0].sha256[:6]
    with pytest.raises(InputError, match="matches several"):
        folder.current("mine")


def test_a_pin_outlasts_a_move_but_not_a_change_of_station(folder):
    release = folder.accept("arizona")
    folder.config["arizona"]["pin"] = release.sha256
    folder.config["arizona"]["addresses"][0]["url"] += "moved/"
    assert folder.current("arizona") == release
    folder.config["arizona"]["addresses"][0]["stations"] = ["0206"]
    with pytest.raises(InputError, match="no release of this source"):
        folder.current("arizona")


def test_pruning_keeps_the_newest_the_pinned_and_those_in_use(folder, history):
    assert prune(folder.root, "mine", folder.sources["mine"]) == []
    folder.config["mine"].update(keep=2, pin=history[0].sha256)
    gone = prune(folder.root, "mine", folder.sources["mine"], keep=[history[2].sha256])
    assert gone == [history[1]]
    assert [release.folder.exists() for release in history] == [True, False, True, True, True]
    assert releases(folder.root, "mine") == [history[0], *history[2:]]


def test_pruning_keeps_a_current_release_that_is_not_the_newest(folder, history, temperatures):
    folder.add("mine", "/other.csv", temperatures, keep=1)
    other = folder.accept("mine")
    folder.config["mine"]["url"] = history[-1].url
    prune(folder.root, "mine", folder.sources["mine"])
    assert releases(folder.root, "mine") == [history[-1], other]


@pytest.mark.parametrize("pinned", [False, True])
@pytest.mark.parametrize("damage", ["edited", "deleted", "folder deleted"])
def test_damage_is_noticed_and_healed(folder, history, damage, pinned):
    release = history[-1]
    folder.config["mine"]["pin"] = release.sha256 if pinned else None
    before = release.path.stat().st_mtime_ns
    if damage == "edited":
        release.path.write_bytes(release.path.read_bytes().replace(b"10.", b"11."))
    elif damage == "deleted":
        release.path.unlink()
    else:
        shutil.rmtree(release.folder)
    assert folder.current("mine") is None
    with pytest.raises(TendencyError, match="damaged"):
        load(release, folder.sources["mine"])
    outcome = folder.fetch("mine")
    assert outcome.release == release
    assert "restored" in outcome.warnings[0]
    assert release.path.stat().st_mtime_ns == before


def test_a_new_release_after_damage_says_that_it_was_not_compared(folder, history, grow):
    history[-1].path.unlink()
    grow()
    outcome = folder.fetch("mine")
    assert outcome.release.count == 45
    assert "not compared" in outcome.warnings[0]


@pytest.mark.parametrize("content", [None, "", '{"format": 1, "releases": [{}]}'])
def test_a_lost_manifest_loses_no_release(folder, history, content):
    path = history[0].folder.with_name("manifest.json")
    path.unlink() if content is None else path.write_text(content)
    assert folder.fetch("mine").status == "unchanged"
    assert releases(folder.root, "mine") == history
    assert json.loads(path.read_text())["format"] == 1


def test_a_newer_format_is_refused_and_left_alone(folder, history):
    history[0].folder.with_name("manifest.json").write_text('{"format": 2}')
    with pytest.raises(TendencyError, match="upgrade"):
        folder.current("mine")
    assert "upgrade" in folder.fetch("mine").message
    assert all(release.intact() for release in history)


def test_another_programs_manifest_is_left_alone(folder):
    path = folder.root / "resources/raw/ocean/manifest.json"
    path.parent.mkdir(parents=True)
    path.write_text('{"files": ["mine"]}')
    assert "not written by tendency" in folder.fetch("ocean").message
    assert path.read_text() == '{"files": ["mine"]}'


def test_a_name_cannot_leave_the_store(tmp_path):
    with pytest.raises(InputError, match="cannot name a source"):
        releases(tmp_path, "../x")


def test_a_disk_that_fills_at_any_step(folder, server, monkeypatch, tmp_path):
    held = folder.accept("arizona")
    server.publish("arizona")
    room = 0

    def filling(real, writes=lambda *_, **__: True):
        def call(*args, **kwargs):
            nonlocal room
            room -= writes(*args, **kwargs)
            if room < 0 and writes(*args, **kwargs):
                raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
            return real(*args, **kwargs)

        return call

    for steps in itertools.count():
        room = steps
        with monkeypatch.context() as patch:
            for name in ("mkdir", "fsync", "replace"):
                patch.setattr(os, name, filling(getattr(os, name)))
            patch.setattr(
                Path, "open", filling(Path.open, lambda _, mode="r", *a, **k: "w" in mode)
            )
            outcome = folder.fetch("arizona")
        if outcome.status != "failed":
            break
        assert "No space left on device: free some space" in outcome.message
        assert outcome.release == held
        assert folder.leftovers() == []
    assert steps > 8
    assert (outcome.status, outcome.warnings) == ("new", ())


# Imports once, and then forks a fetch for each line that it is sent: "STEP COPIES". Each copy is
# killed just before its STEP-th change to the file system. Answers with their exit statuses.
FORKER = """
import os, signal, sys
from pathlib import Path
from tendency.sources.fetch import fetch
from tendency.sources.spec import Source
from tendency.sources.store import prune

root, source = Path(sys.argv[1]), Source.model_validate_json(sys.argv[2])
fetch(root.with_name("warm-up"), "mine", source)

def run(step):
    def count(event, args):
        nonlocal step
        writes = event == "open" and args[2] & (os.O_WRONLY | os.O_RDWR)
        if writes or event in ("os.mkdir", "os.rename", "os.remove", "os.rmdir", "os.utime"):
            step -= 1
            if step == 0:
                os.kill(os.getpid(), signal.SIGKILL)
    sys.addaudithook(count)
    status = fetch(root, "mine", source).status
    prune(root, "mine", source)
    os._exit(["new", "unchanged", "failed"].index(status))

for line in sys.stdin:
    step, copies = map(int, line.split())
    children = [os.fork() or run(step) for _ in range(copies)]
    print(*(os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1]) for pid in children), flush=True)
"""


@pytest.fixture
def forked(folder, grow):
    grow()
    folder.config["mine"]["keep"] = 1
    command = [sys.executable, "-c", FORKER, folder.root, folder.sources["mine"].model_dump_json()]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as child:

        def run(step, copies):
            print(step, copies, file=child.stdin, flush=True)
            return sorted(map(int, child.stdout.readline().split()))

        yield run


@pytest.mark.parametrize("first", [True, False])
def test_a_kill_at_any_step(folder, grow, forked, first, tmp_path):
    start = tmp_path / "start"
    folder.root.mkdir()
    held = None if first else folder.accept("mine")
    shutil.copytree(folder.root, start)
    grow()
    for step in itertools.count(1):
        shutil.rmtree(folder.root)
        shutil.copytree(start, folder.root)
        if (status := forked(step, 1)) != [-signal.SIGKILL]:
            break
        survivor = folder.current("mine")
        assert survivor == held or survivor.count == 41
        assert all(release.intact() for release in releases(folder.root, "mine"))
        release = folder.fetch("mine").release
        assert release.count == 41
        assert folder.leftovers() == []
        stored = {path for path in release.folder.parent.iterdir() if path.is_dir()}
        assert stored == {release.folder for release in releases(folder.root, "mine")}
    assert status == [0]
    assert step > 10


def test_fetches_at_once_download_once(folder, server, grow, forked):
    forked(-1, 1)
    grow()
    server.log.clear()
    assert forked(-1, 3) == [0, 1, 1]
    assert [status for _, status in server.log] == [200, 304, 304]
    assert folder.current("mine").count == 41
