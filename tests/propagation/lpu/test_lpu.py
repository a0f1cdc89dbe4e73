import math

import numpy as np
import pytest
from harness import exactly, near, one_input, row, warned
from scipy import stats


@pytest.mark.parametrize(
    ("form", "formula", "variance"),
    [
        # Var(x^2) = E[x^4] - E[x^2]^2, which second order gives exactly.
        ("{u: 2}", "x^2", 32),
        ("{dist: uniform, half_width: 1}", "x^2", 1 / 5 - 1 / 9),
        ("{dist: triangular, half_width: 1}", "x^2", 1 / 15 - 1 / 36),
        ("{dist: arcsine, half_width: 1}", "x^2", 3 / 8 - 1 / 4),
        (
            "{dist: trapezoid, half_width: 1, beta: 0.5}",
            "x^2",
            stats.trapezoid(0.25, 0.75, -1, 2).moment(4) - (5 / 24) ** 2,
        ),
        ("{dist: curvilinear, half_width: 1, d: 1}", "x^2", 16 / 25 - (4 / 9) ** 2),
        ("{dist: ring, radius: 2}", "abs2(x)", 0),
        ("{dist: ring, radius: 1}", "re(x)*im(x)", 1 / 8),
        ("{dist: disk, radius: 1}", "abs2(x)", 1 / 12),
        ("{dist: annulus, radius: [1, 2]}", "abs(x)^2", 9 / 12),
        ("{value: 0j, dist: uniform, half_width: 1}", "abs2(x) + re(x)*im(x)", 2 * (1 / 5 - 1 / 9) + 1 / 9),
        ("{value: 0j, u: 1, r: 0.5}", "re(x)*im(x)", 1.25),
        ("{u: 1, components: {b: {dist: uniform, u: 1}}}", "x^2", 2 + 0.8 + 4),
    ],
)
def test_second_order_is_exact_for_a_quadratic(lab, form, formula, variance):
    assert lab.summary(one_input(form, formula), "lpu2")["u"] ** 2 == exactly(variance, 1e-8)


@pytest.mark.parametrize(
    ("form", "formula", "variance"),
    [
        # The terms of Var(f) up to the fourth power of u.
        ("{u: 0.3}", "exp(x)", 0.09 + 1.5 * 0.09**2),
        ("{dist: uniform, half_width: 0.3}", "x + x^3", 0.3**2 / 3 + 2 * 0.3**4 / 5),
        ("{dist: ring, radius: 0.3}", "re(x)*(1 + abs2(x))", 0.045 * (1 + 2 * 0.09)),
        ("{value: 0j, u: 0.1, r: 0.5}", "re(x) + re(x)*im(x)^2", 0.01 + 2e-4 * 1.5),
    ],
)
def test_third_order(lab, form, formula, variance):
    assert lab.summary(one_input(form, formula), "lpu3")["u"] ** 2 == exactly(variance)


def test_a_negative_third_order_variance_is_left_empty(lab):
    result = lab.evaluate(one_input("{u: 2}", "sin(x)"), "lpu3")
    assert row(result)["u"] is None
    assert warned(result, "negative variance")


def test_first_order_warns_from_five_percent(lab):
    # lpu2 raises the variance of x^2 at x = 1 by u^2/2, and 1.05^2 - 1 = 0.4528^2/2.
    assert not lab.evaluate(one_input("{value: 1, u: 0.452}", "x^2")).warnings
    assert warned(lab.evaluate(one_input("{value: 1, u: 0.454}", "x^2")), "lpu2 raises u")


def test_a_missing_derivative_empties_only_its_own_point_and_output(lab):
    text = """
        frequencies: [1 GHz, 2 GHz]
        equations: {y: abs(z), w: re(z)}
        inputs: {z: {value: freq/GHz - 1 + 0j, u: 0.001}}
    """
    result = lab.evaluate(text, "lpu1,lpu2")
    assert [x["u"] is None for x in result.table()] == [True, True] + [False] * 6
    assert result.warnings == [
        "y has no derivative at the estimates (abs has none there), so its LPU results are empty (at 1 GHz). "
        "Use mcm, or abs2 in place of abs. [no_result]"
    ]


@pytest.mark.parametrize("method", ["lpu1", "lpu2", "lpu3"])
def test_an_exact_input_needs_no_derivative(lab, method):
    text = """
        frequencies: [1 GHz, 2 GHz]
        equations: {y: x*(1 + abs(z))}
        inputs: {x: {value: 1, u: 0.5}, z: {value: freq/GHz - 1 + 0j, u: 0.01*(freq/GHz - 1)}}
    """
    result = lab.evaluate(text, method)
    assert (row(result, frequency_hz=1e9)["u"], result.warnings) == (0.5, [])


def test_no_value_at_the_estimates(lab):
    result = lab.evaluate(one_input("{u: 1}", "1/x"))
    assert row(result)["estimate"] is None
    assert warned(result, "no finite value")


def test_higher_order_terms_and_degrees_of_freedom(lab):
    assert lab.summary(one_input("{readings: [0.1j, 0.2, -0.1, 0.3j]}", "abs2(x)"), "lpu3")["dof"] == 3
    text = "equations: {y: a*b}\ninputs: {a: {value: 1, u: 1, dof: 3}, b: {value: 2, u: 1, dof: 8}}"
    result = lab.evaluate(text, "lpu2")
    assert row(result)["dof"] == exactly(6**2 / (4**2 / 3 + 1 / 8 + 1 / 3))
    assert {x["input"]: x["share"] for x in result.table("contributions")} == exactly(
        {"a": 4 / 6, "b": 1 / 6, "a*b": 1 / 6}
    )


def test_correlated_inputs_that_are_no_group_take_the_smallest_dof_that_matters(lab):
    text = """
        equations: {y: a + b, w: a}
        inputs: {a: {u: 1, dof: 9}, b: {u: 1, dof: 3}}
        correlations: [[a, b, 0.5]]
    """
    result = lab.evaluate(text)
    assert [x["dof"] for x in result.table()] == [3, 9]
    assert warned(result, "smallest dof")


def test_a_fixed_k_reports_the_p_that_it_attains(lab):
    found = lab.summary(one_input("{u: 1, dof: 4}"), k=2)
    assert (found["U"], found["p"]) == exactly((2, 1 - 2 * stats.t.sf(2, 4)))
    assert lab.summary(one_input("{u: 1, dof: 2.5}"), p=0.99)["k"] == exactly(stats.t.ppf(0.995, 2.5))


GROUPED = """
    equations: {y: P/M*a*b}
    inputs:
      P: {readings: [1.01, 0.99, 1.03, 0.97]}
      M: {readings: [1.012, 0.989, 1.029, 0.970]}
      a: {value: 1, u: 0.03}
      b: {value: 1, u: 0.04}
    simultaneous: [[P, M]]
    correlations: [[a, b, -0.5]]
"""


def test_a_group_is_one_row_and_cross_terms_another(lab):
    rows = {x["input"]: x for x in lab.evaluate(GROUPED).table("contributions")}
    assert set(rows) == {"P+M", "P", "M", "a", "b", "correlation"}
    net = np.std([-0.002, 0.001, 0.001, 0], ddof=1) / 2
    assert rows["P+M"]["contribution"] == exactly(net, 1e-9)
    assert (rows["M"]["sensitivity"], rows["M"]["share"]) == (exactly(-1), None)
    assert rows["correlation"]["share"] == exactly(-0.0012 / (0.0013 + net**2))


@pytest.mark.parametrize("method", ["lpu1", "lpu2", "lpu3"])
def test_shares_sum_to_one(lab, method):
    names = [f"x{i}" for i in range(15)]
    many = f"equations: {{y: {'*'.join(names)}}}\ninputs:\n" + "".join(
        f"  {name}: {{value: 1, u: {0.01 * (i + 1)}}}\n" for i, name in enumerate(names)
    )
    for text in (GROUPED, many):
        shares = [x["share"] or 0 for x in lab.evaluate(text, method).table("contributions")]
        assert sum(shares) == near(1, 1e-12)


def test_second_order_covariance_between_outputs(lab):
    # Cov(x^2, x + x^2) = Var(x^2) = 0.8 for a uniform x of unit variance.
    result = lab.evaluate("equations: {a: x^2, b: x + x^2}\ninputs: {x: {dist: uniform, u: 1}}", "lpu2")
    assert row(result, "correlations")["r"] == exactly(0.8 / math.sqrt(0.8 * 1.8))


def test_regions(lab):
    result = lab.evaluate(one_input('{value: "polar(2, 30)", u: {mag: 0.03, deg: 1.8/pi}, dof: 6}'))
    ellipse, circle, rectangle, sector = (
        row(result, "regions", shape=shape) for shape in ("ellipse", "circle", "rectangle", "sector")
    )
    k, bonferroni = math.sqrt(12 / 5 * stats.f.ppf(0.95, 2, 5)), stats.t.ppf(1 - 0.05 / 4, 6)
    assert (ellipse["a"], ellipse["b"], ellipse["angle_deg"]) == exactly((0.03 * k, 0.02 * k, 30), 1e-9)
    assert circle["a"] == exactly(k * math.sqrt(0.00065), 1e-9)
    assert rectangle["a"] == exactly(bonferroni * math.sqrt(0.0009 * 0.75 + 0.0004 * 0.25), 1e-9)
    assert (sector["a"], sector["b"]) == exactly((0.03 * bonferroni, 1.8 / math.pi * bonferroni), 1e-9)


def test_the_circle_reports_the_probability_that_it_attains(lab):
    def p(form):
        return row(lab.evaluate(one_input(form)), "regions", shape="circle")["p"]

    assert p("{value: 0j, u: 1, dof: 4}") == exactly(0.95)
    assert p("{value: 0j, u: [1, 0]}") == exactly(stats.chi2.cdf(stats.chi2.ppf(0.95, 2) / 2, 1), 1e-7)


def test_conformity(lab):
    text = """
        frequencies: [1 GHz, 2 GHz]
        equations: {y: x}
        inputs: {x: {value: 1, u: 0.1, dof: 5}}
        outputs:
          y: {limits: [null, 1 + 0.15*freq/GHz], guard: 1}
    """
    result = lab.evaluate(text, "lpu1,mcm", trials=2e5)
    for frequency, verdict in ((1e9, "fail"), (2e9, "pass")):
        p = stats.t.cdf(1.5 * frequency / 1e9, 5)
        for method, tolerance in (("lpu1", 1e-12), ("mcm", 4 * math.sqrt(p * (1 - p) / 2e5))):
            found = row(result, "conformity", frequency_hz=frequency, method=method)
            assert (found["p_conform"], found["verdict"]) == (near(p, tolerance), verdict)


def test_a_shape_counts_at_points_where_the_correlation_is_zero(lab):
    more = (
        "  b: {u: 1}\ncorrelations: [[x.re, b, {bands: {1 GHz: 0, 2 GHz: 0.3}}]]\nfrequencies: [1 GHz, 2 GHz]"
    )
    assert lab.column(one_input("{dist: ring, radius: 1}", "abs2(x)", more), "u", "lpu2")[0] == 0
