import numpy as np
import pytest
from pytest import approx

RI = "# GHz S RI R 50\n"
TWO_PORT = RI + "1 .1 0 .2 0 .3 0 .4 0\n2 .5 0 .6 0 .7 0 .8 0\n"


def version_2(body, ports=2, extra="[Two-Port Data Order] 12_21\n", options=RI, points=1):
    return (
        f"[Version] 2.0\n{options}[Number of Ports] {ports}\n[Number of Frequencies] {points}\n"
        f"{extra}[Network Data]\n{body}\n[End]\n"
    )


def first(data):
    return {column.name: column.values[0] for column in data.columns}


@pytest.mark.parametrize("name", ["a.s1p", "A.S1P", "<stdin>", "a.txt"])
@pytest.mark.parametrize(
    "text",
    [
        "# MHz S RI R 50\n800 0 0.1\n",
        "# r 50 ri KHZ s\n8e5 0 .1\n",
        "  #Hz S MA R50 ! note\n8E+008\t0.1\t90 ! note\n",
        "# GHz S dB\n0.8 -20 90\n",
        "# made by a filter tool\n# [S] parameters\n#\n# GHz S RI\n0.8 0 0.1\n",
        "# GHz S RI R 50,0\n0,8 0 0,1\n",
        "# GHz S RI R 50\n0.8, 0, 0.1\n",
        "# GHz S RI R 50\n8.0D-01 0 1.0D-01\n",
        "BEGIN\n#3100!FieldFox\n# GHz S RI R 50\n0.8 0 0.1\n\nEND\n",
        "#226# GHz S RI R 50\n0.8 0 0.1\n",
        "# GHz S RI R 50\n# GHz S RI R 50\n0.8 0 0.1",
    ],
)
def test_ways_to_write_one_point(load, text, name):
    data = load(text, name)
    assert data.frequency.tolist() == [8e8]
    assert data.column("S11").values == approx([0.1j])
    assert (data.reference_impedance, data.notices) == ((50,), [])


def test_two_port_orders(load):
    row = "1 .1 0 .2 0 .3 0 .4 0"
    legacy = {"S11": 0.1, "S21": 0.2, "S12": 0.3, "S22": 0.4}
    assert first(load(TWO_PORT, "a.s2p")) == legacy
    assert first(load(RI + "1 .1 0 .2 0\n.3 0 .4 0\n2 0 0 0 0\n0 0 0 0\n", "a.s2p")) == legacy
    assert first(load(version_2(row, extra="[Two-Port Data Order] 21_12\n"), "a.ts")) == legacy
    assert first(load(version_2(row), "a.ts")) == legacy | {"S21": 0.3, "S12": 0.2}


@pytest.mark.parametrize("ports", [3, 4, 11])
@pytest.mark.parametrize("name", ["a.s{}p", "<stdin>"])
def test_wrapped_rows_of_many_ports(load, ports, name):
    lines = []
    for row in range(1, ports + 1):
        pairs = [f"{row} {column}" for column in range(1, ports + 1)]
        lines += [" ".join(pairs[i : i + 4]) for i in range(0, ports, 4)]
    data = load(RI + "".join(f"{f} " + "\n".join(lines) + "\n" for f in (1, 2)), name.format(ports))
    assert data.lines.tolist() == [2, 2 + len(lines)]
    for row, column in [(1, 2), (ports, 1), (1, ports)]:
        assert data.column(f"S[{row},{column}]").values.tolist() == [complex(row, column)] * 2


@pytest.mark.parametrize(("shape", "row"), [("Lower", "1 2 4 3 5 6"), ("Upper", "1 2 3 4 5 6")])
def test_triangular_matrices(load, shape, row):
    body = "1 " + " ".join(f"{value} 0" for value in row.split())
    extra = f"[Reference] 50 75\n25\n[Matrix Format] {shape}\n[Begin Information]\n[x] y\n[End Information]\n"
    data = load(version_2(body, 3, extra), "a.ts")
    assert list(first(data).values()) == [1, 2, 3, 2, 4, 5, 3, 5, 6]
    assert data.reference_impedance == (50, 75, 25)


@pytest.mark.parametrize("shape", ["Lower", "Upper"])
def test_triangular_two_port_in_legacy_order(load, shape):
    text = version_2("1 1 0 2 0 3 0", extra=f"[Two-Port Data Order] 21_12\n[Matrix Format] {shape}\n")
    assert list(first(load(text, "a.ts")).values()) == [1, 2, 2, 3]


@pytest.mark.parametrize(
    "text",
    [
        "# GHz Z RI R 75\n1 2 0\n",
        "# GHz Y RI R 75\n1 0.5 0\n",
        version_2("1 150 0", 1, "", "# GHz Z RI R 75\n"),
        version_2("1 0.01 0", 1, "[Reference] 50\n", "# GHz Y RI R 75\n"),
    ],
)
def test_a_load_of_twice_the_reference(load, text):
    assert load(text, "a.s1p").column("S11").values == approx([1 / 3])


@pytest.mark.parametrize(
    ("parameter", "matrix"),
    [("Y", (0.04, -0.04, -0.04, 0.04)), ("H", (25, 1, -1, 0)), ("G", (0, -1, 1, 25))],
)
def test_a_series_resistor_between_unequal_ports(load, parameter, matrix):
    body = "1 " + " ".join(f"{value} 0" for value in matrix)
    extra = "[Two-Port Data Order] 12_21\n[Reference] 50 100\n"
    data = load(version_2(body, 2, extra, f"# GHz {parameter} RI\n"), "a.ts")
    through = 2 * np.sqrt(50 * 100) / 175
    assert first(data) == approx({"S11": 75 / 175, "S21": through, "S12": through, "S22": -25 / 175})


@pytest.mark.parametrize(
    "noise", ["1 .5 .7 17 .3\n2 .6 .6 23 .2\n", "2 .5 .7 17 .3\n", "! Noise parameters\n3 .5 .7 17 .3\n"]
)
def test_noise_data_are_left_out(load, noise):
    assert load(TWO_PORT + noise, "a.s2p").column("S21").values.tolist() == [0.2, 0.6]


def test_noise_data_in_version_2(load):
    extra = "[Two-Port Data Order] 12_21\n[Number of Noise Frequencies] 1\n"
    data = load(version_2("1 .1 0 .2 0 .3 0 .4 0\n[Noise Data]\n4 .7 .6 69 19", extra=extra), "a.ts")
    assert data.frequency.tolist() == [1e9]


def test_rows_out_of_order_are_sorted_and_repeats_reported(load):
    data = load(TWO_PORT + "1 .9 0 0 0 0 0 0 0\n", "a.s2p")
    assert data.column("S11").values.tolist() == [0.1, 0.9, 0.5]
    assert data.lines.tolist() == [2, 4, 3]
    assert "1 GHz is repeated (lines 2 and 4)" in data.notices[0].text


def test_placeholders(load):
    data = load("# GHz S DB\n1 -20 0 -200 45 -inf 0 -199 0\n", "a.s2p")
    assert [column.placeholder for column in data.columns] == [False, True, True, False]
    assert data.column("S12").values.tolist() == [0]


def test_missing_option_line(load):
    data = load("1 0.5 180\n", "a.s1p")
    assert data.column("S11").values == approx([-0.5])
    assert "no option line" in data.notices[0].text
    given = load("1 -0.5 0.1\n", "<stdin>", options="MHz S RI R 75")
    assert (given.frequency[0], first(given), given.notices) == (1e6, {"S11": -0.5 + 0.1j}, [])


def test_options_overrule_only_the_words_they_give(load):
    data = load("# GHz S RI R 75\n1e9 0.5 0.1\n", "a.s1p", options="Hz")
    assert (data.frequency[0], first(data), data.reference_impedance) == (1e9, {"S11": 0.5 + 0.1j}, (75,))


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("!Freq S11 S12 S21 S22\n" + TWO_PORT, "S12 before S21"),
        (TWO_PORT + "! Port Impedance 48.1 0.2 48.1 0.2\n", "port impedance"),
        (RI + "# MHz S MA\n1 0 0 0 0 0 0 0 0\n", "first is used"),
        (version_2("1 0 0 0 0 0 0 0 0").replace("[End]", ""), "lacks [End]"),
        ("# Hz S RI\n18 0 0 0 0 0 0 0 0\n", "only 18 Hz"),
    ],
)
def test_warnings(load, text, says):
    [warning] = load(text, "a.s2p").notices
    assert says in warning.text


@pytest.mark.parametrize(
    ("text", "says", "line"),
    [
        (TWO_PORT + "3 .1 0 .5\n", "4 numbers", 4),
        (TWO_PORT + "3 .1 0 .5 0\n", "5 numbers", 4),
        (RI + "3 0 0 0 0 0 0 0 0\n2 0 0 0 0 0 0 0 0\n1 0 0 0 0\n", "5 numbers", 4),
        (TWO_PORT + "1 .5 .7 17 .3\n2 .5 .7 17 .3\n3 .5\n", "noise", 6),
        (RI + "1 0 0 0 0 0 0\n2 0 0 0 0 0 0 0 0\n", "7 numbers", 2),
        (RI + "1 .1 0\n2 .1 0\n3 .1 0\n", ".s1p", 2),
        (TWO_PORT.replace(".6", "O.6"), "'O.6' is not a number", 3),
        (TWO_PORT.replace(".6", "1_0"), "not a number", 3),
        (TWO_PORT.replace(".6", "nan"), "not finite", 3),
        (TWO_PORT.replace(".6", "9.91E37"), "not finite", 3),
        (TWO_PORT.replace("\n2", "\n-2"), "negative", 3),
        (TWO_PORT.replace("\n2", "\n2e9"), "GHz cannot be right", 3),
        (TWO_PORT.replace("RI", "RJ"), "unknown", 1),
        (TWO_PORT.replace("RI", "RI MA"), "more than one format", 1),
        (TWO_PORT.replace("50", "0"), "positive resistance", 1),
        (TWO_PORT + "# MHz S RI R 50\n3 0 0 0 0 0 0 0 0\n", "contradicts", 4),
        ("1 -.1 0 0 0 0 0 0 0\n", "no option line", 1),
        ("# GHz S MA\n1 -20 0 0 0 0 0 0 0\n", "negative magnitude", 2),
        ("# GHz Z RI\n1 -1 0 0 0 0 0 -1 0\n", "no S-parameters", 2),
        (RI + "1,234 0 0 0 0 0 0 0 0\n", "ambiguous", 2),
        ("BEGIN\n" + TWO_PORT, "no END", 4),
        ("!Freq Sdd11 Sdd21 Sdd12 Sdd22\n" + TWO_PORT, "mixed-mode", 1),
        (RI, "without any network data", 1),
        (version_2("1 0 0 0 0 0 0 0 0", points=2), "as 2, but there are 1", 8),
        (version_2("1 0 0 1 0 2 0 0 0", extra=""), "Two-Port Data Order", 1),
        (version_2("1 0 0", extra="[Mixed-Mode Order] D1,2 C1,2\n"), "mixed-mode", 5),
        (version_2("1 0 0", extra="[Sparse Matrix Mapping]\n"), "not a keyword", 5),
        (version_2("1 0 0", ports=10**9), "ports", 3),
        (version_2("1 0 0 0 0 0 0 0 0", extra="[Reference] 50\n"), "a 2-port needs", 5),
        (version_2("1 0 0 0 0 0 0 0 0", extra="[Reference] 50 50\n75\n"), "above [Network Data]", 6),
        (version_2("1 0 0 0 0 0 0 0 0") + "2 0 0\n", "follows the end", 9),
        ("[Version] 2.0\n" + RI + "[Number of Ports] 1\n[Network Data]\n1 0 0\n", "[End]", 5),
    ],
)
def test_refusals(refusal, text, says, line):
    error = refusal(text, "a.s2p")
    assert says in str(error)
    assert error.line == line


def test_a_unit_must_not_contradict_the_option_line(refusal):
    assert "--options" in refusal(TWO_PORT, "a.s2p", unit="MHz").remedy


@pytest.mark.parametrize("cut", ["1.2", "1.2500", "1.2500E-0"])
def test_a_last_number_cut_short(refusal, cut):
    assert refusal(RI + f"1 0 1.2500E-03\n2 0 1.2500E-03\n3 0 {cut}", "a.s1p").line == 4


@pytest.mark.parametrize("format", ["ri", "ma", "db"])
def test_files_written_by_scikit_rf(load, format):
    import skrf

    s = np.random.default_rng(1).normal(size=(4, 5, 5, 2)) @ [1, 1j]
    network = skrf.Network(frequency=skrf.Frequency(1, 4, 4, "GHz"), s=s, name="n")
    data = load(network.write_touchstone(return_string=True, form=format), "a.s5p")
    assert data.column("S25").values == approx(s[:, 1, 4])


def test_an_information_block_may_hold_anything(load):
    block = "[Begin Information]\n[Device] x\n# MHz\n2 0 0\n[End Device]\n[End Information]\n"
    assert load(version_2("1 0.5 0", ports=1, extra=block)).frequency.tolist() == [1e9]


@pytest.mark.parametrize(
    "comment", ["!Freq\t{}:SOLT2(ON)", "! Measurement: {}", "!S1P File: Measurement: {}:"]
)
def test_a_transmission_saved_as_a_one_port(load, comment):
    text = f"{comment}\n{RI}1 0.5 0\n"
    [warning] = load(text.format("S21"), "a.s1p").notices
    assert "S21, a transmission" in warning.text
    assert load(text.format("S22"), "a.s1p").notices == []


@pytest.mark.parametrize("ports", [2, 3, 5])
@pytest.mark.parametrize("shape", ["Lower", "Upper"])
@pytest.mark.parametrize("order", ["12_21", "21_12"])
def test_every_value_of_a_triangular_matrix(load, ports, shape, order):
    given = [
        (i, j)
        for i in range(1, ports + 1)
        for j in range(1, ports + 1)
        if (i >= j) == (shape == "Lower") or i == j
    ]
    data = load(
        f"[Version] 2.0\n# GHz S RI R 50\n[Number of Ports] {ports}\n[Two-Port Data Order] {order}\n"
        f"[Matrix Format] {shape}\n[Network Data]\n1 {' '.join(f'{i} {j}' for i, j in given)}\n[End]\n"
    )
    for i, j in given:
        assert data.column(f"S{i}{j}").values[0] == data.column(f"S{j}{i}").values[0] == complex(i, j)


@pytest.mark.parametrize(
    ("comment", "warns", "ohms"),
    [
        ("! PortZ  Port1:50+j0    Port2:50+j0\n! Above PortZ is port z conversion", False, (50, 50)),
        ("! PortZ Port1:75+j0 Port2:50+j0", True, (75, 50)),
        ("!PortZ\tPort1:50+j0\tPort2:7.5E+1+j0", True, (50, 75)),
        ("! PortZ Port1:50-j50 Port2:50+j0", True, None),
        ("! Port Impedance 50.0000001 0 50 0", False, (50, 50)),
        ("! Port Impedance 50 50 50 0", True, None),
    ],
)
def test_port_impedances_in_a_comment(load, comment, warns, ohms):
    data = load(f"# GHz S RI R 50\n{comment}\n1 0 0 1 0 1 0 0 0\n", "a.s2p")
    assert ([notice.kind for notice in data.notices], data.reference_impedance) == (
        ["impedance"] * warns,
        ohms,
    )
