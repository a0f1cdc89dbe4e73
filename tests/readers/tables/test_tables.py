import pytest

from rfunc.errors import RfuncError

HEAD = "Frequency (GHz),K,P\n"
ROWS = "0.8,0.5,-1.25\n2,0.25,1500\n"
CLEAN = HEAD + ROWS

SAME_TABLE = {
    "clean": CLEAN,
    "no last line end": CLEAN.replace("1500\n", "1500.00"),
    "semicolons": CLEAN.replace(",", ";"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "tabs and decimal commas": CLEAN.replace(",", "\t").replace(".", ","),
    "spaces": CLEAN.replace(",", " "),
    "spaces and decimal commas": CLEAN.replace(",", "   ").replace(".", ","),
    "aligned with tabs": "f/GHz\tK\tP\n0.8\t\t0.5\t-1.25\n2\t0.25\t\t1500\n",
    "quoted decimal commas": '"Freq GHz","K","P"\n"0,8","0,5","-1,25"\n"2","0,25","1500"\n',
    "markdown": "| f (GHz) | K | P |\n|---|---|---|\n| 0.8 | 0.5 | -1.25 |\n| 2 | 0.25 | 1500 |\n",
    "trailing delimiters": CLEAN.replace("\n", ",,\n"),
    "empty first column": "".join(f",{line}\n" for line in CLEAN.splitlines()),
    "row index": ",Freq/GHz,K,P\n0,0.8,0.5,-1.25\n1,2,0.25,1500\n",
    "empty rows": "\n" + CLEAN.replace("\n", "\n,,\n\n"),
    "preamble": "sep=,\n813462\n8 Nov 2012\n2024-01-05 10:30\n23,5\nOperator,Ann\nPoints,2\n" + CLEAN,
    "footer": CLEAN + "Mean,0.375,749\nSigned by Ann\n",
    "dated footer": CLEAN + "\n2024-01-05\n",
    "comment header": "# FREQUENCY_GHZ k p\n" + ROWS.replace(",", " "),
    "commas only in the header": HEAD + ROWS.replace(",", "  "),
    "ruled header": HEAD + "-----------\n" + ROWS,
    "comment below the header": HEAD + "! second attempt\n" + ROWS,
    "unit row": "Frequency,K,P\nGHz,,mW\n" + ROWS,
    "bracketed unit row": "Frequency K P\n[GHz] [-] [mW]\n" + ROWS.replace(",", " "),
    "unit row with gaps": "Frequency K P\n(GHz)  (mW)\n" + ROWS.replace(",", " "),
    "unit row with ones": "Frequency,K,P\nGHz,1,1\n" + ROWS,
    "units in the header": "Frequenz in MHz,K [1],P (W)\n800,0.5,-1.25\n2000,0.25,1500\n",
    "units in the cells": "Frequency,K,P\n800 MHz,0.5,-1.25\n2 GHz,0.25,1500\n",
    "units in spaced cells": "Frequency K P\n800 MHz 0.5 -1.25\n2 GHz 0.25 1500\n",
    "column of units": "Frequency,Unit,K,P\n800,MHz,0.5,-1.25\n2,GHz,0.25,1500\n",
    "line break in a heading": '"Frequency\n(GHz)",K,P\n' + ROWS,
    "descending": HEAD + "2,0.25,1500\n0.8,0.5,-1.25\n",
    "frequency last": "K,P,freq_hz\n0.5,-1.25,8e8\n0.25,1500,2E+09\n",
    "other frequency words": "Freq error,Freq (GHz),K,P\n0,0.8,0.5,-1.25\n0,2,0.25,1500\n",
    "thousands": "f/Hz;K;P\n800.000.000;0,5;-1,25\n2 000 000 000;0,25;1.500,0\n",
    "dates": "Date,f GHz,K,P\n2024-01-05,0.8,0.5,-1.25\n05.01.2024,2,0.25,1500\n",
    "total under the frequency": "Run,f GHz,K,P\na,0.8,0.5,-1.25\nb,2,0.25,1500\nTotal,2.8,0.75,1498.75\n",
    "note on the first row": "f GHz,K,P,Note\n0.8,0.5,-1.25,warm\n2,0.25,1500\n",
    "note on a later row": 'f GHz,K,P,Who\n0.8,0.5,-1.25\n2,0.25,1500,"Ann, Bo"\n',
    "note of several words": "f_GHz K P Note\n0.8 0.5 -1.25 not yet warm\n2 0.25 1500 fine\n",
    "ditto marks": 'f GHz,K,P,Note\n0.8,0.5,-1.25,"\n2,0.25,1500,"\n',
}


@pytest.mark.parametrize("text", SAME_TABLE.values(), ids=SAME_TABLE)
def test_ways_to_save_one_table(load, text):
    data = load(text)
    assert data.frequency.tolist() == [8e8, 2e9]
    assert data.column("K").values.tolist() == [0.5, 0.25]
    assert data.column("P").values.tolist() == [-1.25, 1500]
    assert data.notices == []


@pytest.mark.parametrize(
    ("text", "says", "line"),
    [
        (CLEAN + "3,0.5\n", "2 cells", 4),
        (CLEAN + "3\n", "1 cell", 4),
        (CLEAN + "3,0.5,1,2\n", "4 cells", 4),
        (CLEAN + "3,OVLD,1\n", "'OVLD' in column 'K'", 4),
        (CLEAN + "3.0.1,0.5,1\n", "starts like a row", 4),
        (CLEAN + "#REF!,0.5,1\n", "starts like a row", 4),
        (CLEAN + ",0.5,1\n", "starts like a row", 4),
        (CLEAN + "sensor reconnected\n3,0.5,1\n", "continues after it", 4),
        (CLEAN + "\nx3,0.5,1\n4,0.5,1\n", "continues after it", 5),
        (HEAD + "0.5,OVLD,1\n" + ROWS, "'OVLD'", 2),
        (HEAD + "0.5,1\n" + ROWS, "", 2),
        (HEAD + "#DIV/0!,0.5,1\n" + ROWS, "first row", 2),
        ("f GHz,K\nn/a,0.5\n2,0.5\n", "first row", 2),
        ("f_GHz K P Note\n?.8 0.5 1 not yet warm\n2 0.5 1 fine\n", "first row", 2),
        ("Date,f GHz,K,P\n2024-01-05,?.8,0.5,1\n2024-01-05,2,0.5,1\n", "first row", 2),
        ('f GHz,K,Note\n1,0.5,"\n,0.5,"\n', "starts like a row", 3),
        ("0.5,0.x,1\n" + ROWS, "first row", 1),
        ("f MHz;K\n1,234;2\n", "ambiguous", 2),
        ("f MHz;K\n50;0,5\n1.000;0,5\n", "decimal mark", 3),
        ("f GHz,K\n1,5,0,25\n", "commas may mark both", 2),
        (ROWS, "--frequency-column", 1),
        ("Power vs frequency\n" + ROWS.replace(",", " "), "no header fits", 2),
        ("Frequency,K,P\n" + ROWS, "--unit", 1),
        ("Frequency (100 MHz),K,P\n" + ROWS, "--unit", 1),
        ("Frequency,K\n1 GHz,1\n50,2\n", "no unit", 3),
        ("f GHz,a,f GHz,b\n1,0,2,0\n", "different frequencies", 1),
        (HEAD + "1e9,1,1\n", "GHz cannot be right", 2),
        (HEAD + "1,1,0.123456\n2,1,0.234567\n3,1,0.34", "shorter", 4),
        (HEAD, "no table", 1),
        ("\n \n", "empty", None),
    ],
)
def test_refusals(refusal, text, says, line):
    error = refusal(text)
    assert says in str(error)
    assert error.line == line


@pytest.mark.parametrize(
    ("rest", "says"),
    [
        (CLEAN, "from line 5 on"),
        ("\nSecond day\n" + ROWS, "from line 6 on"),
        ("timeout\nretrying\n" + ROWS, "from line 6 on"),
        ("\nf GHz,Q\n1,2\n", "from line 6 on"),
        ("l3,0.5,1\n", "taken for a footer"),
        ("\n?,0.5,1\n", "taken for a footer"),
    ],
)
def test_rows_that_are_not_read_draw_a_warning(load, rest, says):
    data = load(CLEAN + rest)
    assert data.lines.tolist() == [2, 3]
    assert says in data.notices[0].text


def test_a_slightly_short_last_number_draws_a_warning(load):
    assert load(HEAD + "1,1,0.125\n2,1,0.25").notices[0].kind == "cut_short"


def test_after_chooses_a_table(load, refusal):
    text = "TABLE 10\n1 10\n\nTABLE 1\n1 1\n2 1\n\nTABLE 2: Freq GHz, K\n1 2\n"
    options = {"frequency": 1, "unit": "GHz"}
    data = load(text, after="TABLE 1", **options)
    assert (data.column(2).values.tolist(), data.notices) == ([1, 1], [])
    assert load(text, after="table  2").column("K").values.tolist() == [2]
    assert "--after" in refusal(text, after="TABLE 3").remedy


def test_a_header_that_does_not_fit_leaves_positions(load):
    data = load("Freq GHz, K\n" + ROWS, frequency="1", unit="mhz")
    assert data.frequency.tolist() == [8e5, 2e6]
    assert data.column(1).values.tolist() == [0.8, 2]
    assert [column.position for column in data.columns] == [2, 3]
    with pytest.raises(RfuncError, match="by position"):
        data.column("K")


def test_decimal_commas_between_spaces_without_a_header(load):
    assert load("1,5 200,5\n", frequency=1, unit="GHz").column(2).values.tolist() == [200.5]


def test_a_frequency_among_the_settings_is_no_header(load):
    data = load("Frequency (GHz),18\nK,P\n0.5,1.5\n")
    assert (data.frequency, data.column("K").values.tolist()) == (None, [0.5])


def test_frequency_settings(load, refusal):
    assert load("K,P\n1,2\n").frequency is None
    assert [column.name for column in load(CLEAN, frequency="none").columns] == ["Frequency (GHz)", "K", "P"]
    assert load("K,x\n1,2\n", frequency="x", unit="GHz").frequency.tolist() == [2e9]
    assert "read as repeats" in load("x (Hz),K\n1,2\n").notices[0].text
    assert "are in GHz" in refusal(CLEAN, unit="MHz").cause
    assert "not a frequency unit" in refusal(CLEAN, unit="furlong").cause
    assert "no column 4" in refusal(CLEAN, frequency=4).cause


def test_every_unit_gives_the_same_float(load):
    megahertz = range(1, 3000, 7)
    data = load("f GHz,K\n" + "".join(f"{value / 1000},1\n" for value in megahertz))
    assert data.frequency.tolist() == [float(value * 10**6) for value in megahertz]


def test_repeats_keep_their_order(load):
    data = load("f GHz,K\n2,1\n1,2\n2,3\n1,4\n")
    assert (data.column("K").values.tolist(), data.notices) == ([2, 4, 1, 3], [])


LOOK_UP = (
    "f GHz,u_K,U_K,P_S (W),Cal factor,x,x,Note,gap,S21(dB),u(P),level\n1,2,3,4,5,6,7,hi,,10,11,9.91e37\n"
)


@pytest.mark.parametrize(
    ("key", "value"),
    [("u_K", 2), ("U_K", 3), ("P_S", 4), ("p_s(w)", 4), ("CAL_FACTOR", 5), (7, 7), ("f GHz", 1)],
)
def test_column_look_up(load, key, value):
    assert load(LOOK_UP).column(key).values.tolist() == [value]


@pytest.mark.parametrize(
    ("key", "says", "line"),
    [
        ("x", "occurs twice", None),
        ("u_k", "occurs twice", None),
        ("Cal fctor", "Did you mean 'Cal factor'", None),
        ("S21", "no column", None),
        ("u", "no column", None),
        (13, "1 to 12", None),
        ("Note", "holds text", 2),
        ("gap", "empty", 2),
        ("level", "overload", 2),
    ],
)
def test_columns_that_cannot_be_used(load, key, says, line):
    data = load(LOOK_UP)
    with pytest.raises(RfuncError, match=says) as caught:
        data.column(key)
    assert (caught.value.file, caught.value.line) == ("data.csv", line)
    assert len({column.name for column in data.columns}) == len(data.columns)


@pytest.mark.parametrize("gap", ["\n", "\n\n"])
@pytest.mark.parametrize("last", ["x GHz 0.7", "?? MHz 0.7", "GHz 0.7", "l8GHz 0.7"])
def test_a_last_row_without_its_frequency_is_not_dropped_silently(load, last, gap):
    [warning] = load(gap.join(["Freq P", "1 GHz 0.5", "2 GHz 0.6", last, ""])).notices
    assert last in warning.text


def test_a_frequency_too_wide_for_its_spreadsheet_column(refusal):
    assert refusal("f/Hz P U\n1000 0.5 0.1\n2000 0.6 0.1\n#### 0.7 0.1\n").line == 4


@pytest.mark.parametrize(
    ("cell", "says"), [("about 1", "'about 1' is not a number"), ("inf", "this row has no frequency")]
)
def test_a_bad_first_frequency_is_named(refusal, cell, says):
    error = refusal(CLEAN.replace("0.8", cell))
    assert (says in error.cause, error.line) == (True, 2)


def test_an_accountants_negative_numbers_get_a_remedy(load):
    with pytest.raises(RfuncError, match="without brackets"):
        load("f/GHz,K,deg\n1,0.5,(2.2)\n2,0.5,(3.3)\n").column("deg")
