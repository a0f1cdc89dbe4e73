"""`--items`: a table with a row for each item, whose other headers are `--set` keys."""

from __future__ import annotations

import csv
import io
import re
import unicodedata
from dataclasses import dataclass

from rfunc.errors import RfuncError

_Lines = list[tuple[int, list[str]]]


@dataclass(frozen=True)
class Row:
    name: str
    line: int
    cells: dict[str, str]  # by key, without the empty ones
    stray: str  # a cell under no header, which shows that the others may have slipped


@dataclass(frozen=True)
class ItemTable:
    path: str
    keys: list[str]
    rows: dict[str, list[Row]]  # by `comparable` name
    is_guessed: bool  # its code page, which nothing in a file tells

    def row(self, name: str) -> Row:
        """An item without a row would get the procedure's own number and customer, so that is an error."""
        rows = self.rows.get(comparable(name))
        if not rows:
            raise RfuncError("this item has no row", "Add one; its other cells may be empty.", self.path)
        if len(rows) > 1:
            cause = f"this item has a second row; the first is on line {rows[0].line}"
            raise RfuncError(cause, "Remove one of them.", self.path, rows[1].line)
        if stray := rows[0].stray:
            remedy = "Put a cell that holds a comma or a semicolon in double quotes."
            raise RfuncError(f"the cell '{stray[:60]}' has no header", remedy, self.path, rows[0].line)
        return rows[0]


def comparable(name: str) -> str:
    """macOS writes an accent as a character of its own, and a table's cells lose their outer spaces."""
    return " ".join(unicodedata.normalize("NFC", name).split())


def read_items(path: str) -> ItemTable:
    from rfunc.readers import decode, read_bytes, sheet_texts

    raw = read_bytes(path)
    sheet = sheet_texts(raw, path)
    lines = _text(decode(raw, path), path) if sheet is None else list(enumerate(sheet, 1))
    lines = [(number, [cell.strip() for cell in cells]) for number, cells in lines if "".join(cells).strip()]
    if not lines:
        raise RfuncError("the table of items is empty", "Begin it with a header: item,title", path)
    # Titles may stand above a header that says `item`.
    first = next((index for index, (_, cells) in enumerate(lines) if sum(map(bool, cells)) > 1), 0)
    (start, header), *body = lines[first:] if "item" in map(str.lower, lines[first][1]) else lines
    for key in filter(None, header):
        if header.count(key) > 1:
            raise RfuncError(f"the header has '{key}' twice", "Remove one of the columns.", path, start)
    column = next((index for index, key in enumerate(header) if key.lower() == "item"), 0)
    keys = {index: key for index, key in enumerate(header) if key and index != column}
    rows: dict[str, list[Row]] = {}
    for number, cells in body:
        filled = {index: cell for index, cell in enumerate(cells) if cell}
        if not (name := filled.pop(column, "")):
            raise RfuncError("this row names no item", f"Fill in '{header[column]}'.", path, number)
        stray = next((cell for index, cell in filled.items() if index not in keys), "")
        values = {keys[index]: cell for index, cell in filled.items() if index in keys}
        rows.setdefault(comparable(name), []).append(Row(name, number, values, stray))
    is_guessed = sheet is None and b"\0" not in raw and "\ufffd" in raw.decode(errors="replace")
    return ItemTable(path, list(keys.values()), rows, is_guessed)


def _text(text: str, path: str) -> _Lines:
    # Comments and Excel's `sep=` line stand only above the header: an item's name may begin with #.
    above = re.match(r"(?:(?:#|sep=).*\n|\s*\n)*", text)
    skipped = above.group() if above else ""
    text, offset = text[len(skipped) :], skipped.count("\n")
    header = re.search(r'(?im)^(?:.*[,;\t])?[ "]*item[ "]*(?:[,;\t].*)?$', text)
    delimiter = next((sign for sign in "\t;" if sign in (header[0] if header else text.split("\n")[0])), ",")
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    lines: _Lines = []
    number = offset + 1
    try:
        for cells in reader:
            lines.append((number, cells))
            number = offset + reader.line_num + 1
    except csv.Error:
        remedy = "Put the whole cell in double quotes, and write a quote within it twice."
        raise RfuncError("a quoted cell does not end as it should", remedy, path, number) from None
    return lines
