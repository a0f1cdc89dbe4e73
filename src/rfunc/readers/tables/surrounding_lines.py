"""The lines around a table: making sure that no row is passed over as a title or a footer."""

from __future__ import annotations

import re

import numpy as np

from rfunc.errors import RfuncError
from rfunc.notices import Notice
from rfunc.readers.column import SKIP_EMPTY
from rfunc.readers.tables.cells import (
    has_failed,
    is_blank,
    is_damaged_number,
    is_date,
    is_value,
    split,
    trimmed,
)
from rfunc.readers.tables.first_row import Layout, find_layout
from rfunc.readers.tables.header import find_header
from rfunc.readers.text.decoding import EXPORT_AGAIN, quote, setting
from rfunc.readers.text.frequency import UNITS
from rfunc.readers.text.numerals import is_number, starts_with_number

_STANDARD = re.compile(r"st(?:andar)?d\.?", re.IGNORECASE)
_SUMMARY = re.compile(
    r"\W*(?:(?:sub|grand )?totals?|sum|summe|mean|average|avg|mittel(?:wert)?|moyenne|median|min(?:imum)?"
    r"|max(?:imum)?|st(?:andar)?d\W*(?:dev(?:iation)?)?|stdev|count)\W*",
    re.IGNORECASE,
)


def is_summary(cells: list[str], layout: Layout) -> bool:
    """A row such as `Total` or `Mean`, which may have a number even under the frequency."""
    return any(_SUMMARY.fullmatch(cell[:50]) for cell in cells[: layout.key + 1])


def ends_rows(cells: list[str], layout: Layout) -> bool:
    """As `is_summary`, for a line that may be a row. There STD is the standard, not a standard deviation."""
    return is_summary([cell for cell in cells[: layout.key + 1] if not _STANDARD.fullmatch(cell)], layout)


def lacks_key(cells: list[str], layout: Layout) -> bool:
    """Whether a line would be a row of a table without frequencies, but for one empty cell."""
    swept = layout.header is not None and bool(layout.header.frequency_columns)
    return not swept and layout.key < len(cells) <= layout.width and not cells[layout.key]


def check_start(lines: list[str], start: int, layout: Layout) -> None:
    """Refuse to pass over a damaged first row as if it were prose."""
    header = layout.header
    top = max(start, header.index + 1) if header else start
    above = [index for index in range(top, layout.first) if not is_blank(lines[index])]
    above = above[header.depth :] if header else above[-1:]
    for index in above:
        line = lines[index]
        cells = trimmed(split(line, layout.delimiter))
        starts_like_row = len(cells) > 1 and starts_with_number(line) and not is_date(line)
        has_numbers = starts_like_row or _lacks_one_number(line, layout)
        is_reading = layout.numbers == 1 and not header and is_damaged_number(line)
        is_row = _resembles_row(line, layout) or (header and has_numbers) or is_reading
        if is_row and not _is_comment(line):
            key = cells[layout.key] if header and layout.key < len(cells) else ""
            if key and not is_value(key) and len(cells) == layout.width:
                raise RfuncError(
                    f"{quote(line)} looks like the table's first row, but {quote(key)} is not a number",
                    f"Correct the cell, or skip the line with {setting('after')}.",
                    line=index + 1,
                )
            raise RfuncError(
                f"{quote(line)} looks like the table's first row, but does not fit the rows below it",
                f"Correct it, name its text columns in a header, or skip it with {setting('after')}.",
                line=index + 1,
            )
    if above and not header and layout.delimiter == "," and "." not in lines[layout.first]:
        named = len(trimmed(split(lines[above[0]], ",")))
        if max(2, layout.width / 2) <= named < layout.width:
            raise RfuncError(
                "this row has more cells than the header: its commas may mark both decimals and columns",
                "Save the table with decimal points, or with semicolons between the columns.",
                line=layout.first + 1,
            )


def _is_comment(line: str) -> bool:
    return line.lstrip().startswith(("!", "#", "%")) and not has_failed(line)


def _is_spelt_date(line: str) -> bool:
    """`8 Nov 2012` holds two numbers, but is no damaged row."""
    return is_date(line) and is_number(line.split()[0])


def _lacks_one_number(line: str, layout: Layout) -> bool:
    """Whether a line has about the cells of a row, and all of its numbers but one."""
    cells = trimmed(split(line, layout.delimiter))
    if layout.delimiter == " ":
        # A unit joins the number before it, and so stands alone where that is destroyed.
        cells = cells[:1] + [cell for cell in cells[1:] if cell.lower() not in UNITS]
    numbers = sum(map(layout.is_numeric, cells))
    fits = layout.numbers <= len(cells) <= layout.width or numbers >= 2
    return (
        fits and numbers >= max(1, layout.numbers - 1) and not _is_comment(line) and not _is_spelt_date(line)
    )


def _resembles_row(line: str, layout: Layout) -> bool:
    """Whether most of a line is numbers, or what damage has left of them."""
    if _is_spelt_date(line):
        return False
    for delimiter in (layout.delimiter, " "):
        cells = [cell for cell in split(line, delimiter) if cell]
        like_numbers = sum(starts_with_number(cell) and not is_date(cell) for cell in cells)
        if (
            any(map(is_value, cells))
            and len(cells) >= max(2, layout.width - 1)
            and 2 * like_numbers > len(cells)
        ):
            return True
    return False


def check_end(
    lines: list[str], end: int, stop: int, layout: Layout, rows: np.ndarray, chosen: bool
) -> list[Notice]:
    """Make sure that lines[end] ends the table and is not damage within it; warn of rows left unread.

    `rows` are the line numbers of the table so far; `chosen` says that the user singled it out.
    """
    line = lines[end]
    if _starts_like_row(lines, end, layout):
        hint = SKIP_EMPTY if lacks_key(split(line, layout.delimiter), layout) else EXPORT_AGAIN
        cause = f"{quote(line)} starts like a row of the table, but is not one"
        raise RfuncError(cause, f"Correct or remove the line. {hint}", line=end + 1)
    warnings = []
    cells = trimmed(split(line, layout.delimiter))
    # One number beside a word is an ordinary footer, unless it stands where the next two-number row would.
    is_close = end + 1 - rows[-1] <= np.diff(rows[-2:]).max(initial=1) or layout.numbers > 2
    if is_close and _lacks_one_number(line, layout) and not is_summary(cells, layout):
        text = f"Line {end + 1}, {quote(line)}, is taken for a footer and is not read."
        warnings.append(Notice("unread_rows", text))
    rest = [i for i in range(end + 1, min(end + 1000, stop)) if not is_blank(lines[i])]
    # Further summary rows are part of the footer.
    alike = [
        i
        for i in rest
        if layout.continues(lines[i]) and not is_summary(split(lines[i], layout.delimiter), layout)
    ]
    if alike and alike[0] == rest[0] and not _introduces_table(lines, end, rest[0], layout, rows):
        raise RfuncError(
            f"{quote(line)} is not a row, but the table continues after it",
            "Correct or remove the line. If it is the title of another table, put an empty line above it.",
            line=end + 1,
        )
    other = find_layout(lines, end, stop)
    unread = alike[:1] + ([other.first] if other and other.certain else [])
    # Where the user chose this table, another is expected, unless it looks like this one's next page.
    next_page = other and other.header and layout.header and other.header.names == layout.header.names
    expected = chosen and other and not next_page and (other.header or is_blank(lines[end - 1]) or not alike)
    if unread and not expected:
        text = (
            f"Only the table in lines {rows[0]} to {rows[-1]} is read, not the rows from line "
            f"{min(unread) + 1} on."
        )
        warnings.append(Notice("unread_rows", text, f"To read another table, use {setting('after')}."))
    return warnings


def _starts_like_row(lines: list[str], index: int, layout: Layout) -> bool:
    line = lines[index]
    cells = split(line, layout.delimiter)
    first_cell = split(lines[layout.first], layout.delimiter)[0]
    is_labelled = bool(first_cell) and not layout.is_numeric(first_cell)
    if ends_rows(cells, layout) if is_labelled else is_summary(cells, layout):
        return False
    if is_labelled:
        # Rows start with a date or a label, so the damage shows further along.
        key = cells[layout.key] if len(cells) > layout.key else ""
        return (
            starts_with_number(line)
            or starts_with_number(key)
            or has_failed(key)
            or (len(cells) == layout.width and cells[0] == first_cell)
            or (len(cells) == layout.width and _resembles_row(line, layout))
        )
    is_footer_date = is_date(line) and not _resembles_row(line, layout)
    return has_failed(line) or (starts_with_number(line) and not is_footer_date)


def _introduces_table(lines: list[str], index: int, following: int, layout: Layout, rows: np.ndarray) -> bool:
    """Whether a line between rows is a new header or title."""
    row = split(lines[following], layout.delimiter)
    header = find_header([(index, lines[index])], row, layout.delimiter, layout.width)
    if header and (header.frequency_columns or (layout.header and header.names == layout.header.names)):
        return True
    # An empty line sets a title off, unless empty lines also part the rows.
    set_off = is_blank(lines[index - 1]) and bool(np.all(np.diff(rows) == 1))
    return set_off and not _resembles_row(lines[index], layout)
