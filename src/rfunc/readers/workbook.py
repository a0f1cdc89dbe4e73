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

from rfunc.errors import RfuncError, nearest
from rfunc.notices import NOTE, Notice
from rfunc.readers.datafile import DataFile, ReadOptions
from rfunc.readers.tables.cells import trimmed
from rfunc.readers.tables.first_row import find_layout
from rfunc.readers.tables.rows import Table
from rfunc.readers.tables.text_table import chosen_table, to_data_file
from rfunc.readers.text import bounds
from rfunc.readers.text.decoding import EXPORT_AGAIN, normalise, quote, setting

SIGNATURE = b"PK\x03\x04"

# openpyxl makes an object of every XML tag; outside the sheets these are large, and all kept.
_TAGS_PER_CELL = 5
_OTHER_TAGS = 300_000
_ROWS = 2**20
_ITEM_BYTES = 2_000_000
_ITEM_END = re.compile(rb"</(?:\w{1,9}:)?(?:row|si)>")
# In a number format, a percent sign that is quoted or escaped is only a label.
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[[^\[\]]*\]')
_SAYS_PERCENT = re.compile(r"%|per ?cent|pct|prozent|pour ?cent", re.IGNORECASE)


@dataclass
class _Sheet:
    lines: list[str]
    percentages: dict[int, list[int]]  # by line, the columns that show a hundred times what they store


def read_workbook(raw: bytes, name: str, options: ReadOptions) -> DataFile:
    sheets = _load(raw, options.sheet)
    if options.after:
        marker = options.after.casefold()
        sheets = {
            t: sheet for t, sheet in sheets.items() if any(marker in x.casefold() for x in sheet.lines)
        } or sheets
    layouts = {title: find_layout(sheet.lines, 0, len(sheet.lines)) for title, sheet in sheets.items()}
    with_table = [title for title, layout in layouts.items() if layout and layout.certain]
    with_table = with_table or [title for title, layout in layouts.items() if layout]
    if not sheets:
        raise RfuncError("the workbook has no visible sheet", f"Name one with {setting('sheet')}.")
    title = (with_table or list(sheets))[0]
    try:
        table = chosen_table(sheets[title].lines, options)
        _check_percentages(table, sheets[title].percentages)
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


def _check_percentages(table: Table, percentages: dict[int, list[int]]) -> None:
    """A cell shown as 98.5 % stores 0.985, and a budget may have been written for either."""
    first_rows: dict[int, int] = {}
    for row, line in enumerate(table.lines.tolist()):
        for column in percentages.get(line, ()):
            if column < table.values.shape[1]:
                first_rows.setdefault(column, row)
    labels = table.header.labels if table.header else []
    for column, row in first_rows.items():
        label, stored = labels[column] if labels else "", table.values[row, column]
        name = f"column {quote(label) if label else column + 1}"
        cells = f"formatted as a percentage: {100 * stored:.10g} % is stored as {stored:.10g}"
        if _SAYS_PERCENT.search(label):
            table.problems[column] = RfuncError(
                f"the header of {name} says percent, but the cell is also {cells}",
                "Give the cells the format Number. Then multiply them by 100, or take % out of the header.",
                line=int(table.lines[row]),
            )
        else:
            table.notices.append(
                Notice(NOTE, f"The {name} is {cells}, and read so. Do not divide it by 100.")
            )


def _load(raw: bytes, sheet: str | int | None) -> dict[str, _Sheet]:
    """The chosen sheet, or all visible ones."""
    try:
        _check_archive(raw)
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
                return dict(_sheets_as_lines(_choose(book.worksheets, sheet)))
            finally:
                book.close()
    except RfuncError:
        raise
    except Exception as error:
        # zipfile, zlib, the XML parser and openpyxl each have their own errors for a damaged file.
        raise RfuncError(f"not a readable .xlsx workbook ({quote(str(error))})", EXPORT_AGAIN) from None


def _check_archive(raw: bytes) -> None:
    """Refuse what would unpack to more than the machine can hold, before openpyxl sees it."""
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
        bounds.check(cell_tags // _TAGS_PER_CELL, bounds.WORKBOOK_CELLS, "cells")
        bounds.check(other_tags, _OTHER_TAGS, "styles and settings")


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


def _sheets_as_lines(sheets: list[Any]) -> Iterator[tuple[str, _Sheet]]:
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
        width = max(map(len, rows), default=0)
        bounds.check(width * sum(map(bool, rows)), bounds.NUMBERS, "cells, counting empty ones")
        lines = ["\t".join(row + [""] * (width - len(row))) if row else "" for row in rows]
        yield sheet.title, _Sheet([*lines, ""], percentages)


def _shows_percent(cell: Any) -> bool:
    if not cell.value or not isinstance(cell.value, int | float):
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
