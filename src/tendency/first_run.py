"""A command's first run after an install: say that Numba is compiling, and use a second core."""

from __future__ import annotations

import os
import sys
from contextlib import suppress
from typing import Any

# These need no other compiled module, and take about as long as all the others.
_ASIDE = ("tendency.method.kalman", "tendency.method.sen")
_expected = False
_child: Any = None


def expect() -> None:
    """For the command line alone: a library neither prints nor starts processes unasked."""
    global _expected
    _expected = True


def compiling(module: str) -> None:
    """Called when a function of this module is not in Numba's cache."""
    global _expected, _child
    if not _expected:
        return
    _expected = False
    print(
        "Compiling the numerical routines for this machine, which takes some seconds. "
        "Later runs reuse them.",
        file=sys.stderr,
        flush=True,
    )
    wanted = [name for name in _ASIDE if name not in sys.modules]
    if wanted and module == "tendency.method.kernel" and cores() > 1:
        from subprocess import DEVNULL, Popen

        with suppress(OSError):  # whatever it fails to compile is compiled here
            command = [sys.executable, "-P", "-c", f"import {', '.join(wanted)}"]
            _child = Popen(command, stdin=DEVNULL, stdout=DEVNULL, stderr=DEVNULL)


def wait_for(module: str) -> None:
    if _child and module in _ASIDE:
        _child.wait()


def cores() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
