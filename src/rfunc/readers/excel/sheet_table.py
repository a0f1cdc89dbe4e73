"""A sheet becomes lines of tab-separated text, so that all the table rules apply."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from rfunc.errors import RfuncError
from rfunc.notices import Notice
from rfunc.readers.column import Fault
from rfunc.readers.datafile import DataFile, ReadOptions
from rfunc.readers.excel.hidden_cells import CALCULATE, UNCALCULATED, Hidden, fill_merged, hidden_in
from rfunc.readers.excel.unpacking import cell_rows, number_format, opened
from rfunc.readers.tables.cells import trimmed
from rfunc.readers.tables.rows import Table, table_layout
from rfunc.readers.tables.text_table import chosen_table, to_data_file
from rfunc.readers.text import bounds
from rfunc.readers.text.decoding import normalise, quote, setting

# In a number format, a percent sign that is quoted or escaped is only a label.
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[[^\[\]]*\]')


@dataclass
class _Sheet:
    lines: list[str]
    percentages: dict[int, list[int]]  # by line, the columns that show a hundred times what they store
    hidden: Hidden


def read_workbook(raw: bytes, name: str, options: ReadOptions) -> DataFile:
    sheets = _load(raw, options.sheet)
    if options.after:
        marker = options.after.casefold()
        sheets = {
            t: sheet for t, sheet in sheets.items() if any(marker in x.casefold() for x in sheet.lines)
        } or sheets
    layouts = {title: table_layout([*x.lines], 0, len(x.lines), options, 0) for title, x in sheets.items()}
    with_table = [title for title, layout in layouts.items() if layout and layout.certain]
    # A cover sheet's settings may look like a small table, so one with a header goes first.
    with_table = with_table or [title for title, layout in layouts.items() if layout and layout.header]
    with_table = with_table or [title for title, layout in layouts.items() if layout]
    title = (with_table or list(sheets))[0]
    try:
        table = _table(sheets[title], options)
        data = to_data_file([table], name, f"Excel workbook, sheet {quote(title)}", options)
    except RfuncError as error:
        error.cause += f" (sheet {quote(title)})"
        if len(sheets) > 1:
            error.remedy += f" For another sheet, use {setting('sheet')}."
        raise
    if len(with_table) > 1:
        text = f"The sheet {quote(title)} is read, but {quote(with_table[1])} holds a table too."
        data.notices.append(Notice("unread_rows", text, f"Choose with {setting('sheet')}."))
    return data


def _table(sheet: _Sheet, options: ReadOptions) -> Table:
    uncalculated = sheet.hidden.uncalculated
    try:
        table = chosen_table(sheet.lines, options)
    except RfuncError as error:
        if error.line and any(row == error.line - 1 for row, _ in uncalculated):
            raise RfuncError(f"this row holds {UNCALCULATED}", CALCULATE, line=error.line) from None
        raise
    lines, width = table.lines.tolist(), table.values.shape[1]
    for column in {column for _, column in uncalculated if column < width}:
        rows = np.array([(line - 1, column) in uncalculated for line in lines])
        table.faults[column] = Fault(rows, f"column {column + 1} holds {UNCALCULATED}", CALCULATE)
    if header := table.header:
        # With nothing below to tell them apart, the columns under a merged name share it.
        for columns in (columns for rows, columns in sheet.hidden.merged if header.index in rows):
            for column in range(columns.start + 1, min(columns.stop, width)):
                if not header.names[column] and not np.isnan(table.values[:, column]).all():
                    header.names[column] = header.names[columns.start]
    for column in {column for line in lines for column in sheet.percentages.get(line, ()) if column < width}:
        _mark_percentages(table, column, np.array([column in sheet.percentages.get(x, ()) for x in lines]))
    return table


def _mark_percentages(table: Table, column: int, shown: np.ndarray) -> None:
    """A cell shown as 98.5 % stores 0.985, while 98.5 typed into a plain cell beside it stays 98.5."""
    size = np.abs(table.values[:, column])
    table.percent.setdefault(column, int(np.argmax(shown)))
    for row in np.flatnonzero(~shown & (size > 10 * size[shown].max()) & size[shown].any())[:1]:
        text = (
            f"Column {column + 1} is formatted as percentages, but line {table.lines[row]} holds the plain "
            f"number {table.values[row, column]:.10g}, which is not divided by 100."
        )
        table.notices.append(Notice("percent", text, "Give all its cells one format."))


def _load(raw: bytes, wanted: str | int | None) -> dict[str, _Sheet]:
    with opened(raw, wanted) as (sheets, recalculate):
        texts: dict[str, list[list[str]]] = {sheet.title: [] for sheet in sheets}
        percentages: dict[str, dict[int, list[int]]] = {sheet.title: {} for sheet in sheets}
        for title, row in cell_rows(sheets):
            texts[title].append(trimmed([_cell_text(cell.value) for cell in row]))
            if columns := [column for column, cell in enumerate(row) if _shows_percent(cell)]:
                percentages[title][len(texts[title])] = columns
        return {
            x.title: _as_lines(texts[x.title], percentages[x.title], hidden_in(x, recalculate))
            for x in sheets
        }


def _as_lines(rows: list[list[str]], percentages: dict[int, list[int]], hidden: Hidden) -> _Sheet:
    width = max([0, *map(len, rows), *(column + 1 for _, column in hidden.uncalculated)])
    filled = {row for row, _ in hidden.uncalculated} | {row for row, cells in enumerate(rows) if cells}
    bounds.check(width * len(filled), bounds.NUMBERS, "cells, counting empty ones")
    for row in filled:
        rows[row] += [""] * (width - len(rows[row]))
    for row, column in hidden.uncalculated:
        rows[row][column] = "NaN"  # so that its row stays a row
        if column in percentages.get(row + 1, ()):
            percentages[row + 1].remove(column)
    fill_merged(rows, hidden.merged)
    return _Sheet([*map("\t".join, rows), ""], percentages, hidden)


def _shows_percent(cell: Any) -> bool:
    format = number_format(cell) if type(cell.value) in (int, float) else ""
    return "%" in format and "%" in _LITERAL.sub("", format)


def _cell_text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, str):
        return " ".join(normalise(value[:200]).replace('"', "'").split())
    return str(value)
