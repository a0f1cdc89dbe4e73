"""From a parsed formula to nodes."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterable, Sequence

from rfunc import limits
from rfunc.errors import RfuncError, nearest
from rfunc.model.formula import Call, Chain, Formula, Name, Number
from rfunc.model.functions import FUNCTIONS, power
from rfunc.model.graph import Graph
from rfunc.model.values import Value
from rfunc.names import spelled
from rfunc.units import FREQUENCY_UNITS

CONSTANTS = {"pi": math.pi, **FREQUENCY_UNITS}
RESERVED = {"freq", *CONSTANTS}
REDUCTIONS = ("mean", "min", "max")  # of a column's repeats

_OPERATORS: dict[str, Callable[[Value, Value], Value]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": power,
}
_OTHER_NAMES = {"ln": "log", "arg": "phase", "angle": "phase", "real": "re", "imag": "im", "mag": "abs"}

# Gives the value of a name, a column or at(). It sees every part first, and returns None to pass one on.
Resolver = Callable[[Formula], Value | None]


def lower(formula: Formula, graph: Graph, resolve: Resolver) -> Value:
    if isinstance(formula, Number):
        return Value.constant(graph, formula.value)
    if isinstance(formula, Name) and spelled(formula.text) in CONSTANTS:
        return Value.constant(graph, CONSTANTS[spelled(formula.text)])
    if (value := resolve(formula)) is not None:
        return value
    assert isinstance(formula, Call | Chain), "the resolver answers or refuses names and columns"
    operands = [lower(operand, graph, resolve) for operand in formula.operands]
    if isinstance(formula, Call):
        value = _call(formula, operands)
    else:
        value = operands[0]
        for sign, operand in zip(formula.operators, operands[1:], strict=True):
            value = _OPERATORS[sign](value, operand)
    check_size(graph)
    return value


def check_size(graph: Graph) -> None:
    if len(graph) > limits.GRAPH_OPERATIONS:
        raise RfuncError(
            f"the model has more operations than the limit of {limits.GRAPH_OPERATIONS}",
            "Simplify the equations, or ask for fewer outputs.",
        )


def check_count(name: str, parameters: Sequence[str], given: int) -> None:
    if given != (wanted := len(parameters)):
        raise RfuncError(
            f"{name} takes {wanted} argument{'s' * (wanted != 1)}, not {given}",
            f"Write {name}({', '.join(parameters)}), and decimals with a point.",
        )


def no_function(name: str, own: Iterable[str] = ()) -> RfuncError:
    remedy = nearest(_OTHER_NAMES.get(name, name), [*own, *FUNCTIONS, "at", *REDUCTIONS])
    return RfuncError(f"there is no function '{name}'", remedy)


def _call(call: Call, operands: list[Value]) -> Value:
    if (name := call.function) not in FUNCTIONS or call.file:
        raise no_function(f"{call.file}.{name}".removeprefix("."))
    function = FUNCTIONS[name]
    check_count(name, function.parameters.split(", "), len(operands))
    if function.real_only and any(operand.is_complex for operand in operands):
        raise RfuncError(
            f"{name}({function.parameters}) takes real numbers, and was given a complex one",
            "Take abs(), abs2(), re() or im() of it first.",
        )
    return function.build(*operands)
