"""Past a limit comes a clear refusal; well below it, large budgets work."""

import math

import pytest
from harness import exactly, near, one_input

from rfunc import limits

LAUGHS = "a0: &a0 [1, 1, 1, 1, 1, 1, 1, 1, 1]\n" + "".join(
    f"a{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 9)}]\n" for n in range(1, 12)
)
TOO_MUCH = {
    "budget size": "title: " + "x" * limits.BUDGET_BYTES,
    "nesting": "title: " + "[" * 100_000,
    "aliases": LAUGHS,
    "aliased text": f'title: &a "{"1+" * 9000}1"\n' + one_input(f"{{readings: [{'*a,' * 1000}]}}"),
    "bands": one_input(f"{{u: {{bands: {{{', '.join(f'{n} Hz: 1' for n in range(limits.BANDS + 1))}}}}}}}"),
    "readings times points": "frequencies: {start: 1 Hz, stop: 1 GHz, points: 1e5}\n"
    + one_input(f"{{readings: [freq{', 1' * 500}]}}"),
    "formula length": one_input("1", "x+" * limits.FORMULA_LENGTH + "x"),
    "brackets": one_input("1", "(" * 5000 + "x" + ")" * 5000),
    "signs": one_input("1", "-" * 5000 + "x"),
    "powers": one_input("1", "x^" * 5000 + "x"),
    "inputs": "inputs:\n" + "".join(f"  x{n}: 1\n" for n in range(limits.INPUTS + 1)) + "outputs: [x0]",
    "outputs": "equations:\n" + "".join(f"  y{n}: 1\n" for n in range(limits.OUTPUTS + 1)),
    "references": "frequencies: {start: 1 Hz, stop: 99 Hz, points: 99}\n"
    + one_input("{u: 1}", "+".join(f"at(x, {n + 1})" for n in range(limits.REFERENCE_FREQUENCIES + 1))),
    "inputs times points": "frequencies: {start: 1 Hz, stop: 1 GHz, points: 1e6}\noutputs: [x0]\ninputs:\n"
    + "".join(f"  x{n}: {{u: 1}}\n" for n in range(21)),
}


@pytest.mark.parametrize("name", TOO_MUCH)
def test_past_a_limit(lab, name):
    assert "limit" in str(lab.error(TOO_MUCH[name]))


@pytest.mark.parametrize(
    "more", ["frequencies: {start: 1 Hz, stop: 1 GHz, points: 1e12}", "settings: {trials: 1e15}"]
)
def test_counts_state_their_range(lab, more):
    assert "Give a whole number from" in str(lab.error(one_input("1", more=more)))


def test_operations(lab, monkeypatch):
    monkeypatch.setattr(limits, "GRAPH_OPERATIONS", 100)
    assert "limit of 100" in str(lab.error(one_input("{u: 1}", "+".join(f"sin({n}*x)" for n in range(50)))))


def test_chain_depth(lab):
    def step(n):
        return f"files: {{before: b{n - 1}.yaml}}\nequations: {{y: 2*x}}\ninputs: {{x: {{from: before.y}}}}"

    lab.write("b0.yaml", one_input("{u: 1}"))
    for n in range(1, limits.CHAIN_DEPTH + 1):
        lab.write(f"b{n}.yaml", step(n))
    assert lab.summary(step(limits.CHAIN_DEPTH))["u"] == 2**limits.CHAIN_DEPTH
    assert "limit" in str(lab.error(step(limits.CHAIN_DEPTH + 1)))


def test_the_deepest_formula_and_a_long_chain_of_equations(lab):
    depth = limits.FORMULA_DEPTH - 1
    assert lab.summary(one_input("{u: 1}", "re(0 + 1*" * depth + "x" + ")" * depth))["u"] == 1
    chain = "".join(f"  y{n + 1}: y{n} + x\n" for n in reversed(range(3000)))
    assert lab.summary(f"equations:\n{chain}inputs: {{y0: 0, x: {{u: 1}}}}", "lpu2")["u"] == 3000


def test_two_hundred_terms_by_every_method(lab):
    inputs = "".join(f"  x{n}: {{value: 1, u: 0.001}}\n" for n in range(200))
    text = f"equations: {{y: {'*'.join(f'x{n}' for n in range(200))}}}\ninputs:\n{inputs}"
    first, second, third, trials = lab.column(text, "u", "lpu1,lpu2,lpu3,mcm", trials=2e4)
    assert (first**2, second**2, third**2) == exactly((2e-4, *[2e-4 + math.comb(200, 2) * 1e-12] * 2))
    assert trials == near(math.sqrt((1 + 1e-6) ** 200 - 1), 4 * first / 200)
