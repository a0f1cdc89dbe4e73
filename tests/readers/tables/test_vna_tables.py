import numpy as np
import pytest
from pytest import approx

from rfunc.errors import RfuncError


def block(header, rows, channel=1):
    return f"BEGIN CH{channel}_DATA\nFreq(Hz),{header}\n{rows}\nEND\n\n"


PNA = "!CSV A.01.01\n!Keysight Technologies,N5,1,2\n\n"
S11 = block("S11(REAL),S11(IMAG)", "1e9,0,0.1\n2e9,0,0.2")


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("S11(REAL),S11(IMAG)", "0,0.1"),
        ("S11 Real(U),S11 Imag(U)", "0,0.1"),
        ("S11(DB),S11(DEG)", "-20,90"),
        ("S11(MAG),S11(DEG)", "0.1,90"),
        ("S11 Log Mag(dB),S11 Phase(°)", "-20,90"),
        ("S11 Lin Mag(U),S11 Phase (rad)", f"0.1,{np.pi / 2}"),
        ("S1,1 Mag (dB),S1,1 Phase (°)", "-20,90"),
        ("S[1,1]im,S[1,1]re", "0.1,0"),
        ("ReS11,ImS11", "0,0.1"),
        ("Re(S11),Im(S11)", "0,0.1"),
        ("s11_mag,s11_phase", "0.1,90"),
        ("S11.re,S11.im", "0,0.1"),
        ("re:Trc1_S11,im:Trc1_S11", "0,0.1"),
        ("db:Trc1_S11,ang:Trc1_S11", "-20,90"),
        ("mag:Trc1_S11,ang:Trc1_S11", "0.1,90"),
        ("S11,S11\nHz,dB,deg", "-20,90"),
    ],
)
def test_pairs_become_one_complex_column(load, header, cells):
    column = load(f"Freq(Hz),{header}\n1e9,{cells}\n").column("S11")
    assert column.values == approx([0.1j])
    assert (column.name, column.position) == ("S11", None)


@pytest.mark.parametrize(
    ("header", "cells", "key", "says"),
    [
        ("S11 Mag,S11 Phase", "-20,90", "S11", "may be in dB"),
        ("S11 Mag,S11 Phase", "0.1,1.5", "S11", "radians"),
        ("S11 Real (Ohm),S11 Imag (Ohm)", "50,1", "S11", "no column"),
        ("re:Trc1_S11,im:Trc1_S11,re:Mem2_S11,im:Mem2_S11", "1,2,3,4", "S11", "twice"),
        ("Return loss (dB),Return loss (deg)", "20,90", "Return loss", "twice"),
        ("V_re (V),V_im (mV)", "1,2", "V", "different units"),
        ("S11_re,S11_im", "0.1,", "S11", "empty"),
    ],
)
def test_pairs_are_not_guessed(load, header, cells, key, says):
    with pytest.raises(RfuncError, match=says):
        load(f"Freq(Hz),{header}\n1e9,{cells}\n").column(key)


def test_a_block_for_each_trace(load):
    data = load(PNA + S11 + block("S21(DB),S21(DEG)", "1e9,-200,0\n2e9,-inf,0"))
    assert data.column("S11").values.tolist() == [0.1j, 0.2j]
    assert data.column("S21").placeholder
    assert data.notices == []


def test_blocks_with_different_sweeps_need_a_choice(load, refusal):
    text = PNA + S11 + block("S22(REAL),S22(IMAG)", "5e9,0.5,0", channel=2)
    assert "--after" in refusal(text).remedy
    assert load(text, after="CH2_DATA").column("S22").values.tolist() == [0.5]
    assert load(text, after="CH1_DATA").frequency.tolist() == [1e9, 2e9]


@pytest.mark.parametrize(
    ("text", "line"),
    [
        (S11.replace("END\n", ""), 4),
        (S11.replace("END", "EN"), 5),
        (S11.replace("END", "oops\nEND"), 5),
        (S11 + "BEG", 7),
    ],
)
def test_half_written_blocks(refusal, text, line):
    assert refusal(text).line == line


def test_a_begin_line_that_runs_on(refusal):
    assert "damaged" in refusal(S11.replace("_DATA", "_DATA" + "9" * 2000 + ".")).cause


def test_fieldfox(load, refusal):
    head = "! FILETYPE CSV\n! DATA Freq,S11,S21\n! FREQ UNIT MHz\n! DATA UNIT dB\n"
    data = load(head + "BEGIN\n30,-20,-3\n40,-21,-4\nEND\n")
    assert data.frequency.tolist() == [3e7, 4e7]
    assert data.column("S21 (dB)").values.tolist() == [-3, -4]
    assert refusal(head + "BEGIN\n?,?,?\n40,-21,-4\nEND\n").line == 6


def test_ena_traces(load, refusal):
    trace = '"# Channel 1"\n"# Trace {0}"\nFrequency, Formatted Data, Formatted Data\n+1.0E+009, {0}, 0\n'
    text = trace.format(1) + trace.format(2)
    assert "unit" in refusal(text).cause
    data = load(text, unit="Hz")
    assert [data.column(position).values[0] for position in (2, 5)] == [1, 2]
    assert not any(np.iscomplexobj(column.values) for column in data.columns)


def test_rohde_schwarz_with_decimal_commas(load):
    data = load("# Version 1.00\n#\nfreq[Hz];re:Trc1_S21;im:Trc1_S21;\n1,0E+009;1,0E-002;-2,0E-002;\n")
    assert data.column("S21").values.tolist() == data.column("Trc1_S21").values.tolist() == [0.01 - 0.02j]


def sdatcv(entries, ports="1\t2"):
    parameters = [f"S[{i},{j}]{part}" for i in (1, 2) for j in (1, 2) for part in ("re", "im")]
    header = "\t".join(["Freq", *parameters, *(f"CV[{ij}]" for ij in entries)])
    row = "\t".join(map(str, [1e9, *range(8), *entries.values()]))
    return (
        f"SDATCV\nPorts\n{ports}\nZr[1]re\tZr[1]im\tZr[2]re\tZr[2]im\n50\t0\t75\t0\n{header}\n{row} % note\n"
    )


def test_covariance_indices_run_down_the_matrix_columns(load):
    data = load(sdatcv({"1,1": 4, "2,2": 5, "3,3": 6, "4,4": 7, "5,5": 8, "3,1": 1, "2,4": -2}), "<stdin>")
    assert data.column("S21").values.tolist() == [4 + 5j]
    assert data.reference_impedance == (50, 75)
    assert data.covariance(["S21", "S11"]).tolist() == [
        [[6, 0, 1, 0], [0, 7, 0, -2], [1, 0, 4, 0], [0, -2, 0, 5]]
    ]
    assert data.covariance(["S12"]).tolist() == [[[8, 0], [0, 0]]]


@pytest.mark.parametrize(
    ("entries", "says"),
    [
        ({"1,1": -1}, "negative variance"),
        ({"1,1": 1, "2,2": 1, "1,2": 2}, "correlation beyond 1"),
        ({"1,1": 1, "2,2": 1, "1,2": 0.5, "2,1": 0.1}, "not symmetric"),
        ({"1,1": 1, "2,2": 1, "3,3": 1, "1,2": 0.9, "1,3": 0.9, "2,3": -0.9}, "semi-definite"),
        ({"9,9": 1}, "do not match"),
        ({"1,1": "nan"}, "not a number"),
        ({}, "states no covariance"),
    ],
)
def test_impossible_covariance(load, entries, says):
    with pytest.raises(RfuncError, match=says):
        load(sdatcv(entries)).covariance(["S11", "S21"])


def test_mixed_mode_sdatcv(refusal):
    assert "mixed-mode" in refusal(sdatcv({}, "1d\t1c")).cause


def test_covariance_follows_its_row_when_sorted(load):
    text = "Freq, S[1,1]re, S[1,1]im, CV[1,1], CV[2,1], CV[2,2]\n2, 0, 0, 4, 1, 9\n1, 0, 0, 1, 0, 1\n"
    assert load(text, unit="GHz").covariance(["S11"]).tolist() == [[[1, 0], [0, 1]], [[4, 1], [1, 9]]]


RADIAL, TANGENTIAL = 0.01**2, (0.5 * np.radians(2)) ** 2
MEAN, HALF = (RADIAL + TANGENTIAL) / 2, (RADIAL - TANGENTIAL) / 2


@pytest.mark.parametrize(
    ("headings", "cells", "expected"),
    [
        ("Mag|u(Mag)|Phase (°)|u(Phase) (°)", "0.5|0.01|90|2", [[TANGENTIAL, 0], [0, RADIAL]]),
        ("Mag|u(Mag)|Phase (°)|u(Phase) (°)", "0.5|0.01|45|2", [[MEAN, HALF], [HALF, MEAN]]),
        ("Mag (dB)|u(Mag) (dB)|Phase (°)|u(Phase) (°)", "0|0.1|0|0", [[(0.1 / 8.685889638) ** 2, 0], [0, 0]]),
        ("Re|u(Re)|Im|u(Im)", "0.1|2|0.2|3", [[4, 0], [0, 9]]),
        ("Re|u(Re)|Im|u(Im)|r(Re,Im)", "0.1|2|0.2|3|0.5", [[4, 3], [3, 9]]),
    ],
)
def test_metas_tables(load, headings, cells, expected):
    header = "\t".join(f"S2,1 {heading} " for heading in headings.split("|"))
    data = load(f"%Frequency (Hz)\t{header}\n1e9\t" + cells.replace("|", "\t") + "\n")
    assert data.covariance(["S21"])[0] == approx(np.array(expected))


@pytest.mark.parametrize("form", ["U({})", "u({}) (k=2)", "u({}) (%)"])
def test_an_expanded_or_relative_uncertainty_is_not_taken_for_a_standard_one(load, form):
    data = load(f"f GHz;S11 Re;S11 {form.format('Re')};S11 Im;S11 {form.format('Im')}\n1;0;2;0;2\n")
    with pytest.raises(RfuncError, match="states no covariance"):
        data.covariance(["S11"])
