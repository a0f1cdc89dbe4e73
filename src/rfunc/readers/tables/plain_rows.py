"""Tables that only the likeness of their rows gives away: one column, or a log without a header."""

from __future__ import annotations

from collections import Counter
from itertools import takewhile

from rfunc.errors import RfuncError
from rfunc.readers.tables.cells import DELIMITERS, glue_units, is_blank, is_date, is_reading, split, trimmed
from rfunc.readers.tables.first_row import NUMERAL, Layout
from rfunc.readers.tables.header import REACH, Header, find_header, single_header
from rfunc.readers.text import bounds
from rfunc.readers.text.decoding import quote, setting
from rfunc.readers.text.numerals import starts_with_number

_LINES = 2_000  # how many are compared

# A delimiter, and for each cell: n for a number, d for a date or time, t for other text, a space for none.
Shape = tuple[str, str]


def plain_layout(lines: list[str], start: int, stop: int, top: int, doubtful: Layout | None) -> Layout | None:
    """The rows of the commonest shape, unless `doubtful` is a table. A header may start at `top`."""
    shapes = {index: _shape(lines[index]) for index in _candidates(lines, start, stop)}
    counts = Counter(shape for shape in shapes.values() if shape)
    if not counts:
        return doubtful
    (delimiter, kinds), count = counts.most_common(1)[0]
    first = next(index for index, shape in shapes.items() if shape == (delimiter, kinds))
    is_single = len(kinds.strip()) == 1
    if doubtful and not _splits_numbers(lines, doubtful):
        # Only "Range 3" under a title of two words gives way: a single row above the rest.
        rows = list(takewhile(doubtful.continues, (lines[i] for i in shapes if i >= doubtful.first)))
        is_swept = doubtful.header and doubtful.header.frequency_columns
        if is_swept or len(rows) > 1 or count < 2 or first <= doubtful.first:
            return doubtful
    if delimiter == " ":
        lines[start:stop] = map(glue_units, lines[start:stop])
    # A row with a gap or a damaged cell has another shape, and must not pass for a title.
    for index in reversed([index for index in shapes if index < first]):
        if is_single or not _is_alike(lines[index], lines[first], delimiter):
            break
        first = index
    above = [(i, lines[i]) for i in range(first - 1, top - 1, -1) if not is_blank(lines[i])][:REACH]
    header: Header | None
    if is_single:
        header = single_header(above, delimiter, len(kinds))
    else:
        header = find_header(above, split(lines[first], delimiter), delimiter, len(kinds))
    if count < 2 and (header is None or (is_single and header.frequency_columns)):
        return doubtful
    key = (header.frequency_columns if header else []) or [kinds.index("n")]
    labels = frozenset(column for column, kind in enumerate(kinds) if kind in "dt")
    widest = max(len(own) for other, own in counts if other == delimiter and own.startswith(kinds))
    labels |= set(range(len(kinds), widest))  # a remark on some rows
    width = len(header.names) if header else len(kinds) if is_single else widest
    return Layout(first, delimiter, width, header, key[0], kinds.count("n"), False, labels, with_units=True)


def no_table(lines: list[str], start: int, stop: int) -> RfuncError:
    """Say which line came closest to being a row, and why it is none."""
    cause = f"no table found after line {start}" if start else "no table found"
    remedy = f"A table is rows of numbers, such as 1.5, -20.3. To skip a preamble, use {setting('after')}."
    rated = [
        (sum(map(starts_with_number, cells)), sum(map(is_reading, cells)) - len(cells), -index, cells)
        for index in _candidates(lines, start, stop)
        if NUMERAL.search(lines[index])
        for delimiter in DELIMITERS
        if (cells := [cell for cell in split(lines[index][:2000], delimiter) if cell])
    ]
    if not rated:
        last = max(_candidates(lines, start, stop), default=None)
        if last is None:
            return RfuncError(f"{cause}: nothing stands there", remedy, line=start or None)
        return RfuncError(
            f"{cause}: no line holds a number, up to {quote(lines[last])}", remedy, line=last + 1
        )
    _, _, index, cells = max(rated)
    words = [cell for cell in cells if not is_reading(cell) and not is_date(cell)]
    culprit = next(filter(NUMERAL.search, words), None)
    if culprit or not any(map(is_reading, cells)):
        why = f"{quote(culprit or (words or cells)[0])} is not a number"
    else:
        why = "no header fits it, and no other line is like it"
    return RfuncError(
        f"{cause}: {quote(lines[-index])} comes closest to a row, but {why}", remedy, line=1 - index
    )


def _candidates(lines: list[str], start: int, stop: int) -> list[int]:
    found: list[int] = []
    searched = 0
    for index in range(start, stop):
        if len(found) == _LINES or searched > bounds.PREAMBLE_CHARACTERS:
            break
        searched += len(lines[index]) + 1
        if not is_blank(lines[index]):
            found.append(index)
    return found


def _kinds(line: str, delimiter: str) -> str:
    cells = trimmed(split(glue_units(line) if delimiter == " " else line, delimiter))
    return "".join("n" if is_reading(c) else "d" if is_date(c) else "t" if c else " " for c in cells)


def _shape(line: str) -> Shape | None:
    if not NUMERAL.search(line) or line.lstrip().startswith(("!", "#", "%", "//")):
        return None
    shapes = [(d, _kinds(line, d)) for d in DELIMITERS if d in line or d == ";"]
    if single := next((shape for shape in shapes if shape[1].strip() == "n"), None):
        return single
    # In "10:00:00 0,97" the comma is a decimal one.
    decimal = any("," in word and is_reading(word) for word in line.split())
    best = max(shapes, key=lambda shape: (shape[1].count("n"), shape[0] != "," or not decimal))
    return best if "n" in best[1] and len(best[1]) <= bounds.COLUMNS else None


def _splits_numbers(lines: list[str], layout: Layout) -> bool:
    """Whether decimal commas were taken for the ends of cells. A header with commas may say that they are."""
    named = layout.header is not None and "," in lines[layout.header.index]
    delimiter, kinds = _shape(lines[layout.first]) or (",", "")
    return layout.delimiter == "," != delimiter and (not named or kinds.count("n") > layout.numbers)


def _is_alike(line: str, row: str, delimiter: str) -> bool:
    cells, others = split(line, delimiter), split(row, delimiter)
    both = set(zip(_kinds(line, delimiter), _kinds(row, delimiter), strict=False))
    shares = ("n", "n") in both or ("d", "d") in both or cells[0] == others[0] != ""
    fits = len(cells) == len(others) or {("n", "n"), ("d", "d")} <= both
    return fits and shares and ("t", "d") not in both
