"""Seeded property tests."""

import math
import random
import re

import numpy as np
import pytest
from harness import exactly, near
from mutation import DATA, SEEDS, attempt, mutate

METHODS = "lpu1,lpu2,lpu3,mcm"


@pytest.mark.parametrize("seed", range(4))
def test_no_mutation_gives_a_traceback(lab, seed):
    rng, outcomes = random.Random(seed), []
    for _ in range(60):
        texts = DATA | {"budget.yaml": rng.choice(SEEDS)}
        name = rng.choice([*texts, *["budget.yaml"] * 8])
        outcomes.append(attempt(lab.folder, texts | {name: mutate(texts[name], rng)}, hand_on=False))
    assert set(outcomes) == {"evaluated", "refused"}


@pytest.mark.parametrize("text", SEEDS, ids=range(len(SEEDS)))
def test_the_budgets_that_are_mutated_are_sound(lab, text):
    assert attempt(lab.folder, DATA | {"budget.yaml": text}) == "evaluated"


INPUTS = [
    "a: {value: <2>, u: <0.1>, dof: 9}",
    "b: {value: <3>, dist: uniform, half_width: <0.2>, components: {drift: {dist: arcsine, u: <0.05>}}}",
    "c: {readings: [<1.1>, <1.3>, <0.9>, <1.2>, <1.0>, <1.15>]}",
    "d: {readings: [<2.1>, <2.2>, <1.8>, <2.3>, <2.0>, <2.05>]}",
    "z: {value: <0.5+1j>, u: [<0.05>, <0.1>], r: 0.3}",
    "g: {dist: ring, radius: <0.3>}",
]


def budget(inputs, scale=1):
    lines = "".join(f"  {re.sub('<(.*?)>', lambda m: f'({m[1]})*{scale}', line)}\n" for line in inputs)
    return (
        f"equations: {{y: a*b/c + abs(z + g)*d/a}}\ninputs:\n{lines}"
        "simultaneous: [[c, d]]\ncorrelations: [[a, b, 0.4], [z.re, b, -0.2]]"
    )


@pytest.mark.parametrize("seed", range(3))
def test_the_order_of_inputs_changes_nothing(lab, seed):
    shuffled = random.Random(seed).sample(INPUTS, len(INPUTS))
    first, second = (
        lab.evaluate(budget(order), METHODS, trials=5000).to_csv() for order in (INPUTS, shuffled)
    )
    assert first == second


@pytest.mark.parametrize("scale", [1e-30, 1e-3, 1e12])
def test_the_scale_of_units_changes_nothing(lab, scale):
    plain, scaled = (lab.evaluate(budget(INPUTS, s), METHODS, trials=5000).columns() for s in (1, scale))
    for name in ("estimate", "u", "low", "high"):
        assert scaled[name] == exactly(plain[name] * scale, 1e-9)
    assert scaled["dof"][:3] == exactly(plain["dof"][:3], 1e-9)


@pytest.mark.parametrize("seed", range(8))
def test_linear_normal_models_agree_across_methods(lab, seed):
    rng, trials = np.random.default_rng(seed), 50_000
    size = rng.integers(2, 7)
    c, x, u = rng.normal(size=size), rng.normal(size=size), 10 ** rng.uniform(-2, 0, size)
    r = np.corrcoef(rng.normal(size=(size, rng.integers(3, 9))))  # singular, at times
    text = (
        f"equations: {{y: {' + '.join(f'{c[i]}*x{i}' for i in range(size))}}}\ninputs:\n"
        + "".join(f"  x{i}: {{value: {x[i]}, u: {u[i]}}}\n" for i in range(size))
        + "correlations:\n"
        + "".join(f"  - [x{i}, x{j}, {r[i, j]}]\n" for i in range(size) for j in range(i))
    )
    y, combined = c @ x, math.sqrt((c * u) @ r @ (c * u))
    *series, sampled = lab.evaluate(text, METHODS, trials=trials).table()
    for found in series:
        assert (found["estimate"], found["u"]) == exactly((y, combined), 1e-10)
    error = 4 * combined / math.sqrt(trials)
    assert (sampled["estimate"], sampled["u"]) == (near(y, error), near(combined, error / math.sqrt(2)))
    assert sampled["high"] == near(y + 1.959964 * combined, 2.67 * error)
