"""The warnings about readings, and that their remedies work."""

import re
import runpy
from pathlib import Path

import numpy as np
import pytest
from harness import exactly, kinds, noted, one_input

import rfunc

ROOT = Path(__file__).parents[3]
REAL = ROOT.parent / "shared" / "instrument-files"
RATIO = "inputs: {P: {readings: r.P}, M: {readings: r.M}}\nequations: {y: P/M}\n"
TOGETHER = RATIO + "simultaneous: [[P, M]]\n"


def bench(connections=4, points=12, drift=0.0, seed=1):
    """A sensor's and a monitor's readings, with 1e-4 of scatter of their own."""
    source, *own = np.random.default_rng(seed).normal(size=(3, connections, points))
    return 0.97 + drift * source + 1e-4 * own[0], 1 + drift * source + 1e-4 * own[1]


def write(lab, power, monitor, name="runs.csv", labels=None, cut=None):
    """Connection after connection: reading [i, j] is in line 2 + i*points + j."""
    lines = [
        f"{j + 1},{power[i, j]:.7f},{monitor[i, j]:.7f},{i + 1 if labels is None else labels[i]}\n"
        for i, j in np.ndindex(power.shape)
    ]
    lab.write(name, "Frequency (GHz),P,M,Connection\n" + "".join(lines[:cut]))


def load(lab, text=TOGETHER, keys="", path="runs.csv"):
    return lab.load(f"files: {{r: {{path: {path}, {keys}}}}}\n{text}")


def remedy(warning, key="exclude"):
    return re.search(rf"`({key}: [^`]*)`", warning)[1]


@pytest.mark.parametrize("connections", [2, 3, 10])
@pytest.mark.parametrize("factor", [0, 10, 1.003])
def test_one_bad_reading_is_named_and_kept(lab, connections, factor):
    power, monitor = bench(connections)
    power[1, 4] *= factor
    write(lab, power, monitor)
    budget = load(lab, "inputs: {P: {readings: r.P}}\noutputs: [P]")
    (warning,) = budget.warnings
    assert re.search(r"runs\.csv, line 18\b.*at 5 GHz.*\[outlier\]", warning)
    assert rfunc.evaluate(budget, methods="lpu1").table()[4]["estimate"] == exactly(power[:, 4].mean(), 1e-6)
    if connections > 2:
        assert not load(lab, keys=remedy(warning)).warnings


def test_several_bad_readings_do_not_hide_each_other(lab):
    power, monitor = bench(6)
    power[0, 3] = power[4, 3] = power[2, 5] = 0
    write(lab, power, monitor)
    keys = ""
    for _ in range(2):
        (warning,) = load(lab, keys=keys).warnings
        keys = remedy(warning)
    assert sorted(map(int, re.findall(r"\d+", keys))) == [5, 31, 53]
    assert not load(lab, keys=keys).warnings


@pytest.mark.parametrize(("labels", "wanted"), [(None, "{Connection: 3}"), ([1] * 4, "{repeat: 3}")])
def test_a_bad_connection_shows_in_the_ratio_although_the_source_drifts_more(lab, labels, wanted):
    power, monitor = bench(drift=0.005)
    power[2] += 0.003
    write(lab, power, monitor, labels=labels)
    (warning,) = load(lab).warnings
    assert "P and M, taken together, have a whole repeat" in warning and "line 26" in warning
    assert remedy(warning) == f"exclude: {wanted}"
    assert not load(lab, keys=remedy(warning)).warnings


def test_one_bad_connection_of_forty(lab):
    power, monitor = bench(40)
    power[7] += 0.0015
    write(lab, power, monitor)
    assert kinds(load(lab, "inputs: {P: {readings: r.P}}\noutputs: [P]")) == ["outlier"]


def test_a_step_of_the_source_that_cancels_is_only_a_note(lab):
    power, monitor = bench()
    power[1, 4], monitor[1, 4] = 0.9 * power[1, 4], 0.9 * monitor[1, 4]
    write(lab, power, monitor)
    budget = load(lab)
    assert not budget.warnings and noted(budget, "line 18")


def test_a_wrong_sweep_in_a_glob(lab):
    re_, im = bench(3)
    re_[1] -= 0.3
    for number, sweep in enumerate(zip(re_ - 0.9, im - 1, strict=True), 1):
        lines = (f"{f} {a:.7f} {b:.7f}\n" for f, (a, b) in enumerate(zip(*sweep, strict=True), 1))
        lab.write(f"dut {number}.s1p", "# GHz S RI R 50\n" + "".join(lines))
    text = "inputs: {G: {readings: r.S11}}\noutputs: [G]"
    (warning,) = load(lab, text, path="dut *.s1p").warnings
    assert "dut 2.s1p, line 2" in warning and remedy(warning) == "exclude: {file: dut 2.s1p}"
    assert not load(lab, text, remedy(warning), "dut *.s1p").warnings


def test_a_bad_sample_and_a_bad_group(lab):
    power, monitor = bench(12)
    labels = np.repeat([1, 2, 3, 4], 3)
    power[4, 0] = 0
    write(lab, power, monitor, labels=labels)
    (warning,) = load(lab, keys="group_by: Connection").warnings
    assert remedy(warning) == "exclude: {line: 50}"
    power[4, 0] = 0.97
    power[6:9] += 0.003
    write(lab, power, monitor, labels=labels)
    (warning,) = load(lab, keys="group_by: Connection").warnings
    assert remedy(warning) == "exclude: {Connection: 3}"


def test_mean_hides_no_dropout(lab):
    power, monitor = bench()
    power[1, 4] = 0
    write(lab, power, monitor)
    assert kinds(load(lab, "equations: {y: mean(r.P)}")) == ["outlier"]


@pytest.mark.parametrize(
    ("values", "warns"),
    [
        ("[0.9712, 0.9714, 9.711]", True),
        ("[0.9712, 0.0, 0.9719]", True),
        ("[0.9712, 0.9714, 0.9711, 0.9713, 0.9712, 0.9790]", True),
        ("[0.9712, 0.9712, 0.9719]", False),
        ("[1.000, 1.000, 1.000, 1.000, 1.000, 1.002]", False),
    ],
)
def test_a_list_at_one_point(lab, values, warns):
    assert kinds(lab.load(one_input(f"{{readings: {values}}}"))) == ["outlier"] * warns


def test_a_flickering_last_digit_is_no_outlier_through_a_formula(lab):
    power = np.full((4, 30), -0.13)
    power[1, 7] = -0.11
    write(lab, power, power)
    text = "inputs: {P: {readings: dbm_to_w(r.P), components: {resolution: {u: 1e-6}}}}\noutputs: [P]"
    assert not load(lab, text).warnings


def test_a_noisy_frequency_is_no_outlier(lab):
    power, monitor = bench(6)
    power[:, 0] += 0.002 * np.array([1, -1, 0.5, -0.5, 1.2, 0])
    write(lab, power, monitor)
    assert not load(lab).warnings


def test_a_last_pass_that_stops_midway(lab):
    write(lab, *bench(), cut=-5)
    (warning,) = load(lab).warnings
    assert re.search(r"line 44: .* begins in line 38 and stops at 7 GHz.*\[incomplete_pass\]", warning)
    assert not load(lab, keys=remedy(warning)).warnings
    assert not load(lab, TOGETHER + "accept: {incomplete_pass: {r: a power cut}}").warnings
    assert not load(lab, TOGETHER + "frequencies: [1 GHz, 7 GHz]").warnings
    write(lab, *bench())
    assert not load(lab, keys="exclude: {line: 49}").warnings


@pytest.mark.parametrize(
    ("order", "warns"),
    [
        ("1 2 3 3 2 1 1 2 3 3 2", True),
        ("1 2 3 1 3 1 2 3 1 2", True),
        ("1 1 2 2 3 3 1 1 2 2 3 3 1 1", True),
        ("1 2 3 1 3 1 2 3", False),
        ("1 1 2 2 3 3 3", False),
        ("0.05 2 3 0.05 2 3 0.05", False),
    ],
)
def test_other_orders_of_a_log(lab, order, warns):
    lab.write("runs.csv", "Frequency (GHz),P\n" + "".join(f"{f},{n}\n" for n, f in enumerate(order.split())))
    assert kinds(load(lab, "inputs: {P: {readings: r.P}}\noutputs: [P]")) == ["incomplete_pass"] * warns


def test_samples_of_one_connection_are_no_repeats(lab):
    power, monitor = bench(12, drift=0.005)
    labels = np.repeat([1, 2, 3, 4], 3)
    write(lab, power, monitor, labels=labels)
    assert not load(lab).warnings
    write(lab, power + 5 * (bench(4, seed=2)[1] - 1)[labels - 1], monitor, labels=labels)
    (warning,) = load(lab).warnings
    assert warning.endswith("[mixed_repeats]") and remedy(warning, "where") == "where: {Connection: 1}"
    assert not load(lab, keys=remedy(warning, "group_by")).warnings


def test_a_label_that_fits_smooth_errors_by_chance_does_not_warn(lab):
    power, monitor = bench(4, 100)
    write(lab, power + 0.001 * np.array([[1], [1.4], [-1], [-0.7]]), monitor, labels="AABB")
    assert not load(lab).warnings


def test_undeclared_correlation_warns_where_it_matters(lab):
    write(lab, *bench(3, drift=0.001))
    assert kinds(load(lab, RATIO)) == ["correlated_readings"]
    assert not load(lab).warnings
    assert not load(lab, RATIO + "correlations: [[P, M, 0.99]]").warnings
    assert not load(lab, RATIO.replace("y: P/M", "y: P, z: M")).warnings
    assert not load(lab, RATIO.replace("P/M", "K*P/M").replace("{P:", "{K: {value: 1, u: 0.02}, P:")).warnings


def test_a_drift_that_cancels_in_each_group_is_no_correlation(lab):
    power, monitor = bench(6, drift=0.003)
    others = bench(6, seed=2)
    write(lab, power, monitor)
    write(lab, *(x + monitor - 1 for x in others), name="other.csv")
    inputs = "{P: {readings: r.P}, M: {readings: r.M}, Q: {readings: s.P}, N: {readings: s.M}}"
    text = f"files: {{r: runs.csv, s: other.csv}}\ninputs: {inputs}\nequations: {{y: P/M*N/Q}}\n"
    assert not lab.load(text + "simultaneous: [[P, M], [Q, N]]").warnings
    assert set(kinds(lab.load(text + "simultaneous: [[P, M]]"))) == {"correlated_readings"}


def test_smooth_errors_of_three_connections_line_up_by_chance(lab):
    power, monitor = bench(3, 100)
    offsets = 0.002 * np.array([[1], [0], [-1]])
    write(lab, power + offsets, monitor + 1.3 * offsets + [[0], [0.0003], [0]])
    assert not load(lab, RATIO).warnings


@pytest.mark.parametrize(
    ("a", "b", "warns"),
    [
        ("[1.0012, 0.9951, 1.0068, 0.9987, 1.0033]", "[2.0025, 1.9901, 2.0138, 1.9973, 2.0065]", True),
        ("[1.000, 1.001, 1.000, 1.001]", "[1.000, 1.001, 1.000, 1.001]", False),
    ],
)
def test_correlated_lists(lab, a, b, warns):
    text = f"inputs: {{a: {{readings: {a}}}, b: {{readings: {b}}}}}\nequations: {{y: a/b}}"
    assert kinds(lab.load(text)) == ["correlated_readings"] * warns


def test_the_same_readings_in_two_budgets_and_the_remedy(lab):
    power, monitor = bench(3, 1)
    write(lab, power, monitor)
    write(lab, power, monitor, "sub/copy.csv")
    own = "files: {r: PATH}\ninputs: {P: {readings: r.P}}\nequations: {A: 2*P}\n"
    lab.write("a.yaml", own.replace("PATH", "runs.csv"))
    both = (
        "files: {a: a.yaml, b: sub/b.yaml}\ninputs: {A: {from: a.A}, B: {from: b.A}}\nequations: {y: A + B}"
    )
    for path in ("../sub/../runs.csv", "copy.csv"):
        lab.write("sub/b.yaml", own.replace("PATH", path).replace("r.P", "r.P/1.1"))
        assert kinds(lab.load(both)) == ["same_readings"]
    lab.write("sub/b.yaml", own.replace("PATH", "../a.yaml").replace("readings:", "from:"))
    assert not lab.load(both).warnings
    assert lab.summary(both)["u"] == exactly(4 * power.round(7).std(ddof=1) / 3**0.5, 1e-9)


def test_the_same_readings_in_one_budget(lab):
    write(lab, *bench())
    twice = RATIO.replace("r.M", "2*r.P")
    assert kinds(load(lab, twice)) == ["same_readings"]
    assert not load(lab, twice + "simultaneous: [[P, M]]").warnings
    files = (
        "files: {r: {path: runs.csv, where: {Connection: [1, 2]}}, s: {path: runs.csv, where: {4: [3, 4]}}}\n"
    )
    assert not lab.load(files + RATIO.replace("r.M", "s.P")).warnings


EQUAL = "readings: [1.00, 1.00, 1.00]"


@pytest.mark.parametrize(
    ("inputs", "warns"),
    [
        (f"x: {{{EQUAL}}}, c: 0", True),
        (f"x: {{{EQUAL}}}, c: {{u: 0.008}}", True),
        (f"x: {{{EQUAL}}}, c: {{u: 0.009}}", False),
        (f"x: {{{EQUAL}, components: {{noise: {{u: 0.0001}}}}}}, c: 0", True),
        (f"x: {{{EQUAL}, components: {{step: {{dist: uniform, half_width: 0.005}}}}}}, c: 0", False),
        (f"x: {{{EQUAL}, components: {{resolution: {{u: 0.0001}}}}}}, c: 0", False),
        (f"x: {{{EQUAL}}}, c: {{dist: uniform, half_width: 0.005}}", False),
        ("x: {readings: [1.0000, 1.0000]}, c: {u: 0.001}", False),
    ],
)
def test_equal_readings_warn_where_their_resolution_could_matter(lab, inputs, warns):
    budget = lab.load(f"inputs: {{{inputs}}}\nequations: {{y: x + c}}")
    assert kinds(budget) == ["equal_readings"] * warns
    assert all("half_width: 0.005}" in text for text in budget.warnings)


def test_equal_readings_at_the_reference_frequency_count_for_what_they_do_elsewhere(lab):
    lab.write("runs.csv", "Frequency (GHz),P\n1,0.9712\n1,0.9712\n2,0.9601\n2,0.9602\n")
    text = "inputs: {P: {readings: r.P}, K: {value: 1, u: U}}\nequations: {y: 'K*P/at(K*P, 1 GHz)'}"
    assert not load(lab, text.replace("U}", "0.003}")).warnings
    assert kinds(load(lab, text.replace("U}", "1e-6}"))) == ["equal_readings"]


@pytest.mark.skipif(not REAL.exists(), reason="the real instrument files are absent")
@pytest.mark.parametrize("view", ["{}", "abs({})", "phase_deg({})"])
@pytest.mark.parametrize(
    ("path", "keys", "formula"),
    [
        ("sol292_raw_mismatch_sweep*.s2p", "", "r.S11"),
        ("repeat_wr1p5_open_*.s1p", "", "r.S11"),
        ("nist_typeN_thermistor_gamma_3connects.L36_062399", "frequency: 1, unit: GHz", "polar(r[4], r[5])"),
    ],
)
def test_real_repeats_do_not_warn(lab, path, keys, formula, view):
    for read, output in ((view.format(formula), "x"), (formula, view.format("x"))):
        text = one_input(f"{{readings: '{read}'}}", output)
        assert load(lab, text, keys, f"'{REAL / path}'").warnings == []


def test_a_part_of_the_study_of_alarms():
    study = runpy.run_path(ROOT / "benchmarks" / "alarms.py")["study"]
    outcomes = list(study(16, points=[11, 21], sizes=[15]))
    assert [x.objections for x in outcomes] == [[]] * 16
    assert [ok for x in outcomes for ok in x.caught.values()] == [True] * 32


def test_a_sheet_with_a_column_for_each_connection(lab):
    power = bench(4)[0].round(4).astype(object)
    power[1, 4], power[0, 4], power[3, 7] = 0.5, "", ""
    lines = (",".join(map(str, [f, *row])) + "\n" for f, row in enumerate(power.T, 1))
    lab.write("runs.csv", "Frequency (GHz),a,b,c,d\n" + "".join(lines))
    text = "inputs: {P: {readings: [r.a, r.b, r.c, r.d], components: {B: {u: 0.001}}}}\noutputs: [P]"
    budget = load(lab, text, "empty: skip")
    (warning,) = budget.warnings
    assert re.search(r"reading 2 \(b in .*runs.csv, line 6\)", warning)
    found = rfunc.evaluate(budget, methods="lpu1").columns()["estimate"]
    assert found[[4, 7, 8]] == exactly([power[1:, 4].mean(), power[:3, 7].mean(), power[:, 8].mean()])


def test_a_pass_that_ends_in_empty_cells(lab):
    lab.write("runs.csv", "Frequency (GHz),P\n1,1\n2,2\n3,3\n1,2\n2,3\n3,4\n1,3\n2,1\n3,\n")
    text = "inputs: {P: {readings: r.P}}\noutputs: [P]"
    assert kinds(load(lab, text, "empty: skip")) == ["incomplete_pass"]


def test_a_source_level_that_differs_by_day_mixes_nothing(lab):
    level = np.repeat([[1], [1.02]], 3, axis=0)
    write(lab, *(level * x for x in bench(6)), labels="AAABBB")
    assert not load(lab).warnings


@pytest.mark.parametrize(("cell", "warns"), [("1.0000", False), ("1,0000", False), ("1.00", True)])
def test_the_zeros_at_the_end_of_a_cell_show_its_resolution(lab, cell, warns):
    lab.write("runs.csv", "Frequency (GHz);P\n" + f"1;{cell}\n" * 3)
    text = "inputs: {P: {readings: r.P}, c: {u: 0.001}}\nequations: {y: P + c}"
    assert kinds(load(lab, text)) == ["equal_readings"] * warns


def test_of_three_connections_two_may_agree_by_chance(lab):
    power, monitor = bench(3)
    power[2] += 0.0015
    write(lab, power, monitor)
    text = "inputs: {P: {readings: r.P}, K: {value: 1, u: U}}\nequations: {y: K*P}"
    assert kinds(load(lab, text.replace("U}", "0.003}"))) == ["outlier"]
    assert not (budget := load(lab, text.replace("U}", "0.01}"))).warnings and noted(budget, "whole repeat")
    power[0, 5] = 0.96
    write(lab, power, monitor)
    assert kinds(load(lab, text.replace("U}", "0.01}"))) == ["outlier"]
