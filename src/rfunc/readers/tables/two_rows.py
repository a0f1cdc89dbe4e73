"""Headers of two rows, in which a name stands over several columns, as a merged cell does."""

from __future__ import annotations

from collections import Counter

from rfunc.readers.tables.pairs import is_part_word
from rfunc.readers.text.frequency import says_frequency


def common_names(names: list[str], lower: list[str]) -> list[str] | None:
    """The names, each spread over the nameless columns to its right; None if the row below shows no span."""
    spread = list(names)
    for column in range(1, len(names)):
        spans = lower[column - 1] and lower[column] and not says_frequency(spread[column - 1])
        if not names[column] and spans:
            spread[column] = spread[column - 1]
    counts = Counter(name for name, below in zip(spread, lower, strict=True) if name and below)
    # A lone `S11` over `Re` is not S11 either.
    tells_apart = (
        len({*zip(spread, lower, strict=True)}) > len({*spread}) and max(counts.values(), default=0) > 1
    )
    return spread if tells_apart or any(map(_is_only_part, lower)) else None


def over_parts(upper: list[str], names: list[str]) -> dict[int, str]:
    """By column, what the row above calls those whose own names do not say what they are of."""
    counts = Counter(names)
    unclear = [not name or counts[name] > 1 or is_part_word(name) for name in names]
    first = next((column for column, cell in enumerate(upper) if cell), None)
    # A title or a setting starts over the first column, whatever that holds.
    if (
        first is None
        or (first == 0 and not unclear[0])
        or any(says_frequency(name) and cell for name, cell in zip(names, upper, strict=True))
    ):
        return {}
    found, common = {}, ""
    for column, cell in enumerate(upper):
        common = (cell or (common if names[column] else "")) if unclear[column] else ""
        if common:
            found[column] = common
    return found


def _is_only_part(cell: str) -> bool:
    """`dB` and `deg` name parts too, but are units as well."""
    return is_part_word(cell) and cell.lower().startswith(("re", "im"))
