"""Compiling with Numba so that parallel jobs and read-only installs are safe.

Each function has one signature: Numba replaces cache files atomically, but two processes that add
different signatures can cross their entries. A compiled function calls only those of its own file,
because the cache does not notice a change in another.
"""

from collections.abc import Callable
from typing import Any

from numba import njit, types
from numba.core.event import Listener, install_listener

from tendency import first_run

VECTOR = types.Array(types.float64, 1, "C", readonly=True)
MATRIX = types.Array(types.float64, 2, "C", readonly=True)
INDICES = types.Array(types.int64, 1, "C", readonly=True)
OUT = types.Array(types.float64, 2, "C")  # a matrix to write into
INNER = {"no_cpython_wrapper": True, "_nrt": False}  # for what only compiled code calls


class _CacheMiss(Listener):
    def __init__(self, module: str) -> None:
        self.module = module

    def on_start(self, event: Any) -> None:
        first_run.compiling(self.module)

    def on_end(self, event: Any) -> None:
        pass


def compiled(*arguments: Any, **options: Any) -> Callable[[Callable[..., Any]], Any]:
    """Compile for these argument types, without the GIL, and cached wherever that is possible."""

    def build(function: Callable[..., Any]) -> Any:
        jit = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, **options}
        first_run.wait_for(function.__module__)
        with install_listener("numba:compile", _CacheMiss(function.__module__)):
            try:
                return njit(arguments, cache=True, **jit)(function)
            except (RuntimeError, OSError):  # no folder to write to, or a full disk
                return njit(arguments, **jit)(function)

    return build


def helper(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """For a function that only compiled code calls, and so needs no wrapper for Python.

    It counts no references, which is quicker to compile; to make an array, it needs `_nrt=True`.
    """
    jit = {"no_cfunc_wrapper": True, **INNER, **options}
    return njit(error_model="numpy", **jit)
