"""The outputs' derivatives in z, where the variables are x + L z."""

from __future__ import annotations

import threading
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from rfunc.budget.blocks import Block
from rfunc.budget.resolved import Budget
from rfunc.model.derivatives import gradient, tangents
from rfunc.model.graph import Graph, Node, Structure, dependents, variables
from rfunc.model.program import Program
from rfunc.propagation.chunking import run_in_chunks

Slopes = Mapping[int, np.ndarray]  # one quantity's derivatives, by variable; absent where zero


def times(a: Any, b: Any, out: None = None) -> np.ndarray:
    """A product in which zero wins: an exact quantity adds nothing, even where no derivative exists."""
    return np.where((a == 0) | (b == 0), 0.0, a * b)


def project(slopes: Slopes, block: Block, shape: tuple[int, ...]) -> np.ndarray:
    """L' times the slopes: (the block's size, *shape). The slopes may carry an axis of directions."""
    result = _project(slopes, block, shape, np.multiply)
    return result if np.isfinite(result.sum()) else _project(slopes, block, shape, times)


def _project(slopes: Slopes, block: Block, shape: tuple[int, ...], multiply: Any) -> np.ndarray:
    result = np.zeros((block.size, *shape))
    for loading in block.loadings:
        for row, variable in enumerate(loading.variables):
            if variable in slopes:
                rows = slice(row, row + 1) if loading.is_diagonal else slice(None)
                factor = loading.factor[row, rows]
                result[rows] += multiply(factor[:, None] if len(shape) == 2 else factor, slopes[variable])
    return result


@dataclass(frozen=True)
class Curvature:
    """Over the z of the curved blocks: (quantities, directions, directions, points)."""

    hessian: np.ndarray
    third: np.ndarray | None  # [i, j] is f_ijj


class Expansion:
    """Derivative programs for a budget's graph. They serve any budget with that graph and its variables."""

    @staticmethod
    def of(budget: Budget) -> Expansion:
        loaded = (v for block in budget.blocks for loading in block.loadings for v in loading.variables)
        return _expansion(Structure(budget.nodes), frozenset(loaded))

    def __init__(self, model: Structure, loaded: Collection[int]):
        # Derivatives are built on a copy, so that evaluating a budget leaves it as it was.
        self._graph = Graph()
        self.nodes = self._graph.copy(model.nodes, {})
        self.arguments = variables(self.nodes)
        self._uncertain = [node for node in self.arguments if node.value in loaded]
        self._slopes: list[tuple[int, int, Node]] = [
            (quantity, variable.value, slope)
            for quantity, node in enumerate(self.nodes)
            for variable, slope in zip(self._uncertain, gradient(node, self._uncertain), strict=True)
            if not slope.equals(0)
        ]
        self._first = Program([*self.nodes, *(slope for _, _, slope in self._slopes)], self.arguments)
        # A variable whose slopes are constant has no second derivative with any other.
        moving = dependents((slope for _, _, slope in self._slopes), self._uncertain)
        self._varying = [entry for entry in self._slopes if entry[2] in moving]
        self._curved = sorted({variable for _, variable, _ in self._varying})
        self._programs: dict[int, Program] = {}
        self._extending = threading.Lock()

    def _higher(self, order: int) -> Program:
        with self._extending:
            if order not in self._programs:
                rates = {self._graph.variable(v): self._graph.variable(("rate", v)) for v in self._curved}
                second = tangents([slope for _, _, slope in self._varying], rates)
                third = tangents(second, rates) if order > 2 else []
                self._programs[order] = Program(second + third, [*self.arguments, *rates.values()])
        return self._programs[order]

    def operations(self, order: int) -> tuple[int, int]:
        """At each point, and at each point for each direction."""
        return len(self._first.steps), len(self._higher(order).steps) if order > 1 else 0

    def _estimates(self, estimates: np.ndarray) -> list[np.ndarray]:
        return [estimates[node.value] for node in self.arguments]

    def first(self, budget: Budget) -> tuple[np.ndarray, list[Slopes]]:
        """The values, (quantities, points), and each quantity's slopes."""
        results = run_in_chunks(self._first, self._estimates(budget.estimates), budget.points)
        slopes: list[dict[int, np.ndarray]] = [{} for _ in self.nodes]
        for (quantity, variable, _), values in zip(self._slopes, results[len(self.nodes) :], strict=True):
            slopes[quantity][variable] = values
        return results[: len(self.nodes)], list(slopes)

    def curved(self, blocks: Sequence[Block]) -> list[int]:
        """The indices of the blocks in which the model is not linear."""
        curved = set(self._curved)
        return [
            i
            for i, block in enumerate(blocks)
            if any(not curved.isdisjoint(x.variables) for x in block.loadings)
        ]

    def numbers_per_point(self, directions: int, order: int) -> int:
        arrays = len(self._curved) + self._higher(order).temporaries
        return directions * (arrays + directions * (len(self.nodes) * (order - 1) + 2))

    def higher(self, estimates: np.ndarray, blocks: Sequence[Block], order: int) -> Curvature:
        """Differentiates the slopes along every z of the curved `blocks` at once."""
        shape = sum(block.size for block in blocks), estimates.shape[1]
        rates = dict(zip(self._curved, np.zeros((len(self._curved), *shape)), strict=True))
        start = 0
        for block in blocks:
            for loading in block.loadings:
                for variable, factor in zip(loading.variables, loading.factor, strict=True):
                    if variable in rates:
                        rates[variable][start : start + block.size] += factor
            start += block.size
        arguments = [*self._estimates(estimates), *rates.values()]
        results = self._higher(order).run(arguments)
        if not all(np.isfinite(np.sum(result)) for result in results):
            results = self._higher(order).replacing(np.multiply, times).run(arguments)
        count = len(self._varying)
        hessian = self._in_z(results[:count], blocks, shape)
        return Curvature(hessian, self._in_z(results[count:], blocks, shape) if order > 2 else None)

    def _in_z(self, results: list[np.ndarray], blocks: Sequence[Block], shape: tuple[int, int]) -> np.ndarray:
        by_quantity: list[dict[int, np.ndarray]] = [{} for _ in self.nodes]
        for (quantity, variable, _), values in zip(self._varying, results, strict=True):
            by_quantity[quantity][variable] = values
        matrices = np.empty((len(self.nodes), shape[0], *shape))
        for matrix, slopes in zip(matrices, by_quantity, strict=True):
            np.concatenate([project(slopes, block, shape) for block in blocks], out=matrix)
        return matrices


_expansion = lru_cache(maxsize=1)(Expansion)  # the items of a batch share theirs
