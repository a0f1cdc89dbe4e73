import math
import re
import statistics

import numpy as np
import pytest
from harness import exactly, near, one_input, row, warned

from rfunc.model import shipped


@pytest.mark.parametrize(
    ("form", "estimate", "u", "dof"),
    [
        ("2*3", 6, 0, math.inf),
        ("{value: 2, U: 3, k: 2, dof: 7.5}", 2, 1.5, 7.5),
        ("{value: -2, u: 0.3%}", -2, 0.006, math.inf),
        ("{value: 2, u: (0.1 + 0.2) %, dof: inf}", 2, 0.006, math.inf),
        ("{dist: rectangular, half_width: 3}", 0, 3**0.5, math.inf),
        ("{dist: uniform, limits: [1, 7], dof: 3}", 4, 3**0.5, 3),
        ("{dist: triangular, half_width: 6}", 0, 6**0.5, math.inf),
        ("{dist: U-shaped, half_width: 2}", 0, 2**0.5, math.inf),
        ("{dist: arcsine, u: 2}", 0, 2, math.inf),
        ("{dist: trapezoid, half_width: 1, beta: 0.5}", 0, (1.25 / 6) ** 0.5, math.inf),
        # JCGM 101 6.4.3.3: 10.0 V +- 0.1 V, with limits good to 0.05 V, has a variance of 0.0036 V^2.
        ("{dist: curvilinear, limits: [9.9, 10.1], d: 0.05}", 10, (0.04 / 12 + 0.0025 / 9) ** 0.5, math.inf),
        ("{readings: [1, 2, 6]}", 3, (7 / 3) ** 0.5, 2),
        ("{readings: [1, 2, 6], spread: single}", 3, 7**0.5, 2),
        ("{readings: [0.1, 0.1, 0.1]}", 0.1, 0, math.inf),
        ("{value: 10, u: 3, components: {drift: {u: 40%}}}", 10, 5, math.inf),
        ("{value: 10, components: {scatter: {readings: [1, 2, 6]}}}", 10, (7 / 3) ** 0.5, 2),
    ],
)
def test_real_forms(lab, form, estimate, u, dof):
    found = lab.summary(one_input(form))
    assert (found["estimate"], found["u"], found["dof"]) == exactly((estimate, u, dof))


READINGS = [1 + 1j, 2 - 1j, 4 + 3j, 5 + 2j]
RE, IM = [x.real for x in READINGS], [x.imag for x in READINGS]


@pytest.mark.parametrize(
    ("form", "u_re", "u_im", "r"),
    [
        ("{value: 0j, u: 2}", 2, 2, 0),
        ("{value: 3+4j, u: 10%}", 0.5, 0.5, 0),
        ("{value: 1j, U: [2, 4], k: 2, r: -0.5}", 1, 2, -0.5),
        ("{value: 2j, u: {mag: 0.1, deg: 1}}", math.pi / 90, 0.1, 0),
        ('{value: "polar(10, 45)", u: {mag: 0.2, deg: 1.8/pi}}', 0.025**0.5, 0.025**0.5, 0.6),
        ("{dist: ring, radius: 2}", 2**0.5, 2**0.5, 0),
        ("{dist: disk, vswr: 1.5}", 0.1, 0.1, 0),
        ("{dist: disk, return_loss: 20}", 0.05, 0.05, 0),
        ("{dist: annulus, radius: [3, 4]}", 2.5, 2.5, 0),
        ("{dist: annulus, return_loss: [20, 40]}", 0.0101**0.5 / 2, 0.0101**0.5 / 2, 0),
        ("{dist: rayleigh, radius: 2.4477468306808166}", 1, 1, 0),
        ("{value: 0j, u: 1, components: {a: {dist: uniform, half_width: 3}}}", 2, 2, 0),
        ("{components: {a: {dist: disk, radius: 6}, b: {u: 4}}}", 5, 5, 0),
        (
            "{readings: [1+1j, 2-1j, 4+3j, 5+2j]}",
            statistics.stdev(RE) / 2,
            statistics.stdev(IM) / 2,
            statistics.correlation(RE, IM),
        ),
    ],
)
def test_complex_forms(lab, form, u_re, u_im, r):
    found = row(lab.evaluate(one_input(form)), "regions", shape="ellipse")
    assert (found["u_re"], found["u_im"]) == exactly((u_re, u_im))
    assert found["r"] == near(r, 1e-12)


@pytest.mark.parametrize(
    ("form", "words"),
    [
        ("{u: -1}", "cannot be negative"),
        ("{U: 1}", "needs `k`"),
        ("{u: 1, k: 2}", "goes with the expanded"),
        ("{u: 1, half_width: 1}", "both `u` and `half_width`"),
        ("{half_width: 1}", "needs a `dist`"),
        ("{dist: uniform}", "has no size"),
        ("{dist: ring, u: 1}", "Give it `radius`"),
        ("{dist: uniform, half_width: 1, beta: 0.5}", "`beta` has no meaning"),
        ("{dist: trapezoid, half_width: 1, beta: 2}", "from 0 to 1"),
        ("{dist: curvilinear, half_width: 1, d: 2}", "exceeds the half-width"),
        ("{dist: uniform, limits: [2, 1]}", "above the upper"),
        ("{value: 5, dist: uniform, limits: [-1, 1]}", "Limits are absolute"),
        ("{dist: ring, vswr: 0.2}", "1 or more"),
        ("{dist: ring, return_loss: -20}", "is positive"),
        ("{u: 1%}", "absent or zero"),
        ("{value: 0j, u: 1%}", "absent or zero"),
        ("{value: 1, u: 0.1 + 2%}", "unclear"),
        ("{value: 95%, u: 1}", "divide by 100"),
        ("{value: 1 mW, u: 1}", "carry no unit"),
        ("{value: 1, u: 1, r: 0.5}", "complex input"),
        ("{value: 1j, u: 1, r: 1.5}", "from -1 to 1"),
        ("{value: 0j, u: {mag: 1, deg: 1}}", "no phase"),
        ("{value: 1, u: 1j}", "must be real"),
        ("{value: 1, dof: 3}", "without an uncertainty"),
        ("{u: 1, dof: 0}", "degrees of freedom"),
        ("{readings: [1]}", "two readings"),
        ("{value: 1, readings: [1, 2]}", "gives the value already"),
        ("[1, 2, 3]", "{readings"),
        ("{value: 1/0}", "not a finite number"),
        ("{value: 9^9^9}", "not a finite number"),
        ("{value: 1, u: 0.01*y}", "inputs combine in `equations:`"),
        ("{value: 1, components: {a: {value: 1, u: 1}}}", "centred on zero"),
        ("{value: 1, components: {a: {dist: uniform, limits: [0, 1]}}}", "centred on zero"),
        ("{value: 1, components: {a: {dist: ring, radius: 1}}}", "its input is real"),
        ("{u: {bands: {8 GHz: 1}}}", "the budget has none"),
    ],
)
def test_refused_forms(lab, form, words):
    error = lab.error(one_input(form))
    assert words in str(error)
    assert error.line == 4


def test_bands_include_their_upper_edge_in_any_order(lab):
    sweep = "frequencies: [1 GHz, 8000 MHz, 8.000001 GHz, 18 GHz]"
    form = "{value: 2, u: {bands: {18 GHz: freq/GHz, 8 GHz: 5%}}}"
    assert lab.column(one_input(form, more=sweep), "u") == exactly([0.1, 0.1, 8.000001, 18])
    assert "no number at 18 GHz" in str(lab.error(one_input("{u: {bands: {9 GHz: 1}}}", more=sweep)))
    assert "has no unit" in str(lab.error(one_input("{u: {bands: {18: 1}}}", more=sweep)))


def test_a_poorly_defined_phase_draws_a_warning(lab):
    assert warned(lab.load(one_input("{value: 0.001j, u: {mag: 0.003, deg: 90}}")), "poorly defined")
    assert not lab.load(one_input("{value: 0.1j, u: {mag: 0.003, deg: 2}}")).warnings


PAIR = """equations: {y: a + b + re(z)}
inputs:
  a: {readings: [1, 2, 4]}
  b: {u: 1}
  z: {value: 0j, u: 1}
"""


@pytest.mark.parametrize(
    ("more", "words"),
    [
        (
            "correlations: [[a, b, 0.9], [b, z.re, 0.9], [a, z.re, -0.9]]",
            "correlations of a, b, z contradict",
        ),
        ("correlations: [[a, b, 0.1], [b, a, 0.1]]", "given twice"),
        ("correlations: [[a, z, 0.1]]", "Name z.re or z.im"),
        ("correlations: [[a, a, 1]]", "with itself"),
        ("correlations: [[a, c, 0.1]]", "no input 'c'"),
        ("correlations: [a, b, 0.1]", "[[a, b, 0.5]]"),
        ("  c: 1\ncorrelations: [[a, c, 0.1]]", "no uncertainty of its own"),
        ("simultaneous: [a, b]", "[[a, b], [c, d]]"),
        ("simultaneous: [[a, b], [b, z]]", "in a group twice"),
        ("  c: {readings: [1, 2]}\nsimultaneous: [[a, c]]", "a has 3 readings and c has 2"),
        ("  c: {readings: [1, 2, 3], dist: pooled}\nsimultaneous: [[a, c]]", "only some"),
        ("  c: {readings: [1, 2, 3]}\nsimultaneous: [[a, c]]\ncorrelations: [[a, c, 0.5]]", "given twice"),
    ],
)
def test_refused_relations(lab, more, words):
    assert words in str(lab.error(PAIR + more))


def test_a_group_may_have_fewer_readings_than_quantities(lab):
    rows = np.array([[1, 2, 4], [3, 1, 0], [2, 2, 7], [5, 1, 1], [0, 1, 9]])
    inputs = "".join(f"  x{i}: {{readings: {values.tolist()}}}\n" for i, values in enumerate(rows))
    text = f"equations: {{y: x0 + x1 + x2 + x3 + x4}}\ninputs:\n{inputs}simultaneous: [[x0, x1, x2, x3, x4]]"
    found = lab.summary(text)
    assert (found["u"], found["dof"]) == exactly((statistics.stdev(rows.sum(axis=0).tolist()) / 3**0.5, 2))


LOSS = "model: comparison_loss\ninputs:\n  Gamma_D: 0.03j\n  Gamma_S: 0.02\n"


def test_an_uncertain_real_is_refused_where_a_model_needs_a_complex(lab):
    error = lab.error(LOSS + "  Gamma_G: {value: 0, u: 0.02}")
    assert (error.line, "half its error" in error.cause, "0j" in error.remedy) == (5, True, True)
    assert "half its error" in lab.error(LOSS + "  rho: {u: 0.02}\nequations: {Gamma_G: 2*rho}").cause
    assert lab.summary(LOSS + "  Gamma_G: 0")["estimate"] == exactly(0.9991 / 0.9996)


def test_a_missing_input_of_a_model_is_described(lab):
    error = lab.error(LOSS + "  Gama_G: 0j")
    assert "Gamma_G (reflection coefficient of the source)" in error.cause
    assert "misspelt as 'Gama_G'" in error.remedy


@pytest.mark.parametrize(
    ("name", "form", "words"),
    [
        ("Gamma_D", "{value: 'polar(-26, 30)', u: 0.01}", "Gamma_D has a magnitude above 1"),
        ("Gamma_G", "{dist: ring, radius: 1.1}", "Gamma_G has a magnitude above 1"),
        ("Gamma_D", "{readings: [0.05j, 1.01j, 0.05j]}", "above 1 in its reading 2"),
        ("eta_S", "{value: 0.006, U: 0.978, k: 2}", "eta_S is far below 1"),
        ("P_D", "{readings: [9.6e-4, 9.5e-4, 9.6e-4, 9.6e-4, 9.7e-4, 9.6e-4]}", "powers share one unit"),
        ("eta_S", "{value: 97.8, u: 0.3}", "looks like a percentage"),
        ("P_D", "{readings: [-0.17, -0.18, -0.16, -0.17, -0.18, -0.16]}", "dbm_to_w"),
        ("P_D", "{readings: [3.1, 3.2, 3.1, 3.3, 3.1, 3.2], unit: dBm}", "dbm_to_w"),
    ],
)
def test_usual_mistakes_in_a_power_model_draw_a_warning(lab, name, form, words):
    assert warned(lab.load(shipped.template("direct_comparison"), overrides={f"inputs.{name}": form}), words)


@pytest.mark.parametrize("name", shipped.names())
def test_a_model_declares_exactly_the_inputs_that_it_needs(lab, name):
    model = shipped.model(name)
    calls = [re.sub(r"\w+(?=[,)])", "0.1", heading) for heading in model.functions]
    equations = "".join(f"  y{n}: {formula}\n" for n, formula in enumerate([*calls, *model.outputs]))
    outputs = re.findall(r"y\d+(?=:)", equations)
    text = f"model: {name}\nfrequencies: [1 GHz]\nequations:\n{equations}outputs: {outputs}"
    if model.inputs:
        assert {found.cause.split()[5] for found in lab.error(text).errors} == set(model.inputs)
    else:
        assert lab.load(text).outputs


@pytest.mark.parametrize("name", shipped.names("templates"))
def test_a_template_gives_no_warning(lab, name):
    assert not lab.load(shipped.template(name)).warnings


def test_every_model_has_a_template():
    assert set(shipped.names()) < set(shipped.names("templates"))


def test_a_band_holds_its_own_edge_despite_jitter_and_its_formula_only_there(lab):
    bands = "u: {bands: {8 GHz: 1, 18 GHz: sqrt(freq/GHz - 8.5)}}, dof: {bands: {8 GHz: 5, 18 GHz: inf}}"
    rows = lab.evaluate(one_input(f"{{{bands}}}", more="frequencies: [8.000001 GHz, 12.5 GHz]")).table()
    assert [(x["u"], x["dof"]) for x in rows] == [(1, 5), (2, math.inf)]


def test_a_limit_may_be_infinite_and_a_guard_band_not_negative(lab):
    result = lab.evaluate(one_input("{u: 1}", more="outputs: {y: {limits: [-.inf, 0]}}"))
    assert row(result, "conformity")["p_conform"] == 0.5
    assert "not negative" in str(
        lab.error(one_input("{u: 1}", more="outputs: {y: {limits: [0, 1], guard: -1}}"))
    )


def test_a_component_may_say_that_it_is_zero(lab):
    result = lab.evaluate(one_input("{components: {a: {value: 0j, u: 0.3}, b: {value: 0, u: 0.4}}}"))
    assert [x["u"] for x in result.table()] == exactly([0.5, 0.5])
