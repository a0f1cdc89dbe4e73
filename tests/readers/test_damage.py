"""No damage gives anything but an RfuncError, and no cut gives a wrong number in silence."""

import contextlib
import random

import numpy as np
import pytest

from rfunc import limits
from rfunc.errors import RfuncError
from rfunc.readers import ReadOptions, read
from rfunc.readers.text import bounds

PAIR = "1.2500E-01 -2.5000E-01"
SAMPLES = {
    "a.s1p": f"! x\n# MHz S RI R 50\n1 {PAIR}\n2 {PAIR}\n3 {PAIR}\n",
    "a.s2p": "# GHz Z MA R 50\n"
    + "".join(f"{f} {PAIR} {PAIR} {PAIR} {PAIR}\n" for f in "12")
    + "1 2 3 4 5\n",
    "a.ts": "[Version] 2.0\n# GHz S DB\n[Number of Ports] 2\n[Two-Port Data Order] 12_21\n[Reference] 50\n"
    f"75\n[Number of Frequencies] 1\n[Matrix Format] Lower\n[Network Data]\n1 {PAIR}\n{PAIR} {PAIR}\n[End]\n",
    "a.cti": "CITIFILE A.01.00\nNAME D\nVAR FREQ MAG 2\nDATA S[1,1] RI\nSEG_LIST_BEGIN\nSEG 1e9 2e9 2\n"
    "SEG_LIST_END\nBEGIN\n0.1,0.2\n0.3,0.4\nEND\n",
    "pna.csv": "!CSV\nBEGIN CH1_DATA\nFreq(Hz),S11(DB),S11(DEG)\n1e9,-20,45\n2e9,-21,46\nEND\n",
    "fox.csv": "! DATA Freq,S11\n! FREQ UNIT Hz\n! DATA UNIT dB\nBEGIN\n1e9,-20\n2e9,-21\nEND\n",
    "ena.csv": '"# Trace 1"\nFreq (Hz), Data\n1e9, 1.25\n2e9, 2.25\n'
    '"# Trace 2"\nFreq (Hz), Data\n1e9, 3\n2e9, 4\n',
    "a.sdatcv": "SDATCV\nPorts\n1\nZr[1]re\tZr[1]im\n50\t0\nFreq\tS[1,1]re\tS[1,1]im\tCV[1,1]\tCV[2,2]\n"
    "1e9\t0.1\t0.2\t1e-6\t2e-6\n2e9\t0.1\t0.2\t1e-6\t2e-6\n",
    "metas.txt": "%f (Hz)\tS1,1 Mag\tS1,1 u(Mag)\tS1,1 Phase (°)\tS1,1 u(Phase) (°)\n"
    "1e9\t0.5\t0.01\t45\t1.25\n2e9\t0.5\t0.01\t45\t1.25\n",
    "a.csv": 'Title;;\nDate;Frequency;"K"\n;GHz;%\n2024-01-05;1;98,25\n2024-01-05;2,5;97,75\nMean;;98\n',
    "a.txt": "8 Nov 2012\nFreq Note K\n50 MHz a 0.985\n1 GHz b 0.975\n",
}
PIECES = [
    *'\n\t ,;|"#![]().-eE0%\0', "nan", "inf", "1e999", "9" * 5000, "²", "٣", "−", "1,234", "GHz", "END",
    "BEGIN", "[End]", "[Noise Data]\n", "Freq", "\n\n", "S11", "CV[1,2]", "Total",
]  # fmt: skip
OPTIONS = [
    *[ReadOptions()] * 4,
    ReadOptions(frequency=1, unit="Hz"),
    ReadOptions(frequency="none"),
    ReadOptions(frequency=2, after="e"),
    ReadOptions(options="GHz Y RI"),
]


def mutate(text, rng):
    for _ in range(rng.randint(1, 4)):
        at, lines = rng.randrange(len(text) + 1), text.split("\n")
        match rng.randrange(6):
            case 0:
                text = text[:at] + text[at + rng.randint(1, 12) :]
            case 1 | 2:
                text = text[:at] + rng.choice(PIECES) + text[at + rng.randint(0, 3) :]
            case 3:
                lines.insert(
                    rng.randrange(len(lines)), rng.choice(rng.choice([*SAMPLES.values()]).split("\n"))
                )
                text = "\n".join(lines)
            case 4:
                del lines[rng.randrange(len(lines))]
                text = "\n".join(lines)
            case 5:
                text = text[: max(at, len(text) // 2)]
    return text


def use(raw, name, options):
    """Read a file and use everything in it, as a budget might."""
    try:
        data = read(raw, name, options)
    except RfuncError as error:
        assert error.file == name
        assert error.cause
        return
    assert len(data.lines) > 0
    assert data.frequency is None or np.all(np.diff(data.frequency) >= 0)
    for column in data.columns:
        assert len(column.values) == len(data.lines)
        with contextlib.suppress(RfuncError):
            assert np.isfinite(data.column(column.name).values).all()
            assert np.isfinite(data.covariance([column.name])).all()


@pytest.mark.parametrize("name", SAMPLES)
def test_mutations(name):
    rng = random.Random(name)
    for _ in range(250):
        use(mutate(SAMPLES[name], rng).encode(), rng.choice([name, name, "<stdin>"]), rng.choice(OPTIONS))


@pytest.mark.parametrize("name", SAMPLES)
def test_a_file_cut_anywhere_is_refused_or_right_as_far_as_it_goes(name):
    raw = SAMPLES[name].encode()
    whole = read(raw, name)
    assert whole.notices == []
    for length in range(len(raw)):
        try:
            part = read(raw[:length], name)
        except RfuncError:
            continue
        # A single row has nothing to be compared with.
        if not part.notices and len(part.lines) > 1:
            for got, expected in zip(part.columns, whole.columns, strict=False):
                assert got.problem or got.values.tolist() == expected.values[: len(part.lines)].tolist(), (
                    length
                )


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("\n" * (bounds.LINES + 1), "lines.csv"),
        ("1" * (bounds.LINE_LENGTH + 1), "line.csv"),
        ("1," * (bounds.COLUMNS + 1), "columns.csv"),
        ("BEGIN\n" * (bounds.BLOCKS + 1), "blocks.csv"),
        ("# a comment\n" * 50_000, "comments.s1p"),
        ("# GHz S RI\n1 0 0\n", "ports.s999999p"),
    ],
    ids=lambda value: value[:12],
)
def test_limits(refusal, text, name):
    assert "limit" in refusal(text, name).cause


@pytest.mark.parametrize(("head", "name"), [("# GHz S RI\n", "a.s1p"), ("f_GHz a b\n", "a.txt")])
def test_the_limit_on_points(refusal, monkeypatch, head, name):
    monkeypatch.setattr(limits, "POINTS", 2)
    assert "limit" in refusal(head + "1 0 0\n" * 3, name).cause
