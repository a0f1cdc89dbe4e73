"""The kernel as one fused loop, compiled by Numba. Its code comes from the graph's operations alone."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

import numba
import numpy as np

from rfunc.propagation.monte_carlo.engines.kernel import BLOCK, Kernel

_SLICE = 2500  # trials whose draws stay in the cache while the points take their turns
_OPERATORS: dict[Any, str] = {
    np.add: "{} + {}",
    np.subtract: "{} - {}",
    np.multiply: "{} * {}",
    np.divide: "{} / {}",
    np.negative: "-{}",
    np.square: "{0} * {0}",
}


def kernel_source(kernel: Kernel) -> str:
    """Only indices and NumPy's names are written: nothing that a user typed, not even a number."""
    program, draws = kernel.program, len(kernel.draws)
    # Unsigned indices need no test for wrapping round, and literal offsets let one test rule out overlap.
    lines = [
        "def fill(z, parameters, out, start, count):",
        f"  for first in range(0, count, {_SLICE}):",
        f"    last = first + {_SLICE} if first + {_SLICE} < count else count",
        "    for point in range(len(parameters)):",
        *(f"      v{slot} = parameters[point, {slot - draws}]" for slot in range(draws, program.given)),
        "      for i in range(uint64(first), uint64(last)):",
        *(f"        v{slot} = z[i + uint64({slot * BLOCK})]" for slot in range(draws)),
    ]
    # A name for each value, as assigning one twice slows the compiler.
    names = {slot: f"v{slot}" for slot in range(program.given)}
    for step, (ufunc, operands, target) in enumerate(program.steps):
        form = _OPERATORS.get(ufunc) or f"np.{ufunc.__name__}({', '.join(['{}'] * len(operands))})"
        lines.append(f"        t{step} = {form.format(*(names[slot] for slot in operands))}")
        names[target] = f"t{step}"
    lines += [
        f"        out[point, {row}, start + i] = {names[slot]}" for row, slot in enumerate(program.results)
    ]
    return "\n".join(lines)


@lru_cache(maxsize=8)
def _compile(source: str) -> Callable[..., None]:
    namespace: dict[str, Any] = {"np": np, "uint64": numba.uint64}
    exec(source, namespace)
    signature = "void(f8[::1], f8[:, ::1], f8[:, :, ::1], u8, i8)"
    return numba.njit(signature, nogil=True, error_model="numpy", no_cfunc_wrapper=True)(namespace["fill"])


class CompiledKernel:
    def __init__(self, kernel: Kernel):
        self._loop = _compile(kernel_source(kernel))
        literals = np.tile(kernel.program.constants, (len(kernel.parameters), 1))
        self._parameters = np.hstack([kernel.parameters, literals])

    def fill(self, z: np.ndarray, points: Sequence[int], out: np.ndarray, start: int, count: int) -> None:
        self._loop(z.reshape(-1), self._parameters[points], out, start, count)
