"""The functions that formulas may call. A new one is one entry of FUNCTIONS."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

from rfunc.model.graph import Node
from rfunc.model.values import Value

_DEGREE = math.pi / 180


@dataclass(frozen=True)
class Function:
    parameters: str
    build: Callable[..., Value]
    real_only: bool = False


def _real(op: str, *operands: Value) -> Value:
    return Value.of(operands[0].re.apply(op, *(operand.re for operand in operands[1:])))


def _angle(z: Value) -> Node:
    # The sum turns -0.0 into 0.0, so that a negative real number has the phase +pi however it arose.
    return (z.im + 1e-300 - 1e-300).apply("atan2", z.re)


def _from_polar(magnitude: Node, angle: Node) -> Value:
    return Value.of(magnitude * angle.apply("cos"), magnitude * angle.apply("sin"))


def magnitude(z: Value) -> Value:
    return _real("abs", z) if z.im.equals(0) else Value.of(z.abs2.apply("magnitude"))


def phase(z: Value) -> Value:
    """Unwrapped about its value at the estimates, so that a phase near 180 degrees keeps its small u.

    Roots, logarithms and powers take their angle from here, and so stay on the estimate's branch.
    """
    angle = _angle(z)
    turns = ((angle.apply("nominal") - angle) / math.tau).apply("rint")
    return Value.of(angle + math.tau * turns)


def exp(z: Value) -> Value:
    return _from_polar(z.re.apply("exp"), z.im) if z.is_complex else _real("exp", z)


def log(z: Value) -> Value:
    return Value.of(z.abs2.apply("log") / 2, phase(z).re) if z.is_complex else _real("log", z)


def sqrt(z: Value) -> Value:
    return _from_polar(magnitude(z).re.apply("sqrt"), phase(z).re / 2) if z.is_complex else _real("sqrt", z)


def power(base: Value, exponent: Value) -> Value:
    if exponent.re.op == "constant" and exponent.im.equals(0):
        n = exponent.re.value
        if abs(n) <= 1024 and n == int(n):
            # Products are smooth at zero and defined for a negative base.
            result = _whole_power(base, abs(int(n)))
            return 1 / result if n < 0 else result
    if exponent.is_complex:
        return exp(exponent * log(Value.of(base.re, base.im)))
    if base.is_complex:
        return _from_polar(magnitude(base).re.apply("pow", exponent.re), phase(base).re * exponent.re)
    return _real("pow", base, exponent)


def _whole_power(base: Value, n: int) -> Value:
    if n == 0:
        return base * 0 + 1
    half = _whole_power(base, n // 2)
    return half * half * base if n % 2 else half * half


def _sin(z: Value) -> Value:
    return Value.of(z.re.apply("sin") * z.im.apply("cosh"), z.re.apply("cos") * z.im.apply("sinh"))


def _cos(z: Value) -> Value:
    return Value.of(z.re.apply("cos") * z.im.apply("cosh"), -z.re.apply("sin") * z.im.apply("sinh"))


def _asin(z: Value) -> Value:
    return -1j * log(1j * z + sqrt(1 - z * z))


def _elementary(op: str, of_complex: Callable[[Value], Value]) -> Function:
    return Function("x", lambda x: of_complex(x) if x.is_complex else _real(op, x))


def _db20(z: Value) -> Value:
    return 10 * _real("log10", Value.of(z.abs2)) if z.is_complex else 20 * _real("log10", magnitude(z))


def _power_of_ten(x: Value) -> Value:
    return Value.of(x.re.graph.apply("pow", 10, x.re))


FUNCTIONS = {
    "sqrt": Function("x", sqrt),
    "exp": Function("x", exp),
    "log": Function("x", log),
    "log10": _elementary("log10", lambda z: log(z) / math.log(10)),
    "sin": _elementary("sin", _sin),
    "cos": _elementary("cos", _cos),
    "tan": _elementary("tan", lambda z: _sin(z) / _cos(z)),
    "asin": _elementary("asin", _asin),
    "acos": _elementary("acos", lambda z: math.pi / 2 - _asin(z)),
    "atan": _elementary("atan", lambda z: 0.5j * (log(1 - 1j * z) - log(1 + 1j * z))),
    "atan2": Function("y, x", lambda y, x: _real("atan2", y, x), real_only=True),
    "sinh": _elementary("sinh", lambda z: -1j * _sin(1j * z)),
    "cosh": _elementary("cosh", lambda z: _cos(1j * z)),
    "tanh": _elementary("tanh", lambda z: -1j * _sin(1j * z) / _cos(1j * z)),
    "abs": Function("z", magnitude),
    "abs2": Function("z", lambda z: Value.of(z.abs2)),
    "conj": Function("z", lambda z: Value.of(z.re, -z.im) if z.is_complex else z),
    "re": Function("z", lambda z: Value.of(z.re)),
    "im": Function("z", lambda z: Value.of(z.im)),
    "phase": Function("z", phase),
    "phase_deg": Function("z", lambda z: phase(z) / _DEGREE),
    "complex": Function("re, im", lambda re, im: Value.of(re.re, im.re), real_only=True),
    "polar": Function("mag, deg", lambda mag, deg: _from_polar(mag.re, deg.re * _DEGREE), real_only=True),
    "db10": Function("x", lambda x: 10 * _real("log10", x), real_only=True),
    "db20": Function("z", _db20),
    "from_db10": Function("db", lambda db: _power_of_ten(db / 10), real_only=True),
    "from_db20": Function("db", lambda db: _power_of_ten(db / 20), real_only=True),
    "dbm_to_w": Function("dbm", lambda dbm: _power_of_ten(dbm / 10 - 3), real_only=True),
    "vswr": Function("g", lambda g: (1 + magnitude(g)) / (1 - magnitude(g))),
    "return_loss": Function("g", lambda g: -_db20(g)),
    "rho_from_vswr": Function("v", lambda v: (v - 1) / (v + 1), real_only=True),
    "rho_from_return_loss": Function("db", lambda db: _power_of_ten(db / -20), real_only=True),
    "mismatch_db": Function("a, b", lambda a, b: _db20(1 - a * b)),
    "correct": Function("raw, E_D, E_S, E_R", lambda raw, d, s, r: (raw - d) / (r + s * (raw - d))),
}
