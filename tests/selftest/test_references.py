"""The expected values that no publication vouches for are worked out again here, without rfunc."""

import cmath
import math

import GTC
import pytest
from scipy import optimize, stats

from rfunc.selftest import catalogue

CASES = {case.name: case for case in catalogue.load()}
Z = stats.norm.ppf(0.975)


def polar(magnitude, degrees):
    return cmath.rect(magnitude, math.radians(degrees))


def direct_comparison():
    def transmission(db, degrees):
        return GTC.ucomplex(polar(10 ** (db / 20), degrees), 0.003 * 10 ** (db / 20))

    def ratio(sensor, monitor):
        watts = [[10 ** (x / 10) / 1000 for x in dbm] for dbm in (sensor, monitor)]
        top, bottom = GTC.type_a.multi_estimate_real(watts)
        return top / bottom

    s22, s32 = GTC.ucomplex(polar(10 ** (-13.5 / 20), 48), 0.004), polar(10 ** (-12.4 / 20), 36)
    source = s22 - transmission(-6.2, -21) * GTC.ucomplex(s32, 0.001) / transmission(-6.5, -28)
    standard = GTC.ucomplex(polar(0.04, -170), 0.003)
    device = GTC.type_a.estimate([polar(0.078, 150), polar(0.076, 152), polar(0.079, 153)])
    device += GTC.ucomplex(0, 0.005)
    factor = (
        GTC.ureal(0.965, 0.001)
        * (1 - GTC.mag_squared(standard))
        * ratio([-0.697, -0.711, -0.684, -0.705], [-0.688, -0.693, -0.679, -0.699])
        / ratio([-0.527, -0.512, -0.540, -0.521], [-0.606, -0.598, -0.611, -0.604])
        * GTC.mag_squared((1 - source * device) / (1 - source * standard))
    )
    eta = factor / (1 - GTC.mag_squared(device))
    return [factor.x, factor.u, factor.df, eta.x, eta.u, GTC.get_correlation(factor, eta)]


def magnitude_coverage():
    # Even an observed zero gives an interval that starts above 0.1.
    assert stats.rayleigh.ppf(0.025) > 0.1
    largest = optimize.brentq(lambda observed: stats.rice.cdf(1, observed) - 0.025, 0.1, 6)
    return [stats.rice.cdf(0.1 + Z, 0.1), 0, stats.rice.cdf(1 + Z, 1), stats.rice.cdf(largest, 1)]


def regions():
    k, dof = math.sqrt(stats.chi2.ppf(0.95, 2)), 5**2 / (1 / 4 + 4**2 / 9)
    finite = math.sqrt(2 * dof / (dof - 1) * stats.f.ppf(0.95, 2, dof - 1))
    return [k, 0.02 * k, 0.01 * k, k, stats.norm.ppf(0.9875), dof, finite]


def monte_carlo():
    u = stats.sem([1, 2, 3, 4, 5, 3])
    means = [stats.t.ppf(0.975, 5) * u, stats.t.ppf(0.975, 4) * u * math.sqrt(5 / 4), Z * u]
    return [*means, 0, stats.expon.ppf(0.95, scale=2 * 0.005**2), 5, 5 * Z]


def higher_orders():
    growth = [math.sqrt(0.3**2 + weight * 0.3**4) for weight in (0, 1 / 2, 3 / 2)]
    return [*growth, stats.lognorm.std(0.3), 0, 0.1 * 0.1, 0.1 * 0.1, 0.01, 0.5**2]


def sensor_in_percent():
    total = GTC.type_a.estimate([93.45, 92.20, 93.95, 93.02])
    uniform, arcsine = GTC.type_b.uniform, GTC.type_b.arcsine
    for u in (1.1 / 2, 0.1 / 2, uniform(0.2), uniform(0.2), *map(arcsine, (0.08, 0.08, 1.40, 1.68))):
        total += GTC.ureal(0, u)
    return [total.u, 2 * total.u, total.x, total.u, total.x, 2 * total.u]


@pytest.mark.parametrize(
    "compute", [direct_comparison, magnitude_coverage, regions, monte_carlo, higher_orders, sensor_in_percent]
)
def test_expected_values_are_right_to_their_last_digit(compute):
    runs = CASES[compute.__name__.replace("_", "-")].runs
    texts = [check.expected for run in runs for check in run.checks if check.tolerance]
    decimals = [len(text.partition(".")[2]) for text in texts]
    assert [f"{value:.{places}f}" for value, places in zip(compute(), decimals, strict=True)] == texts
