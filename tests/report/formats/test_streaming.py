import json

import pytest
from harness import exactly

from rfunc.report import of_budget

BUDGET = """
    frequencies: [1 GHz, 2 GHz, 3 GHz, 4 GHz, 5 GHz]
    equations: {y: a*abs2(1 - G) + b, z: G*a}
    inputs:
      a: {value: freq/GHz, U: 0.1, k: 2, unit: mW, description: the power}
      b: {readings: [1, 2, 3, 2]}
      G: {dist: ring, radius: 0.1*freq/GHz}
    outputs: [y, z]
"""


@pytest.mark.parametrize("rows", [1, 30])
def test_json_is_the_same_in_parts_of_any_size(lab, monkeypatch, rows):
    result = lab.evaluate(BUDGET, "lpu1,lpu2,mcm", trials=1000)
    whole = result.to_json()
    monkeypatch.setattr(of_budget, "_ROWS_AT_ONCE", rows)
    assert result.to_json() == whole
    assert len(json.loads(whole)["tables"]["contributions"]) == len(result.table("contributions"))


def test_contributions_say_how_each_uncertainty_was_stated(lab):
    rows = {x["input"]: x for x in lab.evaluate(BUDGET, frequency="1GHz").table("contributions")}
    columns = ["matrix", "description", "unit", "type", "stated_value", "divisor"]
    assert list(rows["a"])[-6:] == columns
    assert [[rows[name][column] for column in columns[1:]] for name in "abG"] == [
        ["the power", "mW", "B", 0.1, 2],
        [None, None, "A", exactly((2 / 3) ** 0.5), 2],
        [None, None, "B", exactly(0.1), exactly(2**0.5)],
    ]
