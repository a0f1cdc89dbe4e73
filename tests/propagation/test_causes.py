"""Why LPU differs from Monte Carlo, and how a report says so."""

import numpy as np
import pytest
from harness import near, one_input, row
from scipy import integrate, stats

from rfunc.api.result import report_of
from rfunc.propagation.factors import t_factor
from rfunc.propagation.student_sum import half_length

FEW = "equations: {y: x + c}\ninputs: {x: {value: 1, u: 0.004, dof: 4}, c: {u: 0.006}}"
MISMATCH = (
    "equations: {y: abs2(1 - G*L)}\ninputs: {G: {dist: ring, radius: 0.09}, L: {dist: ring, radius: 0.07}}"
)


@pytest.mark.parametrize("p", [0.1, 0.5, 0.6827, 0.95, 0.9973, 0.9999, 0.999999])
def test_the_t_factor_is_scipys(p):
    dof = np.geomspace(0.3, 1e9, 300)
    assert t_factor(p, dof) == pytest.approx(stats.t.ppf((1 + p) / 2, dof), rel=1e-9)


@pytest.mark.parametrize(("dof", "scale"), [(1, 0.1), (2, 0.5), (4.5, 1), (30, 3)])
def test_the_interval_of_a_normal_and_a_t_holds_its_probability(dof, scale):
    (x,) = half_length(np.ones(1), [(np.array([scale**2]), np.array([dof]))], 0.95)
    tail = integrate.quad(lambda z: stats.norm.pdf(z) * stats.t.sf((x - z) / scale, dof), -9, 9)[0]
    assert 2 * tail == near(0.05, 0.0002)


def test_the_scales_of_two_cauchy_errors_add():
    one = np.ones(1)
    assert half_length(0 * one, [(one, one), (4 * one, one)], 0.95) == pytest.approx(3 * 12.7062, rel=0.002)


@pytest.mark.parametrize(
    ("budget", "settings", "causes"),
    [
        (FEW, {}, ["few readings"] * 2),
        (FEW, {"k": 2}, ["few readings"] * 2),
        (one_input("{readings: [1, 2, 4]}"), {"type_a": "normal"}, ["few readings"] * 2),
        (one_input("{dist: uniform, half_width: 1}", "x*(1 + x/1000)"), {}, ["shape"] * 2),
        (one_input("{value: 1, u: 0.1, dof: 50}", "1/x"), {}, ["curvature"] * 2),
        (one_input("{value: 1, dist: uniform, half_width: 1}", "exp(x)"), {}, ["curvature"] * 2),
        (one_input("{value: 0j, u: 1}", "abs(x)"), {}, ["curvature"] * 2),
        (MISMATCH, {}, ["curvature", "shape"]),
        (one_input("{u: 0.9}"), {"trials": 2000}, ["noise"] * 2),
        (one_input("{u: 1.5}"), {"digits": 1}, [None] * 2),
    ],
)
def test_the_cause_of_a_difference(lab, budget, settings, causes):
    result = lab.evaluate(budget, "lpu1,lpu2,mcm", **{"trials": 50_000, **settings})
    assert [x["cause"] for x in result.table("validation")] == causes


def test_the_difference_is_the_larger_distance_over_u_of_monte_carlo(lab):
    result = lab.evaluate(one_input("{dist: uniform, half_width: 1}"), "lpu1,mcm", trials=1e5)
    assert row(result, "validation")["difference"] == near(1.959964 / 3**0.5 / 0.95 - 1, 0.005)


@pytest.mark.parametrize("settings", [{}, {"k": 2}])
def test_few_readings_leave_nothing_to_reach(lab, settings):
    budget = "equations: {y: a + b}\ninputs: {a: {readings: [1, 2, 4]}, b: {readings: [3, 1, 0.5]}}"
    evaluation = report_of(lab.evaluate(budget, "lpu1,mcm", trials=2e5, **settings)).outcome
    found, expanded = evaluation.validation["lpu1"], evaluation.methods["lpu1"].summary.U.item()
    assert found.difference > 0.3
    assert found.reach.ravel() == near([expanded] * 2, 2 * evaluation.methods["mcm"].endpoint_noise.max())


def test_a_small_difference_is_neither_marked_nor_coloured(lab):
    budget = (
        FEW.replace("0.004", "{bands: {1 GHz: 0.002, 2 GHz: 0.005}}")
        + "\nfrequencies: [0.5 GHz, 1 GHz, 2 GHz]"
    )
    calm = lab.evaluate(budget, "lpu1,mcm", trials=2e5, frequency=":1GHz")
    assert {x["verdict"] for x in calm.table("validation")} == {"not validated"}
    assert not any(sign in calm.to_text(color=True) for sign in ("*", "[33m", "31m", "cannot"))
    assert "few readings in different ways: report lpu1." in " ".join(calm.to_text().split())

    marked = lab.evaluate(budget, "lpu1,mcm", trials=2e5).to_text()
    assert [line.split()[0] for line in marked.splitlines() if " * " in line and "±" in line] == ["2.0"]
    assert "report lpu1, whose k allows for few readings." in " ".join(marked.split())


@pytest.mark.parametrize(("u", "advice"), [(0.01, "report lpu2."), (0.001, "report mcm.")])
def test_the_advice_is_the_simplest_method_that_serves(lab, u, advice):
    budget = MISMATCH.replace("abs2", "P*abs2").replace("inputs: {", f"inputs: {{P: {{value: 1, u: {u}}}, ")
    assert advice in " ".join(lab.evaluate(budget, "lpu1,lpu2,mcm", trials=2e5).to_text().split())
