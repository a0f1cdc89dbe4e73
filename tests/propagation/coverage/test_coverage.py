"""Cases whose coverage is known exactly. Tolerances are four binomial standard deviations."""

import math

import numpy as np
import pytest
from harness import near, one_input, row, warned
from scipy import special, stats

import rfunc
from rfunc.propagation.coverage.experiments import wishart_root


def covers(p, experiments=40_000):
    return near(p, 4 * math.sqrt(p * (1 - p) / experiments))


def simulate(lab, text, experiments=40_000, **options):
    return rfunc.coverage(lab.load(text), experiments=experiments, **options)


@pytest.mark.parametrize(
    ("form", "options", "coverage", "verdict"),
    [
        ("{value: 1, u: 1, dof: 2}", {}, 0.95, "as stated"),
        ("{readings: [1, 2, 4, 8]}", {"p": 0.8, "methods": "lpu3"}, 0.8, "as stated"),
        ("{readings: [1, 2, 4, 8]}", {"dof": "inf"}, 1 - 2 * stats.t.sf(1.959964, 3), "too narrow"),
        ("{u: 1, dof: 4}", {"k": 2}, 1 - 2 * stats.t.sf(2, 4), "too narrow"),
        ("{u: 1}", {"dof": 4}, 1 - 2 * stats.norm.sf(stats.t.ppf(0.975, 4)), "conservative"),
        ("{dist: uniform, half_width: 1}", {}, 1, "conservative"),
        ("{value: 1j, u: [1, 3], r: 0.7, dof: 3}", {}, 0.95, "as stated"),
        ("{value: 1j, u: [1, 0]}", {}, stats.chi2.cdf(stats.chi2.ppf(0.95, 2), 1), "conservative"),
        ("{value: 1j, u: 1, dof: 5}", {"dof": "inf"}, stats.f.cdf(5.991465 * 0.4, 2, 4), "too narrow"),
    ],
)
def test_one_input(lab, form, options, coverage, verdict):
    found = row(simulate(lab, one_input(form), **options), "coverage")
    assert (found["output"], found["coverage"], found["verdict"]) == ("y", covers(coverage), verdict)
    assert found["u_coverage"] == near(math.sqrt(found["coverage"] * (1 - found["coverage"]) / 40_000), 1e-12)


def test_the_mean_u_is_that_of_a_sample_standard_deviation(lab):
    c4 = math.sqrt(2 / 3) * special.gamma(2) / special.gamma(1.5)
    found = row(simulate(lab, one_input("{u: 1, dof: 3}")), "coverage")
    assert found["mean_u"] == near(c4, 4 * math.sqrt((1 - c4**2) / 40_000))


def test_roles(lab):
    """exp(x) +- 1.96 exp(x) u holds the truth where their ratio is below 2.96, whichever of them moves."""
    residual = row(simulate(lab, one_input("{u: 1}", "exp(x)")), "coverage")
    measured = row(simulate(lab, one_input("{value: 0, u: 1}", "exp(x)")), "coverage")
    for found in (residual, measured):
        assert found["coverage"] == covers(stats.norm.cdf(math.log(2.959964)))
    assert residual["mean_u"] == near(1, 1e-12)
    assert measured["mean_u"] == near(math.exp(0.5), 4 * stats.lognorm(1).std() / 200)
    stated = row(simulate(lab, one_input("{value: 0, u: 1, role: residual}", "exp(x)")), "coverage")
    assert stated == residual


def test_a_group_with_fewer_readings_than_quantities(lab):
    text = """
        equations: {y: a - 2*b + c + d}
        inputs:
          a: {readings: [1, 2, 4]}
          b: {readings: [3, 1, 0]}
          c: {readings: [2, 2, 7]}
          d: {readings: [5, 1, 1]}
        simultaneous: [[a, b, c, d]]
    """
    assert row(simulate(lab, text), "coverage")["coverage"] == covers(0.95)


@pytest.mark.parametrize("dof", [1, 1.5, 2, 7])
def test_wishart_moments(dof):
    root = wishart_root(np.random.default_rng(0), 3, dof, 100_000)
    covariance = np.einsum("ijn,kjn->ikn", root, root)
    assert covariance.mean(axis=2) == near(np.eye(3), 4 * math.sqrt(2 / dof / 100_000))
    assert np.linalg.matrix_rank(covariance[..., 0]) == min(3, math.ceil(dof))


def test_ignoring_correlation(lab):
    text = "equations: {y: a + b}\ninputs: {a: {u: 1}, b: {u: 1}}\ncorrelations: [[a, b, 0.8]]"
    found = row(simulate(lab, text, ignore_correlation=True), "coverage")
    assert found["coverage"] == covers(1 - 2 * stats.norm.sf(1.959964 / math.sqrt(1.8)))


@pytest.mark.parametrize(
    ("form", "type_a", "coverage"),
    [
        ("{readings: [1, 2, 4]}", "t", 0.95),
        ("{readings: [1, 2, 4]}", "normal", 1 - 2 * stats.t.sf(1.959964, 2)),
        ("{readings: [1, 2j, 4, 3j, 2+2j, 0]}", "jcgm102", 0.95),
    ],
)
def test_monte_carlo_by_each_convention(lab, form, type_a, coverage):
    result = simulate(lab, one_input(form), 1500, methods="mcm", trials=2000, type_a=type_a)
    assert row(result, "coverage")["coverage"] == covers(coverage, 1500)


def test_a_phase_near_180_degrees(lab):
    result = simulate(lab, one_input('{value: "polar(1, 179.9)", u: 0.01}', "phase_deg(x)"))
    assert row(result, "coverage")["coverage"] == covers(0.95)


def test_a_sweep_with_a_reference_whatever_the_threads_and_the_selection(lab):
    form = "{value: freq/GHz, u: 0.1, dof: 3, across_frequency: same, components: {noise: {u: 0.01}}}"
    text = one_input(form, "x - at(x, 1*GHz)", "frequencies: [1 GHz, 2 GHz]")
    reference, other = simulate(lab, text, jobs=3).table()
    assert (reference["coverage"], other["coverage"]) == (1, covers(0.95))
    assert simulate(lab, text, jobs=1, frequency="2GHz").table() == [other]


def test_experiments_without_an_interval_are_reported(lab):
    result = simulate(lab, one_input("{dist: ring, radius: 1}", "abs(x)"), 100)
    assert row(result, "coverage")["coverage"] == 0
    assert warned(result, "in 100 of 100 experiments")


def test_a_long_request_is_announced_before_it_starts(lab):
    def stop(sentence):
        raise KeyboardInterrupt(sentence)

    with pytest.raises(KeyboardInterrupt, match="will take roughly"):
        simulate(lab, one_input("{u: 1}"), 10**8, methods="mcm", announce=stop)
    assert simulate(lab, one_input("{u: 1}"), announce=stop).table()
