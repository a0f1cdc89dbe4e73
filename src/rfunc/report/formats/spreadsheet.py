"""A report's sheets as an .xlsx workbook."""

from __future__ import annotations

import io
import math
import tempfile
import textwrap
from collections.abc import Callable, Iterator, Sequence
from datetime import datetime
from functools import cache
from typing import Any

from rfunc.errors import RfuncError
from rfunc.report.base import Cell, Report, Sheet
from rfunc.report.characters import display_width, printable

_ROWS, _COLUMNS, _CHARACTERS = 1_048_576, 16_384, 32_767  # the most that Excel opens
_NUMBER_WIDTH, _WIDEST, _PRINTED_WIDTH = 11, 60, 240  # characters
_LINE, _TITLE_LINE, _HIGHEST = 15, 21, 409  # points
_A4 = 9
_STYLES: dict[str, dict[str, Any]] = {
    "": {},
    "title": {"bold": True, "font_size": 14, "font_color": "#16365c"},
    "header": {"bold": True, "bg_color": "#e4ebf4", "bottom": 1, "align": "center", "text_wrap": True},
    "strong": {"bold": True},
    "muted": {"font_color": "#586374"},
    "bad": {"bold": True, "font_color": "#b3261e"},
    "wrap": {"text_wrap": True},
}


def write(report: Report, table: str) -> Iterator[bytes]:
    import xlsxwriter

    content = io.BytesIO()
    # Rows go to files there as they are written, so that a long sweep takes little memory.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        book = xlsxwriter.Workbook(content, {"constant_memory": True, "tmpdir": folder})
        # With a fixed date, the same result gives the same bytes.
        book.set_properties({"author": "rfunc", "created": datetime(1980, 1, 1)})

        @cache
        def look(style: str, number: str, indent: bool) -> Any:
            layout = {"valign": "top", "num_format": number or "General", "indent": int(indent)}
            side = {"align": "left"} if indent else {"align": "right"} if number else {}  # also for ∞
            return book.add_format(layout | _STYLES[style] | side)

        try:
            for sheet in report.sheets():
                _fill(book.add_worksheet(sheet.name), sheet, look)
        finally:
            try:
                book.close()
            except xlsxwriter.exceptions.FileCreateError as error:
                raise error.args[0] from None  # the OSError, such as a full disk
    yield content.getvalue()


def _fill(page: Any, sheet: Sheet, look: Callable[[str, str, bool], Any]) -> None:
    widths: dict[int, float] = {}
    for row, entries in enumerate(sheet.rows):
        cells = [entry if isinstance(entry, Cell) else Cell(entry) for entry in entries]
        if row >= _ROWS or len(cells) > _COLUMNS:
            remedy = "Choose part of the sweep with --frequency, or write .csv or .json."
            raise RfuncError(f"the sheet '{sheet.name}' would be larger than a workbook allows", remedy)
        if height := _height(cells, sheet.widths):
            page.set_row(row, height)
        for column, cell in enumerate(cells):
            # Text would touch a number on its left.
            indent = (
                column > 0 and isinstance(cell.value, str) and not cell.formula and cell.style != "header"
            )
            width = _put(page, row, column, cell, look(cell.style, cell.format, indent))
            if len(cells) > 1:  # a line by itself runs on over its empty neighbours
                widths[column] = max(widths.get(column, 0), min(width + 3, _WIDEST))
    widths.update(enumerate(sheet.widths))
    for column, size in widths.items():
        page.set_column(column, column, size)
    if any(sheet.frozen):
        page.freeze_panes(*sheet.frozen)
    if sheet.frozen[0]:
        page.repeat_rows(0, sheet.frozen[0] - 1)
    if sheet.frozen[1]:
        page.repeat_columns(0, sheet.frozen[1] - 1)
    page.set_paper(_A4)
    page.set_landscape()
    page.fit_to_pages(1 + int(sum(widths.values()) // _PRINTED_WIDTH), 0)
    page.set_header("&C&B " + printable(sheet.banner)[:120].replace("&", "&&"))
    page.set_footer("&L&A&Rpage &P of &N")


def _height(cells: list[Cell], widths: Sequence[float]) -> float:
    """Of a row that needs more than one ordinary line: LibreOffice does not always find it by itself."""
    height = 0
    for cell, width in zip(cells, widths, strict=False):
        if isinstance(cell.value, str) and _STYLES[cell.style].get("text_wrap"):
            lines = len(textwrap.wrap(cell.value, max(int(width) - 2, 1)))
            height = max(height, _LINE * lines * (lines > 1))
    return min(height, _HIGHEST) or _TITLE_LINE * bool(cells and cells[0].style == "title")


def _put(page: Any, row: int, column: int, cell: Cell, look: Any) -> int:
    """Returns about how many characters the cell shows."""
    value = cell.value
    if value is None:
        value = ""
    elif not isinstance(value, str):
        value = float(value) + 0.0
        if not math.isfinite(value):
            value = "" if math.isnan(value) else "∞" if value > 0 else "-∞"
    if isinstance(value, str):
        value = printable(value)[:_CHARACTERS]
    if cell.formula:
        page.write_formula(row, column, cell.formula, look, value)
    elif isinstance(value, float):
        page.write_number(row, column, value, look)
    elif value.startswith("<r>") and value.endswith("</r>"):
        page.write_rich_string(row, column, value[:1], value[1:2], value[2:], look)  # else taken for markup
    elif value:
        page.write_string(row, column, value, look)
    elif cell.style:
        page.write_blank(row, column, None, look)
    if isinstance(value, str):
        return display_width(value)
    shown = len(f"{value:.0f}") + len(cell.format.partition(".")[2]) + 1
    return shown if cell.format else max(_NUMBER_WIDTH, shown)
