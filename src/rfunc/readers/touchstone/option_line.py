"""The Touchstone option line, such as `# GHz S RI R 50`."""

from __future__ import annotations

import re
from dataclasses import dataclass

from rfunc.errors import RfuncError
from rfunc.readers.text.decoding import quote, setting
from rfunc.readers.text.frequency import UNITS
from rfunc.readers.text.numerals import Numerals, is_number

EXAMPLE = setting("options", "GHz S RI R 50")

_WORDS = {
    **{word: ("unit", unit) for word, unit in UNITS.items()},
    **{word: ("parameter", word.upper()) for word in "syzhg"},
    **{word: ("format", word.upper()) for word in ("ri", "ma", "db")},
}


@dataclass(frozen=True)
class OptionLine:
    """None stands for a word that the line leaves out."""

    unit: str | None = None
    parameter: str | None = None
    format: str | None = None
    resistance: tuple[float, ...] | None = None

    def completed(self, other: OptionLine) -> OptionLine:
        return OptionLine(
            self.unit or other.unit,
            self.parameter or other.parameter,
            self.format or other.format,
            self.resistance or other.resistance,
        )


DEFAULTS = OptionLine("GHz", "S", "MA", (50.0,))


def _words(text: str) -> list[str]:
    text = re.sub(r"\br ?=? ?(?=\d)", "r ", text.partition("!")[0].lower().replace(";", " "))
    words = (word.strip(',"') for word in re.split(r"\s|,(?!\d)|(?<!\d),", text.strip().lstrip('"#')))
    return [word for word in words if word not in ("", "ohm", "ohms")]


def is_option_line(text: str) -> bool:
    """Whether a line that starts with `#` is an option line, right or wrong, and not a comment."""
    words = _words(text)
    known = sum(word in _WORDS or word == "r" for word in words)
    other = sum(not is_number(word) for word in words) - known
    return not words or known > other


def announces_touchstone(text: str) -> bool:
    """Whether a line can only be an option line: `# GHz dB` may as well head a table."""
    if not text.lstrip().startswith("#") or not is_option_line(text):
        return False
    words = _words(text)
    kinds = {_WORDS[word][0] for word in words if word in _WORDS}
    has_resistance = "r" in words and any(map(is_number, words))
    return (
        len(kinds) == 3
        or (bool(kinds) and has_resistance)
        or bool({"ri", "ma"} & set(words) and len(kinds) == 2)
    )


def parse_option_line(text: str, line: int | None) -> OptionLine:
    """The words may come in any order and case."""

    def wrong(cause: str) -> RfuncError:
        remedy = (
            f"Write it like {EXAMPLE}." if line is None else f"Correct it, or overrule it with {EXAMPLE}."
        )
        return RfuncError(f"the option line {quote(text)} {cause}", remedy, line=line)

    found: dict[str, str] = {}
    resistance: list[float] | None = None
    numerals = Numerals()
    after_r = False
    for word in _words(text):
        value = numerals.number(word, line or 0) if after_r else None
        if resistance is not None and value is not None:
            resistance.append(value)  # version 1.1 allows one for each port
            continue
        after_r = word == "r"
        if after_r and resistance is None:
            resistance = []
        elif word not in _WORDS:
            raise wrong(f"has the unknown or repeated word {quote(word)}")
        elif found.setdefault(*_WORDS[word]) != _WORDS[word][1]:
            raise wrong(f"gives more than one {_WORDS[word][0]}")
    if resistance is not None and not (resistance and all(0 < value < 1e12 for value in resistance)):
        raise wrong("needs a positive resistance after R")
    return OptionLine(
        found.get("unit"), found.get("parameter"), found.get("format"), tuple(resistance or ()) or None
    )
