"""Finding where a table begins, and how its rows are laid out."""

from __future__ import annotations

import re
from dataclasses import dataclass

from rfunc.readers.tables.cells import DELIMITERS, is_blank, is_date, is_reading, is_value, split, trimmed
from rfunc.readers.tables.header import REACH, Header, find_header
from rfunc.readers.text import bounds
from rfunc.readers.text.numerals import is_number, starts_with_number

_ONE_NUMBER = re.compile(r"\s*[+-]?\d+,\d+\s*")
NUMERAL = re.compile(r"\d|(?i:\b(?:nan|inf))")
_LOOK_AHEAD = 50


@dataclass
class Layout:
    first: int  # index of the first row's line
    delimiter: str
    width: int
    header: Header | None
    key: int  # the column whose number makes a line a row: the frequency, else the first number
    numbers: int  # in the first row
    certain: bool  # False for a line that might as well be a setting above the real table
    labels: frozenset[int] = frozenset()  # the columns that may hold text without a name
    with_units: bool = False  # whether a cell such as `0.97 mW` counts as a number

    def is_numeric(self, cell: str) -> bool:
        return is_reading(cell) if self.with_units else is_value(cell)

    def continues(self, line: str) -> bool:
        """Whether a line has the shape of this table's rows."""
        cells = split(line, self.delimiter)
        fits = len(trimmed(cells)) <= self.width <= len(cells)
        return fits and self.is_numeric(cells[self.key])


def find_layout(lines: list[str], start: int, stop: int, header_from: int | None = None) -> Layout | None:
    """The first table in lines[start:stop]. Its header may stand as early as `header_from`."""
    above = [(i, lines[i]) for i in range(start if header_from is None else header_from, start)]
    doubtful: Layout | None = None  # the first of its kind, in case nothing better follows
    running: Layout | None = None  # a doubtful table that reaches down to this line
    searched = 0
    for index in range(start, stop):
        line = lines[index]
        if not line:
            continue
        if searched > bounds.PREAMBLE_CHARACTERS:
            break
        searched += len(line) + 10
        if is_blank(line):
            continue
        layout = _as_first_row(lines, index, stop, above) if NUMERAL.search(line) else None
        if running and running.continues(line):
            if running.numbers >= 2 or (layout and layout.certain):
                return running
        elif layout and layout.certain:
            return layout
        else:
            running = layout
            doubtful = doubtful or layout
        above = [(index, line), *above[: REACH - 1]]
    return doubtful


def _as_first_row(lines: list[str], index: int, stop: int, above: list[tuple[int, str]]) -> Layout | None:
    line = lines[index]
    layouts = []
    for delimiter in DELIMITERS:
        if delimiter != " " and delimiter not in line:
            continue
        cells = split(line, delimiter)
        filled = [cell for cell in cells if cell]
        numeric = [i for i, cell in enumerate(cells) if is_value(cell)]
        if not numeric or len(cells) < 2:
            continue
        if delimiter == "," and '"' not in line and any(" " in cell and is_number(cell) for cell in cells):
            continue  # "1,5 200,5" is two numbers with decimal commas, and holds no "5 200"
        bounds.check(len(cells), bounds.COLUMNS, "columns", index + 1)
        ahead = (other for other in lines[index : min(index + _LOOK_AHEAD, stop)] if len(other) < 2000)
        widest = max((len(trimmed(split(o, delimiter))) for o in ahead if starts_with_number(o)), default=0)
        header = find_header(above, cells, delimiter, widest)
        if header is None and delimiter == " " and len(cells) > numeric[-1] + 2:
            # The words after the last number may be one note.
            header = find_header(above, cells[: numeric[-1] + 2], delimiter, widest)
        frequency = header.frequency_columns if header else []
        key = frequency[0] if frequency else numeric[0]
        if len(numeric) == len(filled) >= 2 and sum(not is_number(cell) for cell in filled) <= 1:
            # "23,5" is a single number, unless a header with commas says otherwise.
            named = header is not None and bool(frequency) and "," in lines[header.index]
            certain = named or not _ONE_NUMBER.fullmatch(line)
        elif header and key in numeric and not (delimiter == " " and key == 0 and is_date(line)):
            certain = bool(frequency) and len(numeric) >= 2
        else:
            continue
        width = len(header.names) if header else len(trimmed(cells))
        with_units = sum(map(is_reading, cells)) > len(numeric)
        layouts.append(
            Layout(index, delimiter, width, header, key, len(numeric), certain, frozenset(), with_units)
        )
        if with_units and header:
            break  # spaces would part a number from its unit
    return max(layouts, key=lambda x: (x.certain, x.header is not None, x.numbers), default=None)
