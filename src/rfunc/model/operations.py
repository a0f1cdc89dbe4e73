"""The real operations: how each is computed, and its partial derivatives in terms of operations."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np


@dataclass(frozen=True)
class Operation:
    ufunc: np.ufunc
    partials: Callable[..., tuple[Any, ...]]  # of the result y and the operands, as graph nodes


OPERATIONS = {
    "add": Operation(np.add, lambda y, a, b: (1, 1)),
    "sub": Operation(np.subtract, lambda y, a, b: (1, -1)),
    "mul": Operation(np.multiply, lambda y, a, b: (b, a)),
    "div": Operation(np.divide, lambda y, a, b: (1 / b, -y * (1 / b))),
    "neg": Operation(np.negative, lambda y, a: (-1,)),
    "square": Operation(np.square, lambda y, a: (2 * a,)),
    "sqrt": Operation(np.sqrt, lambda y, a: (0.5 / y,)),
    "abs": Operation(np.absolute, lambda y, a: (a / y,)),
    "pow": Operation(np.power, lambda y, a, b: (b * a.apply("pow", b - 1), y * a.apply("log"))),
    "exp": Operation(np.exp, lambda y, a: (y,)),
    "log": Operation(np.log, lambda y, a: (1 / a,)),
    "log10": Operation(np.log10, lambda y, a: (float(1 / np.log(10)) / a,)),
    "sin": Operation(np.sin, lambda y, a: (a.apply("cos"),)),
    "cos": Operation(np.cos, lambda y, a: (-a.apply("sin"),)),
    "tan": Operation(np.tan, lambda y, a: (1 + y * y,)),
    "asin": Operation(np.arcsin, lambda y, a: (1 / (1 - a * a).apply("sqrt"),)),
    "acos": Operation(np.arccos, lambda y, a: (-1 / (1 - a * a).apply("sqrt"),)),
    "atan": Operation(np.arctan, lambda y, a: (1 / (1 + a * a),)),
    "atan2": Operation(np.arctan2, lambda y, a, b: (b / (a * a + b * b), -a / (a * a + b * b))),
    "sinh": Operation(np.sinh, lambda y, a: (a.apply("cosh"),)),
    "cosh": Operation(np.cosh, lambda y, a: (a.apply("sinh"),)),
    "tanh": Operation(np.tanh, lambda y, a: (1 - y * y,)),
    # The root of a sum of squares. Apart from sqrt, so that its square simplifies and abs(z)^2 is smooth.
    "magnitude": Operation(np.sqrt, lambda y, a: (0.5 / y,)),
    "rint": Operation(np.rint, lambda y, a: (0,)),
    # The operand's value at the estimates: Monte Carlo trials and true values do not move it.
    "nominal": Operation(np.positive, lambda y, a: (0,)),
}
