"""`--items`."""

import datetime
import json
import unicodedata
from pathlib import Path

import pytest

ITEMS = ("--items", "items.csv", "-o", "out/{}.json")


def title(name):
    return json.loads(Path(f"out/{name}.json").read_bytes())["provenance"]["title"]


@pytest.mark.parametrize(
    "text", ["Labs: site #2", "[draft]", "007", "null", "{a: b}", "'t Hof", "Größe & Co"]
)
def test_a_cell_is_text(inbox, text):
    inbox.write("items.csv", f"item,title\nA,{text}\nB,\n")
    inbox.run(*ITEMS, "--set", "title=Sensor {}")
    assert (title("A"), title("B")) == (text, "Sensor B")


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ('item,title\r\nA,"Müller, Söhne"\r\nB,x\r\n,\r\n', "utf-8-sig"),
        ("sep=;\ntitle;Item;\nMüller, Söhne;A;\nx;B;\n", "cp1252"),
        ("Jobs, March;;\n\nitem;title\nA;Müller, Söhne\nB;x", "utf-8"),
        ("# March\nserial\ttitle\nA\tMüller, Söhne\nB\tx", "utf-16"),
    ],
)
def test_a_table_as_a_spreadsheet_saves_it(inbox, text, encoding):
    Path("items.csv").write_bytes(text.encode(encoding))
    assert ("Windows-1252" in inbox.command(*ITEMS).stdout) == (encoding == "cp1252")
    assert (title("A"), title("B")) == ("Müller, Söhne", "x")


def test_a_workbook(inbox):
    book = pytest.importorskip("openpyxl").Workbook()
    inbox.add("007")
    for row in (["item", "title"], ["A", datetime.date(2026, 3, 1)], ["B", 'the "B"'], [7, 12]):
        book.active.append(row)
    book.active["A4"].number_format = "000"
    book.save("items.xlsx")
    inbox.run("--items", "items.xlsx", *ITEMS[2:])
    assert list(map(title, ["A", "B", "007"])) == ["2026-03-01", 'the "B"', "12"]


def test_only_the_item_whose_row_changed_is_evaluated_again(inbox):
    inbox.table("other.csv", "K", 2)
    inbox.write("inbox/items.csv", 'item,files.cert,outputs.K.limits\nA,,"[0, 1]"\nB,,\n')
    options = ("--items", "inbox/items.csv", "--results", "all.csv")
    assert inbox.run(*options) == {"A": "ok yes", "B": "ok yes"}
    inbox.edit("inbox/items.csv", "A,,", "A,other.csv,")
    assert inbox.run(*options, exit=1) == {"A": "attention yes", "B": "ok no"}
    assert inbox.estimates() == {"A": 1.2, "B": 0.45}
    inbox.table("other.csv", "K", 1.5)
    assert inbox.run(*options) == {"A": "ok yes", "B": "ok no"}


def test_a_row_waits_for_its_files_and_files_need_one_sound_row(inbox):
    for name in ("C", "D", "E", unicodedata.normalize("NFD", "É")):
        inbox.add(name)
    inbox.write("items.csv", "item,title,K_S.u\nA,,-1\nC,x\nC,y\nD,Smith,0.1,Jones\nE,e\nÉ,accent\nF,f\n")
    found = {name: text.split()[0] for name, text in inbox.run(*ITEMS, exit=1).items()}
    assert list(found.values()) == ["error"] * 4 + ["ok", "ok", "waiting"]
    assert [inbox.messages[name].partition(":")[0] for name in "ABCD"] == [
        *("items.csv, line 2", "items.csv", "items.csv, line 4", "items.csv, line 5")
    ]


def test_a_row_shows_whose_file_it_may_be_before_that_item_arrives(inbox):
    inbox.write("items.csv", "item\nA\nA_1\nB\n")
    inbox.sweep("inbox/A_1_1.s1p", 0)
    assert inbox.run(*ITEMS, exit=1) == {"A": "error no", "A_1": "waiting no", "B": "ok yes"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("item,customer\nA,x\nB,y", "unknown key 'customer'"),
        ("item,certificate.numbr\nA,1\nB,2", "Did you mean 'number'"),
        ("item,title,title\nA,x,y", "twice"),
        ("item,title\nA,x\n,y", "line 3: this row names no item"),
        ('item,title\nA,"x\nB,y', "line 2: a quoted cell"),
    ],
)
def test_a_wrong_table_is_the_command_s_fault(inbox, text, message):
    inbox.write("items.csv", text)
    assert message in inbox.command(*ITEMS, exit=2).stderr
