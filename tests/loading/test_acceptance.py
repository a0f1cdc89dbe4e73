"""`accept:`."""

import json

import pytest
from harness import kinds, noted

EQUAL = "{readings: [1.00, 1.00, 1.00, 1.00]}"
TWO = f"inputs: {{Γ_a: {EQUAL}, b: {EQUAL}}}\nequations: {{y: Γ_a + b}}\n"


def test_a_kind_is_accepted_and_the_reports_show_the_reason(lab):
    assert kinds(lab.evaluate(TWO)) == ["equal_readings"] * 2
    result = lab.evaluate(TWO + "accept: {equal_readings: the counter has nine digits}")
    assert result.objections == []
    assert noted(result, "[equal_readings] Accepted: the counter has nine digits")
    assert json.loads(result.to_json())["notes"] == result.notes
    assert "nine digits" in result.to_text(width=500, warnings=False)


def test_one_input_is_accepted_and_not_the_other(lab):
    result = lab.evaluate(TWO + "accept: {equal_readings: {Gamma_a: counted}}")
    assert kinds(result) == ["equal_readings"]
    assert "Γ_a" not in result.warnings[0]


def test_one_unused_input_is_accepted_and_not_the_other(lab):
    text = "inputs: {a: 1, b: 2, c: 3}\noutputs: [a]\naccept: {unused_input: {b: for later}}"
    assert [warning[:21] for warning in lab.load(text).warnings] == ["the input c is unused"]


@pytest.mark.parametrize(("earlier", "later", "left"), [(True, False, 1), (False, True, 2), (True, True, 0)])
def test_a_budget_accepts_its_own_warnings_wherever_it_is_used(lab, earlier, later, left):
    accept = "accept: {equal_readings: counted}"
    lab.write("earlier.yaml", TWO + accept * earlier)
    text = (
        f"files: {{e: earlier.yaml}}\ninputs: {{x: {{from: e.y}}, own: {EQUAL}}}\nequations: {{z: x + own}}\n"
    )
    assert kinds(lab.evaluate(text + accept * later)) == ["equal_readings"] * left


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        ("{outliers: seen}", "Did you mean 'outlier'"),
        ("{outlier: {c: seen}}", "no input, output or file 'c'"),
        ("{outlier: }", "needs a reason"),
        ("{outlier: true}", "needs a reason"),
        ("[outlier]", "name: value"),
    ],
)
def test_a_wrong_entry_is_refused(lab, entry, words):
    error = lab.error(f"{TWO}accept: {entry}")
    assert (words in str(error), error.line) == (True, 3)
