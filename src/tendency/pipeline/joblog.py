"""Logging for the workflow's scripts."""

from __future__ import annotations

import contextlib
import sys
import traceback
from pathlib import Path
from types import TracebackType

from tendency.startup import start_quickly

MARK = "Cause of failure: "


def log_to(path: str) -> None:
    """Send a job's messages to its log, and one line on a crash to whoever runs the workflow."""
    start_quickly()
    outside = sys.stderr

    def report(
        kind: type[BaseException], error: BaseException, trace: TracebackType | None
    ) -> None:
        print(f"{MARK}{error or kind.__name__} (see {path})", file=outside, flush=True)
        with contextlib.suppress(OSError):  # the cause may be a full disk
            traceback.print_exception(error)

    sys.excepthook = report
    sys.stdout = sys.stderr = Path(path).open("w", encoding="utf-8", buffering=1)  # noqa: SIM115
