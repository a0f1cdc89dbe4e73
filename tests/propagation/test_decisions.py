"""Guard bands, and the non-binary rule."""

import numpy as np
import pytest
from harness import one_input

from rfunc.propagation.conformity import verdicts

NON_BINARY = "outputs: {y: {limits: [95, 102], guard: 1, decision: non-binary}}"


def test_each_boundary_of_the_non_binary_rule_has_the_better_verdict(lab):
    (output,) = lab.load(one_input("{value: 96, u: 1}", more=NON_BINARY)).outputs
    hundredths = np.arange(1, 300)
    expanded = hundredths / 100
    for limit, inwards in ((9500, 1), (10200, -1)):
        for place, on, beyond in (
            (hundredths, "pass", "conditional pass"),
            (0 * hundredths, "conditional pass", "conditional fail"),
            (-hundredths, "conditional fail", "fail"),
        ):
            y = (limit + inwards * place) / 100
            assert set(verdicts(output, y, expanded, expanded)) == {on}
            assert set(verdicts(output, y - inwards * 1e-10, expanded, expanded)) == {beyond}


@pytest.mark.parametrize(
    ("limits", "verdict"),
    [
        ("[0, 4]", "pass"),
        ("[0, 3.3]", "conditional pass"),
        ("[0.1, 9]", "conditional pass"),
        ("[3.3, 9]", "conditional fail"),
        ("[4, 9]", "fail"),
        ("[-9, 0.1]", "conditional fail"),
        ("[-9, 0]", "fail"),
    ],
)
def test_a_guard_band_reaches_to_the_end_of_a_skewed_interval(lab, limits, verdict):
    # Exponential, with the mean 1 and the interval from 0.025 to 3.69. U is 1.83.
    more = NON_BINARY.replace("[95, 102]", limits)
    result = lab.evaluate(one_input("{value: 0j, u: 1}", "abs2(x)/2", more), "mcm", trials=20_000)
    assert result.table("conformity")[0]["verdict"] == verdict
    assert bool(result.objections) == (verdict != "pass")


def test_the_report_words_a_conditional_verdict(lab):
    more = f"frequencies: [1 GHz, 2 GHz, 3 GHz]\n{NON_BINARY}"
    result = lab.evaluate(one_input("{value: 97.5 - freq/GHz, u: 0.5}", more=more), k=2)
    text = " ".join(result.to_text().split())
    assert "y fails conditionally at 3 GHz. lpu1: y passes conditionally at 2 GHz." in text
    assert "non-binary (ILAC-G8), with a guard band w of 1 U" in text
    assert result.objections == [
        "y does not pass its limits by lpu1 at 3 GHz",
        "y passes only conditionally by lpu1 at 2 GHz",
    ]
