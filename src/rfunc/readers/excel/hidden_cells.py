"""What openpyxl's stream of values hides: merged cells, and formulas that were never calculated."""

from __future__ import annotations

import io
import re
from dataclasses import dataclass, field
from typing import Any

from rfunc.readers.tables.cells import is_reading
from rfunc.readers.text import bounds

UNCALCULATED = "a formula whose value was never calculated"
CALCULATE = "Open the workbook in Excel, or recalculate it in LibreOffice (Ctrl+Shift+F9), and save it."

_MARKS = re.compile(rb"<(?:\w{1,9}:)?(?:f|mergeCell)[ />]")

Cell = tuple[int, int]  # row and column, from 0
Area = tuple[range, range]


@dataclass
class Hidden:
    uncalculated: set[Cell] = field(default_factory=set)
    merged: list[Area] = field(default_factory=list)


def hidden_in(sheet: Any, zero_is_no_result: bool) -> Hidden:
    from defusedxml.ElementTree import iterparse
    from openpyxl.utils.cell import coordinate_to_tuple

    hidden = Hidden()
    with sheet._get_source() as stream:  # openpyxl has no public way to a sheet's own XML
        xml = stream.read()
    if not _MARKS.search(xml):
        return hidden
    arrays: list[Area] = []  # one formula fills each, and stands only in its first cell
    stored: set[Cell] = set()
    row = 0
    for _, element in iterparse(io.BytesIO(xml)):
        tag = element.tag.rpartition("}")[2]
        if tag == "mergeCell":
            hidden.merged.append(_area(element.get("ref")))
        elif tag == "row":
            row, column = int(element.get("r", row + 1)), 0
            for cell in element.iterfind("{*}c"):
                column = coordinate_to_tuple(cell.get("r"))[1] if cell.get("r") else column + 1
                formula, value = cell.find("{*}f"), cell.findtext("{*}v")
                if formula is not None and formula.get("t") == "array":
                    arrays.append(_area(formula.get("ref")))
                # An empty text is a result, as of IF(A1="", "", A1).
                is_text = cell.get("t") == "inlineStr" or (cell.get("t") == "str" and value is not None)
                is_zero = cell.get("t", "n") == "n" and value in ("0", "0.0")
                if is_text or (value and not (is_zero and zero_is_no_result)):
                    if arrays:
                        stored.add((row - 1, column - 1))
                elif formula is not None:
                    hidden.uncalculated.add((row - 1, column - 1))
            element.clear()
    bounds.check(sum(len(r) * len(c) for r, c in arrays), bounds.WORKBOOK_CELLS, "cells")
    hidden.uncalculated |= {
        (r, c) for rows, columns in arrays for r in rows if r < row for c in columns
    } - stored
    return hidden


def _area(reference: str) -> Area:
    from openpyxl.utils.cell import range_boundaries

    left, top, right, bottom = range_boundaries(reference)
    return range((top or 1) - 1, bottom or 1), range((left or 1) - 1, right or 1)


def fill_merged(rows: list[list[str]], merged: list[Area]) -> None:
    """Write out what merged cells mean among numbers. All rows are equally long, or empty."""
    merged = [(r, c) for r, c in merged if r.start < len(rows) and any(rows[r.start][c.start : c.start + 1])]
    bounds.check(sum(len(r[: len(rows)]) for r, _ in merged), bounds.WORKBOOK_CELLS, "merged cells")
    has_numbers = [any(map(is_reading, row)) for row in rows] if merged else []
    deep_headers = {r.start for r, _ in merged if len(r) > 1 and not has_numbers[r.start]}
    for lines, columns in merged:
        top, left = lines.start, columns.start
        if has_numbers[top]:
            # A frequency or a label beside several readings holds for each.
            for row in range(top + 1, min(lines.stop, len(rows))):
                if has_numbers[row]:
                    rows[row][left] = rows[top][left]
        elif len(lines) == 1 and top in deep_headers and top + 1 < len(rows):
            # Connections 1, 2 and 3 under one name are headings, as the cell beside them shows.
            below = rows[top + 1]
            for column in range(left, min(columns.stop, len(below))):
                if is_reading(below[column]):
                    below[column] = f"{rows[top][left].partition(' (')[0]} {below[column]}"
