import pytest
from harness import exactly, one_input, row, warned

import rfunc


def test_scalars_mean_what_an_engineer_means(lab):
    found = lab.summary("""
        equations: {y: N + on + no}
        inputs:
          N: {value: 010, u: 1e-3}
          on: 1e2
          no: .5
    """)
    assert (found["estimate"], found["u"]) == (110.5, 0.001)


def test_anchors_and_merges(lab):
    found = lab.summary("""
        equations: {y: a + b + c}
        inputs:
          a: &usual {value: 1, u: 2}
          b: *usual
          c: {<<: *usual, u: 1}
    """)
    assert (found["estimate"], found["u"]) == (3, 3)


def test_greek_and_spelled_names_are_the_same_and_results_keep_the_budgets(lab):
    result = lab.evaluate("equations: {η_D: 2*Gamma_x + µ}\ninputs: {Γ_x: {u: 1}, mu: 1}")
    assert row(result, "contributions", output="η_D", input="Γ_x")["contribution"] == 2


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        (one_input("{value: 1, dist: uniform, halfwidth: 1}"), 4, "Did you mean 'half_width'"),
        (one_input("{value: 1, uncertainty: 1}"), 4, "Did you mean 'u'"),
        (one_input("{u: 1, u: 2}"), 4, "repeated"),
        (one_input("{u: 1}", more="  x: 2"), 5, "first stands on line 4"),
        (one_input("{u: 1}", "Γ", "  Γ: 1\n  Gamma: 2"), 6, "the same name"),
        (one_input("{value: polar(1, 2), u: 1}"), 4, "needs quotes"),
        (one_input("{value: cert[2], u: 1}"), 4, "needs quotes"),
        (one_input("{value: 1, u: 0,5}"), 4, "decimals with a point"),
        (one_input("{readings: [1,02, 1,03, 0,99]}"), 4, "decimal commas"),
        (one_input("{value: 1, u:0.5}"), 4, "a space after it"),
        (one_input('{value: "polar(1, 2), u: 1}', more="outputs: [y]"), 4, "not closed"),
        (one_input("{value: 1, u: }"), 4, "found nothing"),
        (one_input("!!python/object/apply:os.system [echo]"), 4, "not allowed"),
        ("inputs:\n\tx: 1", 2, "not tabs"),
        ('files:\n  a: "C:\\Users\\x.csv"', 2, "backslash"),
        ("files:\n  a: *.s1p", 2, "in quotes"),
        ("input: {}", 1, "Did you mean 'inputs'"),
        ("rfunc: 2\nfuture: 1", 1, "Upgrade rfunc"),
        ("model: direct_comparision", 1, "Did you mean 'direct_comparison'"),
        (one_input("1", more="settings: {p: 95}"), 5, "between 0 and 1"),
        (one_input("1", more="settings: {methods: [gum]}"), 5, "lpu1, lpu2"),
        (one_input("1", more="outputs: [Y]"), 5, "Did you mean 'y'"),
        (one_input("1", more="  y: 2"), 5, "both an input and an equation"),
        (one_input("1", more="  pi: 3"), 5, "fixed meaning"),
        (one_input("1", more="---\ntitle: second"), 6, "second YAML document"),
        ("equations:\n  y: z\n  z: 2*y", 2, "y -> z -> y"),
        ("", None, "empty"),
    ],
)
def test_errors_give_file_line_cause_and_remedy(lab, text, line, words):
    error = lab.error(text)
    assert (error.file.endswith("budget.yaml"), error.line, bool(error.remedy)) == (True, line, True)
    assert words in str(error)


def test_every_problem_is_reported_once(lab):
    error = lab.error("""
        files: {f: absent.csv}
        equations: {y: a + b + c + d}
        inputs:
          a: {u: -1}
          b: {U: 1}
          c: f.x
    """)
    assert sorted(found.line for found in error.errors) == [1, 2, 4, 5]


def test_only_what_the_outputs_need_is_evaluated(lab):
    result = lab.evaluate("equations: {y: a, z: absent}\ninputs: {a: {u: 1}, b: {u: 1}}\noutputs: [y]")
    assert row(result)["u"] == 1
    assert warned(result, "the input b is unused")


def test_default_outputs_are_the_equations_that_nothing_uses(lab):
    assert lab.column("equations: {c: 2*b, b: 2*a, d: a}\ninputs: {a: 1}", "output") == ["c", "d"]


def test_an_equation_replaces_a_models_own_or_supplies_its_input(lab):
    text = """
        model: direct_comparison
        equations: {M: 1, eta_S: K_S/0.5}
        inputs: {K_S: 0.4, P_D: 1, P_S: 2, P_MS: 1, P_MD: 1, Gamma_D: 0.5}
    """
    assert lab.column(text, "estimate") == exactly([0.3, 0.4])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_encodings_and_line_ends(lab, encoding):
    text = "title: 23 °C\r\nequations: {y: x}\r\ninputs:\r\n  x: {value: –2, u: 1}\r\n"
    (lab.folder / "b.yaml").write_bytes(text.encode(encoding))
    budget = rfunc.load(lab.folder / "b.yaml")
    assert (budget.title, row(rfunc.evaluate(budget, methods="lpu1"))["estimate"]) == ("23 °C", -2)


BASE = """
    frequencies: [1 GHz]
    equations: {y: Γ + b + c}
    inputs:
      Γ: &same {value: 1, u: {bands: {1.5 GHz: 3}}}
      b: *same
      c: 2
"""


@pytest.mark.parametrize(
    ("overrides", "estimate", "variance"),
    [
        ({"inputs.Gamma.u": 4}, 4, 25),
        ({"inputs.b.u.bands.1.5 GHz": "4"}, 4, 25),
        ({"inputs.c.u": "1"}, 4, 19),
        ({"inputs.b": "{value: 5, U: 8, k: 2}"}, 8, 25),
        ({"inputs.b.u": "null"}, 4, 9),
        ({"equations.y": "re(polar(b, 60))"}, 0.5, 2.25),
    ],
)
def test_overrides(lab, overrides, estimate, variance):
    found = row(rfunc.evaluate(lab.load(BASE, overrides=overrides), methods="lpu1"))
    assert (found["estimate"], found["u"] ** 2) == exactly((estimate, variance))


@pytest.mark.parametrize(
    ("path", "words"),
    [("inputs.bb.u", "Did you mean 'b'"), ("inputs.b.uu", "unknown key"), ("frequencies.2", "no entry")],
)
def test_a_misspelt_override_is_an_error(lab, path, words):
    assert words in str(lab.error(BASE, overrides={path: "1"}))
