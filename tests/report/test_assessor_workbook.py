"""The assessor's workbook: its formulas give its stored values, and follow a change."""

import shutil
import subprocess

import pytest
from harness import exactly, near

from rfunc.api.result import report_of
from rfunc.report import formats
from rfunc.report.assessor import record_sheets

openpyxl = pytest.importorskip("openpyxl")
pytest.importorskip("xlsxwriter")

SIMPLE = """
    equations: {y: 2*a - b + c}
    inputs:
      a: {value: 1, U: 0.03, k: 2, unit: mW, description: "=HYPERLINK(1)"}
      b: {value: 0, dist: uniform, half_width: 0.06}
      c: {readings: [9, 10, 11, 10]}
    settings: {k: 2}
"""
METER = "functions: {shown(x): gain*x + noise}\ninputs:\n  gain: {value: 1, u: 0.02}\n  noise: {u: 0.005}\n"
EVERYTHING = """
    frequencies: [1 GHz, 2 GHz, 3 GHz]
    files: {meter: meter.yaml}
    equations:
      K: meter.shown(P)/M*abs2(1 - G*L)*(1 + a - b)*abs(S)*drift
      relative: 100*K/at(K, 1*GHz)
      Z: G*S + P
      none: a - b
      kink: abs(freq/GHz - 2 + a)
    inputs:
      P: {readings: [1.01, 1.03, 0.98, 1.0]}
      M: {readings: [2.03, 2.05, 1.97, 2.0]}
      G: {value: 0.02+0.01j, u: [0.03, 0.01], r: 0.4}
      L: {dist: ring, radius: 0.2}
      S: {value: "polar(0.5, 40*freq/GHz)", u: {mag: 0.005, deg: 2}, across_frequency: same}
      a: {u: 0.011}
      b: {u: 0.011}
      drift: {value: 1, u: 0.001*freq/GHz, across_frequency: same}
    simultaneous: [[P, M]]
    correlations: [[a, b, 1]]
    outputs: [K, relative, Z, none, kink]
"""


def saved(lab, text, methods="lpu1", **settings):
    lab.write("meter.yaml", METER)
    result = lab.evaluate(text, methods, **settings)
    path = lab.folder / "record.xlsx"
    path.write_bytes(b"".join(formats.written(report_of(result), "xlsx")))
    return result, path


def lines(book, *names):
    found = []
    for name in names:
        header, *rows = book[name].values
        found += [dict(zip(header, row, strict=True)) for row in rows if any(row)]
    return found


def stored(path):
    return openpyxl.load_workbook(path, data_only=True)


def recalculated(books, folder):
    """openpyxl saves formulas without their values, so that LibreOffice must work out every one."""
    paths = [folder / f"bare{number}.xlsx" for number in range(len(books))]
    for book, path in zip(books, paths, strict=True):
        book.save(path)
    options = [f"-env:UserInstallation={(folder / 'profile').as_uri()}", "--headless", "--convert-to", "xlsx"]
    subprocess.run(["soffice", *options, "--outdir", folder / "out", *paths], check=True, capture_output=True)
    return [stored(folder / "out" / path.name) for path in paths]


def test_the_budget_has_the_columns_of_the_gum(lab):
    _, path = saved(lab, SIMPLE)
    budget = {line["Input"]: line for line in lines(stored(path), "Budget")}
    columns = ("Type", "Distribution", "Stated value", "Divisor", "u", "Sensitivity", "Contribution", "dof")
    s = (2 / 3) ** 0.5
    expected = {
        "a": ["B", "normal", 0.03, 2, 0.015, 2, 0.03, "∞"],
        "b": ["B", "uniform", 0.06, 3**0.5, 0.06 / 3**0.5, -1, 0.06 / 3**0.5, "∞"],
        "c": ["A", "readings", s, 2, s / 2, 1, s / 2, 3],
    }
    for name, values in expected.items():
        assert [budget[name][column] for column in columns] == pytest.approx(values)
    assert budget["U by lpu1"]["Contribution"] == exactly(2 * (0.0009 + 0.0012 + 1 / 6) ** 0.5)

    live = openpyxl.load_workbook(path)
    formulas = {line["Input"]: line for line in lines(live, "Budget")}
    assert all(formulas[name]["Contribution"].startswith("=") for name in (*"abc", "u by lpu1", "U by lpu1"))
    assert (live["Budget"]["D2"].value, live["Budget"]["D2"].data_type) == ("=HYPERLINK(1)", "s")


def test_the_listed_lines_leave_nothing_of_the_first_order_unexplained(lab):
    _, path = saved(lab, EVERYTHING)
    assert "other terms" not in {line["Input"] for line in lines(stored(path), "Budget")}


def test_warnings_and_provenance_are_on_record(lab):
    result, path = saved(lab, "equations: {y: a*b}\ninputs: {a: {u: 1}, b: {u: 1}}")
    assert list(stored(path)["Warnings"].values) == [("Warning", *result.warnings)]
    provenance = list(stored(path)["Provenance"].values)
    assert ("SHA-256", result.provenance["files"][0]["sha256"]) in provenance
    assert ("y", "a*b") in provenance


def test_monte_carlo_alone_has_results_and_says_why_it_has_no_budget(lab):
    book = stored(saved(lab, SIMPLE, "mcm", trials=2000)[1])
    assert "Budget" not in book
    assert [line["Method"] for line in lines(book, "Results")] == ["mcm"]
    assert "lpu2,mcm" in list(book["Provenance"].values)[-1][1]


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_libreoffice_gets_the_stored_values_and_follows_a_change(lab, monkeypatch):
    monkeypatch.setattr(record_sheets, "ROWS", 400)  # so that the budget goes on in a second sheet
    _, path = saved(lab, EVERYTHING, "lpu1,lpu2,lpu3")
    before, formulas = stored(path), openpyxl.load_workbook(path)
    assert "Budget 2" in before
    changed = openpyxl.load_workbook(
        saved(lab, "equations: {y: a*b}\ninputs: {a: {u: 1}, b: {value: 3, u: 2}}", "lpu2")[1]
    )
    changed["Budget"]["H2"] = 5

    after, followed = recalculated([formulas, changed], lab.folder)
    for name in before.sheetnames:
        for old, new in zip(before[name].values, after[name].values, strict=True):
            assert new == tuple(pytest.approx(x, 1e-9, 1e-20) if isinstance(x, float) else x for x in old)
    assert lines(followed, "Results")[0]["u"] == near((3**2 * 5**2 + 5**2 * 2**2) ** 0.5, 1e-9)
