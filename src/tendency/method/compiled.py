"""Compiling with Numba so that parallel jobs and read-only installs are safe.

Each function has one signature: Numba replaces cache files atomically, but two processes that add
different signatures can cross their entries. A compiled function calls only those of its own file,
because the cache does not notice a change in another.
"""

from collections.abc import Callable
from typing import Any

from numba import njit, types

VECTOR = types.Array(types.float64, 1, "C", readonly=True)
MATRIX = types.Array(types.float64, 2, "C", readonly=True)
INDICES = types.Array(types.int64, 1, "C", readonly=True)


def compiled(*arguments: Any, **options: Any) -> Callable[[Callable[..., Any]], Any]:
    """Compile for these argument types, without the GIL, and cached wherever that is possible."""

    def build(function: Callable[..., Any]) -> Any:
        jit = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, **options}
        try:
            return njit(arguments, cache=True, **jit)(function)
        except (RuntimeError, OSError):  # no folder to write to, or a full disk
            return njit(arguments, **jit)(function)

    return build


def helper(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """For a function that only compiled code calls, and so needs no wrapper for Python."""
    return njit(error_model="numpy", no_cpython_wrapper=True, no_cfunc_wrapper=True, **options)
