"""Evaluating nodes with NumPy."""

from __future__ import annotations

import copy
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from rfunc.model.graph import Node, ancestors
from rfunc.model.operations import OPERATIONS


class Program:
    """The steps from `arguments` to `results`. A slot is reused once its value is no longer needed."""

    def __init__(self, results: Sequence[Node], arguments: Sequence[Node]):
        slot = {node: index for index, node in enumerate(arguments)}
        nodes = [node for node in ancestors(results, stop=slot) if node not in slot]
        self.constants = [np.float64(node.value) for node in nodes if node.op == "constant"]
        slot |= {node: len(slot) + i for i, node in enumerate(n for n in nodes if n.op == "constant")}
        self.given = self.slots = len(slot)

        last_use = {operand: node for node in nodes for operand in node.operands}
        kept = {*results, *slot}
        free: list[int] = []
        self.steps: list[tuple[Callable[..., Any], tuple[int, ...], int]] = []
        for node in nodes:
            if node in slot:
                continue
            free += [slot[x] for x in dict.fromkeys(node.operands) if last_use[x] is node and x not in kept]
            if not free:
                free.append(self.slots)
                self.slots += 1
            slot[node] = free.pop()
            self.steps.append((OPERATIONS[node.op].ufunc, tuple(slot[x] for x in node.operands), slot[node]))
        self.results = [slot[node] for node in results]

    @property
    def temporaries(self) -> int:
        return self.slots - self.given

    def replacing(self, ufunc: np.ufunc, by: Callable[..., Any]) -> Program:
        other = copy.copy(self)
        other.steps = [(by if step[0] is ufunc else step[0], *step[1:]) for step in self.steps]
        return other

    def run(self, arguments: Sequence[Any], scratch: Sequence[np.ndarray] | None = None) -> list[Any]:
        """The results, broadcast by NumPy's rules.

        With `scratch`, one array for each temporary, nothing is allocated, and the results are valid
        only until the scratch arrays are used again.
        """
        slots = [*arguments, *self.constants, *([None] * self.temporaries if scratch is None else scratch)]
        with np.errstate(all="ignore"):
            for ufunc, operands, target in self.steps:
                out = None if scratch is None else slots[target]
                if len(operands) == 2:
                    slots[target] = ufunc(slots[operands[0]], slots[operands[1]], out)
                else:
                    slots[target] = ufunc(slots[operands[0]], out)
        return [slots[index] for index in self.results]


def evaluate(nodes: Sequence[Node], values: Mapping[Node, Any]) -> list[Any]:
    return Program(nodes, list(values)).run(list(values.values()))
