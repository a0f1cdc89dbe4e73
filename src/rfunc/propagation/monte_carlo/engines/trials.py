"""A kernel, its draws and an engine. Trial n of a point is the same number however it is asked for."""

from __future__ import annotations

import importlib
import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Protocol

import numpy as np

from rfunc.budget.resolved import Budget
from rfunc.budget.settings import Settings
from rfunc.errors import RfuncError
from rfunc.model.graph import Node, ancestors
from rfunc.model.program import Program
from rfunc.propagation.monte_carlo.engines.interpreted import Interpreted
from rfunc.propagation.monte_carlo.engines.kernel import DrawnModel
from rfunc.propagation.monte_carlo.engines.records import Sifted
from rfunc.propagation.monte_carlo.sampling.supply import Source, Supply

# Seconds, as measured on a 2.6 GHz core: to import and compile, and saved on an operation of a trial.
_COMPILING, _COMPILING_PER_STEP, _SAVED_PER_STEP = 0.08, 2e-4, 2e-10
_MOST_STEPS = 20_000  # beyond which compiling can take minutes


class Engine(Protocol):
    """z is (draws, BLOCK), of which `count` trials are used, and `parameters` has a row for each point."""

    uses_numpy: bool  # for some step of the model

    def __init__(self, program: Program, draws: int): ...

    def fill(self, z: np.ndarray, parameters: np.ndarray, count: int) -> np.ndarray:
        """(points, quantities, trials)."""

    def sift(self, draws: Sequence[np.ndarray], parameters: np.ndarray, count: int, into: Sifted) -> None:
        """`draws` has the z of each block: of only one, if it `uses_numpy`."""

    def partition(self, rows: np.ndarray, ranks: np.ndarray) -> None: ...


def choose_engine(budget: Budget, evaluations: float) -> type[Engine]:
    """RFUNC_ENGINE overrides the estimate of whether compiling repays. `numba` is the older name."""
    wanted = os.environ.get("RFUNC_ENGINE", "")
    if wanted not in ("", "numpy", "compiled", "numba"):
        remedy = "Set it to numpy or compiled, or leave it unset."
        raise RfuncError(f"RFUNC_ENGINE cannot be '{wanted}'", remedy)
    # Not the kernel's own steps, which are fewer at a point where some inputs are exact.
    entries = (len(x.loadings) * x.size ** (2 if x.correlated else 1) for x in budget.blocks)
    steps = len(ancestors(budget.nodes)) + 2 * sum(entries)
    repays = evaluations * (steps + 20) * _SAVED_PER_STEP > _COMPILING + steps * _COMPILING_PER_STEP
    if wanted == "numpy" or not (wanted or (repays and steps < _MOST_STEPS)):
        return Interpreted
    try:
        return importlib.import_module("rfunc.propagation.monte_carlo.engines.compiled").Compiled
    except (ImportError, OSError) as error:  # the second, where the system refuses to load or run it
        if wanted:
            cause = f"RFUNC_ENGINE={wanted} cannot be used: {error}"
            raise RfuncError(cause, 'Install the compiler: pip install ".[fast]"') from None
        return Interpreted


@dataclass(frozen=True)
class Trials:
    model: DrawnModel
    supply: Supply
    engine: Engine
    parameters: np.ndarray  # (points, parameters)
    quantities: int
    steps: int  # of the kernel

    @classmethod
    def of(
        cls, budget: Budget, settings: Settings, evaluations: float, shapes: Budget | None = None
    ) -> Trials:
        """`shapes` is a one-point budget whose standardised distributions serve for all points."""
        model, blocks = DrawnModel(budget, shapes), (shapes or budget).blocks
        sources = [Source(blocks[index], rows, settings.type_a) for index, rows in model.blocks.items()]
        supply = Supply(sources, settings.seed)
        return cls._running(model, model.results, supply, choose_engine(budget, evaluations))

    @classmethod
    def _running(
        cls, model: DrawnModel, nodes: Sequence[Node], supply: Supply, engine: type[Engine]
    ) -> Trials:
        kernel = model.kernel(nodes)
        running = engine(kernel.program, len(model.draws))
        return cls(model, supply, running, kernel.parameters, len(nodes), len(kernel.program.steps))

    def is_all_compiled(self, blocks: range, count: int) -> bool:
        """Whether sifting them is one call of machine code, whose time `operations` tells."""
        return not self.engine.uses_numpy and self.supply.is_ready(blocks, count)

    def operations(self, points: int, count: int) -> int:
        """Roughly, to work out so many trials and to sift them."""
        return points * count * (self.steps + self.quantities * (self.quantities + 12))

    def derived(self, nodes: Sequence[Node]) -> Trials:
        """The same trials of other quantities, which are built from the model's results."""
        return self._running(self.model, nodes, self.supply, type(self.engine))

    def redrawn(self, **changes: Any) -> Trials:
        """With another `seed`, `stream` or `alter`."""
        return replace(self, supply=replace(self.supply, **changes))

    def sample(self, points: np.ndarray, index: int, count: int) -> np.ndarray:
        """(points, quantities, trials) of one block."""
        runs = self.supply.runs(index, count, points)
        return np.concatenate([self.engine.fill(z, self.parameters[points[run]], count) for run, z in runs])

    def sift(self, points: np.ndarray, blocks: range, count: int, into: Sifted) -> None:
        """`count` trials of each block."""
        if self.is_all_compiled(blocks, count):
            draws = [self.supply.shared(index, count) for index in blocks]
            self.engine.sift(draws, self.parameters[points], count, into)
            return
        for n, index in enumerate(blocks):
            for run, z in self.supply.runs(index, count, points):
                self.engine.sift([z], self.parameters[points[run]], count, into.part(slice(n, n + 1), run))
