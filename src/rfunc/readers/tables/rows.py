"""Reading a table's rows, up to the line that ends it."""

from __future__ import annotations

import math
from array import array
from dataclasses import dataclass, field

import numpy as np

from rfunc import limits
from rfunc.errors import RfuncError
from rfunc.notices import Notice
from rfunc.readers.column import LEAVE_OUT, SKIP_EMPTY
from rfunc.readers.datafile import ReadOptions
from rfunc.readers.tables.cells import is_blank, is_value, split, trimmed
from rfunc.readers.tables.first_row import Layout, find_layout
from rfunc.readers.tables.header import Header
from rfunc.readers.tables.surrounding_lines import check_end, check_start, is_summary
from rfunc.readers.text import bounds
from rfunc.readers.text.decoding import EXPORT_AGAIN, quote, setting
from rfunc.readers.text.frequency import split_unit
from rfunc.readers.text.numerals import BLOCK, Numerals, check_last_number, starts_with_number


@dataclass
class Table:
    """Cells as the file has them, before any column is given a meaning."""

    delimiter: str
    header: Header | None
    values: np.ndarray  # (rows, columns); NaN for an empty cell or text
    lines: np.ndarray
    text: dict[int, list[str]]  # the columns that hold text
    cell_units: dict[int, str] = field(default_factory=dict)  # by row, where a frequency reads "50 MHz"
    key: int = 0  # the column of those frequencies
    notices: list[Notice] = field(default_factory=list)
    written_nan: set[tuple[int, int]] = field(default_factory=set)  # row and column; no empty cell
    problems: dict[int, RfuncError] = field(default_factory=dict)  # by column: why it cannot be used


def read_table(
    lines: list[str], start: int, stop: int, options: ReadOptions, *, chosen: bool = False
) -> Table:
    """The first table in lines[start:stop].

    `chosen` says that the line before `start` singles it out; that line may then be its header.
    """
    layout = find_layout(lines, start, stop, start - 1 if chosen else None)
    if layout is None:
        raise RfuncError(
            f"no table found{' after this line' if start else ''}: "
            "a table has rows of two or more numbers, and a header that names any column of text",
            f"Check that the export is complete. To skip a long preamble, use {setting('after')}.",
            line=start or None,
        )
    check_start(lines, start, layout)
    rows = _Rows(lines, layout)
    end = rows.read(stop)
    table = rows.table(options)
    if end < stop:
        table.notices += check_end(lines, end, stop, layout, table.lines, chosen)
    elif table.lines[-1] == len(lines) and not lines[-1].endswith((" ", "\t", '"', layout.delimiter)):
        *above, last = (split(lines[line - 1], layout.delimiter)[-1] for line in table.lines[-20:])
        table.notices += check_last_number(last, above, len(lines))
    return table


class _Rows:
    def __init__(self, lines: list[str], layout: Layout):
        self.lines, self.layout = lines, layout
        self.numerals = Numerals()
        self.values, self.numbers = array("d"), array("q")
        self.words: dict[int, int] = {}  # column -> how many of its cells are text
        self.first_word: dict[int, tuple[int, str]] = {}
        self.short: dict[int, int] = {}  # number of cells -> the first line that has so few
        self.cell_units: dict[int, str] = {}
        self.written_nan: set[tuple[int, int]] = set()

    def read(self, stop: int) -> int:
        """Take rows until a line is none; returns its index."""
        width = self.layout.width
        most = min(limits.POINTS, bounds.NUMBERS // width)
        if stop - self.layout.first > most:  # refuse now, rather than after reading that many
            rows = sum(map(starts_with_number, self.lines[self.layout.first : stop]))
            bounds.check(rows, most, "rows of this width")
        # Where the first row is already labelled "mean" or "min", such labels are data.
        labelled = is_summary(self._cells(self.lines[self.layout.first]), self.layout)
        taken = 0  # the lines above this index were read as a block
        for index in range(self.layout.first, stop):
            if index % BLOCK == 0 and len(self.numbers) + BLOCK <= most:
                taken = self._take_block(index, min(index + BLOCK, stop))
            line = self.lines[index]
            if index < taken or not line:
                continue
            cells = self._cells(line)
            row = self.numerals.plain_row(cells) if len(cells) == width else None
            if row is None:
                if is_blank(line):
                    continue
                if self.layout.key >= len(cells) or not is_value(cells[self.layout.key]):
                    return index
                if not labelled and is_summary(cells, self.layout):
                    return index
                row = self._careful_row(cells, index + 1)
            self.values.extend(row)
            self.numbers.append(index + 1)
            bounds.check(len(self.numbers), most, "rows of this width", index + 1)
        return stop

    def _take_block(self, start: int, stop: int) -> int:
        """Take all of these lines if they are plain rows, else none; returns the next index to read."""
        block = self.numerals.plain_block(self.lines[start:stop], self.layout.delimiter)
        if block is None or set(block[0]) != {self.layout.width}:
            return start
        self.values.fromlist(block[1])
        self.numbers.extend(range(start + 1, stop + 1))
        return stop

    def _cells(self, line: str) -> list[str]:
        cells, width = split(line, self.layout.delimiter), self.layout.width
        if len(cells) > width:
            if not any(cells[width:]):
                return cells[:width]
            if (
                self.layout.delimiter == " "
                and self.layout.header
                and not starts_with_number(cells[width - 1])
            ):
                return [*cells[: width - 1], " ".join(cells[width - 1 :])]  # a note of several words
        return cells

    def _careful_row(self, cells: list[str], line: int) -> list[float]:
        width = self.layout.width
        if len(cells) > width:
            raise self._wrong_length(len(trimmed(cells)), line)
        if len(cells) < width:
            self.short.setdefault(len(cells), line)
            if line == len(self.lines):
                self.short[len(cells)] = line
        row = [math.nan] * width
        for column, cell in enumerate(cells):
            if column == self.layout.key:
                cell, unit = split_unit(cell)
                if unit:
                    self.cell_units[len(self.numbers)] = unit
            value = self.numerals.number(cell, line) if cell else math.nan
            if value is None:
                self.words[column] = self.words.get(column, 0) + 1
                self.first_word.setdefault(column, (line, cell))
            else:
                row[column] = value
                if cell and math.isnan(value):
                    self.written_nan.add((len(self.numbers), column))
        return row

    def _wrong_length(self, count: int, line: int, remedy: str = EXPORT_AGAIN) -> RfuncError:
        cause = (
            f"this row has {count} cell{'s' * (count != 1)}, but the table has {self.layout.width} columns"
        )
        return RfuncError(cause, f"Correct the row. {remedy}", line=line)

    def table(self, options: ReadOptions) -> Table:
        layout = self.layout
        if not self.numbers:
            raise RfuncError("this row has no frequency", "Write it on every row.", line=layout.first + 1)
        values = np.frombuffer(self.values).reshape(-1, layout.width)
        counts = np.count_nonzero(~np.isnan(values), axis=0)
        for length, line in self.short.items():
            # Notes may be left off the end of a row.
            if length >= 2 and all(counts[c] <= self.words.get(c, 0) for c in range(length, layout.width)):
                continue
            # Spaces do not show which cell is missing, and a last line without its end may have been cut.
            if layout.delimiter == " " or line == len(self.lines):
                raise self._wrong_length(length, line)
            if not options.skip_empty:
                raise self._wrong_length(length, line, f"{EXPORT_AGAIN} {SKIP_EMPTY}")
        for column, (line, cell) in self.first_word.items():
            name = layout.header.names[column] if layout.header else ""
            if not options.selective and (not name or self.words[column] < counts[column]):
                raise RfuncError(
                    f"{quote(cell)} in column {quote(name) if name else column + 1} is not a number",
                    f"Correct the cell, or {LEAVE_OUT}. A column of text needs a name in the header.",
                    line=line,
                )
        self.numerals.check()
        text: dict[int, list[str]] = {column: [] for column in self.words}
        bounds.check(len(text) * len(values), bounds.TEXT_CELLS, "cells of text")
        for line in self.numbers if text else ():
            cells = self._cells(self.lines[line - 1])
            for column, texts in text.items():
                texts.append(cells[column] if column < len(cells) else "")
        lines = np.array(self.numbers)
        table = Table(layout.delimiter, layout.header, values, lines, text, self.cell_units, layout.key)
        table.written_nan = self.written_nan
        return table
