"""`--set` takes the names of the report's rows."""

import pytest
from harness import exactly, row

import rfunc
from rfunc.loading.text.overrides import Verbatim

# The variance is 1 + 4 + 9/3 + 25.
BUDGET = """
    files: {first: first.yaml}
    equations: {y: Γ_D + title + z}
    inputs:
      Γ_D:
        value: 1
        u: 1
        components:
          vna: {U: 4, k: 2}
          cable 1.5 m: {dist: uniform, half_width: 3}
      title: {value: 0}
      z: {from: first.z}
"""


@pytest.fixture(autouse=True)
def earlier(lab):
    lab.write("first.yaml", "equations: {z: x}\ninputs: {x: {value: 0, u: 5}}")


@pytest.mark.parametrize(
    ("key", "value", "variance"),
    [
        ("Gamma_D/vna", "6", 65),
        ("Γ_D/vna.u", "6", 65),
        ("inputs.Gamma_D/vna", "6", 65),
        ("inputs.Gamma_D/vna.u", 6, 65),
        ("Gamma_D/vna.k", "1", 45),
        ("Gamma_D/vna", "{dist: arcsine, half_width: 4}", 37),
        ("Gamma_D/vna", "null", 29),
        ("Gamma_D/cable 1.5 m", "2", 34),
        ("Gamma_D/cable 1.5 m.half_width", "6", 42),
        ("Gamma_D.u", "2", 36),
        ("Gamma_D.components.new.u", "2", 37),
        ("inputs.title.u", "2", 37),
        ("title", "2", 33),
        ("first/x.u", "2", 12),
        ("inputs.first/x.components.drift.u", "2", 37),
    ],
)
def test_a_row_is_set_by_its_printed_name(lab, key, value, variance):
    found = row(rfunc.evaluate(lab.load(BUDGET, overrides={key: value}), methods="lpu1"))
    assert (found["estimate"], found["u"] ** 2) == exactly((1, variance))


@pytest.mark.parametrize(
    ("key", "words"),
    [
        ("first/w.u", "unknown key 'w'"),
        ("first/w", "unknown key 'w'"),
        ("first/x(a).u", "worked out from the input x"),
        ("Gamma_D/van.u", "Did you mean 'Gamma_D/vna'"),
        ("Gama_D/vna", "Did you mean 'Gamma_D/vna'"),
        ("Gama_D.u", "Did you mean 'Gamma_D'"),
        ("Gamma_D@50MHz.u", "worked out from the input Gamma_D"),
        ("Gamma_D+z", "worked out from the input Gamma_D"),
        ("Gamma_D/vna@50MHz.u", "Leave out @"),
    ],
)
def test_a_row_that_cannot_be_set_says_why(lab, key, words):
    assert words in str(lab.error(BUDGET, overrides={key: "1"}))


def test_a_verbatim_value_is_not_yaml_and_keeps_its_place(lab):
    assert lab.load(BUDGET, overrides={"title": Verbatim("a: [b # c")}).title == "a: [b # c"
    error = lab.error(BUDGET, overrides={"Gamma_D.u": Verbatim("-1", "items.csv", 7)})
    assert (error.file, error.line) == ("items.csv", 7)


def test_an_instrument_is_changed_for_every_route(lab):
    meter = "functions: {shown(x): gain*x}\ninputs: {gain: {value: %d, components: {drift: {u: 0.1}}}}"
    lab.write("meter.yaml", meter % 1)
    lab.write("other.yaml", meter % 2)
    lab.write("sub/a.yaml", "files: {m: ../meter.yaml}\nequations: {a: m.shown(3)}")
    text = """
        files: {first: sub/a.yaml, meter: meter.yaml}
        inputs: {a: {from: first.a}}
        equations: {y: a + meter.shown(4)}
    """

    def u(key, **files):
        return row(rfunc.evaluate(lab.load(text, overrides={key: 1}, files=files), methods="lpu1"))["u"]

    assert [u("meter/gain/drift"), u("first/m/gain/drift")] == exactly([7, 7])
    assert u("meter/gain/drift", meter=lab.folder / "other.yaml") == exactly((4**2 + 0.3**2) ** 0.5)
