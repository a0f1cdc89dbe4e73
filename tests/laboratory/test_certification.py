"""What a certificate states, and when it is a draft."""

import csv
import math
from fractions import Fraction

import numpy as np
import pytest
from harness import kinds, near, noted, row
from scipy import stats

import rfunc
from rfunc.api.certifying import certificate_from
from rfunc.laboratory import certification, reported

LOSS = "inputs: {G: {value: 0j, u: 0.005}}\nequations: {y: 1 - abs2(G)}\n"
FOUR = "inputs: {y: {readings: [1.0, 1.1, 1.05, 1.02]}}\n"
U_OF_FOUR = stats.sem([1.0, 1.1, 1.05, 1.02])


def certify(lab, text, **options):
    return rfunc.certificate(lab.load(text), **{"trials": 1e5, **options})


def printed(result):
    return list(csv.DictReader(result.to_csv().splitlines()))


def simple(value, u, output="", section=""):
    return (
        f"inputs: {{y: {{value: {value}, u: {u}}}}}\noutputs: {{y: {{{output}}}}}\n"
        f"settings: {{k: 2}}\ncertificate: {{{section}}}"
    )


@pytest.mark.parametrize(
    ("value", "u", "output", "rounding", "expected"),
    [
        (93.9024, 0.503, "", "nearest", "93.9 1.0 budget"),
        (93.9024, 0.503, "", "up", "93.9 1.1 budget"),
        (93.95, 0.525, "", "nearest", "94.0 1.1 budget"),
        (98.7654, 0.28, "", "up", "98.77 0.56 budget"),
        (98.7654, 0.498, "", "nearest", "98.8 1.0 budget"),
        (98.7654, 0.4951, "", "up", "98.8 1.0 budget"),
        (-0.001, 0.2, "", "nearest", "0.00 0.40 budget"),
        (123456, 617, "", "nearest", "123500 1200 budget"),
        (1.23456e-9, 1e-12, "", "up", "0.0000000012346 0.0000000000020 budget"),
        (93.9024, 0.553, "decimals: 2", "up", "93.90 1.11 budget"),
        (93.9024, 0.052, "decimals: 1", "nearest", "93.9 0.1 budget"),
        (93.9024, 0.053, "decimals: 1", "nearest", "93.9 0.2 budget"),
        (93.9024, 0.001, "decimals: 0", "nearest", "94 1 budget"),
        (98.7654, 0.21, "cmc: 0.1*6", "nearest", "98.77 0.60 cmc"),
        (98.7654, 0.21, "cmc: 0.614", "nearest", "98.77 0.62 cmc"),
        (98.7654, 0.307, "cmc: 0.612", "nearest", "98.77 0.62 cmc"),
        (98.7654, 0.307, "cmc: 0.61", "nearest", "98.77 0.61 budget"),
        (98.7654, 0.21, "cmc: 0.995", "nearest", "98.8 1.0 cmc"),
        (98.7654, 0.21, "cmc: 0.61, decimals: 1", "nearest", "98.8 0.7 cmc"),
        (-50, 0.01, "cmc: 1%", "nearest", "-50.00 0.50 cmc"),
        (98.7654, 0, "cmc: 0.6", "nearest", "98.77 0.60 cmc"),
    ],
)
def test_rounding(lab, value, u, output, rounding, expected):
    (found,) = printed(certify(lab, simple(value, u, output, f"rounding: {rounding}")))
    assert " ".join(found[name] for name in ("estimate", "U", "basis")) == expected
    y, U = Fraction(found["estimate"]), Fraction(found["U"])
    assert (Fraction(found["low"]), Fraction(found["high"]), found["status"]) == (y - U, y + U, "final")


def test_no_rounding_undercuts_the_cmc_or_takes_more_than_five_percent():
    rng = np.random.default_rng(1)
    for U, ratio, decimals in zip(
        10 ** rng.uniform(-4, 3, 2000), rng.uniform(0.8, 1.1, 2000), [None, 1] * 1000, strict=True
    ):
        nearest, up = (reported.entry(1, U, U * ratio, None, decimals, way).U for way in (False, True))
        assert up >= nearest >= max(0.95 * U, U * ratio)
        assert up >= U
        assert decimals or len(nearest.as_tuple().digits) == 2
        assert up < max(U, U * ratio) + 10.0 ** up.as_tuple().exponent


def test_a_cmc_in_percent_of_a_percentage_is_pointed_out(lab):
    result = certify(lab, simple(50, 0.01, 'unit: "%", cmc: 1%'))
    assert (row(result, "certificate")["U"], noted(result, "that part of the estimate")) == (0.5, True)


@pytest.mark.parametrize("method", ["lpu2", "mcm"])
def test_the_reference_point_is_exact_whatever_the_cmc(lab, method):
    text = """
        frequencies: [50 MHz, 18 GHz]
        inputs: {K: {value: 0.99 - 0.002*freq/GHz, u: 0.002}}
        equations: {y: "100*K/at(K, 50*MHz)"}
        outputs: {y: {cmc: {bands: {8 GHz: 0.5, 18 GHz: 1.2}}, limits: [100, 101], guard: 1}}
    """
    first, last = (list(each.values())[3:] for each in printed(certify(lab, text, method=method)))
    assert first == ["100", "", "", "", "reference", "pass", "", "", "final"]
    assert last == ["96.4", "1.2", "1.96", "0.95", "cmc", "fail", "95.2", "97.6", "final"]
    assert printed(certify(lab, text, method=method, frequency="50MHz"))[0]["basis"] == "reference"


def test_equal_readings_are_no_reference(lab):
    text = "frequencies: [1 GHz]\ninputs: {y: {readings: [1, 1, 1]}}\noutputs: {y: {cmc: 0.1}}"
    assert row(certify(lab, text), "certificate", basis="cmc")["U"] == 0.1


def test_what_first_order_misses_is_no_reference(lab):
    result = certify(lab, LOSS, method="lpu1")
    assert row(result, "certificate", basis="budget", status="draft")["U"] == 0


@pytest.mark.parametrize(
    ("value", "verdict"),
    [
        (95.95, "pass"),
        (95.946, "pass"),  # as printed
        (95.94, "conditional pass"),
        (95, "conditional pass"),
        (94.05, "conditional fail"),
        (94.04, "fail"),
        (101.06, "conditional pass"),
    ],
)
def test_the_decision_uses_the_reported_numbers(lab, value, verdict):
    result = certify(lab, simple(value, 0.1, "limits: [95, 102], guard: 1, decision: non-binary, cmc: 0.95"))
    assert row(result, "certificate", status="final")["verdict"] == verdict
    assert bool(result.objections) == (verdict != "pass")


def test_a_monte_carlo_interval_keeps_its_ends_and_guards_each(lab):
    text = LOSS + "outputs: {y: {limits: [0.9998, 1.00001], guard: 1}}\ncertificate: {method: mcm}"
    found = row(certify(lab, text, trials=1e6), "certificate", status="final")
    high, low = 1 - stats.expon.ppf([0.025, 0.975], scale=2 * 0.005**2)
    assert (found["low"], found["high"]) == (near(low, 2.5e-6), 0.999999)
    assert found["U"] == near((high - low) / 2, 1.5e-6)
    assert found["estimate"] + found["U"] > 1.00001
    assert found["verdict"] == "pass"


def test_a_short_interval_makes_a_draft_until_it_is_covered_or_accepted(lab):
    result = certify(lab, LOSS)
    assert (kinds(result), printed(result)[0]["status"]) == (["short_interval"], "draft")
    assert "method: mcm" in result.warnings[0]
    # The lower end is 1.844e-4 below the estimate.
    assert kinds(certify(lab, LOSS + "outputs: {y: {cmc: 1.6e-4}}")) == ["short_interval"]
    assert kinds(certify(lab, LOSS + "outputs: {y: {cmc: 1.8e-4}}")) == []
    accepted = certify(lab, LOSS + "accept: {short_interval: {y: only a check}}")
    assert printed(accepted)[0]["status"] == "final"
    assert "Accepted: only a check" in accepted.to_text()


@pytest.mark.parametrize("setting", [{"p": 0.95}, {"k": 2}])
def test_few_readings_alone_make_no_short_interval_and_hide_none(lab, setting):
    text = "inputs: {x: {readings: [1.0, 1.1, 1.05]}, b: {u: 0.05}, z: {u: 1}}\nequations: {y: %s}"
    evaluated = lab.evaluate(text % "x + b + 0*z", "lpu2,mcm", trials=1e5, **setting)
    assert row(evaluated, method="mcm")["U"] > 1.1 * row(evaluated, method="lpu2")["U"]
    assert kinds(certify(lab, text % "x + b + 0*z", **setting)) == []
    assert "short_interval" in kinds(certify(lab, text % "x + b + 0.05*z^2", **setting))


def test_the_seed_does_not_decide_a_borderline_case(lab):
    # The upper end of a log-normal interval is 5 % of U short near this u.
    for u in (0.050, 0.053, 0.056, 0.059):
        text = f"inputs: {{x: {{u: {u}}}}}\nequations: {{y: exp(x)}}"
        assert len({tuple(kinds(certify(lab, text, seed=seed, trials=1000))) for seed in range(4)}) == 1


def test_a_fixed_k_that_covers_too_little(lab):
    result = certify(lab, FOUR + "outputs: [y]", k=2)
    assert kinds(result) == ["low_coverage"]
    assert row(result, "certificate")["p"] == near(1 - 2 * stats.t.sf(2, 3), 5e-5)
    enough = stats.t.ppf(0.965, 3) * U_OF_FOUR
    assert kinds(certify(lab, FOUR + f"outputs: {{y: {{cmc: {0.99 * enough}}}}}", k=2)) == ["low_coverage"]
    assert kinds(certify(lab, FOUR + f"outputs: {{y: {{cmc: {1.01 * enough}}}}}", k=2)) == []
    assert kinds(certify(lab, FOUR + "outputs: [y]", p=0.9)) == []


def test_the_warnings_of_another_method_do_not_count(lab):
    text = "inputs: {a: {u: 1}, b: {u: 1}, c: {u: 2}}\nequations: {y: a*b + c}\nsettings: {methods: [lpu1]}"
    assert "second_order" in kinds(rfunc.evaluate(lab.load(text)))
    found = row(certify(lab, text), "certificate", status="final")
    assert found["U"] == round(1.96 * math.sqrt(5), 1)


def test_a_later_budget_never_gets_less_than_was_stated(lab):
    text = """
        inputs: {s: {value: 1, u: 0.01}, a: {u: 0.001}}
        equations: {A: s + a, B: s}
        outputs: {A: {cmc: 0.05}, B: {cmc: 0.05}}
        settings: {k: 2}
    """
    result = certify(lab, text)
    assert [each["u"] for each in result.table("summary")] == [0.025, 0.025]
    assert row(result, "correlations")["r"] == pytest.approx(0.01**2 / 0.025**2)


def test_an_evaluation_lends_what_it_has(lab, monkeypatch):
    budget, runs = lab.load(simple(1, 0.1)), []
    expected = rfunc.certificate(budget, trials=1e5)
    evaluate = certification.evaluate
    monkeypatch.setattr(
        certification, "evaluate", lambda b, s, **k: runs.append(s.methods) or evaluate(b, s, **k)
    )
    for options, needed in [
        ({}, []),
        ({"methods": "lpu1,mcm"}, [("lpu2", "mcm")]),
        ({"seed": 5}, [("lpu2", "mcm")]),
    ]:
        runs.clear()
        assert certificate_from(rfunc.evaluate(budget, trials=1e5, **options)).tables == expected.tables
        assert runs == needed


@pytest.mark.parametrize(
    ("output", "section", "words"),
    [
        ("cmc: -1", "", "cannot be negative"),
        ("decimals: 1.5", "", "whole number"),
        ("decision: non-binary", "", "needs limits"),
        ("", "method: gum", "lpu1, lpu2"),
        ("", "rounding: down", "nearest, up"),
        ("", "numbr: 1", "Did you mean 'number'"),
        ("", "customer: {town: A}", "unknown key 'town'"),
        ("", "date: 2026-02-30", "there is no day"),
        ("", "date: [2026-02-03, 2026-02-01]", "before the first"),
        ("", "logo: absent.png", "there is no file"),
        ("", "logo: budget.yaml", "not a PNG"),
    ],
)
def test_bad_input_is_refused_with_its_line(lab, output, section, words):
    error = lab.error(simple(1, 0.1, output, section))
    assert words in str(error)
    assert error.line == (2 if output else 4)


def test_an_exact_part_that_a_cmc_raises_can_be_read_back(lab):
    text = "inputs: {G: {value: 1j, u: [0.1, 0]}}\noutputs: {G: {cmc: 0.4}}\nsettings: {k: 2}"
    certify(lab, text).save(lab.folder / "issued.json")
    text = "files: {c: issued.json}\ninputs: {G: {from: c.G}}\nequations: {y: re(G) + im(G)}"
    assert lab.summary(text)["u"] == near(0.2 * 2**0.5, 1e-12)


def test_a_non_binary_decision_without_a_guard_band_is_simple_acceptance(lab):
    result = certify(lab, simple(0.99, 0.1, "limits: [0, 1], decision: non-binary"))
    assert (row(result, "certificate")["verdict"], noted(result, "no guard band")) == ("pass", True)
