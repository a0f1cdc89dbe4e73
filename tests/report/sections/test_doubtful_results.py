"""A report must not look surer, or less exact, than its numbers are."""

import re

from harness import near, one_input, row

import rfunc


def test_an_unstable_u_spoils_neither_the_printed_interval_nor_the_verdict(lab):
    text = one_input("{u: 1}", "1 + x/10 + exp(12*x - 40)", "outputs: {y: {limits: [0, 10]}}")
    result = lab.evaluate(text, "mcm", trials=2e5)
    printed = re.search(r"Interval, lower end +(\S+)", result.to_text())
    assert float(printed[1]) == near(1 - 0.196, 0.01)
    assert row(result)["estimate"] > 10
    ends = re.search(r"Result +(\d\.\d\d) to (\d\.\d\d)\n", result.to_text()).groups()
    assert list(map(float, ends)) == near([1 - 0.196, 1 + 0.196], 0.005 + 4 * 0.267 / 2e5**0.5)
    assert row(result, "conformity")["verdict"] is None
    assert result.objections


def test_validation_says_when_a_fixed_k_is_not_the_interval_compared(lab):
    def report(form):
        return " ".join(lab.evaluate(one_input(form), "lpu1,mcm", k=2, trials=1e4).to_text().split())

    # P(|t| < 2) at 4 degrees of freedom is 5/4/sqrt(2).
    assert "with k = 2 is narrower, and covers only 88.39 %" in report("{u: 1, dof: 4}")
    assert "narrower" not in report("{u: 1}")


def test_a_failure_everywhere_is_not_worded_as_a_partial_one(lab):
    text = one_input("{u: 1}", "x^2", "frequencies: [1 GHz, 2 GHz, 3 GHz]")
    words = lab.evaluate(text, "lpu1,mcm", trials=1e4).to_text().split()
    assert "lpu1 not validated at any of the 3 frequencies" in " ".join(words)


def test_an_exact_complex_output_has_no_k_from_the_trials(lab):
    regions = lab.evaluate(one_input("1+1j"), "mcm", trials=1e4).table("regions")
    assert [(x["a"], x["k"]) for x in regions] == [(0, None)] * 4


def test_a_method_without_any_interval_has_no_coverage_verdict(lab):
    result = rfunc.coverage(lab.load(one_input("{dist: ring, radius: 1}", "abs(x)")), experiments=100)
    assert row(result, "coverage")["verdict"] is None
    assert "are too narrow" not in result.to_text()
