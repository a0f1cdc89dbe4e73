"""What the methods of one evaluation have in common."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from rfunc.budget.resolved import Budget
from rfunc.budget.settings import Settings
from rfunc.propagation.workers import Workers

Work = TypeVar("Work")


@dataclass
class Run:
    budget: Budget
    settings: Settings
    workers: Workers
    _done: dict[Any, Any] = field(default_factory=dict)

    def once(self, work: Callable[..., Work], *more: Any) -> Work:
        """Work on the budget that several methods need, such as the Taylor series of all LPU orders."""
        if work not in self._done:
            self._done[work] = work(self.budget, *more)
        return self._done[work]
