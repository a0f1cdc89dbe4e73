"""The example calibrations give the same results however their files were saved."""

import io
import re
import shutil
from functools import cache
from pathlib import Path

import openpyxl
import pytest

import rfunc

BUDGETS = Path(__file__).parents[2] / "budgets"


def typographic(text):
    return re.sub(r"(?<=[ ,])-(?=\d)", "\u2212", text)


def on_rows(change):
    return lambda text: re.sub(r"(?m)^[^#!\n].*", lambda row: change(row[0]), text).encode()


def workbook(text):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for line in text.splitlines():
        book.active.append([float(c) if re.fullmatch(r"[-\d.]+", c) else c for c in line.split(",")])
    book.save(stream)
    return stream.getvalue()


ANY_FILE = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "Windows code page": lambda text: text.replace("SIMULATED", "23 °C").encode("cp1252"),
    "carriage returns": lambda text: text.replace("\n", "\r").encode(),
    "no last line end": lambda text: text.rstrip().encode(),
    "typographic minus": lambda text: typographic(text).encode(),
}
TABLES = {
    "semicolons and decimal commas": on_rows(lambda row: row.replace(",", ";").replace(".", ",")),
    "tabs": on_rows(lambda row: row.replace(",", "\t")),
    "spaces": on_rows(lambda row: row.replace(",", "   ")),
    "quotes": on_rows(lambda row: '"' + row.replace(",", '","') + '"'),
    "empty rows and cells": on_rows(lambda row: row + ",,\n,,,"),
    "capitals": on_rows(str.upper),
    "title and footer": lambda text: f"Sensor 12\n2024-01-05\n\n{text}\nSigned by Ann\n".encode(),
    "workbook": workbook,
}


def results(folder):
    result = rfunc.evaluate(folder / "budget.yaml", methods="lpu1,mcm", trials=2000)
    tables = [result.to_csv(table) for table in ("summary", "contributions", "validation")]
    return tables, result.warnings


@cache
def original(example):
    return results(BUDGETS / example)


@pytest.mark.parametrize("example", ["direct-comparison", "vna-power"])
@pytest.mark.parametrize("form", [*ANY_FILE, *TABLES])
def test_resaved_files_give_identical_results(tmp_path, example, form):
    folder = shutil.copytree(BUDGETS / example, tmp_path / "Kalibrierung für März")
    for path in folder.rglob("*.csv" if form in TABLES else "*.*"):
        path.write_bytes((ANY_FILE | TABLES)[form](path.read_text(encoding="utf-8")))
    assert results(folder) == original(example)
