"""Measurement uncertainty of RF power-sensor calibrations.

The names of `__all__` are the whole public API.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from rfunc.errors import RfuncError
from rfunc.version import VERSION

if TYPE_CHECKING:
    from rfunc.api.budgets import Budget, load
    from rfunc.api.certifying import certificate
    from rfunc.api.comparing import compare
    from rfunc.api.evaluating import coverage, evaluate
    from rfunc.api.result import Result
    from rfunc.inbox.entry import batch

__version__ = VERSION
__all__ = [
    "Budget",
    "Result",
    "RfuncError",
    "__version__",
    "batch",
    "certificate",
    "compare",
    "coverage",
    "evaluate",
    "load",
]

# Imported on first use, so that `rfunc --help` does not wait for NumPy.
_MODULES = {
    "Budget": "api.budgets",
    "load": "api.budgets",
    "Result": "api.result",
    "evaluate": "api.evaluating",
    "coverage": "api.evaluating",
    "batch": "inbox.entry",
    "compare": "api.comparing",
    "certificate": "api.certifying",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'rfunc' has no attribute '{name}'")
    return getattr(import_module(f"rfunc.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
