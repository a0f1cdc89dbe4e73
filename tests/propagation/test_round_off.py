"""Round-off is no uncertainty and fails no limit, and a tiny uncertainty is not round-off."""

import pytest
from harness import exactly, kinds, near, one_input

ALL = "lpu1,lpu2,lpu3,mcm"
SWEEP = "frequencies: [50 MHz, 1 GHz]\n"
GAIN = "inputs:\n  g: {value: 1.3, u: 1%, across_frequency: same}\n  K: 0.99 - 0.01*freq/GHz\n"
RINGS = "inputs: {G: {dist: ring, radius: 0.3}, T: {dist: ring, radius: 0.7}, L: {dist: disk, radius: 0.1}}"


@pytest.mark.parametrize(
    "budget",
    [
        SWEEP + "equations: {L: db10(g*K), y: 'L - at(L, 50*MHz)'}\n" + GAIN,
        SWEEP + "equations: {y: '100*g*K/at(g*K, 50*MHz)'}\n" + GAIN,
        one_input("{readings: [0.3, 0.7]}", "(x + 30.1)*1.3/1.3 - x - 30.1"),
        one_input("{value: 0.3+0.2j, u: 0.01, dof: 1}", "(3*x + x*x)/x - x"),
        "equations: {y: (G*T)*L - G*(T*L) + 1}\n" + RINGS,
        "equations: {y: a + b - 2*c}\ninputs: {a: {u: 0.3}, b: {u: 0.3}, c: {u: 0.3}}\n"
        "correlations: [[a, b, 1], [a, c, 1], [b, c, 1]]",
    ],
)
def test_what_cancels_is_exact_by_every_method(lab, budget):
    result = lab.evaluate(budget, ALL, trials=2000)
    assert result.warnings == []
    for found in result.table():
        assert (found["U"], found["low"], found["high"]) == (0, found["estimate"], found["estimate"])
        assert found["dof"] in (None, float("inf"))
    assert {(x["verdict"], x["difference"], x["cause"]) for x in result.table("validation")} == {
        ("validated", 0, None)
    }
    assert {x["r"] for x in result.table("correlations")} <= {None}
    assert {x["share"] for x in result.table("contributions")} == {None}


def test_an_error_that_cancels_has_a_row_of_zeros_beside_others(lab):
    budget = SWEEP + "equations: {L: db10(g*K), y: 'L - at(L, 50*MHz) + e'}\n" + GAIN + "  e: {u: 0.01}"
    rows = lab.evaluate(budget, "lpu2", frequency="1GHz").table("contributions")
    assert [(x["input"], x["sensitivity"], x["contribution"]) for x in rows] == [("e", 1, 0.01), ("g", 0, 0)]


def test_ten_megahertz_known_to_1e_13_keeps_its_uncertainty(lab):
    result = lab.evaluate(one_input("{u: 1e-13}", "1e7*(1 + x)*3/3"), ALL, trials=20_000)
    assert [x["u"] for x in result.table()] == [exactly(1e-6)] * 3 + [near(1e-6, 4 * 1e-6 / 200)]
    assert result.warnings == []


def test_derivatives_resolve_what_values_cannot(lab):
    budget = "equations: {y: 4e14*(1 + x)*g/g}\ninputs: {x: {u: 1e-18}, g: {value: 1, u: 1e-13}}"
    result = lab.evaluate(budget, "lpu1,lpu2")
    assert [x["u"] for x in result.table()] == [exactly(4e-4)] * 2
    assert result.warnings == []


def test_a_pole_at_the_estimates_does_not_pass_for_round_off(lab):
    # Rayleigh's distribution has a standard deviation of 10/ln(10) pi/sqrt(6) in dB.
    budget = one_input("{value: 0.3+0j, u: 0.005}", "db20(x - 0.1 - 0.2)")
    result = lab.evaluate(budget, "lpu1,mcm", trials=20_000)
    assert result.table()[1]["u"] == near(5.570, 0.17)
    assert "nonlinear" in kinds(result)


@pytest.mark.parametrize(("limit", "verdict"), [("0.3", "pass"), ("0.2999999999999", "fail")])
def test_round_off_fails_no_limit(lab, limit, verdict):
    budget = one_input(
        "{value: 7, u: 1}", "x + 1000.1 + 0.2 - 1000 - x", f"outputs: {{y: {{limits: [0, {limit}]}}}}"
    )
    budget = budget.replace("1000", "1" if verdict == "fail" else "1000")
    found = lab.evaluate(budget, ALL, trials=2000).table("conformity")
    assert {(x["verdict"], x["p_conform"]) for x in found} == {(verdict, verdict == "pass")}
