"""One run at a time in a folder. The lock goes with a process that dies."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from tendency.errors import TendencyError

if TYPE_CHECKING:
    from filelock import BaseFileLock

LOCK = ".tendency.lock"
PATIENCE = 900  # seconds to wait for another run


def hold(root: Path) -> BaseFileLock:
    """Take the folder's lock, unless this thread has it. It lasts while the result is kept."""
    from filelock import FileLock, Timeout

    root = root.resolve()
    root.mkdir(parents=True, exist_ok=True)
    lock = FileLock(root / LOCK, is_singleton=True)
    try:
        if not lock.is_locked:
            lock.acquire(blocking=False)
    except Timeout:
        print(f"Another run is working in {root}: waiting for it to end.", file=sys.stderr)
        try:
            lock.acquire(timeout=PATIENCE)
        except Timeout:
            raise TendencyError(
                f"another run is still working in {root}: try again when it ends"
            ) from None
    return lock


@contextmanager
def locked(root: Path) -> Iterator[None]:
    lock = hold(root)
    try:
        yield
    finally:
        lock.release()
