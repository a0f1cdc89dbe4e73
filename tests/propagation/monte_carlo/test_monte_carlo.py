"""Against closed forms. Tolerances are four sampling errors."""

import math

import numpy as np
import pytest
from harness import near, one_input, row, warned
from scipy import stats

import rfunc

M = 200_000


def quantile(distribution, p, trials=M):
    x = distribution.ppf(p)
    return near(x, 4 * math.sqrt(p * (1 - p) / trials) / distribution.pdf(x))


def deviation(u, kurtosis=3, trials=M):
    return near(u, 4 * u * math.sqrt((kurtosis - 1) / (4 * trials)))


SIX = "[1+1j, 2-1j, 3+2j, 4-2j, 5+0j, 3+0j]"  # re has the mean 3, and s/sqrt(n) = 1/sqrt(3)


@pytest.mark.parametrize(
    ("form", "formula", "distribution", "type_a"),
    [
        ("{value: 1, u: 2}", "x", stats.norm(1, 2), "t"),
        ("{u: 2, dof: 5}", "x", stats.t(5, scale=2), "normal"),
        ("{dist: uniform, limits: [1, 3], dof: 2}", "x", stats.uniform(1, 2), "t"),
        ("{dist: triangular, half_width: 1}", "x", stats.triang(0.5, -1, 2), "t"),
        ("{dist: trapezoid, half_width: 1, beta: 0.5}", "x", stats.trapezoid(0.25, 0.75, -1, 2), "t"),
        ("{dist: arcsine, half_width: 1}", "x", stats.arcsine(-1, 2), "t"),
        ("{dist: ring, radius: 1}", "im(x)", stats.arcsine(-1, 2), "t"),
        ("{dist: disk, radius: 1}", "re(x)", stats.semicircular(), "t"),
        ("{dist: annulus, radius: [1, 2]}", "abs2(x)", stats.uniform(1, 3), "t"),
        ("{dist: rayleigh, radius: 1}", "abs(x)", stats.rayleigh(scale=1 / stats.rayleigh.ppf(0.95)), "t"),
        ("{value: 2j, u: 1}", "abs(x)", stats.rice(2), "t"),
        ("{value: 0j, u: 1, dof: 12}", "abs2(x)/2", stats.f(2, 12), "t"),
        (f"{{readings: {SIX}}}", "re(x)", stats.t(5, 3, 3**-0.5), "t"),
        (f"{{readings: {SIX}}}", "re(x)", stats.norm(3, 3**-0.5), "normal"),
        (f"{{readings: {SIX}}}", "re(x)", stats.t(4, 3, (5 / 12) ** 0.5), "jcgm102"),
    ],
)
def test_distributions(lab, form, formula, distribution, type_a):
    found = lab.summary(one_input(form, formula), "mcm", trials=M, type_a=type_a)
    assert found["estimate"] == near(distribution.mean(), 4 * distribution.std() / math.sqrt(M))
    assert (found["low"], found["high"]) == (quantile(distribution, 0.025), quantile(distribution, 0.975))


def test_curvilinear_moments(lab):
    # The half-width is uniform on (0, 2), so E[x^2] = 4/9 and E[x^4] = 16/25.
    found = lab.summary(one_input("{dist: curvilinear, half_width: 1, d: 1}", "x^2"), "mcm", trials=M)
    assert found["estimate"] == near(4 / 9, 4 * math.sqrt((16 / 25 - 16 / 81) / M))


@pytest.mark.parametrize("trials", [M, 1_300_000])
def test_asymmetry_and_both_intervals_in_short_and_long_runs(lab, trials):
    text, exponential = one_input("{value: 0j, u: sqrt(0.5)}", "abs2(x)"), stats.expon()
    found = lab.summary(text, "mcm", trials=trials)
    assert found["u"] == deviation(1, 9, trials)
    assert found["s_left"] == deviation(math.sqrt(1 - 2 / math.e), 9, trials)
    assert found["s_left"] ** 2 + found["s_right"] ** 2 == near(found["u"] ** 2, 1e-12)
    assert (found["low"], found["high"]) == (
        quantile(exponential, 0.025, trials),
        quantile(exponential, 0.975, trials),
    )
    shortest = lab.summary(text, "mcm", trials=trials, interval="shortest")
    assert (shortest["low"], shortest["high"]) == (near(0, 100 / trials), quantile(exponential, 0.95, trials))


def test_without_a_variance_the_interval_stands(lab):
    text = "equations: {y: exp(a/100), w: b}\ninputs: {a: {readings: [1, 2, 6]}, b: {u: 1}}"
    result = lab.evaluate(text, "mcm", trials=M)
    found, t = row(result, output="y"), stats.t(2, 3, (7 / 3) ** 0.5)
    assert (100 * math.log(found["estimate"]), 100 * math.log(found["high"])) == (
        quantile(t, 0.5),
        quantile(t, 0.975),
    )
    assert (found["u"], found["k"], found["s_left"]) == (None, None, None)
    assert row(result, output="w")["u"] == deviation(1)
    assert [text[:17] for text in result.notes] == ["y has no variance"]


def test_a_variance_lost_in_the_model_is_called_unstable(lab):
    assert warned(
        lab.evaluate(one_input("{value: 0j, u: 1, dof: 3}", "abs2(x)"), "mcm", trials=M), "unstable"
    )
    assert not lab.evaluate(one_input("{value: 0j, u: 1}", "abs2(x)"), "mcm", trials=M).warnings


def test_jcgm102_refuses_too_few_readings(lab):
    with pytest.raises(rfunc.RfuncError, match="2 readings of 2 quantities"):
        lab.evaluate(one_input("{readings: [1j, 2]}"), "mcm", type_a="jcgm102")


@pytest.mark.parametrize("trials", [M, 1_300_000])
def test_trials_that_are_not_finite_are_counted(lab, trials):
    result = lab.evaluate(one_input("{dist: uniform, limits: [-1, 3]}", "sqrt(x)^2"), "mcm", trials=trials)
    found = row(result)
    assert found["not_finite"] == near(trials / 4, 4 * math.sqrt(trials * 3 / 16))
    assert found["estimate"] == near(1.5, 4 / math.sqrt(trials))
    assert warned(result, "y is not finite in some trials")


def test_no_finite_trial_and_no_uncertainty(lab):
    assert lab.summary(one_input("{value: -9, u: 0.1}", "log(x)"), "mcm", trials=1e4)["estimate"] is None
    found = lab.summary(one_input("0.1"), "mcm", trials=M)
    assert (found["estimate"], found["u"], found["low"], found["high"]) == (0.1, 0, 0.1, 0.1)


def test_phase_is_unwrapped_about_its_estimate(lab):
    found = lab.summary(one_input('{value: "polar(1, -179.8)", u: 0.01}', "phase_deg(x)"), "mcm", trials=M)
    assert (found["estimate"], found["u"]) == (
        near(-179.8, 4 * 0.573 / M**0.5),
        deviation(math.degrees(0.01)),
    )


MARGINS = {
    "{dist: uniform, half_width: 1}": stats.uniform(-1, 2),
    "{dist: arcsine, half_width: 1}": stats.arcsine(-1, 2),
    "{dist: trapezoid, half_width: 1, beta: 0.5}": stats.trapezoid(0.25, 0.75, -1, 2),
    "{u: 1, dof: 7}": stats.t(7),
    "{dist: disk, radius: 1}": stats.semicircular(),
    "{value: 0j, u: 1, dof: 9}": stats.t(9),
}


@pytest.mark.parametrize("form", MARGINS)
def test_correlated_inputs_keep_their_shapes_and_reach_r(lab, form):
    part = "x.re" if "disk" in form or "0j" in form else "x"
    text = (
        f"equations: {{a: re(x), b: w}}\ninputs: {{x: {form}, w: {{dist: arcsine, half_width: 1}}}}\n"
        f"correlations: [[{part}, w, -0.7]]"
    )
    result = lab.evaluate(text, "mcm", trials=M)
    assert row(result, "correlations")["r"] == near(-0.7, 4 * (1 - 0.49) * 1.5 / math.sqrt(M))
    assert row(result, output="a")["high"] == quantile(MARGINS[form], 0.975)
    assert row(result, output="b")["low"] == quantile(stats.arcsine(-1, 2), 0.025)
    assert not result.warnings


def test_full_correlation_and_one_out_of_reach(lab):
    def difference(b):
        text = one_input("{dist: arcsine, u: 1}", "x - b", f"  b: {b}\ncorrelations: [[x, b, 1]]")
        return lab.evaluate(text, "mcm", trials=1e4)

    assert row(difference("{dist: arcsine, u: 1}"))["u"] == near(0, 1e-12)
    assert warned(difference("{u: 1}"), "cannot have the stated correlations")


def test_shapes_and_degrees_of_freedom_may_vary_along_the_sweep(lab):
    text = one_input("{u: 1, dof: {bands: {1 GHz: 3, 3 GHz: 30}}}", more="frequencies: [1 GHz, 2 GHz, 3 GHz]")
    assert lab.column(text, "high", "mcm", trials=M) == [quantile(stats.t(dof), 0.975) for dof in (3, 30, 30)]


def test_regions_take_their_k_from_the_trials(lab):
    result = lab.evaluate(one_input("{value: 1000j, u: [2, 1]}"), "mcm", trials=M)
    k = {x["shape"]: x["k"] for x in result.table("regions")}
    both = near(stats.norm.ppf((1 + 0.95**0.5) / 2), 0.015)
    assert (k["ellipse"], k["rectangle"], k["sector"]) == (quantile(stats.rayleigh(), 0.95), both, both)
    disk = row(lab.evaluate(one_input("{dist: disk, radius: 1}"), "mcm", trials=M), "regions", shape="circle")
    assert disk["a"] == near(0.95**0.5, 0.002)


def test_a_region_without_a_variance(lab):
    result = lab.evaluate(one_input("{value: 0j, u: 1, dof: 2}"), "mcm", trials=M)
    circle = row(result, "regions", shape="circle")
    assert (circle["a"] ** 2 / 2, circle["k"]) == (quantile(stats.f(2, 2), 0.95), None)


def pooled_budget(lab, spread):
    rng = np.random.default_rng(5)
    a = rng.exponential(size=(33, 17))
    b = a + rng.normal(size=a.shape) * np.linspace(0.7, 1.3, 33)[:, None]
    lines = (f"{f + 1},{a[f, n]},{b[f, n]}\n" for f, n in np.ndindex(a.shape))
    lab.write("runs.csv", "Frequency (GHz),a,b\n" + "".join(lines))
    inputs = "".join(f"  {x}: {{readings: runs.{x}, dist: pooled, spread: {spread}}}\n" for x in "ab")
    return a, b, f"files: {{runs: runs.csv}}\ninputs:\n{inputs}"


@pytest.mark.parametrize(("spread", "n"), [("single", 1), ("mean", 17)])
def test_a_known_skew_survives_pooling(lab, spread, n):
    a, _, text = pooled_budget(lab, spread)
    mean, u = a[4].mean(), a[4].std(ddof=1) / math.sqrt(n)
    text += f"equations: {{skew: ((a - {mean})/{u})^3}}"
    found = lab.summary(text, "mcm", trials=M, frequency="5GHz")
    skew = stats.skew(stats.zscore(a, axis=1).ravel()) / math.sqrt(n)
    # The smoothing takes 3 % of it.
    assert found["estimate"] == near(0.97 * skew, 4 * found["u"] / math.sqrt(M))
    assert skew * math.sqrt(n) > 1


def test_pooling_keeps_means_uncertainties_and_correlations(lab):
    a, b, text = pooled_budget(lab, "mean")
    result = lab.evaluate(text + "simultaneous: [[a, b]]\noutputs: [a, b]", "mcm", trials=M, frequency="1GHz")
    found, u, r = row(result, output="b"), stats.sem(b[0]), np.corrcoef(a[0], b[0])[0, 1]
    assert (found["estimate"], found["u"]) == (near(b[0].mean(), 4 * u / math.sqrt(M)), deviation(u, 3.5))
    assert row(result, "correlations")["r"] == near(r, 4 * 1.2 * (1 - r**2) / math.sqrt(M))
    assert not result.warnings
    assert warned(lab.load(one_input("{readings: [1, 2, 4], dist: pooled}")), "only 3 pooled")


def test_adaptive_trials_follow_each_points_tolerance(lab):
    text = one_input("{u: {bands: {1 GHz: 1.1, 2 GHz: 9}}}", more="frequencies: [1 GHz, 2 GHz]")
    result = lab.evaluate(text, "mcm", trials="adaptive")
    easy, hard = result.table()
    # The 97.5 % quantile has the standard deviation 2.67 u/sqrt(M), and twice that must reach 0.05.
    assert easy["trials"] == 100_000
    assert 0.6 < hard["trials"] / (2 * 2.67 * 9 / 0.05) ** 2 < 1.6
    assert hard["high"] == near(1.96 * 9, 0.1)
    assert not result.warnings
    gave_up = lab.evaluate(text, "mcm", trials="adaptive", digits=4, max_trials=2e5)
    assert [x["trials"] for x in gave_up.table()] == [200_000] * 2
    assert warned(gave_up, "did not settle")


def test_adaptive_trials_without_a_variance_watch_the_endpoints(lab):
    found = lab.summary(one_input("{u: 1, dof: 2}"), "mcm", trials="adaptive")
    assert found["trials"] < 1e6
    assert found["high"] == quantile(stats.t(2), 0.975, found["trials"])


@pytest.mark.parametrize(
    ("form", "trials", "digits", "delta", "verdict"),
    [
        ("{u: 5}", M, 1, 0.5, "validated"),
        ("{u: 0.98}", M, 1, 0.5, "validated"),
        ("{u: 5}", 2000, 2, 0.05, "undecided"),
        ("{dist: uniform, u: 5}", M, 2, 0.05, "not validated"),
        ("7", M, 2, 0, "validated"),
    ],
)
def test_validation(lab, form, trials, digits, delta, verdict):
    found = row(lab.evaluate(one_input(form), "lpu1,mcm", trials=trials, digits=digits), "validation")
    assert (found["delta"], found["verdict"]) == (delta, verdict)


def test_validation_gives_the_shift_and_uses_one_probability_with_a_fixed_k(lab):
    result = lab.evaluate(one_input("{value: 0j, u: 1}", "abs2(x)"), "lpu2,mcm", trials=M)
    assert row(result, "validation")["shift"] == near(-1, 4 / math.sqrt(M))
    fixed = lab.evaluate(one_input("{u: 1, dof: 5}"), "lpu1,mcm", trials=M, k=2, digits=1)
    assert row(fixed, method="mcm")["p"] == near(0.9545, 1e-6)
    assert row(fixed, "validation")["verdict"] == "validated"


def test_full_correlation_leaves_different_shapes_as_they_are(lab):
    text = "inputs: {a: {u: 1}, b: {u: 1, dof: 2}, c: {dist: arcsine, half_width: 1}}\noutputs: [a, b, c]\n"
    highs = lab.column(text + "correlations: [[a, b, 1], [a, c, -1], [b, c, -1]]", "high", "mcm", trials=M)
    assert highs == [quantile(x, 0.975) for x in (stats.norm(), stats.t(2), stats.arcsine(-1, 2))]


def test_a_ring_correlated_in_both_parts(lab):
    more = "  b: {dist: arcsine, u: 1}\ncorrelations: [[x.re, b, 0.6], [x.im, b, -0.5]]"
    found = lab.summary(one_input("{dist: ring, radius: 1}", "re(x) - im(x) - b", more), "mcm", trials=M)
    assert found["u"] == deviation(math.sqrt(2 - 2 * 1.1 / math.sqrt(2)), 6)


def test_one_outputs_lost_trials_leave_the_correlation_of_others(lab):
    text = "equations: {a: x, b: x + w, c: sqrt(x)}\ninputs: {x: {u: 1}, w: {u: 1}}"
    found = row(lab.evaluate(text, "mcm", trials=M), "correlations", a="a", b="b")
    assert found["r"] == near(0.5**0.5, 4 * 0.5 / math.sqrt(M))


@pytest.mark.parametrize(("formula", "value"), [("100*x/x", 100), ("log(x/x)", 0)])
@pytest.mark.parametrize("trials", [1e4, 1.3e6])
def test_round_off_is_no_uncertainty(lab, formula, value, trials):
    result = lab.evaluate(one_input("{value: 0.97, u: 0.01}", formula), "lpu1,mcm", trials=trials)
    found = row(result, method="mcm")
    assert (found["u"], found["low"], found["high"], found["k"]) == (0, value, value, None)
    assert row(result, "validation")["verdict"] == "validated"


def test_an_uncertainty_below_the_resolution_of_a_number_draws_a_warning(lab):
    assert warned(lab.evaluate(one_input("{value: 1e10, u: 1e-7}"), "mcm", trials=1e4), "too small beside")
