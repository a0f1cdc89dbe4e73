"""Formulas that were never calculated, merged cells, and headers of two rows."""

import datetime
import io

import openpyxl
import pytest
import xlsxwriter

from rfunc.errors import RfuncError
from rfunc.readers import sheet_texts

HEAD = ["Frequency (GHz)", "K", "u"]


def by_openpyxl(rows, *merged, formats=None):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    for area in merged:
        book.active.merge_cells(area)
    for cell, format in (formats or {}).items():
        book.active[cell].number_format = format
    book.save(stream)
    return stream.getvalue()


def by_xlsxwriter(rows, finish=None):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
        if finish:
            finish(book, sheet)
    return stream.getvalue()


WRITERS = pytest.mark.parametrize("write", [by_openpyxl, by_xlsxwriter])


@WRITERS
def test_an_uncalculated_formula_is_refused_only_where_it_is_used(load, write):
    data = load(write([["=TODAY()"], HEAD, [1, 0.98, 0.004], [2, 0, "=B4/200"], ["Mean", "=AVERAGE(B3:B4)"]]))
    assert (data.column("K").values.tolist(), data.notices) == ([0.98, 0], [])
    with pytest.raises(RfuncError, match="line 4: column 3 holds a formula"):
        data.column("u", skip_empty=True)
    assert data.select(data.frequency == 1e9).column("u").values.tolist() == [0.004]


@WRITERS
@pytest.mark.parametrize("place", [1, 2, 3])
def test_a_row_of_uncalculated_formulas_is_never_dropped(load, refusal, write, place):
    rows = [HEAD, [1, 0.98, 0.004], [2, 0.97, 0.004]]
    rows.insert(place, ["=1+2", "=0.9*1", "=0.004*1"])
    error = refusal(write(rows))
    assert (error.line, "formula" in error.cause) == (place + 1, True)
    assert len(load(write([row[1:] for row in rows])).lines) == 3


@pytest.mark.parametrize(
    "finish",
    [
        lambda book, sheet: sheet.write_array_formula("C2:C3", "{=B2:B3/2}", None, 0.5),
        lambda book, sheet: (book.set_calc_mode("manual"), sheet.write_column("C2", [1, "=B3"])),
    ],
)
def test_zeros_of_an_array_formula_or_of_manual_calculation(load, finish):
    with pytest.raises(RfuncError, match="line 3: column 3 holds a formula"):
        load(by_xlsxwriter([HEAD, [1, 1], [2, 1]], finish)).column("u")


def test_stored_results_are_read(load):
    def finish(book, sheet):
        sheet.write_formula("C2", "=B2/2", None, 0.5)
        sheet.write_formula("C3", "=B3/2", None, 0)
        book.calc_on_load = False  # as a spreadsheet saves it

    assert load(by_xlsxwriter([HEAD, [1, 1], [2, 0]], finish)).column("u").values.tolist() == [0.5, 0]


DATA = [[1, 0.1, 0.2, 0.3, 0.4], [2, 0.5, 0.6, 0.7, 0.8]]


@pytest.mark.parametrize(
    "head",
    [
        [["Frequency (GHz)", "S11", None, "S21", None], [None, "Re", "Im", "Re", "Im"]],
        [[None, "S11", None, "S21", None], ["Frequency (GHz)", "Re", "Im", "Re", "Im"]],
        [["Frequency", "S11", None, "S21", None], ["GHz", "Real", "Imag", "Real", "Imag"]],
        [
            ["Frequency", "S11", None, "S21", None],
            [None, "Re", "Im", "Re", "Im"],
            ["GHz", "-", "-", "-", "-"],
        ],
    ],
)
def test_a_name_over_two_columns_is_common_to_both(load, head):
    rows = [["Sensor 12"], *head, *DATA]
    text = "".join(",".join(str(cell or "") for cell in row) + "\n" for row in rows)
    for data in load(by_openpyxl(rows, "A1:E1", "B2:C2", "D2:E2")), load(text):
        assert data.column("S11").values.tolist() == [0.1 + 0.2j, 0.5 + 0.6j]
        assert (data.column("S21").values[0], data.frequency[0], data.notices) == (0.3 + 0.4j, 1e9, [])


def test_a_name_over_decibels_and_degrees(load):
    data = load(by_openpyxl([["f/GHz", "S11"], [None, "dB", "deg"], [1, -20, 90]], "A1:A2", "B1:C1"))
    assert data.column("S11").values[0] == pytest.approx(0.1j)


@pytest.mark.parametrize("below", [[[None, 1, 2]], [[None, "1st", "2nd"]], []])
def test_a_merged_name_never_stands_for_its_first_column_alone(load, below):
    rows = [["f/GHz", "P (mW)"], *below, [1, 0.97, 0.98]]
    data = load(by_openpyxl(rows, "B1:C1", *(["A1:A2"] if below else [])))
    assert [(column.values.tolist(), column.unit) for column in data.columns] == [
        ([0.97], "mW"),
        ([0.98], "mW"),
    ]
    with pytest.raises(RfuncError, match=r"no column|occurs twice"):
        data.column("P")


@pytest.mark.parametrize("title", [["Sensor 12"], [None, "Readings"], ["Operator", "A. N."]])
def test_a_title_is_no_part_of_the_names(load, title):
    data = load(by_openpyxl([title, HEAD, [1, 2, 3]], "B1:C1"))
    assert [column.name for column in data.columns] == ["K", "u"]


def test_a_frequency_or_label_merged_downwards_holds_for_each_row(load):
    rows = [["f/GHz", "Device", "P"], [1, "STD", 0.97], [None, None, 0.98], [2, "DUT", 0.99]]
    data = load(by_openpyxl(rows, "A2:A3", "B2:B3"))
    assert (data.frequency.tolist(), data.find("Device").values.tolist()) == (
        [1e9, 1e9, 2e9],
        ["STD", "STD", "DUT"],
    )


def test_a_sheet_as_text():
    rows = [["item", "date", None, "note"], [], [7, datetime.datetime(2026, 3, 1), 0.5, 'a 3" lead']]
    raw = by_openpyxl(rows, formats={"A3": "000"})
    assert sheet_texts(raw, "a.xlsx") == [
        ["item", "date", "", "note"],
        [],
        ["007", "2026-03-01", "0.5", 'a 3" lead'],
    ]
    assert sheet_texts(b"item,date\n", "a.csv") is None
    with pytest.raises(RfuncError, match=r"a\.xlsx, line 2: .* formula"):
        sheet_texts(by_openpyxl([["item"], ["=1+1"]]), "a.xlsx")
