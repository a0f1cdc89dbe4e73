"""One column, logs without a header, and units in cells."""

import numpy as np
import pytest

from rfunc.errors import RfuncError

READINGS = [0.9712, 0.9714, 0.9711]


def lines(pattern, comma=False):
    cells = (str(value).replace(".", "," if comma else ".") for value in READINGS)
    return "".join(pattern.format(cell, n=n) + "\n" for n, cell in enumerate(cells))


@pytest.mark.parametrize(
    "head", ["", "P\n", "P (mW)\n", "# P\n", "P\nmW\n", "Power meter\nRange 3\n\nP\n", "Power reading\n"]
)
@pytest.mark.parametrize("row", ["{}", "{} mW", '"{}"', "{};;"])
@pytest.mark.parametrize("comma", [False, True])
def test_one_column(load, head, row, comma):
    data = load(head + lines(row, comma), frequency="none")
    assert (data.column(1).values.tolist(), data.frequency) == (READINGS, None)
    assert [notice.kind for notice in data.notices] == ["note"] * (comma and not head)


def test_one_column_needs_no_setting(load):
    assert load(lines("{}")).column(1).values.tolist() == READINGS
    assert load("Power (mW)\n" + lines("{}", comma=True)).column("Power").values.tolist() == READINGS
    assert load("Power\n0.97\n").column("Power").values.tolist() == [0.97]
    assert load("Frequency\n50 MHz\n1 GHz\n").frequency.tolist() == [5e7, 1e9]


@pytest.mark.parametrize(
    ("row", "comma", "frequency"),
    [
        ("2026-03-02 10:00:0{n},1000,{}", False, 2),
        ("2026-03-02T10:00:0{n}.5Z\t1000\t{}\tok", False, 2),
        ("02.03.2026;10:00:0{n};1000;{}", True, 3),
        ("2026-03-02 10:00:0{n} STD 1000 {}", True, 4),
        ("10:00:0{n}  1000 MHz  {} mW", False, 2),
        ("Sensor {n}, 1000, {}", False, 2),
        ("3/2/2026 1:00:0{n} PM,DUT,1000,{} mW", False, 3),
    ],
)
@pytest.mark.parametrize(
    "head", ["", "Log of a power meter, started on 2 March\n\n", "Range,3\nAverages,16\n\n"]
)
def test_a_log_without_a_header(load, head, row, comma, frequency):
    data = load(head + lines(row, comma), frequency=frequency, unit="MHz")
    assert (data.column(frequency + 1).values.tolist(), data.frequency.tolist()) == (READINGS, [1e9] * 3)
    assert (data.find(1).is_text, data.notices) == (True, [])


@pytest.mark.parametrize("row", ["10:00:0{n} {}", "10:00:0{n};{}", "STD\t{}"])
def test_a_log_of_one_quantity_has_no_frequency(load, row):
    assert load(lines(row, comma=True)).column(2).values.tolist() == READINGS


@pytest.mark.parametrize("row", ["10:00:0{n},1000,{}", "10:00:0{n},{}", "STD,1000,{}", "STD,{}", "{}"])
@pytest.mark.parametrize("place", [0, 1, 2, 3])
@pytest.mark.parametrize("cell", ["0.97x", "inf", "#VALUE!"])
def test_a_damaged_reading_is_never_passed_over(load, row, place, cell):
    rows = lines(row).splitlines()
    rows.insert(place, row.format(cell, n=9))
    with pytest.raises(RfuncError) as caught:
        load("\n".join([*rows, ""]), frequency="none").column(row.count(",") + 1)
    assert caught.value.line == place + 1


def test_settings_around_a_small_table_do_not_pass_for_a_log(load):
    settings = "".join(f"Setting {n},{n}.5\n" for n in range(6))
    for text in (f"{settings}\nRun,Device,P\nA,STD,1.5\nB,STD,2.5\n", f"{settings}Run,P\nA,1.5\nB,2.5\n"):
        assert load(text).column("P").values.tolist() == [1.5, 2.5]


@pytest.mark.parametrize("place", range(3))
def test_a_remark_on_one_row_of_a_log(load, place):
    rows = lines("10:00:0{n},1000,{}").splitlines()
    rows[place] += ",door opened"
    assert load("\n".join([*rows, ""]), frequency=2, unit="MHz").column(3).values.tolist() == READINGS


def test_without_frequencies_any_column_may_have_gaps(load, refusal):
    text = "P_S,P_D\n1,2\n,3\n,4\n"
    assert "`empty: skip`" in refusal(text).remedy
    assert load(text, skip_empty=True).find("P_S").empty.tolist() == [False, True, True]
    data = load("Run,P\nA,1.5\nB,OVLD\nA,1.6\n".replace("B", "A"), selective=True)
    assert data.select(np.array([0, 2])).column("P").values.tolist() == [1.5, 1.6]


@pytest.mark.parametrize("unit", ["mW", "dBm", "µW", "V", "°", "deg", "rad"])
@pytest.mark.parametrize("row", ["1,{}UNIT", "1;{} UNIT", "1 {} UNIT"])
def test_cells_with_one_unit(load, unit, row):
    column = load(f"f/GHz{row[1]}P\n" + lines(row.replace("UNIT", unit))).column("P")
    assert (column.values.tolist(), column.unit) == (READINGS, unit)


@pytest.mark.parametrize(
    ("header", "cells", "says"),
    [
        ("P", ["1 mW", "1 mW", "998 uW"], "mixes units"),
        ("P", ["1 mW", "1 mW", "1"], "mixes units"),
        ("P (%)", ["99%", "98%", "97"], "mixes units"),
        ("P (mW)", ["1", "1 mW", "1 W"], "header"),
    ],
)
def test_mixed_units_are_refused_by_line(load, header, cells, says):
    data = load(f"f/GHz,{header}\n" + "".join(f"{3 - n},{cell}\n" for n, cell in enumerate(cells)))
    with pytest.raises(RfuncError, match=f"line 4: .*{says}"):
        data.column(2)
    assert len(data.select(data.lines < 4).column(2).values) == 2


@pytest.mark.parametrize("gap", [",", "\t", " "])
def test_several_columns_with_units(load, refusal, gap):
    text = "f/GHz,P,Q\n1,0.5 mW,2 mW\n2,0.25 mW,3 mW\n3,0.5 mW,4 mW\n".replace(",", gap)
    assert [(column.values[1], column.unit) for column in load(text).columns] == [(0.25, "mW"), (3, "mW")]
    assert refusal(text.replace("\n1", "\nn/a")).line == 2


def test_a_first_reading_with_a_remark_is_no_header(refusal):
    assert refusal("P\nca. 0.97\n0.98\n0.99\n").line == 2


@pytest.mark.parametrize(("header", "unit"), [("U %", "%"), ("U (%, k=2)", "%"), ("P_mW", "mW"), ("P_S", "")])
def test_a_unit_within_a_name(load, header, unit):
    assert load(f"f/GHz;{header}\n1;2\n").column(header).unit == unit


def test_the_unit_is_that_of_the_chosen_rows(load):
    data = load("What,Value\nT,23 °C\nP,1 uW\nP,2 µW\n")
    assert data.select(data.find("What").values == "P").column("Value").unit == "uW"


@pytest.mark.parametrize("header", ["K", "K (%)", "K (dB)"])
@pytest.mark.parametrize("cells", [("99.4%", "100%"), ("99,4 %", "100 %"), ("9.94e1%", "100.0 %")])
def test_percent_cells_are_ratios_whatever_the_header_says(load, header, cells):
    data = load(f"f/GHz;{header}\n1;{cells[0]}\n2;{cells[1]}\n")
    assert (data.column(2).values.tolist(), data.column(2).unit) == ([0.994, 1], "")
    assert [notice.kind for notice in data.notices] == ["note"]


@pytest.mark.parametrize(
    ("text", "line", "says"),
    [
        ("Readings\nof today\n1GHz=0.97x\n", 3, "'1GHz=0.97x' is not a number"),
        ("Readings\nSTD, 0.97, fine\n", 2, "no other line is like it"),
    ],
)
def test_no_table_names_the_closest_line(refusal, text, line, says):
    error = refusal(text)
    assert (error.line, says in error.cause, "export" in str(error).lower()) == (line, True, False)


@pytest.mark.parametrize(
    "header",
    [
        "Freq (GHz),S11 Mag(lin),S11 Phase(deg)",
        "Freq (GHz),S11 Magnitude [linear],S11 Phase [°]",
        "Freq (GHz),Mag(lin) S11,Phase S11 (deg)",
        "freq[GHz],magTrc1_S11,angTrc1_S11",
    ],
)
def test_linear_magnitudes(load, header):
    assert load(f"{header}\n1,0.1,90\n").column("S11").values[0] == pytest.approx(0.1j)


@pytest.mark.parametrize(("parts", "row"), [(("re", "im"), "0;0.1"), (("db", "ang"), "-20;90")])
def test_rohde_und_schwarz_without_colons_is_in_hertz(load, parts, row):
    data = load(f"freq;{parts[0]}Trc1_S21;{parts[1]}Trc1_S21;\n80000000;{row};\n")
    assert (data.frequency.tolist(), data.column("S21").values[0]) == ([8e7], pytest.approx(0.1j))


@pytest.mark.parametrize(
    ("re", "im"),
    [("S11 re", "S11 im"), ("S11_re", "S11_im"), ("Re(S11)", "Im(S11)"), ("S[1,1]re", "S[1,1]im")],
)
def test_u_beside_each_part(load, re, im):
    data = load(f"f/GHz;{re};u({re});{im};u({im});r({re},{im})\n1;0.1;2;0.2;3;0.5\n")
    assert (data.covariance(["S11"]).tolist(), data.column("S11").polar) == ([[[4, 3], [3, 9]]], False)


def test_real_columns_with_their_correlation(load):
    data = load("f/GHz,A,u(A),B,u(B),r(A,B)\n1,5,2,6,3,0.5\n")
    assert data.covariance(["B", "A"]).tolist() == [[[9, 3], [3, 4]]]


def test_u_beside_magnitude_and_phase(load):
    data = load("f/GHz,G Mag(lin),u(G Mag(lin)),G Phase (deg),u(G Phase) (deg)\n1,0.5,0.002,90,1\n")
    assert data.covariance(["G"])[0] == pytest.approx(np.diag([np.radians(0.5) ** 2, 4e-6]))
    assert data.column("G").polar


@pytest.mark.parametrize(
    ("columns", "row", "u"),
    [
        ("K,u(K)", "0.98,0.004", 0.004),
        ("K (mW),u(K)", "0.98,0.004", 0.004),
        ("K (%),u(K) (%)", "98,0.4", 0.4),
        ("K,u(K)", "98%,0.4%", 0.004),
        ("K,u(K) (%)", "0.98,0.4", None),
        ("K,u(K)", "0.98,0.4%", None),
        ("K,u(K)", "98%,0.4", None),
        ("K (%),u(K)", "98,0.4%", None),
        ("K (%),u(K) (% k=2)", "98,0.8", None),
        ("K,U(K)", "0.98,0.008", None),
        ("K,u(K) (k=2)", "0.98,0.008", None),
    ],
)
def test_u_beside_a_real_column_must_be_standard_and_in_its_unit(load, columns, row, u):
    data = load(f"f/GHz,{columns}\n1,{row}\n")
    if u is None:
        with pytest.raises(RfuncError):
            data.covariance(["K"])
    else:
        assert data.covariance(["K"]).tolist() == [[[u**2]]]


@pytest.mark.parametrize("labels", [["DUT", "STD", "STD"], ["Standard", "DUT", "Standard"]])
def test_std_labels_the_standard_unless_it_follows_the_mean(load, labels):
    rows = "".join(f"{label},1,0.5\n" for label in labels)
    data = load(f"Device,f/GHz,P\n{rows}Mean,1,0.5\nStd,0,0\n")
    assert (data.find("Device").values.tolist(), data.notices) == (labels, [])
