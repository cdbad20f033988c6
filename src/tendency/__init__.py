"""The trend of a time series by the Intrinsic Time-scale Decomposition (Restrepo et al. 2014).

The names in ``__all__`` are the public interface. Every submodule is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from tendency.errors import InputError

if TYPE_CHECKING:
    from tendency.method.breaks.frames import Homogenised, homogenise
    from tendency.method.breaks.single import breaks
    from tendency.method.ensemble import Ensemble, ensemble
    from tendency.method.itd import Decomposition, decompose, decompose_many
    from tendency.method.linear import linear
    from tendency.method.selection import Fit, fit, select
    from tendency.pipeline.grid.lazy import trend_map
    from tendency.readers import read
    from tendency.records.record import Record

__version__ = "0.1.0"
__all__ = [
    "Decomposition",
    "Ensemble",
    "Fit",
    "Homogenised",
    "InputError",
    "Record",
    "breaks",
    "decompose",
    "decompose_many",
    "ensemble",
    "fit",
    "homogenise",
    "linear",
    "read",
    "select",
    "trend_map",
]

# Loaded on first use, so that `tendency --help` and the Snakefile start quickly.
_MODULES = {
    "method.breaks.frames": ("Homogenised", "homogenise"),
    "method.breaks.single": ("breaks",),
    "method.ensemble": ("Ensemble", "ensemble"),
    "method.itd": ("Decomposition", "decompose", "decompose_many"),
    "method.linear": ("linear",),
    "method.selection": ("Fit", "fit", "select"),
    "pipeline.grid.lazy": ("trend_map",),
    "readers": ("read",),
    "records.record": ("Record",),
}
_HOMES = {name: module for module, names in _MODULES.items() for name in names}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'tendency' has no attribute {name!r}")
    globals()[name] = getattr(import_module(f"tendency.{_HOMES[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
