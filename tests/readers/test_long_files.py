"""Long files are read many lines at a time, and must fare exactly as short ones do."""

import pytest

POINTS = 700
FORMS = {
    "touchstone": ("a.s1p", "# MHz S RI R 50", " ", "."),
    "commas": ("a.csv", "f/MHz,S11_re,S11_im", ",", "."),
    "spaces": ("a.txt", "f/MHz S11_re S11_im", " ", "."),
    "decimal commas": ("a.csv", "f/MHz;S11_re;S11_im", ";", ","),
}


def sweep(form, at_line=None, row=None):
    name, header, delimiter, mark = FORMS[form]
    lines = [header] + [f"{n} {n / 1024} -{n}e-3" for n in range(1, POINTS + 1)]
    if row is not None:
        lines[at_line - 1] = row
    rows = (line.replace(".", mark).replace(" ", delimiter) for line in lines[1:])
    return "\n".join([header, *rows, ""]), name


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("gap", [None, 300])
def test_values_and_lines(load, form, gap):
    data = load(*sweep(form, gap, "" if gap else None))
    rows = [n for n in range(1, POINTS + 1) if n + 1 != gap]
    assert data.lines.tolist() == [n + 1 for n in rows]
    assert data.frequency.tolist() == [n * 1e6 for n in rows]
    assert data.column("S11").values.tolist() == [complex(n / 1024, -n / 1000) for n in rows]


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("line", [256, 257, 400, 512])
@pytest.mark.parametrize("row", ["9 0.5", "9 0.5 1 2", "9 1_0 1", "9 1-2 1", "9 0.5.5 1", "9 1e 1"])
def test_damage_names_its_line(refusal, form, line, row):
    assert refusal(*sweep(form, line, row)).line == line


def test_a_change_of_decimal_mark(refusal):
    text, name = sweep("decimal commas")
    assert refusal(text.replace("\n400;0,", "\n400;0."), name).line == 401
