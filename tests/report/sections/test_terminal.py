"""What an engineer reads. The expected numbers are closed forms, rounded by hand."""

import re

import pytest

import rfunc

SUM = """
    title: Two terms
    equations: {y: a + 2*b}
    inputs:
      a: {value: 1.23456, u: 0.03, unit: mW}
      b: {value: 2, dist: uniform, u: 0.02}
    outputs: {y: {unit: mW, description: the power}}
"""
SWEEP = """
    frequencies: [1 GHz, 2 GHz, 3.5 GHz]
    equations: {y: a + b}
    inputs:
      a: {value: freq/GHz, u: {bands: {2 GHz: 0.003, 4 GHz: 0.012}}}
      b: {value: 0, u: {bands: {2 GHz: 0.004, 4 GHz: 0.005}}}
    outputs: {y: {limits: [0.999, 3], guard: 1}}
"""
# |G|^2 of a circular normal about zero is exponential, with mean and u of 2 * 0.005^2.
MATCHED = """
    equations: {y: abs2(G)}
    inputs: {G: {value: 0j, u: 0.005}}
"""
COMPLEX = """
    equations: {y: G}
    inputs: {G: {value: 0.3+0.4j, u: [0.02, 0.01]}}
"""


def row(text, start):
    """The cells after the first of the first line that starts so."""
    line = next(line for line in text.splitlines() if line.strip().startswith(start + " "))
    return re.split(r"\s{2,}", line.strip().removeprefix(start).strip())


def prose(text):
    return " ".join(text.split())


def test_one_point_has_the_budget_with_the_largest_share_first(evaluate):
    text = evaluate(SUM).to_text()
    assert text.startswith("Two terms\n")
    assert "y: the power, in mW" in text
    assert row(text, "b") == ["2.000", "0.020", "uniform", "∞", "2.00", "0.0400", "64.0 % ██████▌"]
    assert row(text, "a") == ["1.235", "0.030", "mW", "normal", "∞", "1.00", "0.0300", "36.0 % ███▌"]
    assert text.index("\nb ") < text.index("\na ")


def test_one_point_has_the_methods_side_by_side_and_a_coverage_statement(evaluate):
    text = evaluate(SUM, "lpu1,lpu2", k=2).to_text()
    assert row(text, "Standard uncertainty u") == ["0.050", "0.050"]
    assert row(text, "Result") == ["5.23 ± 0.10", "5.23 ± 0.10"]
    assert "fixed k = 2, which gives a coverage probability of 95.45 %" in prose(text)


def test_an_asymmetric_result_and_its_verdict(evaluate):
    text = evaluate(MATCHED, "lpu1,lpu2,mcm", trials=200_000, digits=1).to_text()
    # The quantiles are 0.025 and 3.69 times the mean of 5e-5.
    assert row(text, "Result") == ["0.00000 ± 0", "0.0000 ± 0.0001", "0.00005 +0.00013 -0.00005"]
    assert "y +a -b means the interval from y - b to y + a" in prose(text)
    assert "because of the model's curvature: report mcm." in prose(text)
    assert "lpu1 and lpu2 not validated." in prose(text)


def test_a_sweep_has_a_line_for_each_frequency_with_its_largest_contributor(evaluate):
    text = evaluate(SWEEP, k=2).to_text()
    assert row(text, "1.0") == ["1.000 ± 0.010", "0.0050", "∞", "2.00", "64 % b"]
    assert row(text, "3.5") == ["3.500 ± 0.026", "0.013", "∞", "2.00", "85 % a"]


def test_a_sweep_marks_where_a_method_differs_from_monte_carlo(evaluate):
    budget = """
        frequencies: [1 GHz, 2 GHz, 3 GHz]
        equations: {y: x**2}
        inputs: {x: {value: {bands: {2 GHz: 0.5, 3 GHz: 2000}}, u: 1}}
    """
    text = evaluate(budget, "lpu1,mcm", digits=1).to_text()
    assert "lpu1 validated at 1 and not validated at 2 of 3 frequencies." in prose(text)
    assert ["*" in row(text, frequency)[0] for frequency in "123"] == [True, True, False]


def test_conformity_along_a_sweep(evaluate):
    result = evaluate(SWEEP)
    assert "y fails at 2 of 3 frequencies: 1 GHz, 3.5 GHz." in result.to_text()
    assert "y passes at 2 GHz." in result.to_text()
    assert "guard band of 1 U" in result.to_text()
    assert result.objections == ["y does not pass its limits by lpu1 at 2 of 3 frequencies: 1 GHz, 3.5 GHz"]


def test_conformity_at_one_point(evaluate):
    # 0.001 is a fifth of u, and the normal distribution has 57.93 % below 0.2.
    assert row(evaluate(SWEEP, frequency="1GHz").to_text().partition("Conformity")[2], "lpu1") == [
        "0.999",
        "3",
        "57.93 %",
        "fail",
    ]


def test_a_complex_output_names_its_regions(evaluate):
    text = evaluate(COMPLEX).to_text()
    labels = ("Real part", "Imaginary part", "Correlation r(re, im)", "Magnitude", "Phase in degrees")
    assert [row(text, label)[0] for label in labels] == ["0.300", "0.400", "0.00", "0.500", "53.1"]
    assert re.search(r"ellipse +95 % +2\.45 +semi-axes 0\.049 and 0\.024, the first at 0°", text)
    assert re.search(r"rectangle .* 2\.24 +re ± 0\.045, im ± 0\.022", text)


def test_a_complex_sweep_names_its_region(evaluate):
    text = evaluate(COMPLEX + "    frequencies: [1 GHz, 2 GHz]").to_text()
    assert row(text, "2")[:8] == ["0.300", "0.400", "0.020", "0.010", "0.00", "0.500", "53.1", "2.45"]
    assert "ellipse" in text


def test_a_method_without_a_derivative_has_no_result(evaluate):
    result = evaluate("{equations: {y: abs(G)}, inputs: {G: {value: 0j, u: 1}}}", "lpu1,mcm")
    assert row(result.to_text(), "Result")[0] == "no result"
    assert "nan" not in result.to_text().split()
    assert prose(result.warnings[0]) in prose(result.to_text())
    assert prose(result.warnings[0]) not in prose(result.to_text(warnings=False))


def test_a_result_without_a_variance_keeps_its_interval(evaluate):
    text = evaluate(
        "{equations: {y: x}, inputs: {x: {readings: [9, 10, 11]}}}", "lpu1,mcm", 1e5, digits=1
    ).to_text()
    assert row(text, "Standard uncertainty u") == ["0.6", "-"]
    assert row(text, "Interval, lower end")[1] in ("7", "8")  # 10 - 4.303/sqrt(3) = 7.52
    assert "median" in text


def test_small_second_order_terms_share_a_row_and_no_input_is_lost(evaluate):
    names = [f"x{n}" for n in range(12)]
    inputs = ", ".join(f"{name}: {{value: 1, u: 0.01}}" for name in names)
    text = evaluate(f"{{equations: {{y: {'*'.join(names)}}}, inputs: {{{inputs}}}}}", "lpu2").to_text()
    assert all(f"\n{name} " in text for name in names)
    assert "x0*x1" not in text
    assert row(text, "other*other")[0] == "0.0008"  # 66 products of two, each 0.01^2


@pytest.mark.parametrize("width", [80, 100])
@pytest.mark.parametrize("sweep", ["", "frequencies: [9 kHz, 26.5 GHz]"])
def test_every_report_fits_and_keeps_its_numbers_whole(evaluate, sweep, width):
    name = "a_very_long_name_" * 7
    budget = f"""
        title: {"a long title " * 20}
        {sweep}
        equations: {{y: {name}*1, z: G*1e-20}}
        inputs:
          {name}: {{value: 50000838.123456, u: 0.0001}}
          G: {{value: -0.123456-0.654321j, u: 1e-7}}
        outputs: {{y: {{limits: [0, 1e9]}}, z: {{}}}}
    """
    text = evaluate(budget, "lpu1,lpu2,lpu3,mcm", 1000, k=2).to_text(width=width, encoding="ascii")
    assert text.isascii()
    assert max(map(len, text.splitlines())) <= width
    assert text.count("50000838.12346 +/- 0.00020") >= 3
    assert "-1.2345600e-21" in text


def test_a_simulation_gives_a_plain_verdict(budget_file):
    # With 2 degrees of freedom, t lies within 1.96 with the probability 1.96/sqrt(2 + 1.96^2) = 81 %.
    path = budget_file("{equations: {y: x}, inputs: {x: {value: 1, u: 1, dof: 2}}}")
    result = rfunc.coverage(path, experiments=10_000, dof="inf")
    observed, _, verdict = row(result.to_text(), "lpu1")
    assert float(observed.removesuffix(" ± 0.4")) == pytest.approx(81.1, abs=1.6)
    assert verdict == "too narrow"
    assert "lpu1: the 95 % intervals are too narrow" in result.to_text()
    assert result.objections == ["the lpu1 intervals of y are too narrow"]


def test_a_sweep_by_three_methods_keeps_one_u_and_k(evaluate):
    text = evaluate(SWEEP.replace("0.00", "0.000"), "lpu1,lpu2,mcm", k=2).to_text()
    assert row(text, "f/GHz") == ["estimate ± U", "estimate ± U", "u", "k", "estimate ± U", "Largest share"]
    assert row(text, "1.0")[2:4] == ["0.00050", "2.00"]


@pytest.mark.parametrize("methods", ["lpu1,mcm", "mcm"])
@pytest.mark.parametrize("frequency", [None, "1GHz"])
def test_round_off_at_the_reference_frequency_is_no_uncertainty(evaluate, methods, frequency):
    budget = """
        frequencies: [1 GHz, 2 GHz]
        equations: {y: "100*a / at(a, 1*GHz)"}
        inputs: {a: {value: 0.97, u: 0.003}}
    """
    text = evaluate(budget, methods, frequency=frequency).to_text()
    assert re.search(r"100 +± 0\s", text)
    assert not re.search(r"100\.0{6}|e-1[45]", text.partition("Validation")[0])


def test_a_long_name_takes_the_room_of_spare_columns(evaluate):
    name = "drift_of_the_working_standard"
    text = evaluate(re.sub(r"\bb\b", name, SWEEP), "lpu1,mcm", k=2).to_text()
    assert row(text, "1.0")[-1] == f"64 % {name}"


def test_an_exact_row_lines_up_with_the_others(evaluate):
    budget = """
        frequencies: [1 GHz, 2 GHz, 3 GHz]
        equations: {y: "100*a / at(a, 1*GHz)"}
        inputs: {a: {value: 1 - 0.1*freq/GHz, u: 0.002*freq/GHz}}
    """
    rows = [line for line in evaluate(budget).to_text().splitlines() if re.match(r" +\d .*±", line)]
    assert len(rows) == 3
    assert len({line.index("±") for line in rows}) == 1


def test_a_budget_keeps_its_shares_at_80_columns(evaluate):
    budget = """
        equations: {y: power_of_the_working_standard*abs2(1 - G)}
        inputs:
          power_of_the_working_standard: {readings: [0.00098, 0.00099, 0.00097], unit: watt}
          G: {value: -0.0663+0.0454j, u: 0.00005}
    """
    (header,) = (line for line in evaluate(budget).to_text(width=80).splitlines() if line.startswith("Input"))
    assert header.split()[-2:] == ["Contribution", "Share"]


def test_a_sweep_ends_on_its_results(evaluate):
    text = evaluate(
        SWEEP.replace("a + b}", "a + b, z: a}").replace("outputs: {", "outputs: {z: {}, ")
    ).to_text()
    assert text.index("Correlation between") < text.index("Output z")


@pytest.mark.parametrize(("r", "printed"), [(0.9964, "0.996"), (-0.9964, "-0.996"), (0.5, "0.50")])
def test_a_correlation_near_one_has_three_digits(evaluate, r, printed):
    text = evaluate(COMPLEX.replace("0.01]", f"0.01], r: {r}")).to_text()
    assert row(text, "Correlation r(re, im)") == [printed]
