import math
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rfunc.report import rounding


def symmetric(y, expanded, digits=2):
    return rounding.result(y, y - expanded, y + expanded, expanded, digits)


@pytest.mark.parametrize(
    ("y", "expanded", "digits", "text"),
    [
        (10.05762, 0.027, 2, "10.058 ± 0.027"),  # GUM 7.2.6
        (100.02147, 0.00079, 2, "100.02147 ± 0.00079"),  # GUM 7.2.4
        (50000838.0, 92.6, 2, "50000838 ± 93"),  # GUM H.1.6
        (50000838.0, 92.6, 1, "50000840 ± 90"),
        (1.23456, 0.0996, 2, "1.23 ± 0.10"),
        (1.23456, 0.96, 1, "1 ± 1"),
        (-0.0004, 0.12, 2, "0.00 ± 0.12"),
        (-4.0, 1234.0, 2, "0 ± 1200"),
        (1.23456e-25, 1.96e-27, 2, "1.235e-25 ± 2.0e-27"),
        (-1e-31, 1.96e-27, 2, "0 ± 2.0e-27"),
        (1.23456e10, 3.21e7, 2, "1.2346e10 ± 3.2e7"),
        (0.5, 1.2e-11, 2, "0.500000000000 ± 1.2e-11"),
        (1.0, 1e-27, 2, "1.00000000000000 ± 1.0e-27"),
        (0.9975, 0.0, 2, "0.9975 ± 0"),
        (0.9975, math.nan, 2, "0.9975"),
        (math.nan, math.nan, 2, ""),
        (1.5, math.inf, 2, "1.5 ± ∞"),
    ],
)
def test_an_estimate_is_rounded_to_the_place_of_its_uncertainty(y, expanded, digits, text):
    assert symmetric(y, expanded, digits) == text


def test_an_asymmetric_result_gives_the_distances_to_the_ends_of_its_interval():
    # Case 5 of the comparison-loss study, Metrologia 45 (2008) 241.
    assert rounding.result(0.999872, 0.9995424, 1.0000224, 0.00024, 2) == "0.99987 +0.00015 -0.00033"


def test_monte_carlo_noise_is_not_asymmetry():
    assert rounding.result(10.0, 9.01, 11.01, 1.0, 3) == "10.00 ± 1.00"


def test_a_mean_outside_its_interval_keeps_its_signs():
    assert rounding.result(5.0, 0.0, 4.0, 2.0, 2) == "5.0 -1.0 -5.0"
    assert rounding.result(5.0, 6.0, 10.0, 2.0, 2) == "5.0 +5.0 +1.0"


@settings(derandomize=True, max_examples=300, deadline=None, database=None)
@given(st.floats(1, 10), st.integers(-30, 12), st.floats(-1e6, 1e6), st.integers(1, 6))
def test_rounding_moves_a_number_by_at_most_half_of_its_last_digit(mantissa, exponent, ratio, digits):
    u = mantissa * 10.0**exponent
    last = rounding.place(u, digits)
    assert float(rounding.significant(u, digits)) == float(f"{u:.{digits - 1}e}")
    text = rounding.fixed(ratio * u, last)
    assert abs(Decimal(text) - Decimal(ratio * u)) <= Decimal(10) ** last / 2
    assert float(text) != 0 or not text.startswith("-")


def test_a_probability_short_of_certainty_never_reads_as_100_percent():
    assert rounding.probability(0.95) == "95 %"
    assert rounding.probability(math.erf(math.sqrt(2))) == "95.45 %"
    assert rounding.probability(0.9999994) == "99.9999 %"
    assert rounding.chance(0.9999994) == "> 99.99 %"
    assert rounding.chance(1e-9) == "< 0.01 %"


def test_degrees_of_freedom():
    texts = [rounding.dof(dof) for dof in (4.0, 16.74, 308.2, 261092.9, math.inf, math.nan)]
    assert texts == ["4", "16.7", "308", "2.6e5", "∞", ""]


def test_a_complex_estimate_has_no_negative_zero():
    assert rounding.estimate(complex(0.01234, -1e-9), -4) == "0.0123+0.0000j"
    assert rounding.estimate(complex(-0.01234, -0.02), -3) == "-0.012-0.020j"
