"""Fitting text to a terminal, and keeping users' text harmless."""

import re

import pytest

from rfunc.report.characters import display_width, encodable, printable
from rfunc.report.document import Column, Grid, Heading, Paragraph
from rfunc.report.formats import terminal


def lines(*parts, **options):
    return terminal.render(parts, **options).splitlines()


def test_decimal_points_line_up():
    shown = lines(
        Grid([Column("n", ["a", "b", "c"], "text"), Column("x", ["1.5", "-20.25", "300"], "point")])
    )
    assert shown[2:] == ["a    1.5", "b  -20.25", "c  300"]


def test_a_wide_grid_is_split_between_groups_and_repeats_its_first_column():
    numbers = [f"{n}.23456789012345" for n in range(8)]
    columns = [Column("x", [number], group=f"g{n // 2}") for n, number in enumerate(numbers)]
    shown = lines(Grid([Column("f", ["18"]), *columns]), width=80)
    assert [line.split() for line in shown if line.startswith("18")] == [
        ["18", *numbers[:4]],
        ["18", *numbers[4:]],
    ]
    assert max(map(len, shown)) <= 80


def test_optional_columns_go_before_a_grid_is_split():
    columns = [
        Column(name, ["1" * 20], optional=level) for name, level in zip("abcd", (0, 2, 1, 0), strict=True)
    ]
    assert lines(Grid(columns), width=70)[0].split() == ["a", "c", "d"]
    assert lines(Grid(columns), width=50)[0].split() == ["a", "d"]


def test_a_long_name_is_folded_whole_and_its_number_is_not():
    name = "earlier/" + "very_long_name_" * 12
    shown = lines(Grid([Column("Input", [name], "text"), Column("u", ["0.000123456"])]), width=60)
    assert max(map(len, shown)) <= 60
    assert shown[2].endswith(" 0.000123456")
    assert "".join(line.split()[0] for line in shown[2:]) == name


def test_a_paragraph_is_not_folded_within_a_number():
    for width in range(20, 40):
        shown = "\n".join(
            lines(Paragraph("there were 1 000 000 trials at 18 GHz, for 95 % of all"), width=width)
        )
        assert all(number in shown for number in ("1 000 000", "18 GHz", "95 %"))


def test_wide_characters_keep_columns_straight():
    shown = lines(Grid([Column("name", ["功率计", "abc"], "text"), Column("u", ["1", "2"])]))
    assert display_width("功率计") == 6
    assert len(set(map(display_width, shown))) == 1


@pytest.mark.parametrize(
    "character", ["\x1b", "\x9b", "\r", "\x07", "\x7f", "\u202e", "\u2066", "\u2028", "\udc80"]
)
def test_control_characters_are_shown_and_not_sent(character):
    text = f"a{character}b"
    shown = terminal.render(
        [Heading(text), Paragraph(text), Grid([Column(text, [text], "text", group=text)])]
    )
    assert character not in shown
    assert shown.count(ascii(text)[1:-1]) == 5


def test_ordinary_text_is_left_alone():
    assert printable("Γ_S [bold] at 23 °C, Müller\\x") == "Γ_S [bold] at 23 °C, Müller\\x"
    assert printable("two\nlines\xa0here") == "two lines here"


@pytest.mark.parametrize(
    ("encoding", "text"),
    [("utf-8", "Γ_S η ± ∞ é"), ("cp1252", "Gamma_S eta ± inf é"), ("ascii", "Gamma_S eta +/- inf \\xe9")],
)
def test_text_is_spelled_in_what_the_encoding_has(encoding, text):
    assert encodable("Γ_S η ± ∞ é", encoding) == text


def test_the_micro_prefix_of_a_unit_is_not_spelled_as_a_name():
    assert encodable("µW, μW", "ascii") == "uW, uW"
    assert encodable("μ_1", "ascii") == "mu_1"


def test_colour_changes_nothing_but_colour():
    grid = Grid([Column("a", ["x", "y"], "text", tones=["bad", ""]), Column("s", ["1", "2"], bars=[1, 0.25])])
    coloured = terminal.render([Heading("H"), grid], color=True)
    assert "\x1b[" in coloured
    assert re.sub(r"\x1b\[[\d;]+m", "", coloured) == terminal.render([Heading("H"), grid])
