"""A program as compiled segments of arithmetic, with NumPy's own functions between them.

So no maths library has to be found, and a trial is the same number by either engine on any processor's
vectors. Only operations and positions are written: nothing that a user typed, not even a number.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from rfunc.model.program import Program
from rfunc.propagation.monte_carlo.engines.llvm import INTEGER, POINTER, Code, Register, module, vector
from rfunc.propagation.monte_carlo.engines.loops import ROW
from rfunc.propagation.monte_carlo.sampling.supply import BLOCK

# Each is rounded correctly, and none is fused with another.
_INSTRUCTIONS: dict[Any, Callable[..., Register]] = {
    np.add: operator.add,
    np.subtract: operator.sub,
    np.multiply: operator.mul,
    np.divide: operator.truediv,
    np.square: lambda a: a * a,
    np.negative: lambda a: a.code.emit(a.type, f"fneg {a}"),
    np.absolute: lambda a: a.intrinsic("fabs"),
    np.sqrt: lambda a: a.intrinsic("sqrt"),
}
_ARGUMENTS = {
    "z": POINTER,
    "parameters": POINTER,
    "work": POINTER,
    "count": INTEGER,
    "out": POINTER,
    "length": INTEGER,  # of a row of `out`
}
_HELD = 16  # parameters that are loaded before the loop; more would crowd the registers
_WORK, _MOST_TILES = 2**22, 33  # numbers in all rows, and tiles in one


class Step(NamedTuple):
    """Values are numbered: the draws, the parameters, and then one for each step."""

    function: Callable[..., Any]
    operands: tuple[int, ...]
    result: int


class Segments:
    """After segment n, NumPy takes the steps in `calls[n]`. Values pass between them in rows of `work`."""

    def __init__(self, program: Program, draws: int):
        self._draws, self._given = draws, program.given
        value = {slot: slot for slot in range(program.given)}
        steps = []
        for result, (function, operands, target) in enumerate(program.steps, program.given):
            steps.append(Step(function, tuple(value[slot] for slot in operands), result))
            value[target] = result
        self._results = [value[slot] for slot in program.results]

        # A function is called as early as it can be, and arithmetic is done as late as it can be.
        depth = dict.fromkeys(range(program.given), 0)
        for step in steps:
            depth[step.result] = max(depth[x] for x in step.operands) + (step.function not in _INSTRUCTIONS)
        last = max(depth.values())
        self._arithmetic: list[list[Step]] = [[] for _ in range(last + 1)]
        self.calls: list[list[Step]] = [[] for _ in range(last)]
        needed = {result: {last} for result in self._results}  # by which segments
        passed: set[int] = set()
        for step in reversed(steps):
            if step.function in _INSTRUCTIONS:
                segment = min(needed[step.result])
                self._arithmetic[segment].append(step)
                passed.update([step.result] * (len(needed[step.result]) > 1))
            else:
                segment = depth[step.result] - 1
                self.calls[segment].append(step)
                passed.update([step.result, *step.operands])
            for operand in step.operands:
                needed.setdefault(operand, set()).add(segment)
        self.rows = {value: row for row, value in enumerate(sorted(passed))}
        self.row_length = ROW * min(max(_WORK // ROW // max(len(passed), 1), 1), _MOST_TILES)

    def source(self, lanes: int) -> str:
        return module(*(self._segment(index, lanes) for index in range(len(self._arithmetic))))

    def _segment(self, index: int, lanes: int) -> Code:
        code = Code(f"segment{index}", _ARGUMENTS)
        given, wide = code.given, vector(lanes)

        def parameter(value: int) -> Register:
            return (given["parameters"] + (value - self._draws)).load().spread(lanes)

        operands = dict.fromkeys(x for step in self._arithmetic[index] for x in step.operands)
        known = {x: parameter(x) for x in [x for x in operands if self._draws <= x < self._given][:_HELD]}
        with code.loop(given["count"], lanes) as i:
            z, work = given["z"] + i, given["work"] + i

            def row(value: int) -> Register:
                return work + self.rows[value] * self.row_length

            def fetch(value: int) -> Register:
                if value in known:
                    return known[value]
                if value < self._draws:
                    return (z + value * BLOCK).load(wide)
                if value < self._given:
                    return parameter(value)
                return row(value).load(wide)

            for step in reversed(self._arithmetic[index]):
                known[step.result] = _INSTRUCTIONS[step.function](*map(fetch, step.operands))
                if step.result in self.rows:
                    row(step.result).store(known[step.result])
            if index < len(self.calls):
                for value in {x for step in self.calls[index] for x in step.operands if x < self._given}:
                    row(value).store(fetch(value))
            else:
                for quantity, result in enumerate(self._results):
                    (given["out"] + given["length"] * quantity + i).store(fetch(result))
        return code
