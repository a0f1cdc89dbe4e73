"""`where`, `exclude`, `group_by`, `empty` and `repeats`, and the reductions."""

import statistics

import pytest
from click.testing import CliRunner
from harness import exactly, kinds, noted, one_input

from rfunc.cli import main

LOG = """\
Device,Connection,Range,Frequency (MHz),P,M
STD,1,10 dB,50,1.0,1
STD,1,10 dB,50,3.0,2
 std ,2,10 dB,50,4.0,1
STD,3,20 dB,50,8.0,2
STD,3,20 dB,50,9.0,3
STD,3,20 dB,50,10.0,4
DUT,1,20 dB,50,20.0,1
DUT,2,20 dB,50,OVLD,1
DUT,3,20 dB,50,24.0,1
1234,1,20 dB,1000,7.0,1
1234,2,20 dB,1000,9.0,1
"""
STD = "where: {Device: STD}"


@pytest.fixture(autouse=True)
def log(lab):
    lab.write("log.csv", LOG)


def budget(keys, form="{readings: d.P}", path="log.csv", more=""):
    return one_input(form, more=f"files:\n  d: {{path: {path}, {keys}}}\n{more}")


def check(lab, text, values):
    found = lab.summary(text)
    expected = statistics.mean(values), statistics.stdev(values) / len(values) ** 0.5, len(values) - 1
    assert (found["estimate"], found["u"], found["dof"]) == exactly(expected)


@pytest.mark.parametrize(
    ("keys", "values"),
    [
        ("where: {device: ' Std'}", [1, 3, 4, 8, 9, 10]),
        ("where: {Device: 1234.0}", [7, 9]),
        ("where: {1: STD, Connection: [1, 2.0, 7]}", [1, 3, 4]),
        ("where: {Range: 10 dB}", [1, 3, 4]),
        ("where: {Frequency: 1 GHz}", [7, 9]),
        ("where: {Frequency: 1000}", [7, 9]),
        ("where: {Device: DUT}, exclude: {Connection: 2}", [20, 24]),
        ("where: {Device: DUT}, exclude: {P: OVLD}", [20, 24]),
        (STD + ", exclude: {Connection: 3, M: 4}", [1, 3, 4, 8, 9]),
        (STD + ", exclude: [{Connection: 3}, {line: 2}]", [3, 4]),
        (STD + ", exclude: {repeat: [1, 6]}", [3, 4, 8, 9]),
        ("exclude: {frequency: 50 MHz}", [7, 9]),
        (STD + ", group_by: Connection", [2, 4, 9]),
        (STD + ", group_by: Connection, exclude: {line: 2}, repeats: 3", [3, 4, 9]),
        ("group_by: [Device, Connection], exclude: [{P: OVLD}, {Device: 1234}]", [2, 4, 9, 20, 24]),
    ],
)
def test_the_rows_that_become_repeats(lab, keys, values):
    check(lab, budget(keys), values)


def test_a_group_averages_what_the_formula_gives(lab):
    check(lab, budget(STD + ", group_by: Connection", "{readings: d.P/d.M}"), [1.25, 4, 9.5 / 3])


def test_a_file_for_each_connection_pairs_with_the_groups(lab):
    for number in (1, 2, 3):
        lab.write(f"g_{number}.s1p", f"# MHz S RI R 50\n50 0.{number} 0\n")
    text = budget(STD + ", group_by: Connection", "{readings: d.P*re(g.S11)}", more="  g: g_*.s1p")
    check(lab, text, [0.2, 0.8, 2.7])


def test_the_files_of_a_glob_can_be_excluded_and_grouped(lab):
    for number, rows in enumerate(["1,1\n1,3\n2,1\n", "1,5\n1,7\n2,2\n", "1,90\n2,3\n"], 1):
        lab.write(f"r_{number}.csv", f"Frequency (GHz),P\n{rows}")
    at = "frequencies: [1 GHz]"
    check(lab, budget("exclude: {file: r_3.csv}", path="r_*.csv", more=at), [1, 3, 5, 7])
    check(lab, budget("exclude: {repeat: 3}", path="r_*.csv", more=at), [1, 3, 7, 90])
    check(lab, budget("group_by: file", path="r_*.csv", more=at), [2, 6, 90])
    assert lab.column(budget("exclude: {file: r_3.csv, line: 2}", path="r_*.csv"), "estimate") == [4, 2]


def test_the_reports_say_what_was_done(lab):
    result = lab.evaluate(budget(STD + ", exclude: {line: 2}, group_by: Connection, repeats: 3, empty: skip"))
    for words in ("6 of 11 rows of log.csv where Device is STD", "1 of 6 readings are left out", "averaged"):
        assert noted(result, words) and words in " ".join(result.to_html().split())
    assert noted(result, "has 3 repeats") and noted(result, "empty: skip")
    assert noted(lab.load(budget(STD + ", exclude: {Connection: 9}")), "present: 1, 2, 3 (Connection)")


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ("where: {Device: REF}", "DUT, 1234 (Device)"),
        ("where: {Devise: STD}", "Did you mean 'Device'"),
        ("where: STD", "{Device: STD}"),
        ("where: {Device: DUT}", "line 9"),
        (STD + ", exclude: {Device: STD}", "leaves no row"),
        (STD + ", repeats: 5", "demands 5, and log.csv has 6 at 50 MHz"),
        (STD + ", repeats: 6, group_by: Connection", "has 3"),
        (STD + ", repeats: many", "number of repeats"),
        ("empty: zero", "skip"),
    ],
)
def test_mistakes_name_the_budgets_line(lab, keys, words):
    error = lab.error(budget(keys))
    assert words in str(error) and error.file.endswith("budget.yaml") and error.line


def test_rows_without_their_label_are_not_lost_in_silence(lab):
    lab.write("log.csv", "Device,Frequency (GHz),P\nSTD,1,1\n,1,2\nSTD,1,3\n")
    assert kinds(lab.load(budget(STD))) == ["unread_rows"]
    assert "line 3: Device is empty" in str(lab.error(budget("group_by: Device")))


@pytest.mark.parametrize(("label", "warns"), [("STD.", 1), ("SDT", 1), ("<b>STD</b>", 1), ("STD2", 0)])
def test_a_slip_in_a_label_loses_no_row_in_silence(lab, label, warns):
    lab.write("log.csv", f"Device,Frequency (GHz),P\nSTD,1,1\n{label},1,2\n\uff33TD,1,3\n")
    assert kinds(lab.load(budget(STD))) == ["unread_rows"] * warns
    check(lab, budget(STD), [1, 3])


SHEET = "Frequency (GHz),a,b,c,K\n1,1,2,,0.9\n1,,,5,\n1,3,4,6,\n1,8,12,9,\n"


def test_empty_cells(lab):
    lab.write("log.csv", SHEET)
    check(lab, budget("empty: skip, repeats: 3", "{readings: d.a}"), [1, 3, 8])
    check(lab, budget("empty: skip", "{readings: d.a*d.c}"), [18, 72])
    check(lab, budget("empty: skip", "{readings: d.c*max(d.K)}"), [4.5, 5.4, 8.1])
    assert lab.summary(budget("empty: skip, repeats: 3", "d.K"))["estimate"] == 0.9
    assert "has 3" in str(lab.error(budget("empty: skip, repeats: 4", "{readings: d.a}")))


@pytest.mark.parametrize(
    ("first", "second", "pairs"),
    [
        ("empty: skip", "b", True),
        ("empty: skip", "c", False),
        ("exclude: {line: 3}", "b", True),
        ("exclude: {line: 3}", "c", False),
    ],
)
def test_what_is_read_together_must_lack_the_same_rows(lab, first, second, pairs):
    lab.write("log.csv", SHEET)
    files = f"files: {{d: {{path: log.csv, {first}}}, e: {{path: log.csv, empty: skip}}}}\n"
    group = f"inputs: {{a: {{readings: d.a}}, b: {{readings: e.{second}}}}}\nsimultaneous: [[a, b]]\n"
    texts = files + group + "equations: {y: b - a}", one_input(f"{{readings: e.{second} - d.a}}", more=files)
    for text in texts:
        if pairs:
            check(lab, text, [1, 1, 4])
        else:
            assert "lack different rows" in str(lab.error(text))


def test_a_frequency_without_any_reading(lab):
    lab.write("log.csv", "Frequency (GHz),P,K\n1,1,1\n2,,2\n3,5,3\n")
    assert "d.P has no reading at 2 GHz" in str(lab.error(budget("empty: skip", "d.P")))
    assert lab.column(budget("empty: skip, interpolate: linear", "d.P"), "estimate") == [1, 3, 5]


def test_repeats_pair_in_the_order_of_reading_whatever_the_jitter(lab):
    lab.write("log.csv", "Frequency (Hz),P\n1000000003,1\n1000000001,2\n1000000002,3\n")
    lab.write("m.csv", "Frequency (Hz),M\n1000000000,1\n1000000000,2\n1000000000,3\n")
    assert lab.summary(budget("repeats: 3", "{readings: d.P/m.M}", more="  m: m.csv"))["u"] == 0


@pytest.mark.parametrize(
    ("formula", "value"),
    [("mean(d.P)", 35 / 6), ("min(d.P)", 1), ("max(d.P/d.M) - 1", 3), ("(max(d.P) - min(d.P))/2", 4.5)],
)
def test_reductions_in_inputs_and_in_equations(lab, formula, value):
    assert lab.summary(budget(STD, formula))["estimate"] == exactly(value)
    assert lab.summary(budget(STD, "0").replace("y: x", f"y: x + {formula}"))["estimate"] == exactly(value)


def test_a_reduction_takes_one_formula_of_real_columns_unless_the_budget_has_its_own(lab):
    assert "reduces the repeats" in str(lab.error(budget(STD, "'max(d.P, 2)'")))
    assert "no max" in str(lab.error(budget(STD, "max(1j*d.P)")))
    assert lab.summary(one_input("'mean(2, 4)'", more="functions: {'mean(a, b)': a*b}"))["estimate"] == 8


def test_j_suggests_1j(lab):
    assert "1j" in lab.error(one_input("0.1 + 0.2*j")).remedy


def inspect(lab, *flags, exit=0):
    done = CliRunner().invoke(main, ["inspect", str(lab.folder / "log.csv"), *flags], catch_exceptions=False)
    assert done.exit_code == exit, done.output
    return done


def test_inspect_takes_the_same_keys(lab):
    flags = ["--where", "Device=STD", "--exclude", "line=2", "--group-by", "Connection", "--repeats", "3"]
    rows = inspect(lab, *flags, "--format", "csv").stdout.splitlines()[1:]
    assert [float(line.split(",")[-2]) for line in rows] == [3, 4, 9]
    shown = inspect(lab, *flags).stdout
    assert "3 groups at each frequency" in shown and "1 of 6 readings are left out" in shown
    assert "DUT" in inspect(lab, "--where", "Device=REF", exit=2).stderr
    assert "demands 2" in inspect(lab, "--where", "Device=STD", "--repeats", "2", exit=2).stderr
    lab.write("log.csv", SHEET)
    assert "cannot be used" in inspect(lab).stdout
    assert "cannot be used" not in inspect(lab, "--empty", "skip").stdout
    lab.write("log.csv", "Frequency (GHz),S11 mag,S11 deg\n1,1,0\n3,1,180\n")
    done = inspect(lab, "--interpolate", "polar", "--frequency", "2GHz", "--format", "csv")
    assert done.stdout.splitlines()[1].endswith(",1.0") and "interpolated" in done.stderr


def two_meters(lab, first, second):
    for name, rows in (("p", first), ("m", second)):
        lab.write(f"{name}.csv", "Frequency (GHz),Turn,P\n" + rows.replace(" ", "\n") + "\n")
    text = "files: {p: {path: p.csv, group_by: Turn}, m: {path: m.csv, group_by: Turn}}\n"
    text += "simultaneous: [[P, M]]\n"
    return text + "inputs: {P: {readings: p.P}, M: {readings: m.P}}\nequations: {y: P - M}"


def test_groups_of_two_files_pair_by_their_words(lab):
    text = two_meters(lab, "1,up,1 1,left,2 1,down,4", "1,down,4 1,up,1 1,left,2")
    assert lab.summary(text)["u"] == 0


def test_two_files_that_lack_different_groups_do_not_pair(lab):
    whole = "1,1,1 1,2,2 1,3,4 "
    text = two_meters(lab, whole + "2,1,1 2,2,2", whole + "2,2,2 2,3,4")
    assert "lack different rows at 2 GHz" in str(lab.error(text))


def test_one_column_of_numbers_lacks_no_frequency(lab):
    lab.write("d.csv", "Time,P\n10:00:00,1.0\n10:00:01,1.1\n10:00:02,1.3\n")
    assert not lab.load(one_input("{readings: d.P}", more="files: {d: d.csv}")).warnings
