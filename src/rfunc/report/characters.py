"""Users' text stays text, and any text fits the encoding that it is written in."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache

_ASCII_SIGNS = {
    "±": "+/-",
    "∞": "inf",
    "°": " deg",
    "█": "#",
    "▌": "",
    "─": "-",
    "–": "-",
    "−": "-",
}
_MICRO = re.compile(r"(?<!\w)[µμ](?=[WVAFHKSmsΩ]\b)")  # the prefix of a unit, not a name


def printable(text: str) -> str:
    """One line, in which control, bidirectional and invisible characters are shown as escapes."""
    return text if text.isprintable() else "".join(map(_visible, text))


def _visible(character: str) -> str:
    if character.isprintable():
        return character
    if character in "\t\n" or unicodedata.category(character) == "Zs":
        return " "
    return ascii(character)[1:-1]


def encodable(text: str, encoding: str) -> str:
    """With Greek letters spelled out, and signs in ASCII, where the encoding lacks them."""
    if text.isascii() or _encodes(text, encoding):
        return text
    if not all(
        _encodes(letter, encoding)
        for letter in text
        if "Α" <= letter <= "ϵ" or letter in "\u00b5\u2126\u2206"
    ):
        from rfunc.names import spelled

        text = spelled(_MICRO.sub("u", text))
    return "".join(_stand_in(character, encoding) for character in text)


@lru_cache(maxsize=1024)
def _stand_in(character: str, encoding: str) -> str:
    if _encodes(character, encoding):
        return character
    return _ASCII_SIGNS.get(character, ascii(character)[1:-1])


def _encodes(text: str, encoding: str) -> bool:
    try:
        text.encode(encoding)
    except UnicodeError:
        return False
    return True


def display_width(text: str) -> int:
    """In a terminal's columns: a Chinese character takes two, and a combining accent none."""
    return len(text) if text.isascii() else sum(map(_columns, text))


@lru_cache(maxsize=1024)
def _columns(character: str) -> int:
    if unicodedata.combining(character):
        return 0
    return 2 if unicodedata.east_asian_width(character) in "WF" else 1
