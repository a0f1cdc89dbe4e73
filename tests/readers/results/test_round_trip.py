"""What rfunc writes reads back, with values and covariances that follow from the budget by hand."""

import numpy as np
import pytest

import rfunc

BUDGET = """
frequencies: [50 MHz, 1 GHz]
inputs:
  k: {value: 96, u: 0.25*freq/GHz}
  G: {value: 0.1 - 0.2j, u: [0.003, 0.004], dof: 9}
equations: {K: k, Gamma: G + 0.012j*(k - 96)}
outputs: {K: {unit: "%"}, Gamma: {}}
certificate:
  number: SIMULATED-1
  item: Sensor
  serial: "1"
  date: 2026-01-02
  signatory: Signatory
  procedure: Direct comparison
  conditions: {temperature: 23 °C}
  laboratory: {name: Laboratory, city: Town, country: DE}
  customer: {name: Customer, city: Town, country: DE}
"""
AT_1_GHZ = np.array([[0.25**2, 0, 0.25 * 0.003], [0, 0.003**2, 0], [0.25 * 0.003, 0, 0.005**2]])


@pytest.mark.parametrize(("name", "rounded"), [("r.json", False), ("c.json", True), ("c.xml", True)])
def test_results_and_certificates(load, tmp_path, name, rounded):
    budget = tmp_path / "budget.yaml"
    budget.write_text(BUDGET, encoding="utf-8")
    result = rfunc.certificate(budget, trials=20_000) if rounded else rfunc.evaluate(budget, methods="lpu1")
    result.save(tmp_path / name)
    data = load((tmp_path / name).read_bytes(), name)
    assert (data.frequency.tolist(), data.column("K").unit) == ([5e7, 1e9], "%")
    assert [column.values[1] for column in data.columns] == pytest.approx([96, 0.1 - 0.2j])
    expected = AT_1_GHZ * (np.eye(3) if name.endswith("xml") else 1)  # a DCC does not relate quantities
    # Two digits of U leave up to 5 % of u.
    assert data.covariance(["K", "Gamma"])[1] == pytest.approx(expected, rel=0.1 if rounded else 1e-12)


def test_sdatcv_keeps_the_name_and_the_degrees_of_freedom(load, tmp_path):
    budget = tmp_path / "budget.yaml"
    budget.write_text(BUDGET.replace(" + 0.012j*(k - 96)", ""), encoding="utf-8")
    rfunc.evaluate(budget, methods="lpu1").save(tmp_path / "g.sdatcv")
    data = load((tmp_path / "g.sdatcv").read_bytes())
    assert (data.column("Gamma") is data.column("S11"), data.column("Gamma").dof[0]) == (
        True,
        pytest.approx(9),
    )
    assert data.covariance(["Gamma"])[0] == pytest.approx(np.diag([9e-6, 16e-6]))
