"""The trend of a time series by the Intrinsic Time-scale Decomposition (Restrepo et al. 2014).

The names in ``__all__`` are the public interface. Every submodule is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from tendency.errors import InputError

if TYPE_CHECKING:
    from tendency.method.ensemble import ensemble
    from tendency.method.itd import decompose, decompose_many
    from tendency.method.selection import fit, select
    from tendency.readers import read

__version__ = "0.1.0"
__all__ = ["InputError", "decompose", "decompose_many", "ensemble", "fit", "read", "select"]

# Loaded on first use, so that `tendency --help` and the Snakefile start quickly.
_HOMES = {
    "decompose": "method.itd",
    "decompose_many": "method.itd",
    "ensemble": "method.ensemble",
    "fit": "method.selection",
    "select": "method.selection",
    "read": "readers",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'tendency' has no attribute {name!r}")
    globals()[name] = getattr(import_module(f"tendency.{_HOMES[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
