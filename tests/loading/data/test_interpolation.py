import cmath
import math

import numpy as np
import pytest
from harness import exactly, kinds, near, noted, one_input, row


def evaluate(lab, form, at="1.5 GHz", how="linear", formula="x", path="c.csv"):
    more = f"files: {{c: {{path: {path}, interpolate: {how}}}}}\nfrequencies: [{at}]"
    return lab.evaluate(one_input(form, formula, more))


def table(lab, grid, values):
    lines = (
        f"{f},{z.real},{z.imag},{z.real}\n" for f, z in zip(grid, np.asarray(values, complex), strict=True)
    )
    lab.write("c.csv", "Frequency (GHz),S11 re,S11 im,K\n" + "".join(lines))


def value(result):
    return complex(*(x["estimate"] for x in result.table()))


def polar(size, degrees):
    return cmath.rect(size, math.radians(degrees))


def test_polar_goes_by_magnitude_and_the_shorter_way_round(lab):
    table(lab, [1, 2], [polar(1, 150), polar(0.8, -130)])
    result = evaluate(lab, "{value: c.S11, u: 0.001}", "1.25 GHz", "polar")
    assert (value(result), result.warnings) == (near(polar(0.95, 170), 1e-14), [])
    assert noted(result, "x is interpolated in magnitude and phase from c.csv (at 1.25 GHz)")
    assert value(evaluate(lab, "re(c.S11)", "1.25 GHz", "polar")) == near(polar(0.95, 170).real, 1e-14)
    assert value(evaluate(lab, "c.K", how="polar")) == value(evaluate(lab, "c.K"))


def test_a_zero_takes_its_neighbours_phase(lab):
    table(lab, [1, 2], [0, 1j])
    assert value(evaluate(lab, "c.S11", how="polar")) == near(0.5j, 1e-15)


def test_a_stated_ellipse_turns_along_the_arc(lab):
    lab.write("c.csv", "Freq (GHz),S11 re,u(S11 re),S11 im,u(S11 im)\n1,1,0.001,0,0.01\n2,0,0.01,1,0.001\n")
    found = row(evaluate(lab, "{from: c.S11}", how="polar", formula="abs(x)"))
    assert (found["estimate"], found["u"]) == exactly((1, 0.001), 1e-9)


def test_a_formula_gives_the_same_in_an_equation_as_in_an_input(lab):
    table(lab, [1, 2], [1, 3])
    assert value(evaluate(lab, "c.K^2")) == value(evaluate(lab, "0", formula="x + c.K^2")) == 5


def test_only_the_interpolated_frequencies_are_named(lab):
    table(lab, [1, 2, 3], [1, 1, 1])
    assert noted(
        evaluate(lab, "c.K", "1 GHz, 1.5 GHz, 2 GHz, 2.5 GHz"), "2 of 4 frequencies: 1.5 GHz, 2.5 GHz"
    )
    assert not evaluate(lab, "c.K", "1 GHz, 2 GHz").notes


@pytest.mark.parametrize("grid", [[1, 2, 3], [0.5, 1, 2, 2.2, 7], [0, 0.9, 1, 2]])
@pytest.mark.parametrize(("share", "warns"), [(0.3, False), (0.37, True)])
def test_it_warns_above_a_third_of_u(lab, grid, share, warns):
    table(lab, grid, 0.01 * np.square(grid))  # the chord from 1 to 2 is 0.0025 off at its middle
    u = 0.0025 / share / 2**0.5
    result = evaluate(lab, f"{{value: c.K, u: {u}, components: {{more: {{u: {u}}}}}}}")
    assert kinds(result) == ["interpolation"] * warns
    assert all("wrong by 0.0025, which is 0.37 times" in text for text in result.warnings)


def test_the_error_is_followed_through_the_rest_of_a_formula(lab):
    table(lab, [1, 2, 3], [1, 4, 9])
    lab.write("p.csv", "Frequency (GHz),P\n1.5,0.01\n")
    text = "files: {c: {path: c.csv, interpolate: linear}, p: p.csv}"
    assert not lab.load(one_input("{value: c.K*p.P, u: 0.008}", more=text)).warnings
    assert kinds(lab.load(one_input("{value: c.K*p.P, u: 0.007}", more=text))) == ["interpolation"]


def test_a_chord_counts_against_the_u_in_its_direction(lab):
    table(lab, [1, 2], [polar(1, -5), polar(1, 5)])  # 0.0038 short
    assert not evaluate(lab, "{value: c.S11, u: [0.012, 0.001]}").warnings
    (warning,) = evaluate(lab, "{value: c.S11, u: [0.011, 0.1]}").warnings
    assert "interpolate: polar" in warning
    assert kinds(evaluate(lab, "1", formula="x*c.S11")) == ["interpolation"]


def test_a_straight_line_past_zero_is_no_error(lab):
    table(lab, [0, 1, 2, 3], [-0.3 + 0.01j, -0.1 + 0.01j, 0.1 + 0.01j, 0.3 + 0.01j])
    assert not evaluate(lab, "{value: c.S11, u: 0.001}").warnings
    assert kinds(evaluate(lab, "{value: c.S11, u: 0.001}", how="polar")) == ["interpolation"]


def test_noise_is_no_bend_and_a_notch_is(lab):
    grid = np.arange(1, 19)
    at, values = ", ".join(f"{f + 0.5} GHz" for f in grid[:-1]), 1 + 0.002 * (-1.0) ** grid
    table(lab, grid, values)
    assert not evaluate(lab, "{value: c.K, u: 0.002}", at).warnings
    table(lab, grid, values - 0.03 * (grid == 9))
    (warning,) = evaluate(lab, "{value: c.K, u: 0.002}", at).warnings
    assert "7.5 GHz to 10.5 GHz" in warning or "8.5 GHz to 9.5 GHz" in warning


def test_an_uncertainty_may_bend(lab):
    table(lab, [1, 2, 3], [0.001, 0.001, 0.5])
    assert not evaluate(lab, "{value: 1, u: c.K}").warnings


@pytest.mark.parametrize("size", [0.1, 10])
@pytest.mark.parametrize(("share", "warns"), [(0.3, False), (0.37, True)])
@pytest.mark.parametrize(("column", "zero"), [("K", "0"), ("S11", "0j")])
def test_the_u_is_that_of_the_instrument_that_it_goes_through(lab, size, share, warns, column, zero):
    table(lab, [1, 2, 3], 0.01 * size * np.square([1, 2, 3]))
    noise = f"{{value: {zero}, u: {4 * 0.0025 * size / share}, across_uses: independent}}"
    form = f"{{value: c.{column}, through: shown}}\n  noise: {noise}\nfunctions: {{shown(m): 4*m + noise}}"
    assert kinds(evaluate(lab, form)) == ["interpolation"] * warns
