"""The model as a function of the draws, with all that does not depend on them worked out once a point."""

from __future__ import annotations

import threading
from collections.abc import Sequence

import numpy as np

from rfunc.budget.resolved import Budget
from rfunc.model.graph import Graph, Node, ancestors, dependents, nominals, variables
from rfunc.model.program import Program, evaluate
from rfunc.propagation.monte_carlo.sampling.draws import draw_count, draw_factor

BLOCK = 50_000  # trials drawn from one seed; changing it changes every Monte Carlo result


class Kernel:
    def __init__(self, budget: Budget, shapes: Budget | None = None):
        graph = Graph()
        values: dict[Node, np.ndarray] = {}

        def parameter(array: np.ndarray) -> Node:
            node = graph.variable(len(values))
            values[node] = array
            return node

        leaves = {leaf.value: leaf for leaf in variables(budget.nodes)}
        estimates = {number: parameter(budget.estimates[number]) for number in leaves}
        moved = dict(estimates)
        self.draws: list[Node] = []
        self.blocks: dict[int, slice] = {}  # the rows of the draws, for each block that has to be drawn
        for index, block in enumerate(budget.blocks):
            width = draw_count((shapes or budget).blocks[index])
            z = [graph.variable(("z", index, column)) for column in range(width)]
            entries = [
                (number, parameter(entry) * draw)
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

        moving = dependents(self.results, self.draws)
        steps = [node for node in ancestors(self.results) if node in moving]
        needed = [*self.results, *(operand for node in steps for operand in node.operands)]
        self.constants = list(dict.fromkeys(x for x in needed if x not in moving and x.op != "constant"))
        self.parameters = np.empty((budget.points, len(self.constants)))
        for column, array in zip(self.parameters.T, evaluate(self.constants, values), strict=True):
            column[:] = array
        self.program = Program(self.results, [*self.draws, *self.constants])
        self._thread = threading.local()

    def fill(self, z: np.ndarray, points: Sequence[int], out: np.ndarray, start: int, count: int) -> None:
        """`count` trials from z, (draws, BLOCK), into out[point, quantity, start:]."""
        if not hasattr(self._thread, "scratch"):
            self._thread.scratch = np.empty((self.program.temporaries, BLOCK))
        # Whole blocks: with shorter arrays, threads spend their time queueing for the interpreter's lock.
        draws, scratch = list(z[:, :count]), list(self._thread.scratch[:, :count])
        for point, samples in zip(points, out, strict=False):
            results = self.program.run([*draws, *self.parameters[point]], scratch)
            for sample, result in zip(samples, results, strict=True):
                sample[start : start + count] = result
