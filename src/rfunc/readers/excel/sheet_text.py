"""A sheet as plain text, for a list of items rather than a table of numbers."""

from __future__ import annotations

import datetime
import re
from typing import Any

from rfunc.errors import RfuncError
from rfunc.readers.excel.hidden_cells import CALCULATE, UNCALCULATED, hidden_in
from rfunc.readers.excel.unpacking import cell_rows, number_format, opened
from rfunc.readers.text.signatures import WORKBOOK


def sheet_texts(raw: bytes, name: str) -> list[list[str]] | None:
    """The cells of the first visible sheet, row by row; None if this is no workbook."""
    if not raw.startswith(WORKBOOK):
        return None
    try:
        with opened(raw, None) as (sheets, recalculate):
            if uncalculated := hidden_in(sheets[0], recalculate).uncalculated:
                raise RfuncError(f"this row holds {UNCALCULATED}", CALCULATE, line=min(uncalculated)[0] + 1)
            return [[_shown(cell) for cell in row] for _, row in cell_rows(sheets[:1])]
    except RfuncError as error:
        raise error.at(name, error.line) from None


def _shown(cell: Any) -> str:
    value = cell.value
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    if type(value) is int and re.fullmatch("0+", number_format(cell)):  # a serial number such as 007
        return str(value).zfill(len(number_format(cell)))
    return "" if value is None else str(value)
