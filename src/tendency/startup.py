"""For our own processes, never for a program that imports the library."""

import atexit
import gc
import os
import signal
import sys
import threading
from types import ModuleType


def start_quickly() -> None:
    # A short run otherwise spends a quarter of its time on the objects that its imports make.
    gc.set_threshold(50_000, 2, 2)
    atexit.register(gc.freeze)
    # Before NumPy loads: batches and blocks share out the cores, and BLAS would only wait for them.
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    # PyEMD loads pyplot and most of SciPy for its own plots, which we never draw.
    unused = ModuleType("PyEMD.visualisation")
    vars(unused)["Visualisation"] = None
    sys.modules.setdefault(unused.__name__, unused)


def follow_parent() -> None:
    """A worker leaves Ctrl-C to its parent, and does not outlive it."""
    from multiprocessing import parent_process

    def leave() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=leave, daemon=True).start()
