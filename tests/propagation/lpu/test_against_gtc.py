"""Random complex models, by rfunc and by GTC."""

import random
import warnings

import numpy as np
import pytest
from harness import exactly, row

with warnings.catch_warnings():
    warnings.simplefilter("ignore")
    import GTC

UNARY = {
    "exp": GTC.exp,
    "log": GTC.log,
    "sqrt": GTC.sqrt,
    "sin": GTC.sin,
    "cos": GTC.cos,
    "tanh": GTC.tanh,
    "conj": lambda z: z.conjugate(),
    "abs": GTC.magnitude,
    "abs2": GTC.mag_squared,
    "phase": GTC.phase,
}
BINARY = {"+": lambda a, b: a + b, "-": lambda a, b: a - b, "*": lambda a, b: a * b, "/": lambda a, b: a / b}


def random_inputs(rng):
    forms, numbers = {}, {}
    for name in "abc":
        value = complex(rng.uniform(0.3, 1), rng.uniform(-0.5, 0.5))
        u, v, r, dof = (
            rng.uniform(0.001, 0.01),
            rng.uniform(0.001, 0.01),
            rng.uniform(-0.9, 0.9),
            rng.randint(3, 20),
        )
        forms[name] = f"{{value: {value.real}{value.imag:+}j, u: [{u}, {v}], r: {r}, dof: {dof}}}"
        numbers[name] = GTC.ucomplex(value, (u * u, r * u * v, r * u * v, v * v), dof)
    value, u = rng.uniform(0.5, 1), rng.uniform(0.001, 0.01)
    forms["x"], numbers["x"] = f"{{value: {value}, u: {u}, dof: 6}}", GTC.ureal(value, u, 6)
    return forms, numbers


def random_model(rng, numbers):
    text, number = "x", numbers["x"]
    for name in rng.sample("aabbc", 5):
        sign, function = rng.choice(list(BINARY)), rng.choice(list(UNARY))
        text, number = (
            f"({text}) {sign} {function}({name})",
            BINARY[sign](number, UNARY[function](numbers[name])),
        )
    return f"({text})*c", number * numbers["c"]


def assert_agree(result, name, number):
    found = row(result, "regions", output=name, shape="ellipse")
    assert complex(found["re"], found["im"]) == exactly(number.x, 1e-10)
    assert (found["u_re"], found["u_im"], found["dof"]) == exactly((*number.u, number.df), 1e-9)
    assert found["r"] == exactly(number.r, 1e-8)
    assert found["k"] ** 2 == exactly(GTC.rp.k2_factor_sq(number.df, 95), 1e-8)
    assert row(result, output=f"{name}.re")["dof"] == exactly(number.real.df, 1e-9)


@pytest.mark.parametrize("seed", range(30))
def test_value_covariance_and_degrees_of_freedom(lab, seed):
    rng = random.Random(seed)
    forms, numbers = random_inputs(rng)
    formula, number = random_model(rng, numbers)
    inputs = "".join(f"  {name}: {form}\n" for name, form in forms.items())
    assert_agree(lab.evaluate(f"equations:\n  y: {formula}\ninputs:\n{inputs}"), "y", number)


def test_simultaneous_complex_readings(lab):
    rng = np.random.default_rng(0)
    a = 1 + 0.01 * (rng.normal(size=7) + 1j * rng.normal(size=7))
    b = 0.5j * a + 0.002 * (rng.normal(size=7) + 1j * rng.normal(size=7))
    x, w = GTC.type_a.multi_estimate_complex([a.tolist(), b.tolist()])
    lists = (", ".join(map(str, values.tolist())) for values in (a, b))
    text = "equations: {{y: b/a*c}}\ninputs: {{a: {{readings: [{}]}}, b: {{readings: [{}]}}, ".format(*lists)
    result = lab.evaluate(text + "c: {value: 1, u: 0.001, dof: 4}}\nsimultaneous: [[a, b]]")
    assert_agree(result, "y", w / x * GTC.ureal(1, 0.001, 4))


def test_a_complex_input_is_one_term_without_correlation_too(lab):
    """GTC counts re and im as two terms when r is 0, unless it is told that they belong together."""
    a = GTC.ucomplex(0.1 + 0.2j, (0.02, 0.01), 5, independent=False)
    b = GTC.ucomplex(0.5 - 0.3j, (0.01, 0.05), 3, independent=False)
    result = lab.evaluate("""
        equations: {y: a*b}
        inputs:
          a: {value: 0.1+0.2j, u: [0.02, 0.01], dof: 5}
          b: {value: 0.5-0.3j, u: [0.01, 0.05], dof: 3}
    """)
    assert_agree(result, "y", a * b)
    found, component = row(result, "contributions", input="b"), GTC.rp.u_component(a * b, b)
    assert np.ravel(found["matrix"]).tolist() == exactly(list(component))
    assert found["contribution"] == exactly(GTC.rp.u_bar(component))
