"""The message on a first run."""

import importlib
import sys

import pytest

from tendency import first_run

SOURCE = """from numba import types
from tendency.method.compiled import compiled

@compiled(types.int64)
def twice(x):
    return 2 * x
"""


@pytest.mark.parametrize("command", [True, False])
def test_only_a_command_that_has_to_compile_says_so(tmp_path, monkeypatch, capsys, command):
    (tmp_path / "doubling.py").write_text(SOURCE)
    monkeypatch.syspath_prepend(tmp_path)
    for cached in (False, True):
        monkeypatch.setattr(first_run, "_expected", command)
        assert importlib.import_module("doubling").twice(4) == 8
        del sys.modules["doubling"]
        assert capsys.readouterr().err.count("Compiling") == (command and not cached)
