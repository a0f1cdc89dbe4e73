"""The arithmetic of a formula whose leaves are series of readings."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from rfunc import limits
from rfunc.errors import RfuncError
from rfunc.loading.data.formulas.angles import turns_beyond
from rfunc.loading.data.formulas.series import ONCE, Series
from rfunc.loading.data.interpolation import Interpolation
from rfunc.model.formula import Call, Formula
from rfunc.model.graph import Graph, Node, nominals
from rfunc.model.lowering import lower
from rfunc.model.program import evaluate
from rfunc.model.values import Value


class Calculation:
    def __init__(self, formula: Formula, leaf: Callable[[Formula], Series | None]):
        """`leaf` gives the parts that are more than arithmetic on their operands."""
        self.leaves: dict[Formula, Series] = {}
        self._graph, self._leaf = Graph(), leaf
        self._variables: dict[Formula, Value] = {}
        self._branches: dict[Node, np.ndarray] = {}
        self._value = lower(formula, self._graph, self._resolve)

    def _resolve(self, part: Formula) -> Value | None:
        if part not in self.leaves and (leaf := self._leaf(part)) is not None:
            self.leaves[part] = leaf
            parts = range(2 if np.iscomplexobj(leaf.values) else 1)
            self._variables[part] = Value(tuple(self._graph.variable((part, index)) for index in parts))
        elif part not in self.leaves and isinstance(part, Call) and part.function in ("phase", "phase_deg"):
            # The principal value, since the worksheet unwraps angles in its own way.
            inner = [lower(operand, self._graph, self._resolve) for operand in part.operands]
            given = dict(zip(part.operands, inner, strict=True))
            phase = lower(part, self._graph, given.get)
            own = set(nominals(phase.parts)) - set(nominals(inner[0].parts))
            return Value(tuple(self._graph.copy(phase.parts, {node: node.operands[0] for node in own})))
        return self._variables.get(part)

    def result(self, between: Interpolation | None) -> Series:
        """With what the leaves' last digits and bends make of it. Repeated leaves have been paired."""
        arrays = {part: leaf.values for part, leaf in self.leaves.items()}
        shape = np.broadcast_shapes((1, 1), *(array.shape for array in arrays.values()))
        if len(self._graph) * shape[0] * shape[1] > 100 * limits.VALUES:
            raise RfuncError("the formula's length times its data exceeds the limit", "Simplify the formula.")
        self._choose_branches(arrays, between)
        values = np.zeros(shape, complex if self._value.is_complex else float)
        values[:] = self._run(arrays)

        def effect(part: Formula, step: np.ndarray) -> np.ndarray:
            moved = {key: array[:1] + (step if key == part else 0) for key, array in arrays.items()}
            change = (self._run(moved) - values[:1])[0]
            return np.where(np.isfinite(change), change, 0)

        repeated = {part: leaf for part, leaf in self.leaves.items() if len(leaf.values) > 1}
        first = next(iter(repeated.values()), Series(values, ONCE))
        read = repeated or {part: leaf for part, leaf in self.leaves.items() if leaf.origins}
        steps = (np.abs(effect(part, leaf.resolution)) ** 2 for part, leaf in read.items())
        return Series(
            values,
            np.broadcast_to(first.counts, shape[1]),
            slots=next((leaf.slots for leaf in repeated.values() if leaf.slots is not None), None),
            origins=tuple(origin for leaf in read.values() for origin in leaf.origins),
            resolution=np.sqrt(sum(steps, np.zeros(1))),
            bends=tuple(
                replace(bend, agreed=effect(part, bend.agreed), nearest=effect(part, bend.nearest))
                for part, leaf in self.leaves.items()
                for bend in leaf.bends
            ),
            groups=first.groups,
        )

    def _choose_branches(self, arrays: Mapping[Formula, np.ndarray], between: Interpolation | None) -> None:
        """Roots and logarithms take all repeats, and all neighbours, on the branch of their middle."""
        for node in nominals(self._value.parts):
            angle = np.atleast_2d(evaluate(node.operands, self._bound(arrays))[0])
            if len(angle) > 1:
                angle = np.angle(np.exp(1j * angle).sum(axis=0, keepdims=True))
            if between and angle.shape[1] > 1:
                angle = between.unwrapped(angle, math.tau)
                angle -= math.tau * np.resize(turns_beyond(between.line(angle), math.tau), angle.shape)
            self._branches[node] = angle

    def _bound(self, arrays: Mapping[Formula, np.ndarray]) -> dict[Node, np.ndarray]:
        return self._branches | {
            node: np.ascontiguousarray(array.imag if index else array.real)
            for part, array in arrays.items()
            for index, node in enumerate(self._variables[part].parts)
        }

    def _run(self, arrays: Mapping[Formula, np.ndarray]) -> np.ndarray:
        parts = evaluate(self._value.parts, self._bound(arrays))
        return np.asarray(parts[0] + 1j * parts[1] if self._value.is_complex else parts[0])
