"""How a budget is evaluated."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from rfunc import limits
from rfunc.errors import RfuncError, nearest
from rfunc.methods import METHODS

INTERVALS = ("symmetric", "shortest")
TYPE_A = ("t", "jcgm102", "normal")


@dataclass(frozen=True)
class Settings:
    methods: tuple[str, ...] = ("lpu1", "lpu2", "mcm")
    p: float = 0.95
    k: float | None = None
    trials: int | str = 1_000_000  # or "adaptive"
    max_trials: int = 100_000_000  # where an adaptive run gives up
    digits: int = 2
    seed: int = 0
    interval: str = "symmetric"
    type_a: str = "t"

    @property
    def probability(self) -> float:
        """The coverage probability aimed at: `p`, or the normal equivalent of a fixed `k`."""
        return self.p if self.k is None else math.erf(self.k / math.sqrt(2))

    def override(self, **values: Any) -> Settings:
        """With these values, as text or numbers; None changes nothing. A new `p` ends a fixed `k`."""
        for name in values:
            if name not in _PARSERS:
                raise RfuncError(f"'{name}' is not a setting", nearest(name, _PARSERS))
        changes = {name: _PARSERS[name](name, value) for name, value in values.items() if value is not None}
        if "p" in changes:
            changes.setdefault("k", None)
        return replace(self, **changes)


def _number(value: Any) -> float:
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        return math.nan


def whole_number(name: str, value: Any, low: int, high: int) -> int:
    """A count as people write it: 1000, 1e3 or 1_000."""
    text = str(value).strip()
    number = int(text) if text.isascii() and text.isdigit() and len(text) < 30 else _number(value)
    if not low <= number <= high or number != int(number):
        top = f"{high:.0e}".replace("e+0", "e").replace("e+", "e") if high > 1000 else high
        raise RfuncError(f"{name} cannot be '{value}'", f"Give a whole number from {low} to {top}.")
    return int(number)


def _choice(name: str, value: Any, choices: Collection[str]) -> str:
    word = str(value).strip().lower()
    if word not in choices:
        raise RfuncError(f"{name} cannot be '{value}'", f"Choose from {', '.join(choices)}.")
    return word


def _methods(name: str, value: Any) -> tuple[str, ...]:
    words = value.replace(",", " ").split() if isinstance(value, str) else list(value)
    return tuple(dict.fromkeys(_choice("the method", word, METHODS) for word in words or [""]))


def _probability(name: str, value: Any) -> float:
    text = str(value).strip()
    p = _number(text[:-1]) / 100 if text.endswith("%") else _number(value)
    if not 0 < p < 1:
        raise RfuncError(f"p cannot be '{value}'", "Give a probability between 0 and 1, such as 0.95.")
    return p


def _factor(name: str, value: Any) -> float:
    if not 0 < _number(value) <= 8:
        raise RfuncError(f"k cannot be '{value}'", "Give a coverage factor above 0 and up to 8, such as 2.")
    return _number(value)


def _trials(name: str, value: Any) -> int | str:
    if str(value).strip().lower() == "adaptive":
        return "adaptive"
    try:
        return whole_number(name, value, 100, limits.TRIALS)
    except RfuncError as error:
        raise RfuncError(error.cause, error.remedy[:-1] + ", or 'adaptive'.") from None


_PARSERS: dict[str, Callable[[str, Any], Any]] = {
    "methods": _methods,
    "p": _probability,
    "k": _factor,
    "trials": _trials,
    "max_trials": partial(whole_number, low=100_000, high=limits.TRIALS),
    "digits": partial(whole_number, low=1, high=6),
    "seed": partial(whole_number, low=0, high=10**20),
    "interval": partial(_choice, choices=INTERVALS),
    "type_a": partial(_choice, choices=TYPE_A),
}
