"""`truth:`, and the sign of a correlation between the two roles."""

import math
from statistics import NormalDist

import pytest
from harness import near, row

import rfunc

EXPERIMENTS = 40_000


def observed(lab, text):
    result = rfunc.coverage(lab.load(text), experiments=EXPERIMENTS)
    assert not result.warnings
    return row(result, "coverage")["coverage"]


def binomial(p):
    return near(p, 4 * math.sqrt(p * (1 - p) / EXPERIMENTS))


@pytest.mark.parametrize(
    ("inputs", "truth"),
    [
        ("left: {u: 1}", "a + left"),
        ("left: {value: 1, u: 0.1}", "y*left"),
        ("left: {value: 0j, u: 1}", "y + im(left)"),
    ],
)
def test_a_neglected_effect_as_large_as_the_rest(lab, inputs, truth):
    text = f"equations: {{y: a}}\ninputs: {{a: {{value: 10, u: 1}}, {inputs}}}\ntruth: {{y: {truth}}}"
    assert observed(lab, text) == binomial(2 * NormalDist().cdf(1.959964 / 2**0.5) - 1)


def test_evaluate_ignores_the_truth(lab):
    plain = "equations: {y: a}\ninputs:\n  a: {value: 10, u: 1}\n"
    results = [
        lab.evaluate(plain + more, "lpu2,mcm", trials=1e4) for more in ("", "  b: {u: 1}\ntruth: {y: a + b}")
    ]
    assert results[0].tables == results[1].tables
    assert not results[1].warnings


@pytest.mark.parametrize(
    ("truth", "words"), [("{z: a}", "no output 'z'"), ("{y: a*1j}", "complex"), ("{y: b}", "missing")]
)
def test_a_wrong_truth_is_refused(lab, truth, words):
    assert words in str(lab.error(f"equations: {{y: a}}\ninputs: {{a: {{u: 1}}}}\ntruth: {truth}"))


@pytest.mark.parametrize("formula", ["a - b", "a + b"])
def test_a_measured_and_a_residual_input_keep_their_correlation(lab, formula):
    text = f"equations: {{y: {formula}}}\ninputs: {{a: {{value: 10, u: 1}}, b: {{u: 1}}}}\n"
    text += "correlations: [[a, b, 0.8]]"
    assert observed(lab, text) == binomial(0.95)


def test_a_true_phase_may_lie_across_the_cut(lab):
    text = "inputs: {G: {value: 'polar(1, 179.9)', u: pi/180}}\nequations: {y: phase_deg(G)}\n"
    expected = NormalDist().cdf(1.959964 - 0.5) - NormalDist().cdf(-1.959964 - 0.5)
    assert observed(lab, text + "truth: {y: 'phase_deg(G*polar(1, 0.5))'}") == binomial(expected)
