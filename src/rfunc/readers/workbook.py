"""Excel workbooks. A sheet becomes lines of tab-separated text, so that all the table rules apply."""

from __future__ import annotations

import io
import itertools
import re
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from rfunc.errors import RfuncError, nearest
from rfunc.notices import Notice
from rfunc.readers.column import Fault
from rfunc.readers.datafile import DataFile, ReadOptions
from rfunc.readers.tables.cells import trimmed
from rfunc.readers.tables.rows import Table, table_layout
from rfunc.readers.tables.text_table import chosen_table, to_data_file
from rfunc.readers.text import bounds
from rfunc.readers.text.decoding import EXPORT_AGAIN, normalise, quote, setting
from rfunc.readers.workbook_cells import RECALCULATE, Hidden, fill_merged, hidden_in

SIGNATURE = b"PK\x03\x04"

# openpyxl makes an object of every XML tag; outside the sheets these are large, and all kept.
_TAGS_PER_CELL = 5
_OTHER_TAGS = 300_000
_ROWS = 2**20
_ITEM_BYTES = 2_000_000
_ITEM_END = re.compile(rb"</(?:\w{1,9}:)?(?:row|si)>")
# In a number format, a percent sign that is quoted or escaped is only a label.
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[[^\[\]]*\]')
_CALCULATE = "Open the workbook in Excel, or recalculate it in LibreOffice (Ctrl+Shift+F9), and save it."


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
    if not sheets:
        raise RfuncError("the workbook has no visible sheet", f"Name one with {setting('sheet')}.")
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
            cause = "this row holds a formula whose value was never calculated"
            raise RfuncError(cause, _CALCULATE, line=error.line) from None
        raise
    lines, width = table.lines.tolist(), table.values.shape[1]
    for column in {column for _, column in uncalculated if column < width}:
        rows = np.array([(line - 1, column) in uncalculated for line in lines])
        cause = f"column {column + 1} holds a formula whose value was never calculated"
        table.faults[column] = Fault(rows, cause, _CALCULATE)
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


def _load(raw: bytes, sheet: str | int | None) -> dict[str, _Sheet]:
    """The chosen sheet, or all visible ones."""
    try:
        recalculate = _check_archive(raw)
        try:
            import openpyxl
        except ImportError:
            raise RfuncError(
                'reading .xlsx needs openpyxl: in the checkout, run pip install ".[xlsx]"'
            ) from None
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions that openpyxl would drop on saving
            book = openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=True, keep_links=False)
            try:
                return dict(_sheets_as_lines(_choose(book.worksheets, sheet), recalculate))
            finally:
                book.close()
    except RfuncError:
        raise
    except Exception as error:
        # zipfile, zlib, the XML parser and openpyxl each have their own errors for a damaged file.
        raise RfuncError(f"not a readable .xlsx workbook ({quote(str(error))})", EXPORT_AGAIN) from None


def _check_archive(raw: bytes) -> bool:
    """Refuse what would unpack to more than the machine can hold, before openpyxl sees it.

    Returns whether the workbook asks to be calculated when it is opened.
    """
    recalculate = False
    bounds.check(raw.count(b"PK\x01\x02"), 50 * bounds.WORKBOOK_SHEETS, "parts")
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        parts = archive.infolist()
        if "[Content_Types].xml" not in archive.namelist() or "xl/workbook.bin" in archive.namelist():
            raise RfuncError(
                "this is a zip archive, but no .xlsx workbook", "Unpack it, or save it as .xlsx."
            )
        bounds.check(sum(part.file_size for part in parts), bounds.WORKBOOK_BYTES, "bytes when unpacked")
        cell_tags = other_tags = 0
        for part in parts:
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise RfuncError("the workbook is packed in a way that Excel never uses", EXPORT_AGAIN)
            with archive.open(part) as stream:
                content = stream.read(part.file_size)  # read() alone would trust the packed data's size
            if b"<!DOCTYPE" in content.replace(b"\0", b"") and part.filename.endswith((".xml", ".rels")):
                raise RfuncError("the workbook defines XML entities, which Excel never does", EXPORT_AGAIN)
            if part.filename.startswith(("xl/worksheets/", "xl/sharedStrings")):
                # Rows and strings are dropped once read, so none may be huge by itself.
                ends = [0, *(match.end() for match in _ITEM_END.finditer(content)), len(content)]
                longest = max(end - start for start, end in itertools.pairwise(ends))
                bounds.check(longest, _ITEM_BYTES, "bytes in one row of cells")
                cell_tags += content.count(b"<")
                bounds.check(content.count(b"<c ") + content.count(b"<c/"), bounds.WORKBOOK_CELLS, "cells")
            elif not part.filename.startswith(("xl/media/", "xl/charts/", "xl/embeddings/", "xl/calcChain")):
                other_tags += content.count(b"<")
                recalculate |= bool(RECALCULATE.search(content))
        bounds.check(cell_tags // _TAGS_PER_CELL, bounds.WORKBOOK_CELLS, "cells")
        bounds.check(other_tags, _OTHER_TAGS, "styles and settings")
    return recalculate


def _choose(sheets: list[Any], wanted: str | int | None) -> list[Any]:
    bounds.check(len(sheets), bounds.WORKBOOK_SHEETS, "sheets")
    if wanted is None:
        return [sheet for sheet in sheets if sheet.sheet_state == "visible"]
    text = str(wanted).strip().casefold()
    named = [sheet for sheet in sheets if sheet.title.strip().casefold() == text]
    placed = [sheet for position, sheet in enumerate(sheets, 1) if str(position) == text]
    found = placed + named if isinstance(wanted, int) else named + placed
    if not found:
        hint = nearest(str(wanted), (sheet.title for sheet in sheets), "Its sheets")
        raise RfuncError(
            f"the workbook has no sheet {quote(str(wanted))}", f"{hint} Correct {setting('sheet')}."
        )
    return found[:1]


def _sheets_as_lines(sheets: list[Any], recalculate: bool) -> Iterator[tuple[str, _Sheet]]:
    visited = 0
    for sheet in sheets:
        sheet.reset_dimensions()  # some writers state a size that would hide rows
        rows: list[list[str]] = []
        percentages: dict[int, list[int]] = {}
        for row in sheet.iter_rows():
            visited += len(row) + 1
            bounds.check(visited, 4 * bounds.WORKBOOK_CELLS, "cells, counting empty ones")
            bounds.check(len(rows), _ROWS, "rows")
            rows.append(trimmed([_cell_text(cell.value) for cell in row]))
            if columns := [column for column, cell in enumerate(row) if _shows_percent(cell)]:
                percentages[len(rows)] = columns
        with sheet._get_source() as stream:  # openpyxl has no public way to a sheet's own XML
            hidden = hidden_in(stream, recalculate)
        rows += [[] for _ in range(len(rows), max((row + 1 for row, _ in hidden.uncalculated), default=0))]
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
        yield sheet.title, _Sheet([*map("\t".join, rows), ""], percentages, hidden)


def _shows_percent(cell: Any) -> bool:
    if type(cell.value) not in (int, float):
        return False
    try:
        format = (cell.number_format or "")[:255]
    except IndexError:  # some writers leave out the styles
        return False
    return "%" in format and "%" in _LITERAL.sub("", format)


def _cell_text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, str):
        return " ".join(normalise(value[:200]).replace('"', "'").split())
    return str(value)
