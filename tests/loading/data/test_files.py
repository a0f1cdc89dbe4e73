import math

import numpy as np
import pytest
from harness import exactly, near, noted, one_input, row, warned

import rfunc
from rfunc.budget import reading_statistics

RUNS = "Frequency (GHz),P,R,η\n1,2,1,0.9\n2,10,2,0.8\n1,8,2,0.9\n2,12,2,0.8\n2,21,3,0.8\n"


def with_files(form, files="{runs: runs.csv}", more="", formula="x"):
    return one_input(form, formula, f"files: {files}\n{more}")


@pytest.fixture(autouse=True)
def runs(lab):
    lab.write("runs.csv", RUNS)


def test_a_formula_is_evaluated_reading_by_reading(lab):
    rows = lab.evaluate(with_files("{readings: runs.P/runs.R}")).table()
    assert [(x["frequency_hz"], x["estimate"], x["dof"]) for x in rows] == [(1e9, 3, 1), (2e9, 6, 2)]
    assert [x["u"] for x in rows] == exactly([1, 3**-0.5])


@pytest.mark.parametrize("column", ["runs.η", "runs.eta", "runs[4]", "runs['η']"])
def test_equal_repeats_are_one_value(lab, column):
    assert lab.column(with_files(f'"{column}"'), "estimate") == [0.9, 0.8]


def test_an_equation_may_use_a_column_and_the_frequency(lab):
    assert lab.column(with_files("2", formula="x*runs.eta*freq/GHz"), "estimate") == exactly([1.8, 3.2])


def test_repeats_that_differ_need_readings(lab):
    assert "runs.P has repeats that differ at 1 GHz" in str(lab.error(with_files("{value: runs.P, u: 1}")))


def test_a_wrong_column_names_the_budgets_line_and_the_file(lab):
    error = lab.error(with_files("{readings: runs.Q}"))
    assert (error.line, "runs.csv" in error.cause) == (4, True)


def test_files_of_a_glob_pair_with_rows_in_the_order_of_their_numbers(lab):
    for number in (1, 2, 10):
        lab.write(f"my vna/dut_{number}.s1p", f"# MHz S RI R 50\n1000 {number} 0\n")
    lab.write("p.csv", "f (GHz),P\n1,1\n1,2\n1,10\n")
    files = r"{dut: 'my vna\dut_*.s1p', p: {path: p.csv, frequency: 1}}"
    found = lab.summary(with_files("{readings: re(dut.S11)/p.P}", files))
    assert (found["estimate"], found["u"]) == (1, 0)


def test_a_copied_repeat_a_placeholder_and_mixed_impedances_draw_warnings(lab):
    for name in ("a_1.s1p", "a_2.s1p"):
        lab.write(name, "# GHz S RI R 50\n1 0.1 0\n")
    lab.write("b.s2p", "# GHz S RI R 75\n1 0.1 0 0 0 0 0 0 0\n")
    budget = lab.load(with_files("{readings: a.S11 + b.S21}", "{a: a_*.s1p, b: b.s2p}"))
    assert all(warned(budget, words) for words in ("is a copy of", "S21 is a placeholder", "75 ohm in"))
    assert not warned(lab.load(with_files("b.S11", "{b: b.s2p}")), "placeholder")


def test_a_missing_file_suggests_its_neighbour(lab):
    assert "Did you mean 'runs.csv'" in str(lab.error(with_files("1", "{runs: run.csv}")))


BOTH = "{runs: runs.csv, c: c.csv}"


def test_different_grids_show_their_difference_and_the_remedies(lab):
    lab.write("c.csv", "Frequency (MHz),K\n1000,1\n1500,2\n2000.0001,3\n")
    text = str(lab.error(with_files("runs.eta*c.K", BOTH)))
    assert "only it has 1.5 GHz" in text
    assert all(remedy in text for remedy in ("common", "{file: runs}", "interpolate"))

    common = lab.evaluate(with_files("runs.eta*c.K", BOTH, "frequencies: common"))
    assert [x["estimate"] for x in common.table()] == exactly([0.9, 2.4])
    assert noted(common, "'c' loses 1 of 3")
    for grid in ("{file: runs}", "[2 GHz, 1000 MHz]", "{start: 1 GHz, stop: 2GHz, points: 2}"):
        assert lab.column(with_files("c.K", BOTH, f"frequencies: {grid}"), "estimate") == [1, 3]
    assert "lacks 1.5 GHz" in str(lab.error(with_files("c.K", BOTH, "frequencies: {file: c}")))


@pytest.mark.parametrize(
    ("grid", "words"),
    [("[1, 2]", "has no unit"), ("[1 GHz, 1000 MHz]", "twice"), ("{start: 1 GHz}", "make a grid")],
)
def test_bad_grids(lab, grid, words):
    assert words in str(lab.error(one_input("1", more=f"frequencies: {grid}")))


def test_jitter_makes_repeats_and_a_fine_sweep_does_not(lab):
    lab.write("c.csv", "Frequency (Hz),K\n1000000000,1\n1000000002,3\n2000000001,5\n1999999999,7\n")
    assert lab.column(with_files("{readings: c.K}", "{c: c.csv}"), "estimate") == [2, 6]
    lab.write("c.csv", "Frequency (Hz),K\n" + "".join(f"{10**10 + 1000 * i},{i}\n" for i in range(101)))
    assert lab.column(with_files("c.K", "{c: c.csv}"), "estimate") == list(range(101))


def test_a_narrow_network_sweep_keeps_its_points(lab):
    lab.write("c.s1p", "# Hz S RI R 50\n" + "".join(f"{10**10 + 10 * i} 0.{i + 1} 0\n" for i in range(3)))
    assert lab.column(with_files("re(c.S11)", "{c: c.s1p}"), "estimate") == [0.1, 0.2, 0.3]


def test_a_table_without_frequencies(lab):
    lab.write("c.csv", "run,K\n1,1\n2,3\n")
    assert warned(lab.load(with_files("{readings: c.K}", "{c: c.csv}")), "count as repeats")
    assert "no column whose header says" in str(lab.error(with_files("{readings: c.K}", BOTH)))
    files = "{runs: runs.csv, c: {path: c.csv, frequency: none}}"
    assert lab.column(with_files("{readings: c.K*freq/GHz}", files), "estimate") == [2, 4]
    assert "cannot be paired at 2 GHz" in str(lab.error(with_files("{readings: c.K*runs.P}", files)))


INTERPOLATED = "{c: {path: c.csv, interpolate: linear}}"


def test_a_formulas_result_is_interpolated_in_re_and_im(lab):
    lab.write("c.csv", "Frequency (GHz),mag,deg\n1,1,170\n3,1,-170\n5,1,-90\n")
    result = lab.evaluate(
        with_files("polar(c.mag, c.deg)", INTERPOLATED, "frequencies: [2 GHz, 4 GHz, 5 GHz]")
    )
    assert row(result, frequency_hz=2e9, output="y.re")["estimate"] == exactly(math.cos(math.radians(170)))
    assert row(result, frequency_hz=5e9, output="y.im")["estimate"] == -1
    assert warned(result, "interpolate: polar")
    assert "extrapolated" in str(lab.error(with_files("c.mag", INTERPOLATED, "frequencies: [6 GHz]")))


def test_an_interpolated_file_beside_a_fixed_one(lab):
    lab.write("c.csv", "Frequency (GHz),K\n0,0\n4,4\n")
    files = "{runs: runs.csv, c: {path: c.csv, interpolate: linear}}"
    assert lab.column(with_files("runs.eta*c.K^2", files), "estimate") == exactly([3.6, 6.4])


STATED = (
    "Freq,S[1,1]re,S[1,1]im,S[2,1]re,S[2,1]im,S[1,2]re,S[1,2]im,S[2,2]re,S[2,2]im,"
    "CV[1,1],CV[2,2],CV[3,3],CV[4,4],CV[3,1]\n1,0.1,0,0.9,0,0.9,0,0.1,0,4,1,9,1,3\n"
)


def test_inputs_from_one_file_keep_their_cross_covariance_even_along_a_chain(lab):
    lab.write("s.csv", STATED)
    files = "files:\n  s: {path: s.csv, unit: GHz}\n"
    direct = "equations: {y: re(a - b)}\ninputs: {a: {from: s.S11}, b: {from: s.S21}}\n" + files
    assert lab.summary(direct)["u"] == exactly((4 + 9 - 2 * 3) ** 0.5)
    lab.write("first.yaml", "equations: {z: b}\ninputs: {b: {from: s.S21}}\n" + files)
    assert lab.summary(direct.replace("s.S21", "first.z") + "  first: first.yaml")["u"] == exactly(7**0.5)


def test_selecting_frequencies(lab):
    budget = lab.load(one_input("freq", more="frequencies: {start: 1 GHz, stop: 5 GHz, points: 5}"))

    def chosen(frequency):
        return [
            x["estimate"] / 1e9 for x in rfunc.evaluate(budget, methods="lpu1", frequency=frequency).table()
        ]

    assert (chosen("2000MHz"), chosen("1.5GHz:3GHz"), chosen([":1GHz", "4GHz:"])) == ([2], [2, 3], [1, 4, 5])
    with pytest.raises(rfunc.RfuncError, match="the nearest is 2 GHz"):
        chosen("2.1GHz")


def test_a_warning_is_given_once_with_its_range_and_only_where_selected(lab):
    text = one_input(
        "{value: 1j, u: {mag: 0.1, deg: 10*freq/GHz}}", more="frequencies: [1GHz, 4GHz, 5GHz, 6GHz]"
    )
    (warning,) = lab.load(text).warnings
    assert "at 3 of 4 frequencies: 4 GHz to 6 GHz" in warning
    assert not lab.evaluate(text, frequency="1GHz").warnings


def test_readings_diagnostics_agree_with_scipy(lab):
    from scipy import stats

    rng = np.random.default_rng(1)
    a = rng.gamma(4, size=(30, 8))
    b, c = a + 0.6 * rng.normal(size=a.shape), rng.normal(size=a.shape)
    lines = (f"{f + 1},{a[f, n]},{b[f, n]},{c[f, n]}\n" for f, n in np.ndindex(a.shape))
    lab.write("runs.csv", "Frequency (GHz),a,b,c\n" + "".join(lines))
    inputs = "inputs: {a: {readings: runs.a}, b: {readings: runs.b}, c: {readings: runs.c}}\n"
    text = "files: {runs: runs.csv}\nequations: {y: a - b + c}\n" + inputs
    budget = lab.load(text)

    pooled, shape = stats.zscore(a, axis=1).ravel(), reading_statistics.shapes(budget)[0]
    assert (shape.skewness, shape.kurtosis) == exactly((stats.skew(pooled), stats.kurtosis(pooled) + 3))
    tests = [stats.pearsonr(x, y) for x, y in zip(a, b, strict=True)]
    pair = reading_statistics.pairs(budget)[0]
    assert pair.significant == sum(test[1] < 0.005 for test in tests)
    assert pair.mean_r == near(np.mean([test[0] for test in tests]), 1e-12)
    (warning,) = budget.warnings
    assert "not declared simultaneous: a and b (|r| = 0.9" in warning
    assert "and c" not in warning
    assert not lab.load(text + "simultaneous: [[a, b]]").warnings


def test_interpolated_repeats_pair_where_their_numbers_agree(lab):
    lab.write("c.csv", "Frequency (GHz),P\n1,2\n1,4\n2,4\n2,8\n3,1\n3,1\n3,1\n")
    lab.write("runs.csv", "Frequency (GHz),P\n1.5,3\n1.5,2\n")
    files = "{runs: runs.csv, c: {path: c.csv, interpolate: linear}}"
    assert lab.column(with_files("{readings: c.P/runs.P}", files), "estimate") == [2]


def test_units_in_a_header_draw_warnings(lab):
    lab.write("c.csv", "Frequency,eta,U,P\nGHz,,%,dBm\n1,0.98,0.5,3\n")
    inputs = "K_S: {value: c.eta, U: c.U, k: 2}, p_D: c.P, p_S: 3"
    text = f"model: vna_power\nequations: {{M: 1}}\nfiles: {{c: c.csv}}\ninputs: {{{inputs}}}"
    assert [warning[:24] for warning in lab.load(text).warnings] == [
        "the power p_D is labelle",
        "c.U is labelled %, and t",
    ]
    assert not lab.load(text.replace("c.U", "c.U%").replace("c.P", "1e3*dbm_to_w(c.P)")).warnings


def test_mistakes_on_the_command_line_are_named_as_such(lab):
    assert str(lab.error(with_files("1"), files={"runs": "absent.csv"})).startswith(
        "--file: runs: there is no"
    )
    with pytest.raises(rfunc.RfuncError, match="a data file, not a budget"):
        rfunc.load(lab.folder / "runs.csv")


def test_a_variance_that_the_file_leaves_out_draws_a_warning(lab):
    lab.write("s.csv", STATED)
    files = "{s: {path: s.csv, unit: GHz}}"
    assert warned(lab.load(with_files("{from: s.S22}", files)), "states no variance for re or im of S22")
    assert not lab.load(with_files("{from: s.S21}", files)).warnings


def test_a_stated_correlation_applies_only_to_the_parts_that_it_names(lab):
    def table(*coefficients):
        header = "".join(f',"S11 r({parts})"' for parts, _ in coefficients)
        cells = "".join(f",{r}" for _, r in coefficients)
        lab.write("s.csv", f"Freq (GHz),S11 re,S11 im,S11 u(re),S11 u(im){header}\n1,0.1,0.1,1,1{cells}\n")
        return with_files("{from: s.S11}", "{s: s.csv}", formula="re(x) + im(x)")

    assert lab.summary(table(("Re,Im", 0.9), ("Mag,Phase", -0.5)))["u"] == exactly(3.8**0.5)
    assert "between other parts" in str(lab.error(table(("Mag,Phase", -0.5))))
