"""Reading a table's rows, up to the line that ends it."""

from __future__ import annotations

import math
from array import array
from dataclasses import dataclass, field
from decimal import Decimal

import numpy as np

from rfunc import limits
from rfunc.errors import RfuncError
from rfunc.notices import NOTE, Notice
from rfunc.readers.column import LEAVE_OUT, SKIP_EMPTY, Fault
from rfunc.readers.datafile import ReadOptions
from rfunc.readers.tables.cells import (
    glue_units,
    is_blank,
    is_date,
    is_reading,
    number_and_unit,
    split,
    trimmed,
)
from rfunc.readers.tables.first_row import Layout, find_layout
from rfunc.readers.tables.header import NOTE_HEADING, Header
from rfunc.readers.tables.plain_rows import no_table, plain_layout
from rfunc.readers.tables.surrounding_lines import check_end, check_start, ends_rows, lacks_key
from rfunc.readers.text import bounds
from rfunc.readers.text.decoding import EXPORT_AGAIN, quote
from rfunc.readers.text.numerals import BLOCK, Numerals, check_last_number, starts_with_number


@dataclass
class Table:
    """Cells as the file has them, before any column is given a meaning."""

    delimiter: str
    header: Header | None
    values: np.ndarray  # (rows, columns); NaN for an empty cell or text
    lines: np.ndarray
    text: dict[int, list[str]]  # the columns that hold text or units
    key: int  # the column whose number makes a line a row
    units: dict[int, dict[int, str]]  # by column and row, where a cell reads "50 MHz"
    written_nan: dict[int, list[int]]  # by column, the rows where NaN is no empty cell
    notices: list[Notice] = field(default_factory=list)
    faults: dict[int, Fault] = field(default_factory=dict)  # by column: what only the format knows
    percent: dict[int, int] = field(default_factory=dict)  # by column, the first row that is a percentage


def table_layout(lines: list[str], start: int, stop: int, options: ReadOptions, top: int) -> Layout | None:
    """Of the first table in lines[start:stop], whose header may stand as early as `top`."""
    layout = find_layout(lines, start, stop, top)
    if (
        layout
        and layout.delimiter == " "
        and layout.header
        and not NOTE_HEADING.search(layout.header.names[-1])
    ):
        # Or else the last column would take "mW 0.98 mW" for a note.
        line = lines[layout.first]
        if len(split(glue_units(line), " ")) == layout.width < len(split(line, " ")):
            lines[layout.first : stop] = map(glue_units, lines[layout.first : stop])
            layout = find_layout(lines, start, stop, top)
    is_swept = str(options.frequency).strip().lower() != "none"  # then "1,5" is two columns
    if layout and (layout.certain or (is_swept and layout.numbers > 1)):
        return layout
    return plain_layout(lines, start, stop, top, layout)


def read_table(
    lines: list[str], start: int, stop: int, options: ReadOptions, *, chosen: bool = False
) -> Table:
    """The first table in lines[start:stop].

    `chosen` says that the line before `start` singles it out; that line may then be its header.
    """
    layout = table_layout(lines, start, stop, options, start - chosen)
    if layout is None:
        raise no_table(lines, start, stop)
    check_start(lines, start, layout)
    rows = _Rows(lines, layout, options)
    end = rows.read(stop)
    table = rows.table()
    if layout.width == 1 and not layout.header and "," in lines[layout.first].strip(","):
        table.notices.append(Notice(NOTE, f"{quote(lines[layout.first])} is read as one number, not as two."))
    if end < stop:
        table.notices += check_end(lines, end, stop, layout, table.lines, chosen)
    elif table.lines[-1] == len(lines) and not lines[-1].endswith((" ", "\t", '"', layout.delimiter)):
        *above, last = (split(lines[line - 1], layout.delimiter)[-1] for line in table.lines[-20:])
        table.notices += check_last_number(last, above, len(lines))
    return table


class _Rows:
    def __init__(self, lines: list[str], layout: Layout, options: ReadOptions):
        self.lines, self.layout, self.options = lines, layout, options
        self.numerals = Numerals()
        self.values, self.numbers = array("d"), array("q")
        self.words: dict[int, int] = {}  # column -> how many of its cells are text
        self.first_word: dict[int, tuple[int, str]] = {}
        self.short: dict[int, int] = {}  # number of cells -> the first line that has so few
        self.units: dict[int, dict[int, str]] = {}
        self.written_nan: dict[int, list[int]] = {}

    def read(self, stop: int) -> int:
        """Take rows until a line is none; returns its index."""
        width = self.layout.width
        most = min(limits.POINTS, bounds.NUMBERS // width)
        if stop - self.layout.first > most:  # refuse now, rather than after reading that many
            rows = sum(map(starts_with_number, self.lines[self.layout.first : stop]))
            bounds.check(rows, most, "rows of this width")
        # Where the first row is already labelled "mean" or "min", such labels are data.
        labelled = ends_rows(self._cells(self.lines[self.layout.first]), self.layout)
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
                if not self._is_row(cells) or (not labelled and ends_rows(cells, self.layout)):
                    return index
                row = self._careful_row(cells, index + 1)
            self.values.extend(row)
            self.numbers.append(index + 1)
            bounds.check(len(self.numbers), most, "rows of this width", index + 1)
        return stop

    def _is_row(self, cells: list[str]) -> bool:
        layout = self.layout
        if layout.key < len(cells) and layout.is_numeric(cells[layout.key]):
            return True
        # Without frequencies the key is a reading like any other, which may be left out or left empty.
        if lacks_key(cells, layout):
            excused = self.options.skip_empty or self.options.selective
        else:
            swept = layout.header is not None and bool(layout.header.frequency_columns)
            excused = self.options.selective and not swept and len(cells) == layout.width
        return excused and (
            any(is_reading(cell) or is_date(cell) for cell in cells) or self._is_labelled(cells)
        )

    def _is_labelled(self, cells: list[str]) -> bool:
        """Whether a line begins with the label that the row above it has."""
        return bool(self.numbers) and cells[0] == self._cells(self.lines[self.numbers[-1] - 1])[0] != ""

    def _take_block(self, start: int, stop: int) -> int:
        """Take all of these lines if they are plain rows, else none; returns the next index to read."""
        block = self.numerals.plain_block(self.lines[start:stop], self.layout.delimiter)
        if block is None or set(block[0]) != {self.layout.width}:
            return start
        self.values.frombytes(block[1].tobytes())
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
            value = self.numerals.number(cell, line) if cell else math.nan
            if value is None:
                number, unit = number_and_unit(cell)
                if unit and (value := self.numerals.number(number, line)) is not None:
                    self.units.setdefault(column, {})[len(self.numbers)] = unit
                    # In decimal, so that 99.4% is the very number that 0.994 is.
                    value = float(Decimal(repr(value)).scaleb(-2)) if unit == "%" else value
            if value is None:
                self.words[column] = self.words.get(column, 0) + 1
                self.first_word.setdefault(column, (line, cell))
            else:
                row[column] = value
                if cell and math.isnan(value):
                    self.written_nan.setdefault(column, []).append(len(self.numbers))
        return row

    def _wrong_length(self, count: int, line: int, remedy: str = EXPORT_AGAIN) -> RfuncError:
        cause = (
            f"this row has {count} cell{'s' * (count != 1)}, but the table has {self.layout.width} columns"
        )
        return RfuncError(cause, f"Correct the row. {remedy}", line=line)

    def table(self) -> Table:
        layout, options = self.layout, self.options
        if not self.numbers:
            raise RfuncError("this row has no frequency", "Write it on every row.", line=layout.first + 1)
        values = np.frombuffer(self.values).reshape(-1, layout.width)
        counts = np.count_nonzero(~np.isnan(values), axis=0)
        for column, units in self.units.items():
            counts[column] -= len(units)  # such a column may be a note, so its faults wait for its use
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
            is_stray = not name or self.words[column] < counts[column]
            if is_stray and not options.selective and column not in layout.labels:
                raise RfuncError(
                    f"{quote(cell)} in column {quote(name) if name else column + 1} is not a number",
                    f"Correct the cell, or {LEAVE_OUT}. A column of text needs a name in the header.",
                    line=line,
                )
        self.numerals.check()
        text: dict[int, list[str]] = {column: [] for column in (*self.words, *self.units)}
        bounds.check(len(text) * len(values), bounds.TEXT_CELLS, "cells of text")
        for line in self.numbers if text else ():
            cells = self._cells(self.lines[line - 1])
            for column, texts in text.items():
                texts.append(cells[column] if column < len(cells) else "")
        lines = np.array(self.numbers)
        table = Table(
            layout.delimiter, layout.header, values, lines, text, layout.key, self.units, self.written_nan
        )
        for column, units in self.units.items():
            if rows := [row for row, unit in units.items() if unit == "%"]:
                table.percent[column] = rows[0]
        return table
