"""Lists and counts in a sentence."""

from collections.abc import Iterable


def listed(words: Iterable[str]) -> str:
    """Such as `lpu1, lpu2 and mcm`."""
    *others, last = words
    return f"{', '.join(others)} and {last}" if others else last


def counted(number: int, noun: str, plural: str = "") -> str:
    return f"{number} {noun if number == 1 else plural or noun + 's'}"
