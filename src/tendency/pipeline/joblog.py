"""Logging for the workflow's scripts."""

from __future__ import annotations

import contextlib
import sys
import traceback
from pathlib import Path
from types import TracebackType

from tendency.startup import start_quickly

_MARK = "Cause of failure: "


def log_to(path: str) -> None:
    """Send a job's messages to its log, which after a crash ends with the cause."""
    start_quickly()

    def report(
        kind: type[BaseException], error: BaseException, trace: TracebackType | None
    ) -> None:
        with contextlib.suppress(OSError):  # the cause may be a full disk
            traceback.print_exception(error)
            print(f"{_MARK}{str(error) or kind.__name__}")

    sys.excepthook = report
    sys.stdout = sys.stderr = Path(path).open("w", 1, "utf-8", "replace")  # noqa: SIM115


def cause_in(log: Path) -> str:
    """Why the job failed. Empty if it could not say, as after a kill."""
    _, mark, cause = log.read_text("utf-8").rpartition(_MARK)
    return cause.strip() if mark else ""
