"""`-o gamma.sdatcv` reads back the same."""

import pytest
from harness import exactly, row

import rfunc

BUDGET = """
    frequencies: [1 GHz, 2 GHz]
    inputs:
      p: {value: 0.1 + 0.2j*freq/GHz, u: [0.003, 0.004], r: 0.5, dof: DOF}
      q: {value: 0j, u: 0.012, dof: DOF}
    simultaneous: [[p, q]]
    equations: {A: p, B: p + q, real: re(p)}
"""


@pytest.mark.parametrize(
    ("a", "b", "dof"), [("Gamma_S", "Gamma_D", "inf"), ("S21", "S11", "inf"), ("A", "B", "7")]
)
def test_values_covariances_and_degrees_of_freedom_read_back(lab, a, b, dof):
    text = BUDGET.replace("A:", f"{a}:").replace("B:", f"{b}:").replace("DOF", dof)
    lab.evaluate(text).save(lab.folder / "g.sdatcv")
    again = f"files: {{g: g.sdatcv}}\ninputs: {{a: {{from: g.{a}}}, b: {{from: g.{b}}}}}\n"
    result = lab.evaluate(again + "equations: {y: b - a}\noutputs: [a, y]", frequency="2GHz")
    found = row(result, "regions", output="a", shape="ellipse")
    assert [found[x] for x in ("re", "im", "u_re", "u_im", "r", "dof")] == exactly(
        [0.1, 0.4, 0.003, 0.004, 0.5, float(dof)]
    )
    assert row(result, output="y.re")["u"] == exactly(0.012)
    assert not result.warnings


def test_it_states_the_impedance_of_the_data(lab):
    lab.write("d.s1p", "# GHz S RI R 75\n1 0.1 0.2\n")
    lab.evaluate("files: {d: d.s1p}\ninputs: {G: {value: d.S11, u: 0.01}}\noutputs: [G]").save(
        lab.folder / "g.sdatcv"
    )
    assert "\n75.0\t0.0\n" in (lab.folder / "g.sdatcv").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("inputs: {G: {value: 1j, u: 1}}\noutputs: [G]", "over frequency"),
        ("frequencies: [1 GHz]\ninputs: {G: {u: 1}}\noutputs: [G]", "complex outputs"),
        ("frequencies: [1 GHz]\ninputs: {G: {value: 0j, u: 1}}\nequations: {y: 1/G}", "no covariance"),
    ],
)
def test_what_the_format_cannot_hold_is_refused(lab, text, words):
    with pytest.raises(rfunc.RfuncError, match=words):
        lab.evaluate(text).save(lab.folder / "g.sdatcv")
    assert not (lab.folder / "g.sdatcv").exists()


def test_only_its_own_file_is_replaced(lab):
    result, path = lab.evaluate(BUDGET.replace("DOF", "inf")), lab.folder / "g.sdatcv"
    result.save(path)
    result.save(path)
    path.write_text("SDATCV\nPorts\n")
    with pytest.raises(rfunc.RfuncError):
        result.save(path)
    assert path.read_text() == "SDATCV\nPorts\n"
