import datetime
import io
import sys
import zipfile

import openpyxl
import pytest

TABLE = [["Frequency (GHz)", "K"], [1, 0.1 + 0.125], [2, -0.5]]
SHEET = "xl/worksheets/sheet1.xml"


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def edited(part, edit):
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook(A=TABLE))) as old, zipfile.ZipFile(stream, "w", 8) as new:
        for name in old.namelist():
            new.writestr(name, edit(old.read(name)) if name == part else old.read(name))
    return stream.getvalue()


def test_a_sheet_as_people_lay_it_out(load):
    rows = [
        ["Sensor 12"],
        [],
        [None, "Date", "Frequency\n(MHz)", "K", "Note"],
        [None, datetime.date(2024, 1, 5), 50, 0.985],
        [None, datetime.date(2024, 1, 5), 1000, "−0.5", 'the 3" cable'],
        [None, "Mean", None, 0.2],
    ]
    data = load(workbook(Cover=[["Certificate"]], Data=rows), "<stdin>")
    assert data.frequency.tolist() == [5e7, 1e9]
    assert data.column("K").values.tolist() == data.column(4).values.tolist() == [0.985, -0.5]
    assert (data.lines.tolist(), data.notices) == ([4, 5], [])


def test_choosing_a_sheet(load, refusal):
    raw = workbook(First=TABLE, Second=[TABLE[0], [3, 7]])
    assert "'Second' holds a table too" in load(raw).notices[0].text
    for sheet in ("second", 2, "2"):
        assert load(raw, sheet=sheet).column("K").values.tolist() == [7]
    assert "Did you mean 'Second'" in refusal(raw, sheet="Secnd").remedy


def test_an_empty_cell_does_not_shift_its_neighbours(load):
    data = load(workbook(A=[["f GHz", "a", "b", "Note"], [1, None, 5, "x"], [2, 4, 6, "y"]]))
    assert data.column("b").values.tolist() == [5, 6]


def test_a_wrong_stated_size_hides_no_rows(load):
    assert len(load(edited(SHEET, lambda xml: xml.replace(b"A1:B3", b"A1:B2"))).lines) == 2


@pytest.mark.parametrize(
    ("part", "edit", "says"),
    [
        (SHEET, lambda xml: xml + b" " * 2**26, "when unpacked"),
        (SHEET, lambda xml: xml.replace(b"</row>", b"<c/>" * 400_000 + b"</row>"), "cells"),
        (SHEET, lambda xml: xml.replace(b'<row r="3"', b'<row r="2000000000"'), "rows"),
        (SHEET, lambda xml: b'<!DOCTYPE a [<!ENTITY b "c">]>' + xml, "entities"),
        ("xl/styles.xml", lambda xml: xml + b"<xf/>" * 400_000, "styles"),
        (SHEET, lambda xml: xml.replace(b"</row>", b"<x/>" * 600_000 + b"</row>", 1), "one row"),
        (SHEET, lambda xml: xml[:-40], "not a readable"),
    ],
)
def test_damaged_and_oversized_workbooks(refusal, part, edit, says):
    assert says in refusal(edited(part, edit)).cause


def test_half_written_workbook(refusal):
    assert "half-written" in refusal(workbook(A=TABLE)[:2000]).remedy


def test_missing_openpyxl_gives_a_hint(refusal, monkeypatch):
    raw = workbook(A=TABLE)
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    assert 'pip install ".[xlsx]"' in refusal(raw).cause


def formatted(header, number_format, first=0.985):
    book = openpyxl.Workbook()
    for row in (["Sensor 12"], [None, "f/GHz", header, "P"], [None, 1, first, 2], [None, 2, 0.97, 3]):
        book.active.append(row)
    book.active["C4"].number_format = number_format
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


@pytest.mark.parametrize("header", ["K", "K (%)", "K in percent"])
def test_a_percent_format_gives_the_ratio_and_a_note_whatever_the_header_says(load, header):
    data = load(formatted(header, "0.00 %"))
    assert (data.column(3).values.tolist(), data.column(3).unit) == ([0.985, 0.97], "")
    [note] = data.notices
    assert (note.kind, "97 % is read as 0.97" in note.text) == ("note", True)


def test_a_plain_98_among_percentages_warns(load):
    assert load(formatted("K", "0.0%", first=98.5)).notices[0].kind == "percent"


@pytest.mark.parametrize("number_format", ['0.0" %"', r"0.0\%", "0.0_%", "General"])
def test_a_percent_sign_that_is_only_a_label(load, number_format):
    data = load(formatted("K (%)", number_format))
    assert (data.column("K").values.tolist(), data.notices) == ([0.985, 0.97], [])
