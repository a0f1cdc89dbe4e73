"""`rfunc compare`. Expected values are closed forms."""

import csv
import io
import math

import pytest
from click.testing import CliRunner
from harness import exactly, kinds, near, row

import rfunc
from rfunc.cli import main

SWEEP = "frequencies: [1 GHz, 18 GHz]\n"
OWN = "{value: 0.98, u: 0.004}"
APART = 2 * math.sqrt(0.004**2 * (0.994**2 + 0.99**2) + 2 * (0.98 * 0.0005) ** 2 + 2 * (0.004 * 0.0005) ** 2)
SHARED = 2 * math.sqrt((0.004 * 0.004) ** 2 + 2 * (0.98 * 0.0005) ** 2 + 2 * (0.004 * 0.0005) ** 2)


@pytest.fixture
def pair(lab, monkeypatch):
    """Writes new.yaml and old.yaml, which differ in one number."""
    monkeypatch.chdir(lab.folder)

    def write(standard=OWN, head=SWEEP, equations="{K: eta_S*ratio}"):
        for name, ratio in (("new", 0.994), ("old", 0.99)):
            inputs = f"inputs: {{eta_S: {standard}, ratio: {{value: {ratio}, u: 0.0005}}}}\n"
            lab.write(f"{name}.yaml", f"{head}{inputs}equations: {equations}")
        return "new.yaml", "old.yaml"

    return write


def last(result):
    return result.table()[-1]


def test_the_table(pair):
    assert last(rfunc.compare(*pair())) == {
        "frequency_hz": 18e9,
        "output": "K",
        "a": "new.yaml",
        "b": "old.yaml",
        "difference": exactly(0.00392),
        "U": exactly(APART),
        "En": exactly(0.00392 / APART),
        "verdict": "consistent",
        "estimate_a": exactly(0.98 * 0.994),
        "estimate_b": exactly(0.98 * 0.99),
    }
    turned = last(rfunc.compare("old.yaml", "new.yaml", k=3))
    assert (turned["difference"], turned["U"]) == exactly((-0.00392, 1.5 * APART))


def test_a_row_that_is_one_error_and_an_earlier_budget_cancel_alike(lab, pair):
    assert last(rfunc.compare(*pair(), same="eta_S"))["U"] == exactly(SHARED)
    lab.write("standard.yaml", f"inputs: {{eta_S: {OWN}}}\noutputs: [eta_S]")
    result = rfunc.compare(*pair("{from: s.eta_S}", SWEEP + "files: {s: standard.yaml}\n"))
    assert (last(result)["U"], last(result)["verdict"]) == (exactly(SHARED), "inconsistent")
    assert result.objections == ["K is inconsistent with old.yaml at both frequencies"]


def test_second_order_terms_of_an_earlier_budget_cancel_too(lab, pair):
    rings = "inputs: {G: {dist: ring, radius: 0.1}, L: {dist: ring, radius: 0.1}}\n"
    lab.write("standard.yaml", rings + "equations: {M: abs2(1 - G*L)}")
    names = pair("{from: s.M}", "files: {s: standard.yaml}\n", "{K: eta_S + ratio}")
    assert last(rfunc.compare(*names))["U"] == exactly(2 * 2**0.5 * 0.0005)


@pytest.mark.parametrize("dof", ["inf", "9"])
def test_an_instrument_cancels_and_its_noise_does_not(lab, pair, dof):
    inputs = f"inputs: {{offset: {{u: 1}}, noise: {{u: 0.001, dof: {dof}, across_uses: independent}}}}\n"
    lab.write(
        "meter.yaml",
        inputs
        + "functions: {read(x): x + noise, shown(x): read(x) + offset - zero}\nequations: {zero: read(0)}",
    )
    names = pair("{value: 1, through: meter.shown}", "files: {meter: meter.yaml}\n", "{K: eta_S + ratio}")
    assert last(rfunc.compare(*names))["U"] == exactly(2 * 2**0.5 * math.hypot(0.001, 0.0005))


def test_a_shared_row_cancels_at_the_reference_frequency_too(pair):
    reference, other = rfunc.compare(
        *pair(equations="{K: 'eta_S - at(eta_S, 1 GHz) + ratio - at(ratio, 1 GHz)'}"), same="eta_S"
    ).table()
    assert (reference["U"], reference["En"], reference["verdict"]) == (0, 0, "consistent")
    assert other["U"] == exactly(2 * 2 * 0.0005)


def test_same_is_suggested_where_both_read_one_certificate(lab, pair):
    lab.write("cert.csv", "Frequency (GHz),eta\n1,0.98\n18,0.98\n")
    names = pair("{value: c.eta, u: 0.004}", "files: {c: cert.csv}\n")
    result = rfunc.compare(*names)
    assert kinds(result) == ["counted_twice"]
    assert "--same eta_S" in result.warnings[0]
    assert not rfunc.compare(*names, same=["eta_S"]).warnings


def test_a_saved_result_at_common_frequencies_under_another_name(lab, pair):
    pair()
    lab.evaluate("frequencies: [2 GHz, 18 GHz]\ninputs: {CF: {value: 0.97, u: 0.003}}\noutputs: [CF]").save(
        "cf.json"
    )
    result = rfunc.compare("new.yaml", "old.yaml", "cf.json", pairs={"K": "CF"})
    assert [(x["frequency_hz"], x["b"]) for x in result.table()] == [
        (1e9, "old.yaml"),
        (18e9, "old.yaml"),
        (18e9, "cf.json"),
    ]
    own = (0.004 * 0.994) ** 2 + (0.98 * 0.0005) ** 2 + (0.004 * 0.0005) ** 2
    assert last(result)["U"] == exactly(2 * math.sqrt(own + 0.003**2))
    page = result.to_html()
    assert (page.count("<figure>"), "history" in page) == (2, True)


def test_a_complex_difference_is_judged_by_its_ellipse(lab):
    a = lab.write("a.yaml", "inputs: {G: {value: 0.03+0.04j, u: [0.01, 0.02], r: 0.5}}\noutputs: [G]")
    b = lab.write("b.yaml", "inputs: {G: {value: 0j, u: 0.01}}\noutputs: [G]")
    result = rfunc.compare(a, b)
    # V is [[2, 1], [1, 5]] in 1e-4, and its inverse [[5, -1], [-1, 2]]/9.
    found = row(result, "comparison")
    assert (found["difference"], found["U"]) == (exactly(0.05), None)
    assert found["En"] == exactly(math.sqrt((45 - 24 + 32) / 9) / 2.448)
    assert "0.030+0.040j" in result.to_text()


def test_angles_differ_by_the_short_way_round(lab):
    paths = [
        lab.write(f"{x}.yaml", f"inputs: {{p: {{value: {x}, u: 1}}}}\noutputs: {{p: {{unit: deg}}}}")
        for x in (-179, 179)
    ]
    assert last(rfunc.compare(*paths))["difference"] == near(2, 1e-12)


@pytest.mark.parametrize(
    ("other", "options", "words"),
    [
        (SWEEP + "equations: {L: 1}", {}, "--pair"),
        (SWEEP + "equations: {K: 1}", {"pairs": {"K": "M"}}, "no output 'M'"),
        (SWEEP + "equations: {K: 1}", {"same": "eta_S"}, "no row 'eta_S'"),
        (SWEEP + "equations: {K: 1j}", {}, "only one is complex"),
        (SWEEP + "equations: {K: 1}\noutputs: {K: {unit: '%'}}", {}, "converts no units"),
        ("frequencies: [2 GHz]\nequations: {K: 1}", {}, "no frequency in common"),
        ("equations: {K: 1}", {}, "no frequency in common"),
        (
            SWEEP + "equations: {K: eta_S + x}\ninputs: {eta_S: {u: 1}, x: {u: 1}}\n"
            "correlations: [[eta_S, x, 0.5]]",
            {"same": "eta_S"},
            "only some of them",
        ),
    ],
)
def test_what_cannot_be_compared_is_refused(lab, pair, other, options, words):
    new, _ = pair(equations="{K: eta_S*ratio}\noutputs: {K: {unit: mW/mW}}")
    with pytest.raises(rfunc.RfuncError, match=words):
        rfunc.compare(new, lab.write("other.yaml", other), **options)


def test_the_command_and_its_exit_codes(pair):
    names = pair()

    def run(*options):
        return CliRunner().invoke(main, ["compare", *names, *options], catch_exceptions=False)

    assert run("--strict").exit_code == run("--same", "eta_S").exit_code == 0
    done = run("--same", "eta_S", "--strict", "--format", "csv", "--frequency", "18GHz")
    assert (done.exit_code, [x["verdict"] for x in csv.DictReader(io.StringIO(done.stdout))]) == (
        1,
        ["inconsistent"],
    )
    assert run("-o", "old.yaml").exit_code == 2


def test_two_runs_of_one_procedure_share_only_their_instrument(lab):
    for name, readings in (("a", "1.0\n1.2"), ("b", "1.1\n1.3")):
        lab.write(f"{name}.csv", "P\n" + readings + "\n")
    errors = "{offset: {u: 1}, noise: {u: 0.05, across_uses: independent}}"
    lab.write("meter.yaml", f"functions: {{shown(x): x + offset + noise}}\ninputs: {errors}")
    text = "files: {meter: meter.yaml, r: {path: a.csv, frequency: none}}\noutputs: [P]\n"
    text += "inputs: {P: {readings: r.P, through: meter.shown}}"
    runs = lab.load(text), lab.load(text, files={"r": lab.folder / "b.csv"})
    assert last(rfunc.compare(*runs))["U"] == exactly(2 * 2**0.5 * math.hypot(0.1, 0.05))


@pytest.mark.parametrize(
    ("standard", "head", "suggested"),
    [
        ("{value: c.eta, components: {cal: {u: c.u}, drift: {u: 0.001}}}", "{c: cert.csv}", "eta_S/cal"),
        ("{from: s.eta}", "{s: standard.yaml}", "s/eta"),
    ],
)
def test_same_is_suggested_for_a_component_and_for_copies_of_an_earlier_budget(
    lab, standard, head, suggested
):
    for year in ("new", "old"):
        lab.write(f"{year}/cert.csv", "Frequency (GHz),eta,u\n1,0.98,0.004\n")
        lab.write(
            f"{year}/standard.yaml",
            "files: {c: cert.csv}\ninputs: {eta: {value: c.eta, u: c.u}}\noutputs: [eta]",
        )
        lab.write(f"{year}/budget.yaml", f"files: {head}\ninputs: {{eta_S: {standard}}}\noutputs: [eta_S]")
    paths = [lab.folder / year / "budget.yaml" for year in ("new", "old")]
    (warning,) = rfunc.compare(*paths).warnings
    assert f"--same {suggested};" in warning
    result = rfunc.compare(*paths, same=suggested)
    assert (last(result)["U"], result.warnings) == (
        near(2 * 2**0.5 * 0.001 * ("cal" in suggested), 1e-12),
        [],
    )


def test_a_saved_result_counts_twice_beside_a_budget_that_reads_it_under_any_name(lab):
    lab.evaluate("inputs: {K: {value: 1, u: 0.1}}\noutputs: [K]").save(saved := lab.folder / "saved.json")
    a, b = (
        lab.write(
            f"{x}.yaml",
            f"files: {{s: saved.json}}\ninputs: {{{x}: {{from: s.K}}}}\nequations: {{K: 1.1*{x}}}",
        )
        for x in "ab"
    )
    assert [kinds(rfunc.compare(*names)) for names in ((a, saved), (saved, a), (a, b))] == [
        ["counted_twice"]
    ] * 3
    assert not rfunc.compare(saved, saved).warnings


def test_same_holds_for_the_budgets_of_a_history(pair):
    rfunc.evaluate(pair()[1], methods="lpu2").save("older.json")
    result = rfunc.compare("new.yaml", "old.yaml", "older.json", same="eta_S", frequency="18GHz")
    assert [x["U"] for x in result.table()] == exactly([SHARED, APART])
    assert any("older.json has no row eta_S" in note for note in result.notes)


def test_same_is_the_same_in_magnitude_and_phase(lab):
    paths = [
        lab.write(
            f"{x}.yaml",
            f"inputs: {{G: {{value: 'polar(0.5, {x})', u: {{mag: 0.01, deg: 0.1}}}}}}\n"
            "equations: {y: abs2(G)}",
        )
        for x in (10, 100)
    ]
    assert last(rfunc.compare(*paths, same="G"))["U"] == near(0, 1e-12)


def test_a_phase_is_an_angle_without_its_unit(lab):
    paths = [
        lab.write(
            f"{x}.yaml", f"inputs: {{G: {{value: 'polar(1, {x})', u: 0.02}}}}\nequations: {{y: phase_deg(G)}}"
        )
        for x in (-179, 179)
    ]
    assert last(rfunc.compare(*paths))["difference"] == near(2, 1e-12)
    other = lab.write("radians.yaml", "inputs: {G: {value: 1j, u: 0.02}}\nequations: {y: phase(G)}")
    with pytest.raises(rfunc.RfuncError, match="radians"):
        rfunc.compare(paths[0], other)


def test_a_result_in_python_is_taken_as_if_it_were_saved(lab, pair):
    new, old = (rfunc.evaluate(name, methods="lpu2") for name in pair())
    result = rfunc.compare(new, old)
    assert (last(result)["U"], last(result)["b"]) == (exactly(APART), "<result 2>")
    result.save("compared.csv")


@pytest.mark.parametrize("unit", ["uW", "fW", "mS", "Ohm", "Ω", "mW/mW", "dBm", "per mille", "%"])
def test_a_budget_agrees_with_its_own_digital_certificate_in_any_unit(lab, unit):
    text = f"""
        inputs: {{y: {{value: 1.234, u: 0.01}}}}
        outputs: {{y: {{unit: "{unit}"}}}}
        certificate:
          {{number: EXAMPLE-1, item: Sensor, serial: 1, date: 2026-03-30, signatory: Head, procedure: Direct,
           laboratory: &place {{name: Example, city: Example, country: DE}}, customer: *place,
           conditions: {{temperature: 23 °C}}}}
    """
    rfunc.certificate(budget := lab.load(text)).save(lab.folder / "c.xml")
    assert last(rfunc.compare(budget, lab.folder / "c.xml"))["verdict"] == "consistent"
