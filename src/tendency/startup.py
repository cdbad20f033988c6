"""For our own processes, never for a program that imports the library."""

import atexit
import gc


def collect_less_often() -> None:
    """A short run otherwise spends a quarter of its time on the objects that its imports make."""
    gc.set_threshold(50_000, 2, 2)
    atexit.register(gc.freeze)
