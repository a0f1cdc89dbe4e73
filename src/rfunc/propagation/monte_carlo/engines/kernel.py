"""The model as a function of the draws, with all that does not depend on them worked out once a point."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rfunc.budget.resolved import Budget
from rfunc.model.graph import Graph, Node, ancestors, dependents, nominals, variables
from rfunc.model.program import Program, evaluate
from rfunc.propagation.monte_carlo.sampling.draws import draw_count, draw_factor


class Kernel(NamedTuple):
    """Its program takes the draws, and then a row of `parameters`, which ends with its constants."""

    program: Program
    parameters: np.ndarray  # (points, parameters)


class DrawnModel:
    """`shapes` is a one-point budget whose standardised distributions serve for all points."""

    def __init__(self, budget: Budget, shapes: Budget | None = None):
        self._graph = graph = Graph()
        self._points = budget.points
        self._values: dict[Node, np.ndarray] = {}
        leaves = {leaf.value: leaf for leaf in variables(budget.nodes)}
        estimates = {number: self.parameter(budget.estimates[number]) for number in leaves}
        moved = dict(estimates)
        self.draws: list[Node] = []
        self.blocks: dict[int, slice] = {}  # the rows of the draws, for each block that has to be drawn
        for index, block in enumerate(budget.blocks):
            width = draw_count((shapes or budget).blocks[index])
            z = [graph.variable(("z", index, column)) for column in range(width)]
            entries = [
                (number, self.parameter(entry) * draw)
                for loading in block.loadings
                for number, row in zip(loading.variables, draw_factor(loading, width), strict=True)
                for entry, draw in zip(row, z, strict=True)
                if number in leaves and entry.any()
            ]
            for number, entry in entries:
                moved[number] += entry
            if entries:
                self.blocks[index] = slice(len(self.draws), len(self.draws) + width)
                self.draws += z

        nominal = nominals(budget.nodes)
        fixed = graph.copy(nominal, {leaf: estimates[number] for number, leaf in leaves.items()})
        replacements = {leaf: moved[number] for number, leaf in leaves.items()} | dict(
            zip(nominal, fixed, strict=True)
        )
        self.results = graph.copy(budget.nodes, replacements)

    def parameter(self, values: np.ndarray) -> Node:
        """A number with a value at each point."""
        node = self._graph.variable(len(self._values))
        self._values[node] = values
        return node

    def kernel(self, results: Sequence[Node]) -> Kernel:
        """For its own results, or for anything that is built from them."""
        moving = dependents(results, self.draws)
        steps = [node for node in ancestors(results) if node in moving]
        needed = [*results, *(operand for node in steps for operand in node.operands)]
        fixed = list(dict.fromkeys(x for x in needed if x not in moving and x.op != "constant"))
        program = Program(results, [*self.draws, *fixed])
        columns = [*evaluate(fixed, self._values), *program.constants]
        parameters = np.empty((self._points, len(columns)))
        for column, values in zip(parameters.T, columns, strict=True):
            column[:] = values
        return Kernel(program, parameters)
