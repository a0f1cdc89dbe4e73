"""MDIF, against its definition and against files that scikit-rf writes."""

import numpy as np
import pytest

HEAD = "BEGIN ACDATA\n# GHz S RI R 75\n% F N11X N11Y\n"


def block(variable, value):
    return f"VAR {variable}\n{HEAD}1 {value} 0.5\n2 {value} -0.5\nEND\n"


@pytest.mark.parametrize("ports", [1, 2, 3, 4, 5])
@pytest.mark.parametrize("form", ["ri", "ma", "db"])
def test_what_scikit_rf_writes(load, tmp_path, ports, form):
    import skrf
    from skrf.io import Mdif
    from skrf.networkSet import NetworkSet

    s = np.random.default_rng(ports).uniform(-0.5, 0.5, (2, 3, ports, ports, 2)) @ [1, 1j]
    sweep = skrf.Frequency.from_f([1, 2, 3], unit="GHz")
    networks = [
        skrf.Network(frequency=sweep, s=each, name="x", params={"run": n}) for n, each in enumerate(s)
    ]
    Mdif.write(NetworkSet(networks), str(tmp_path / "a.mdf"), form=form)
    data = load((tmp_path / "a.mdf").read_bytes(), "<stdin>")
    assert (data.frequency.tolist(), data.column("run").values.tolist()) == (
        [1e9, 1e9, 2e9, 2e9, 3e9, 3e9],
        [0, 1] * 3,
    )
    for i, j in np.ndindex(ports, ports):
        assert data.column(f"S{i + 1}{j + 1}").values == pytest.approx(s[:, :, i, j].T.ravel(), rel=1e-12)


@pytest.mark.parametrize(
    "text",
    [
        "BEGIN ACDATA\n# MHz S MA R 50\n% F N11X N11Y N21X N21Y\n2000 0.1 90 0.5 180\nEND\n",
        "BEGIN ACDATA\n# AC ( GHz S RI R 50 FC 1 0 )\n% F n21x n21y n11x n11y\n2 -0.5 0 0 0.1\nEND\n",
        "BEGIN ACDATA\n% Freq S11 S21\n# Hz S RI R 50\n2e9 0 0.1 -0.5 0 ! ok\nEND\n"
        "BEGIN NDATA\n# GHz S MA R 50\n% F nfmin n11x n11y rn\n2 1 0.1 0 0.3\nEND\n",
        "REM a\nBEGIN Sweep1.SP\n% freq(real) T(real) S[1,1](complex)\n"
        "% S[2,1](complex)\n2e9 23 0 0.1\n-0.5 0\nEND",
    ],
)
def test_dialects(load, text):
    data = load(text)
    assert (data.frequency.tolist(), data.notices) == ([2e9], [])
    assert [data.column(name).values[0] for name in ("S11", "S21")] == pytest.approx([0.1j, -0.5])


def test_blocks_are_repeats_unless_they_differ_in_something_else(load):
    assert load(block("run = 1", 0.1) + block("run = 2", 0.2)).notices[0].kind == "note"
    text = block('device(2) = "A"', 0.1) + block('device(2) = "B"', 0.2)
    data = load(text)
    assert (data.notices[0].kind, data.reference_impedance) == ("mixed_repeats", (75,))
    assert data.find("device").values.tolist() == ["A", "B", "A", "B"]
    assert load(text, after='"B"').column("S11").values.tolist() == [0.2 + 0.5j, 0.2 - 0.5j]


@pytest.mark.parametrize(
    ("text", "says", "line"),
    [
        (HEAD + "1 0.1 0.2\n", "has no END", 4),
        (HEAD + "1 0.1 0.2\n2 0.1\n3 0.1 0.2 0.3\nEND\n", "does not have the 3 numbers", 5),
        (HEAD.replace("Y", "Y S21 S12 S22") + "1 0 0\n2 0 0\n3 0 0\nEND\n", "does not have the 9", 4),
        (HEAD + "1 0.1 x\nEND\n", "not a number", 4),
        (HEAD + "1 0.1 0.2\nEND\nVAR run = 2\n", "no block follows", 6),
        (HEAD.replace("RI", "MA") + "1 -0.1 0.2\nEND\n", "negative", 4),
        (HEAD.replace(" S ", " Z ") + "1 0.1 0.2\nEND\n", "Z-parameters", 1),
        (HEAD.replace("% F", "% V") + "1 0.1 0.2\nEND\n", "not over frequency", 1),
        ("BEGIN ACDATA\n% F N11X N11Y\n1 0.1 0.2\nEND\n", "no option line", 1),
        (block("a = 1", 0) + block("a = 2", 0).replace("75", "50"), "another reference impedance", 9),
    ],
)
def test_refusals(refusal, text, says, line):
    error = refusal(text, "a.mdf")
    assert (says in error.cause, error.line) == (True, line)
