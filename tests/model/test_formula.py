import pytest
from harness import one_input

from rfunc.model.formula import Column, parse


@pytest.mark.parametrize(
    ("text", "column"),
    [
        ("cert.K", Column("cert", "K")),
        ('cert["Cal factor"]', Column("cert", "Cal factor")),
        ("c[4]", Column("c", 4)),
    ],
)
def test_columns(text, column):
    assert parse(text) == column
    assert str(column) == text


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("x.__class__", "not a file"),
        ("__import__('os').system('true')", "where a number or a name belongs"),
        ("exec(x)", "no function 'exec'"),
        ("x if x else 1", "has 'if'"),
        ("(x + 1", "ends where ')' belongs"),
        ("x*0,5", "decimals with a point"),
        ("2x", "Write * between"),
        ("x + 0.1i", "written j"),
        ("x²", "x^2"),
        ("ln(x)", "Did you mean 'log'"),
        ("polar(x)", "takes 2 arguments"),
        ("db10(x*1j)", "takes real numbers"),
        ("x*3%", "divide by 100"),
        ("x*Ghz", "Did you mean 'GHz'"),
        ("x*freq", "the budget has none"),
    ],
)
def test_a_bad_formula_is_explained_on_its_line(lab, formula, words):
    error = lab.error(one_input("{value: 1, u: 1}", formula))
    assert words in str(error)
    assert error.line == 2
