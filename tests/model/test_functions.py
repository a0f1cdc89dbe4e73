"""Every function's value against Python's own, and its derivatives against finite differences."""

import cmath
import math

import numpy as np
import pytest

from rfunc.model.derivatives import gradient, tangents
from rfunc.model.formula import Name, parse
from rfunc.model.functions import FUNCTIONS
from rfunc.model.graph import Graph, ancestors
from rfunc.model.lowering import lower
from rfunc.model.operations import OPERATIONS
from rfunc.model.program import evaluate
from rfunc.model.values import Value

VALUES = {"x": 0.4, "y": -0.7, "z": 0.3 + 0.5j, "w": -0.6 - 0.2j}
x, y, z, w = VALUES.values()
ELEMENTARY = [
    "sqrt",
    "exp",
    "log",
    "log10",
    "sin",
    "cos",
    "tan",
    "asin",
    "acos",
    "atan",
    "sinh",
    "cosh",
    "tanh",
]
CASES = {
    **{f"{name}(x)": getattr(math, name)(x) for name in ELEMENTARY},
    **{f"{name}({v})": getattr(cmath, name)(VALUES[v]) for name in ELEMENTARY for v in "zw"},
    "atan2(x, y)": math.atan2(x, y),
    "abs(y)": 0.7,
    "abs(z)": abs(z),
    "abs2(w)": 0.4,
    "conj(z)": 0.3 - 0.5j,
    "re(z*w)": (z * w).real,
    "im(z/w)": (z / w).imag,
    "phase(w)": cmath.phase(w),
    "phase_deg(z)": math.degrees(cmath.phase(z)),
    "complex(x, y)": 0.4 - 0.7j,
    "polar(x, 100*y)": cmath.rect(0.4, math.radians(-70)),
    "db10(x)": 10 * math.log10(x),
    "db20(y)": 20 * math.log10(0.7),
    "db20(z)": 20 * math.log10(abs(z)),
    "from_db10(y)": 10**-0.07,
    "from_db20(y)": 10**-0.035,
    "dbm_to_w(y)": 1e-3 * 10**-0.07,
    "vswr(z)": (1 + abs(z)) / (1 - abs(z)),
    "return_loss(z)": -20 * math.log10(abs(z)),
    "rho_from_vswr(1 + x)": 1 / 6,
    "rho_from_return_loss(50*x)": 0.1,
    "mismatch_db(z, w)": 20 * math.log10(abs(1 - z * w)),
    "correct(z, x, w, y)": (z - x) / (y + w * (z - x)),
    "x^y": x**y,
    "y^3": y**3,
    "y**-2": y**-2,
    "z^5": z**5,
    "z^x": z**x,
    "z^w": z**w,
    "y^w": complex(y) ** w,
    "-x^2": -(x**2),
    "x^y^2": x ** (y**2),
    "x - y - z": x - y - z,
    "x/y/z": x / y / z,
    "-z + 2j*pi": -z + 2j * math.pi,
    "x*1.5 GHz/MHz": 600,
}


def lowered(text):
    graph = Graph()
    leaves, point = {}, {}
    for name, value in VALUES.items():
        parts = [value.real, value.imag] if isinstance(value, complex) else [value]
        leaves[name] = Value(tuple(graph.variable((name, index)) for index in range(len(parts))))
        point |= dict(zip(leaves[name].parts, parts, strict=True))
    return lower(
        parse(text), graph, lambda part: leaves[part.text] if isinstance(part, Name) else None
    ), point


def test_every_function_and_operation_has_a_case():
    assert {text.partition("(")[0] for text in CASES} >= set(FUNCTIONS)
    assert {node.op for text in CASES for node in ancestors(lowered(text)[0].parts)} >= set(OPERATIONS)


@pytest.mark.parametrize("text", CASES)
def test_value(text):
    value, point = lowered(text)
    assert value.is_complex == isinstance(CASES[text], complex)
    assert complex(*evaluate(value.parts, point)) == pytest.approx(CASES[text], rel=1e-13)


def differences(nodes, point, variable, step=1e-5):
    above, below = (np.array(evaluate(nodes, point | {variable: point[variable] + h})) for h in (step, -step))
    return (above - below) / (2 * step)


@pytest.mark.parametrize("text", CASES)
def test_derivatives_to_third_order(text):
    """Each order is checked against the central difference of the one before."""
    value, point = lowered(text)
    for part in value.parts:
        first = gradient(part, list(point))
        for variable, slope in zip(point, evaluate(first, point), strict=True):
            assert slope == pytest.approx(differences([part], point, variable)[0], rel=1e-7, abs=1e-8)
            direction = {variable: part.graph.constant(1)}
            second = tangents(first, direction)
            third = tangents(second, direction)
            assert evaluate(second, point) == pytest.approx(
                differences(first, point, variable), rel=1e-6, abs=1e-7
            )
            assert evaluate(third, point) == pytest.approx(
                differences(second, point, variable), rel=1e-6, abs=1e-6
            )


def test_equal_subexpressions_are_one_node():
    value, _ = lowered("complex(sin(x*y), sin(y*x))")
    assert value.re is value.im


def test_a_negative_real_number_has_the_phase_plus_180_degrees():
    value, point = lowered("phase_deg(conj(complex(y, x - x)))")
    assert evaluate(value.parts, point) == [180]
