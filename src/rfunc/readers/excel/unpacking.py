"""Opening a workbook, once it is known to be one and to be of a size that can be unpacked."""

from __future__ import annotations

import io
import itertools
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from rfunc.errors import RfuncError, nearest
from rfunc.readers.text import bounds
from rfunc.readers.text.decoding import EXPORT_AGAIN, quote, setting

# openpyxl makes an object of every XML tag; outside the sheets these are large, and all kept.
_TAGS_PER_CELL = 5
_OTHER_TAGS = 300_000
_ROWS = 2**20
_ITEM_BYTES = 2_000_000
_ITEM_END = re.compile(rb"</(?:\w{1,9}:)?(?:row|si)>")
# A program that cannot calculate stores 0 for each formula, and leaves the work to the next spreadsheet.
_RECALCULATE = re.compile(rb"""<(?:\w+:)?calcPr\b[^<>]*(?:CalcOnLoad=["'][1t]|calcOnSave=["'][0f])""")


@contextmanager
def opened(raw: bytes, sheet: str | int | None) -> Iterator[tuple[list[Any], bool]]:
    """The chosen sheet or all visible ones, and whether the workbook asks to be calculated."""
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
                yield _choose(book.worksheets, sheet), recalculate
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
    import zipfile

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
                recalculate |= bool(_RECALCULATE.search(content))
        bounds.check(cell_tags // _TAGS_PER_CELL, bounds.WORKBOOK_CELLS, "cells")
        bounds.check(other_tags, _OTHER_TAGS, "styles and settings")
    return recalculate


def _choose(sheets: list[Any], wanted: str | int | None) -> list[Any]:
    bounds.check(len(sheets), bounds.WORKBOOK_SHEETS, "sheets")
    if wanted is None:
        if visible := [sheet for sheet in sheets if sheet.sheet_state == "visible"]:
            return visible
        raise RfuncError("the workbook has no visible sheet", f"Name one with {setting('sheet')}.")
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


def cell_rows(sheets: list[Any]) -> Iterator[tuple[str, tuple[Any, ...]]]:
    """Each row of each sheet, with the sheet's title."""
    visited = 0
    for sheet in sheets:
        sheet.reset_dimensions()  # some writers state a size that would hide rows
        for count, row in enumerate(sheet.iter_rows()):
            visited += len(row) + 1
            bounds.check(visited, 4 * bounds.WORKBOOK_CELLS, "cells, counting empty ones")
            bounds.check(count, _ROWS, "rows")
            yield sheet.title, row


def number_format(cell: Any) -> str:
    try:
        return str(cell.number_format or "")[:255]
    except IndexError:  # some writers leave out the styles
        return ""
