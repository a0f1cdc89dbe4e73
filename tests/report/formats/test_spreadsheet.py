"""Any report's sheets as a workbook."""

import io
import math
import time
import zipfile
from types import SimpleNamespace

import openpyxl
import pytest

from rfunc import RfuncError
from rfunc.report.base import Cell, Sheet
from rfunc.report.formats import spreadsheet


def book(*rows, **options):
    report = SimpleNamespace(sheets=lambda: [Sheet("one", rows, **options)])
    return b"".join(spreadsheet.write(report, ""))


def first(content, **options):
    return openpyxl.load_workbook(io.BytesIO(content), **options).active


def test_text_is_never_a_formula_a_link_a_number_or_markup():
    texts = ["=1+1", "{=A1}", "https://example.org", "007", "<r><t>a</t></r>", "<r>&</r>"]
    (cells,) = first(book(texts)).iter_rows()
    assert [(x.value, x.data_type, x.hyperlink) for x in cells] == [(text, "s", None) for text in texts]


def test_numbers_keep_their_format_and_formulas_their_value():
    content = book([Cell(0.6, "0.00"), Cell(1.2, formula="=2*A1"), math.nan, None, -math.inf])
    assert [cell.value for cell in first(content)[1]] == [0.6, "=2*A1", None, None, "-∞"]
    assert (first(content)["A1"].number_format, first(content, data_only=True)["B1"].value) == ("0.00", 1.2)


def test_a_wrapped_row_is_high_enough():
    assert first(book([Cell("word " * 12, style="wrap")], widths=[22])).row_dimensions[1].height == 45


def test_no_time_is_stored():
    with zipfile.ZipFile(io.BytesIO(book([1]))) as archive:
        assert {entry.date_time[0] for entry in archive.infolist()} == {1980}
        assert time.strftime("%Y-").encode() not in archive.read("docProps/core.xml")


def test_a_sheet_is_never_cut_short(monkeypatch):
    monkeypatch.setattr(spreadsheet, "_ROWS", 2)
    with pytest.raises(RfuncError, match="larger than a workbook allows"):
        book([1], [2], [3])
