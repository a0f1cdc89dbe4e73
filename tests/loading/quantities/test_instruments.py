"""`functions:`, `through:` and `across_uses:`. Expected values are closed forms."""

import math

import pytest
from harness import exactly, kinds, near, row

import rfunc
from rfunc import limits

METER = """
functions:
  shown(x): gain*x + noise
inputs:
  gain: {value: 1, u: 0.02}
  noise: {u: 0.005, across_uses: independent}
"""
OWN = METER + "  a: {value: 2, u: 0.01}\n  b: {value: 3, u: 0.01}\n  c: {value: 2, u: 0.01}\n"
NAMED = "files: {meter: meter.yaml}\n"
EACH = math.hypot(0.01, 0.005)  # of a reading with its noise
RATIO = math.hypot(EACH / 3, 2 * EACH / 9)


@pytest.fixture(autouse=True)
def meter(lab):
    lab.write("meter.yaml", METER)


def rows(result):
    return {x["input"]: x for x in result.table("contributions")}


@pytest.mark.parametrize(
    ("formula", "u"),
    [
        ("shown(a)/shown(b)", RATIO),
        ("shown(a) - shown(a)", 0),
        ("shown(a) - shown(c)", 2**0.5 * EACH),
        ("shown(2*a) - shown(2*a)", 0),
        ("shown(2*a) - 2*shown(a)", 5**0.5 * 0.005),
        ("shown(a) - gain*a - noise", 2**0.5 * 0.005),
    ],
)
def test_a_use_is_a_function_with_its_named_quantities(lab, formula, u):
    assert lab.summary(f"{OWN}equations: {{y: {formula}}}")["u"] == near(u, 1e-12)


@pytest.mark.parametrize(
    ("functions", "formula", "u"),
    [
        ("'outer(p, q)': shown(p) + q", "outer(a, 1) - shown(a)", 0),
        ("error(x): x + twice", "error(a) - error(c)", 2**0.5 * math.hypot(0.01, 0.01)),
        ("again(x): x + shown(noise)", "again(a) - again(c)", math.sqrt(2e-4 + 4 * 0.005**2)),
        ("nothing(): noise", "nothing() - nothing()", 0),
        ("hides(gain): 2*gain", "hides(a)", 0.02),
    ],
    ids=["passed on", "by an equation", "as an argument", "no argument", "argument hides an input"],
)
def test_functions_call_each_other(lab, functions, formula, u):
    text = OWN.replace("inputs:", f"  {functions}\ninputs:")
    text += f"equations: {{y: '{formula}', twice: 2*noise}}\noutputs: [y]"
    assert lab.summary(text)["u"] == near(u, 1e-12)


@pytest.mark.parametrize("method", ["lpu1", "mcm"])
def test_through_shares_the_gain_and_not_the_noise(lab, method):
    text = NAMED + (
        "inputs:\n  a: {value: 2, components: {own: {u: 0.01}}, through: meter.shown}\n"
        "  b: {value: 3, u: 0.01, through: meter.shown}\nequations: {y: a/b}"
    )
    result = lab.evaluate(text, method, trials=4e5)
    assert row(result)["u"] == pytest.approx(RATIO, rel=1e-11 if method == "lpu1" else 4 / 8e5**0.5)
    assert not result.warnings
    if method == "lpu1":
        assert set(rows(result)) == {"a/own", "b", "meter/gain", "meter/noise(a)", "meter/noise(b)"}


def test_what_goes_through_is_still_reached_by_its_name(lab):
    text = NAMED + (
        "inputs:\n  a: {value: 2, u: 0.01, through: meter.shown}\n"
        "  b: {value: 2, u: 0.01, through: meter.shown}\nequations: {y: a - b}\ncorrelations: [[a, b, 1]]"
    )
    result = rfunc.evaluate(lab.load(text, overrides={"inputs.b.u": 0.03}), methods="lpu1")
    assert row(result)["u"] == exactly(math.sqrt(0.02**2 + 2 * 0.005**2))


def test_a_component_has_its_own_across_uses(lab):
    text = (
        "functions: {f(x): x + e}\nequations: {y: f(1) + f(2)}\n"
        "inputs: {e: {value: 1, u: 3, components: {new: {u: 2, across_uses: independent}}}}"
    )
    result = lab.evaluate(text)
    assert (row(result)["estimate"], row(result)["u"]) == exactly((5, math.sqrt(36 + 8)))
    assert set(rows(result)) == {"e", "e/new(f)", "e/new(f#2)"}


def test_correlations_hold_within_each_use(lab):
    text = (
        "functions: {f(x): x + p - q}\nequations: {y: f(1) + f(2)}\ncorrelations: [[p, q, 0.5]]\n"
        "inputs: {p: {u: 1, across_uses: independent}, q: {u: 1, across_uses: %s}}"
    )
    assert lab.summary(text % "independent")["u"] == exactly(2**0.5)
    assert "differ in `across_uses`" in str(lab.error(text % "same"))


def test_one_estimate_of_the_noise_has_its_degrees_of_freedom_once(lab):
    text = "functions: {f(x): x + e}\nequations: {y: f(1) + f(2)}\n"
    found = lab.summary(text + "inputs: {e: {u: 1, dof: 5, across_uses: independent}}")
    assert (found["u"], found["dof"]) == exactly((2**0.5, 5))


def test_noise_from_readings_raises_no_alarm_about_its_own_copies(lab):
    readings = "[0.011, -0.004, 0.002, -0.013, 0.007, 0.001, -0.006, 0.004]"
    text = "functions: {f(x): x + e}\nequations: {y: f(1) + f(2)}\n"
    text += f"inputs: {{e: {{readings: {readings}, spread: single, across_uses: independent}}}}"
    assert lab.evaluate(text).warnings == []


def test_one_file_by_two_routes_is_one_instrument(lab):
    lab.write(
        "sub/first.yaml", "files: {m: ../meter.yaml}\ninputs: {a: {value: 2, through: m.shown}}\noutputs: [a]"
    )
    text = (
        "files: {first: sub/first.yaml, meter: meter.yaml}\nequations: {y: a/b}\n"
        "inputs: {a: {from: first.a}, b: {value: 2, through: meter.shown}}"
    )
    result = lab.evaluate(text)
    assert row(result)["u"] == exactly(2**0.5 * 0.005 / 2)
    assert set(rows(result)) == {"meter/gain", "meter/noise(first/a)", "meter/noise(b)"}


def test_an_instrument_takes_the_sweeps_of_the_budgets_that_name_it(lab):
    lab.write("meter.yaml", METER.replace("u: 0.005", "u: {bands: {2 GHz: 0.005, 9 GHz: 0.001*freq/GHz}}"))
    through = "inputs: {a: {value: 0, through: meter.shown}}\n"
    lab.write("middle.yaml", NAMED + through + "outputs: [a]")
    lab.write("wide.yaml", NAMED + through + "outputs: [a]\nfrequencies: [1 GHz, 4 GHz, 8 GHz]")
    for name in ("middle", "wide"):
        text = f"files: {{e: {name}.yaml, meter: meter.yaml}}\nfrequencies: [1 GHz, 8 GHz]\n"
        text += "inputs: {b: {from: e.a}}\nequations: {y: b + meter.shown(0)}"
        assert lab.column(text, "u") == exactly([2**0.5 * 0.005, 2**0.5 * 0.008])
    assert "needs a frequency" in str(lab.error(NAMED + through + "outputs: [a]"))


@pytest.mark.parametrize(("across", "gain"), [("same", 0), ("independent", 0.02)])
def test_an_instrument_without_a_sweep_follows_across_frequency(lab, across, gain):
    lab.write("meter.yaml", METER.replace("u: 0.02", f"u: 0.02, across_frequency: {across}"))
    text = NAMED + "frequencies: [1 GHz, 2 GHz]\ninputs: {a: {value: 2, through: meter.shown}}\n"
    found = lab.column(text + "equations: {y: 'a/at(a, 1*GHz)'}", "u")
    assert found == exactly([0, 2**0.5 * math.hypot(gain, 0.005 / 2)])


def test_a_measurement_without_a_frequency_is_one_quantity_with_its_instrument(lab):
    lab.write("once.yaml", NAMED + "inputs: {a: {value: 2, u: 0.1, through: meter.shown}}\noutputs: [a]")
    text = "files: {once: once.yaml}\nfrequencies: [1 GHz, 2 GHz]\ninputs: {a: {from: once.a}}\n"
    assert lab.column(text + "equations: {y: 'a/at(a, 1*GHz)'}", "u") == [0, 0]


def test_a_function_of_its_arguments_alone_serves_in_a_number(lab):
    text = "functions: {'line(a, b)': a + b*freq/GHz, mean(x): 2*x}\nfrequencies: [2 GHz]\noutputs: [x]\n"
    found = lab.summary(text + "inputs: {x: {value: 'line(1, 2)', u: mean(0.5)}}")
    assert (found["estimate"], found["u"]) == (5, 1)
    assert "through" in str(lab.error(OWN + "  d: shown(1)\noutputs: [d]"))


def test_what_only_unused_functions_need_may_be_left_out_or_given(lab):
    lab.write("meter.yaml", METER.replace("inputs:", "  other(x): x + absent\ninputs:"))
    assert not lab.load(NAMED + "equations: {y: meter.shown(1)}").warnings
    error = lab.error(NAMED + "equations: {y: meter.other(1)}")
    assert ("absent" in error.cause, error.file.endswith("meter.yaml"), error.line) == (True, True, 3)
    text = METER.replace("inputs:", "  other(x): x + spare\ninputs:") + "  spare: {u: 1}\n"
    assert not lab.load(text + "equations: {y: shown(1)}").warnings


def test_an_instrument_that_nothing_goes_through_is_noticed(lab):
    assert kinds(lab.load(NAMED + "inputs: {a: {u: 1}}\noutputs: [a]")) == ["unused_file"]
    assert kinds(lab.load(METER + "  a: {u: 1}\noutputs: [a]")) == ["unused_input"]


@pytest.mark.parametrize("u", ["0.005", "0.001*freq/GHz", "{bands: {8 GHz: 0.003, 18 GHz: 0.005}}"])
def test_an_instrument_can_be_checked_and_not_evaluated(lab, u):
    budget = lab.load(METER.replace("0.005", u))
    assert not budget.warnings
    with pytest.raises(rfunc.RfuncError, match="no outputs"):
        rfunc.evaluate(budget)


def test_a_model_keeps_its_noise_new_where_an_equation_gives_it(lab):
    zeros = "directivity: 0, tracking: 0, linearity: 0, source_match: 0, connector: 0"
    text = "model: vna_residual\nequations: {noise: 2*floor, y: re(reflection(0.1) - reflection(0.2))}\n"
    assert lab.summary(text + f"inputs: {{{zeros}, floor: {{value: 0j, u: 1}}}}")["u"] == exactly(8**0.5)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("functions: {f(x): f(x)}\nequations: {y: 1}", "cycle: f -> f"),
        ("functions: {f(x): g(x), g(x): f(x)}\nequations: {y: 1}", "cycle"),
        ("functions: {f(x): x*y}\nequations: {y: f(1)}\noutputs: [y]", "cycle"),
        ("functions: {f(x): x*g}\ninputs: {g: {u: 1, through: f}}\noutputs: [g]", "cycle"),
        ("functions: {f: 1}\nequations: {y: f(1)}", "with its arguments"),
        ("functions: {sqrt(x): x}\nequations: {y: 1}", "already"),
        ("functions: {'f(x, x)': x}\nequations: {y: 1}", "twice"),
        ("functions: {f(freq): 1}\nequations: {y: 1}", "fixed meaning"),
        ("functions: {f(x): x, f(z): z}\nequations: {y: 1}", "given twice"),
        (NAMED + "equations: {y: 'meter.shown(1, 2)'}", "takes 1 argument, not 2"),
        (NAMED + "equations: {y: meter.show(1)}", "Did you mean 'shown'"),
        (NAMED + "equations: {y: metre.shown(1)}", "Did you mean 'meter'"),
        (NAMED + "equations: {y: shown(1)}", "Did you mean 'meter.shown'"),
        (NAMED + "inputs: {a: {u: 1, through: 2*meter}}\noutputs: [a]", "name of a function"),
        (
            "model: vna_residual\ninputs: {G: {value: 0.1, u: 0.01, through: reflection}}\noutputs: [G]",
            "G is real",
        ),
    ],
)
def test_a_mistake_is_named_once_with_its_line(lab, text, words):
    error = lab.error(text)
    assert words in str(error)
    assert error.line
    assert not hasattr(error, "errors")


@pytest.mark.parametrize("use", ["equations: {y: f40(1)}", "inputs: {y: f40(1)}\noutputs: [y]"])
def test_expansion_counts_towards_the_limit(lab, monkeypatch, use):
    monkeypatch.setattr(limits, "GRAPH_OPERATIONS", 2000)
    doubling = "".join(f"  f{n + 1}(x): f{n}(x)*f{n}(x*1)\n" for n in range(40))
    assert "limit of 2000" in str(lab.error(f"functions:\n  f0(x): x\n{doubling}{use}"))


@pytest.mark.parametrize("use", ["equations: {y: f2000(1)}", "inputs: {y: f2000(1)}\noutputs: [y]"])
def test_deep_nesting_is_an_error(lab, use):
    nested = "".join(f"  f{n + 1}(x): f{n}(x)\n" for n in range(2000))
    assert "too deeply" in str(lab.error(f"functions:\n  f0(x): x\n{nested}{use}"))


def test_the_new_names_are_free_for_a_budgets_own_quantities(lab):
    text = "inputs: {mean: 1, through: 2, noise: 3, reflection: 4}\n"
    text += "equations: {truth: mean + through + noise + reflection}"
    assert lab.summary(text)["estimate"] == 10


def test_simultaneous_errors_have_their_degrees_of_freedom_once_in_all_uses(lab):
    errors = ", ".join(f"{x}: {{u: 0.1, dof: 4, across_uses: independent}}" for x in "pq")
    text = f"functions: {{f(x): x + p + q}}\ninputs: {{{errors}}}\nsimultaneous: [[p, q]]\n"
    found = lab.summary(text + "correlations: [[p, q, 0.5]]\nequations: {y: f(1) + f(2) + f(3)}")
    assert (found["u"], found["dof"]) == exactly((0.3, 4))


@pytest.mark.parametrize("sweep", ["[1 GHz, 3 GHz]", "{file: log}"])
def test_an_instrument_whose_files_may_be_interpolated_takes_the_sweep(lab, sweep):
    lab.write("cert.csv", "Frequency (GHz),gain\n0,1\n4,1.4\n")
    lab.write("log.csv", "Frequency (GHz),P\n1,2\n3,2\n")
    files = "files: {cert: {path: cert.csv, interpolate: linear}}"
    lab.write("meter.yaml", files + METER.replace("value: 1,", "value: cert.gain,"))
    lab.write("step.yaml", NAMED + "inputs: {a: {value: 2, through: meter.shown}}\noutputs: [a]")
    text = (
        f"frequencies: {sweep}\nfiles: {{log: log.csv, step: step.yaml}}\ninputs: {{a: {{from: step.a}}}}\n"
    )
    assert lab.column(text + "equations: {y: a/log.P}", "estimate") == exactly([1.1, 1.3])
    assert "extrapolated" in str(lab.error(NAMED + "frequencies: [5 GHz]\nequations: {y: meter.shown(1)}"))


def test_a_function_of_interpolated_columns_is_the_same_in_an_equation(lab):
    lab.write("c.csv", "Frequency (GHz),a\n1,1\n3,3\n")
    lab.write("r.csv", "Frequency (GHz),a\n2,1\n2,3\n")
    text = "frequencies: [2 GHz]\nfiles: {c: {path: c.csv, interpolate: linear}, r: r.csv}\n"
    text += "functions: {square(x): x^2}\ninputs: {a: square(c.a)}\n"
    text += "equations: {b: square(c.a), d: 1 + square(c.a), e: mean(square(r.a))}\noutputs: [a, b, d, e]"
    assert lab.column(text, "estimate") == [5, 5, 6, 5]


@pytest.mark.parametrize(("error", "warns"), [("half_width: 0.0005", False), ("half_width: 0.0001", True)])
def test_an_instrument_can_state_the_resolution_of_equal_readings(lab, error, warns):
    step = f"{{dist: uniform, {error}, across_uses: independent}}"
    lab.write("meter.yaml", f"functions: {{shown(x): x + step}}\ninputs: {{step: {step}}}")
    text = NAMED + "inputs: {a: {readings: [1.001, 1.001, 1.001], through: meter.shown}}\noutputs: [a]"
    assert kinds(lab.load(text)) == ["equal_readings"] * warns


@pytest.mark.parametrize("type_a", ["t", "jcgm102", "normal"])
def test_several_uses_of_one_error_are_one_observed_quantity(lab, type_a):
    text = "functions: {f(x): x + n}\ninputs: {n: {u: 0.5, dof: 3, across_uses: independent}}\n"
    found = lab.summary(text + "equations: {y: f(1) + f(2) + f(3) + f(4)}", "mcm", trials=1e5, type_a=type_a)
    assert found["U"] == near(3.182, 0.08)  # t with 3 degrees of freedom
