"""at(), across_frequency and `from:` another budget."""

import math

import pytest
from harness import exactly, near, row

import rfunc

SWEEP = "frequencies: [50 MHz, 1 GHz, 2 GHz]\n"
NORMALISED = (
    SWEEP
    + """equations: {K: gain*(1 + abs2(G)), y: "K/at(K, 50*MHz)"}
inputs:
  gain:
    value: 1 - 0.1*freq/GHz
    u: 1%
    across_frequency: same
    components: {noise: {dist: uniform, u: 0.2%, dof: 4}}
  G: {value: 0.1+0.2j, u: [0.004, 0.002], r: 0.3, across_frequency: same}
outputs: [y]
"""
)


@pytest.mark.parametrize("method", ["lpu1", "lpu2", "lpu3", "mcm"])
def test_common_errors_cancel_and_the_reference_is_exact(lab, method):
    result = lab.evaluate(NORMALISED, method, trials=2e5)
    reference, other = (row(result, frequency_hz=f) for f in (50e6, 2e9))
    assert (reference["estimate"], reference["u"], reference["low"], reference["high"]) == (1, 0, 1, 1)
    # Four sampling errors of u, u/sqrt(2M) each, cover the higher orders too.
    assert other["u"] == pytest.approx(0.8 / 0.995 * 0.002 * 2**0.5, rel=4 / math.sqrt(4e5))
    assert not result.warnings


def test_an_independent_error_counts_at_both_frequencies(lab):
    result = lab.evaluate(NORMALISED, frequency="1GHz")
    assert row(result)["dof"] == exactly(8)
    shares = {x["input"]: x["share"] for x in result.table("contributions")}
    assert shares == near({"gain": 0, "gain/noise": 0.5, "gain/noise@50MHz": 0.5, "G": 0}, 1e-12)


def test_the_reference_may_be_left_out_of_the_selection(lab):
    whole = lab.evaluate(NORMALISED, "lpu2,mcm", trials=1e4).table()
    assert lab.evaluate(NORMALISED, "lpu2,mcm", trials=1e4, frequency="2GHz").table() == whole[-2:]


def test_same_shares_the_standardised_error_through_the_symmetric_root(lab):
    text = SWEEP + (
        'equations: {y: "re(z - at(z, 50 MHz))"}\n'
        "inputs: {z: {value: 0j, u: 1, r: {bands: {50 MHz: 0, 2 GHz: 0.6}}, across_frequency: same}}"
    )
    # The root of [[1, 0.6], [0.6, 1]] is [[3, 1], [1, 3]]/sqrt(10), and that at the reference is I.
    assert lab.summary(text, frequency="1GHz")["u"] == exactly(math.hypot(3 / 10**0.5 - 1, 1 / 10**0.5))


def test_two_references_nesting_and_freq(lab):
    text = SWEEP + (
        'equations: {a: "x - at(x, 50*MHz)", y: "a - at(a, 1*GHz) + at(freq, 2*GHz)/GHz"}\n'
        "inputs: {x: {u: 1}}"
    )
    assert lab.column(text, "u") == exactly([2**0.5, 0, 2**0.5])
    assert lab.column(text, "estimate") == [2, 2, 2]


@pytest.mark.parametrize(
    ("call", "words"),
    [
        ("at(x, 60*MHz)", "the nearest is 50 MHz"),
        ("at(x, 50)", "50 Hz"),
        ("at(x, freq)", "fixed"),
        ("at(x)", "fixed"),
    ],
)
def test_at_needs_a_frequency_of_the_sweep(lab, call, words):
    assert words in str(lab.error(SWEEP + f'equations: {{y: "{call}"}}\ninputs: {{x: {{u: 1}}}}'))


def test_correlated_errors_must_agree_on_across_frequency(lab):
    text = SWEEP + (
        'equations: {y: "at(a + b, 1 GHz)"}\ninputs: {a: {u: 1, across_frequency: same}, b: {u: 1}}\n'
        "correlations: [[a, b, 0.5]]"
    )
    assert "differ in `across_frequency`" in str(lab.error(text))


def test_a_budget_reached_by_two_routes_counts_once(lab):
    lab.write("primary.yaml", "equations: {K: K0}\ninputs: {K0: {value: 1, u: 0.01}}")
    for name, u in (("a", 0.003), ("b", 0.004)):
        inputs = f"inputs: {{K_S: {{from: primary.K}}, r: {{value: 1, u: {u}, dof: 5}}}}"
        lab.write(
            f"steps/{name}.yaml", f"files: {{primary: ../primary.yaml}}\nequations: {{K: K_S*r}}\n{inputs}"
        )
    result = lab.evaluate("""
        files: {a: steps/a.yaml, b: steps/b.yaml}
        equations: {ratio: x/w, product: x*w}
        inputs:
          x: {from: a.K}
          w: {from: b.K, components: {drift: {u: 1.2%}}}
    """)
    assert row(result, output="ratio")["u"] == exactly(0.013)
    assert row(result, output="ratio")["dof"] == exactly(13**4 / ((3**4 + 4**4) / 5))
    parts = {x["input"]: x["contribution"] for x in result.table("contributions") if x["output"] == "product"}
    assert parts == exactly({"a/primary/K0": 0.02, "w/drift": 0.012, "b/r": 0.004, "a/r": 0.003})
    assert len(result.provenance["files"]) == 4


def test_an_earlier_budgets_reference_need_not_be_in_this_sweep(lab):
    lab.write("first.yaml", NORMALISED)
    text = "files: {first: first.yaml}\nfrequencies: [2 GHz]\nequations: {z: x}\ninputs: {x: {from: first.y}}"
    assert lab.summary(text)["u"] == exactly(0.8 / 0.995 * 0.002 * 2**0.5)
    assert "lacks 3 GHz" in str(lab.error(text.replace("2 GHz", "3 GHz")))
    assert "{from: first.OUTPUT}" in str(lab.error(text.replace("{from: first.y}", "first.y")))


def test_a_cycle_of_budgets_is_an_error(lab):
    lab.write("other.yaml", "files: {back: budget.yaml}\nequations: {y: x}\ninputs: {x: {from: back.y}}")
    error = lab.error("files: {other: other.yaml}\nequations: {y: x}\ninputs: {x: {from: other.y}}")
    assert "budget.yaml -> other.yaml -> budget.yaml" in str(error)


def test_a_fault_in_an_earlier_budget_names_that_file(lab):
    lab.write("first.yaml", "equations: {y: x}\ninputs:\n  x: {u: -1}")
    with pytest.raises(rfunc.RfuncError, match=r"first\.yaml, line 3"):
        lab.load("files: {first: first.yaml}\nequations: {y: x}\ninputs: {x: {from: first.y}}")


@pytest.mark.parametrize(
    ("form", "words"),
    [
        ("{from: x.K, components: {drift: {u: 1}}}", "both be named x/drift"),
        ("{from: x.K, components: {δ: {u: 1}, delta: {u: 1}}}", "both be named x/delta"),
        ("{from: x.K, across_frequency: same}", "inputs of the earlier budget"),
    ],
)
def test_what_would_be_lost_silently_is_refused(lab, form, words):
    lab.write("first.yaml", "equations: {K: drift}\ninputs: {drift: {u: 3}}")
    assert words in str(lab.error(f"files: {{x: first.yaml}}\noutputs: [x]\ninputs:\n  x: {form}"))


def test_references_that_are_neighbours_in_a_fine_sweep(lab):
    text = (
        'frequencies: [1 GHz, 1.0000005 GHz]\nequations: {y: "at(x, 1.0000005*GHz) - at(x, 1*GHz)"}\n'
        "inputs: {x: {value: freq, u: 1}}"
    )
    found = lab.summary(text, frequency="1GHz")
    assert (found["estimate"], found["u"]) == exactly((500, 2**0.5), 1e-9)


def test_shares_sum_to_one_where_only_a_varying_correlation_remains(lab):
    text = SWEEP + (
        'equations: {y: "a - at(a, 50*MHz)"}\ncorrelations: [[a, b, 0.3*freq/GHz]]\n'
        "inputs: {a: {u: 1, across_frequency: same}, b: {u: 1, across_frequency: same}}"
    )
    assert sum(x["share"] for x in lab.evaluate(text, frequency="2GHz").table("contributions")) == exactly(1)


@pytest.mark.parametrize("method", ["lpu1", "mcm"])
@pytest.mark.parametrize("turn", [-90, 37, 180])
@pytest.mark.parametrize("degrees", [0, 0.5])
def test_an_error_in_magnitude_and_phase_is_the_same_in_those(lab, method, turn, degrees):
    text = f"""
        frequencies: [1 GHz, 2 GHz]
        equations: {{size: "abs(S) - at(abs(S), 1*GHz)", angle: "phase_deg(S) + at(phase_deg(S), 1*GHz)"}}
        inputs:
          S:
            value: polar(0.5, 10 + {turn}*(freq/GHz - 1))
            u: {{mag: 0.005, deg: {degrees}}}
            across_frequency: same
    """
    size, angle = lab.column(text, "u", method, frequency="2GHz", trials=1e5)
    assert size == near(0, 1e-12)
    assert angle == near(2 * degrees, 1e-10 + (method == "mcm") * 8 * degrees / 2e5**0.5)


def test_what_a_budget_without_frequencies_gives_is_one_quantity(lab):
    lab.write("reference.yaml", "inputs: {V: {value: 1, u: 0.005}}\nequations: {P: V^2}")
    text = SWEEP + "files: {r: reference.yaml}\ninputs: {P: {from: r.P, components: {drift: {u: 0.001}}}}\n"
    assert lab.column(text + "equations: {y: 'P/at(P, 50*MHz)'}", "u") == exactly([0, *[2**0.5 * 0.001] * 2])


@pytest.mark.parametrize(
    ("formula", "slope"),
    [
        ("sqrt(T)", 0.5 / 0.9**0.5),
        ("log(T)", 1 / 0.9),
        ("T^0.25", 0.25 * 0.9**-0.75),
        ("T^(0.5+0j)", 0.5 / 0.9**0.5),
    ],
)
def test_monte_carlo_stays_on_the_estimates_branch(lab, formula, slope):
    text = f"equations: {{y: '{formula}'}}\ninputs: {{T: {{value: 'polar(0.9, 179.95)', u: 0.002}}}}"
    assert lab.column(text, "u", "mcm", trials=1e5) == pytest.approx([0.002 * slope] * 2, rel=4 / 2e5**0.5)


def test_a_formula_of_interpolated_columns_is_the_same_in_an_equation(lab):
    lab.write("c.csv", "Frequency (GHz),L\n1,0\n3,20\n")
    text = "files: {c: {path: c.csv, interpolate: linear}}\nfrequencies: [2 GHz]\noutputs: [x, y]\n"
    text += "inputs: {x: from_db10(c.L), one: 1}\nequations: {y: one*from_db10(c.L)}"
    assert lab.column(text, "estimate") == exactly([50.5, 50.5])


def test_a_saved_result_keeps_its_correlations_and_degrees_of_freedom(lab):
    first = "inputs: {p: {u: 3, dof: 4}, q: {u: 4, dof: 4}}\nequations: {A: p + q, B: p + 2*q}\n"
    first += "simultaneous: [[p, q]]"
    lab.evaluate(first).save(lab.folder / "old.json")
    text = SWEEP + "files: {old: old.json}\ninputs: {A: {from: old.A}, B: {from: old.B}}\n"
    result = lab.evaluate(text + "equations: {y: B - A, z: 'A - at(A, 1 GHz)'}", frequency="2GHz")
    assert (row(result, output="y")["u"], row(result, output="y")["dof"]) == exactly((4, 4), 1e-9)
    assert row(result, output="z")["u"] == 0
    assert not result.warnings


def test_a_warning_at_the_reference_frequency_holds_for_every_selection(lab):
    phase = "{value: 0.1j, u: {mag: 0.001, deg: {bands: {50 MHz: 40, 2 GHz: 1}}}}"
    text = SWEEP + f"inputs: {{G: {phase}}}\nequations: {{y: 'im(G) - AT'}}"
    assert not lab.evaluate(text.replace("AT", "1"), frequency="2GHz").warnings
    (warning,) = lab.evaluate(text.replace("AT", "at(im(G), 50 MHz)"), frequency="2GHz").warnings
    assert "at the reference frequency, 50 MHz" in warning


def test_each_saved_output_keeps_its_own_degrees_of_freedom(lab):
    first = "inputs: {p: {u: 3, dof: 60}, q: {u: 4}, C: {u: 1, dof: 3}}\nequations: {B: p + q}\n"
    lab.evaluate(first + "outputs: [p, B, C]").save(lab.folder / "old.json")
    text = "files: {old: old.json}\ninputs: {A: {from: old.p}, B: {from: old.B}, C: {from: old.C}}\n"
    result = lab.evaluate(text + "equations: {y: B - A, z: A + C}\noutputs: [A, B, C, y, z]")
    expected = [60, 60 * (25 / 9) ** 2, 3, 60, 100 / (81 / 60 + 1 / 3)]
    assert [x["dof"] for x in result.table()] == exactly(expected, 1e-9)
    assert not result.warnings


@pytest.mark.parametrize("method", ["lpu1", "mcm"])
def test_errors_stay_the_same_where_a_polar_one_is_correlated_with_another(lab, method):
    text = """
        frequencies: [1 GHz, 2 GHz]
        inputs:
          G: {value: "polar(0.5, 80*freq/GHz)", u: {mag: 0.001, deg: 2}, across_frequency: same}
          b: {value: 1, u: 0.01, across_frequency: same}
        correlations: [[G.re, b, 0.1]]
        equations: {y: "abs2(G) + b - at(abs2(G) + b, 1 GHz)"}
        """
    assert lab.column(text, "u", method, trials=1000) == near([0, 0], 1e-12)


def test_links_to_one_budget_with_other_data_are_not_one_calibration(lab):
    step = lab.write("step.yaml", "files: {d: d.csv}\ninputs: {K: {value: d.K, u: 0.1}}\noutputs: [K]")
    for name, value in (("a", 1), ("b", 2)):
        lab.write(f"{name}/d.csv", f"Frequency (GHz),K\n1,{value}\n")
        try:
            (lab.folder / name / "step.yaml").symlink_to(step)
        except OSError:
            pytest.skip("links are not allowed here")
    text = "files: {a: a/step.yaml, b: b/step.yaml}\ninputs: {x: {from: a.K}, y: {from: b.K}}\n"
    text += "equations: {z: x - y}"
    assert "each has its own d.csv" in str(lab.error(text))
    (lab.folder / "b" / "d.csv").unlink()
    assert lab.summary(text)["u"] == 0


def test_other_rows_of_one_file_are_other_quantities(lab):
    lab.write("c.csv", "Frequency (GHz),Sensor,K,u(K)\n1,A,0.9,0.03\n1,B,0.8,0.04\n")
    files = ", ".join(f"{x}: {{path: c.csv, where: {{Sensor: {x[0]}}}}}" for x in ("A", "B", "Again"))
    text = f"files: {{{files}}}\ninputs: {{a: {{from: A.K}}, b: {{from: B.K}}, c: {{from: Again.K}}}}\n"
    assert lab.column(text + "equations: {y: a - b, z: a - c}", "u") == near([0.05, 0], 1e-12)


@pytest.mark.parametrize("reference", ["50 MHz", "9 GHz"])
def test_a_stated_covariance_is_not_extrapolated_to_another_budgets_reference(lab, reference):
    lab.write("c.csv", 'Frequency (GHz),a,u(a),b,u(b),"r(a,b)"\n1,1,0.1,1,0.1,0.9\n2,1,0.1,1,0.1,-0.9\n')
    text = f"frequencies: [1.5 GHz, {reference}]\nequations: {{R: 'freq/at(freq, {reference})'}}"
    lab.write("earlier.yaml", text)
    text = "frequencies: [1.5 GHz]\nfiles: {e: earlier.yaml, c: {path: c.csv, interpolate: linear}}\n"
    text += "inputs: {R: {from: e.R}, a: {from: c.a}, b: {from: c.b}}\nequations: {y: R + a + b}"
    assert lab.summary(text)["u"] == exactly(0.1 * 2**0.5)
