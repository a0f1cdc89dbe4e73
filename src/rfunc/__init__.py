"""Measurement uncertainty of RF power-sensor calibrations.

`load`, `evaluate` and `coverage`, with the types that they return and raise, are the whole public API.
"""

from typing import TYPE_CHECKING, Any

from rfunc.errors import RfuncError
from rfunc.version import VERSION

if TYPE_CHECKING:
    from rfunc.api import Budget, Result, coverage, evaluate, load

__version__ = VERSION
__all__ = ["Budget", "Result", "RfuncError", "__version__", "coverage", "evaluate", "load"]


def __getattr__(name: str) -> Any:
    # Imported on first use, so that `rfunc --help` does not wait for NumPy.
    if name not in __all__:
        raise AttributeError(f"module 'rfunc' has no attribute '{name}'")
    import rfunc.api

    return getattr(rfunc.api, name)


def __dir__() -> list[str]:
    return list(__all__)
