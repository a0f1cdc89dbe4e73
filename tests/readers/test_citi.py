import pytest
from pytest import approx

LIST = "VAR_LIST_BEGIN\n1e9\n2e9\nVAR_LIST_END\n"
BLOCK = "BEGIN\n0.1,0.2\n0.3,-0.4\nEND\n"


def citi(data="DATA S[1,1] RI\n", sweep=LIST, blocks=BLOCK, name="DATA", points=2):
    return f"CITIFILE A.01.00\nNAME {name}\nVAR FREQ MAG {points}\n{data}{sweep}{blocks}"


@pytest.mark.parametrize(
    "text",
    [
        citi(),
        "! made today\n" + citi("#NA REGISTER 1\nCOMMENT x\nCONSTANT T 23\nDATA S[1,1] RI\n"),
        citi("", LIST, "DATA S[1,1] RI\n" + BLOCK),
        citi(sweep="SEG_LIST_BEGIN\nSEG 1e9 2e9 2\nSEG_LIST_END\n"),
        citi(sweep="SEG_LIST_BEGIN\nSEG 1e9 1e9 1\nSEG 2e9 2e9 1\nSEG_LIST_END\n"),
        citi("VAR POWER MAG 1\nDATA S[1,1] RI\n", LIST + "VAR_LIST_BEGIN\n-10\nVAR_LIST_END\n"),
        citi().lower(),
    ],
)
def test_layouts(load, text):
    data = load(text, "<stdin>")
    assert data.frequency.tolist() == [1e9, 2e9]
    assert data.column("S11").values.tolist() == [0.1 + 0.2j, 0.3 - 0.4j]


def test_polar_formats_and_other_blocks(load):
    declared = "DATA S[1,1] MAGANGLE\nDATA S[2,1] DBANGLE\nDATA U[1,1] MAG\nDATA PortZ[1] RI\n"
    blocks = ["0.5,90\n1,180", "-20,0\n0,-90", "0.01\n0.02", "75,0\n75,0"]
    data = load(citi(declared, blocks="".join(f"BEGIN\n{block}\nEND\n" for block in blocks)))
    assert data.column("S11").values == approx([0.5j, -1])
    assert data.column("S21").values == approx([0.1, -1j])
    assert data.column("U[1,1]").values.tolist() == [0.01, 0.02]
    assert data.reference_impedance == (75,)


@pytest.mark.parametrize(
    ("terms", "expected"),
    [
        (["E[1]", "E[2]", "E[3]"], ["E_D", "E_S", "E_R"]),
        (["SourceMatch(1,1)", "Directivity(1,1)", "ReflectionTracking(1,1)"], ["E_S", "E_D", "E_R"]),
        (["E[1]", "E[2]"], ["E[1]", "E[2]"]),
    ],
)
def test_calibration_sets(load, terms, expected):
    data = load(citi("".join(f"DATA {term} RI\n" for term in terms), blocks=BLOCK * len(terms)))
    assert [column.name for column in data.columns] == expected


def test_several_packages(load, refusal):
    memory = citi(name="MEMORY", blocks=BLOCK.replace("0.1", "0.9"))
    assert load(citi() + memory).column("MEMORY_S11").values[0] == 0.9 + 0.2j
    elsewhere = citi() + memory.replace("2e9", "3e9")
    assert "after: NAME MEMORY" in refusal(elsewhere).remedy
    assert load(elsewhere, after="NAME MEMORY").frequency.tolist() == [1e9, 3e9]


@pytest.mark.parametrize(
    ("text", "says", "line"),
    [
        (citi().removesuffix("END\n"), "no END", 11),
        (citi(blocks="BEGIN\n0.1,0.2\nEND\n"), "1 points", 11),
        (citi(blocks="BEGIN\n0.1,0.2\n0.3\nEND\n"), "wrong number", 11),
        (citi("DATA S[1,1] RI\nDATA S[2,1] RI\n"), "as many blocks", 13),
        (citi(sweep=""), "does not list its frequencies", 3),
        (citi("VAR POWER MAG 3\nDATA S[1,1] RI\n"), "also swept", 4),
        (citi("DATA S[1,1] XY\n"), "format", 4),
        (citi(points=10**12), "limit", 3),
        (citi(sweep="SEG_LIST_BEGIN\nSEG 1 2 99999999999\nSEG_LIST_END\n"), "limit", 6),
    ],
)
def test_refusals(refusal, text, says, line):
    error = refusal(text)
    assert says in error.cause
    assert error.line == line
