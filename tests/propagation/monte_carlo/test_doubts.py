"""No warning depends on the seed."""

import pytest
from harness import kinds, noted, one_input, row

SEEDS = range(1, 7)


@pytest.mark.parametrize(
    ("form", "formula", "expected"),
    [
        ("{readings: [1.01, 0.98, 1.03, 0.99]}", "x", []),  # t with a variance and no fourth moment
        ("{readings: [0.11, 0.08, 0.13, 0.09]}", "from_db10(x)", []),
        ("{value: 1, u: 0.1}", "1/x", []),
        ("{u: 0.8}", "exp(x)", []),
        ("{value: 1, u: 0.23}", "sqrt(x)", []),  # 7 in a million are lost
        ("{value: 1, u: 0.005, dof: 2}", "db10(x)", []),  # 12 in a million
        ("{value: 1, u: 0.35}", "sqrt(x)", ["not_finite"]),  # 2 in a thousand
        ("{value: 1, u: 0.01, dof: 1}", "db10(x)", ["not_finite"]),  # 3 in a thousand
        ("{value: 1, u: 0.3}", "1/x", ["unstable"]),
        ("{value: 0j, u: 1, dof: 3}", "abs2(x)", ["unstable"]),
        ("{u: 3}", "exp(x)", ["unstable"]),
    ],
)
def test_warnings_are_the_same_for_every_seed(lab, form, formula, expected):
    results = [lab.evaluate(one_input(form, formula), "mcm", trials=1e5, seed=seed) for seed in SEEDS]
    assert kinds(results[0]) == expected
    assert all(result.warnings == results[0].warnings for result in results)


def test_a_few_lost_trials_make_a_note(lab):
    text = one_input("{value: 1, u: 0.23}", "sqrt(x)")
    results = [lab.evaluate(text, "mcm", trials=1e5, seed=seed) for seed in SEEDS]
    lost = [row(result)["not_finite"] > 0 for result in results]
    assert [noted(result, "not finite") for result in results] == lost
    assert set(lost) == {True, False}


def test_a_run_that_only_just_settles_warns_for_every_seed_or_for_none(lab):
    # Twice the standard deviation of an end, 2.67 u/sqrt(M), reaches 0.05 at M = 200,000.
    text = one_input("{u: 4.187}")
    results = [lab.evaluate(text, "mcm", trials="adaptive", max_trials=2e5, seed=seed) for seed in SEEDS]
    assert all(result.warnings == results[0].warnings for result in results)


def test_an_adaptive_run_that_validates_aims_at_a_fifth_of_the_tolerance(lab):
    text = one_input("{u: 1.5}")
    alone = lab.summary(text, "mcm", trials="adaptive")
    result = lab.evaluate(text, "lpu1,mcm", trials="adaptive")
    assert alone["trials"] == 100_000
    assert 0.7 < row(result, method="mcm")["trials"] / (2 * 2.67 * 1.5 / 0.01) ** 2 < 1.6
    assert row(result, "validation")["verdict"] == "validated"
    short = lab.evaluate(text, "lpu1,mcm", trials="adaptive", max_trials=1e5)
    assert not short.warnings
    assert noted(short, "stopped at 100000 trials")
