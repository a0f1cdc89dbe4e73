"""The tables of docs/coverage.md hold within the sampling error of a shorter run with another seed."""

import csv
import math
import re
from functools import cache
from pathlib import Path

import pytest
from click.testing import CliRunner

from rfunc.cli import main

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs" / "coverage.md").read_text(encoding="utf-8")

# For each table's heading: the output of each column, and the options that the column adds.
COLUMNS = {
    "Two small samples": [("Y", "")],
    "The gauge block": [("l", "")],
    "The impedance": [("R", ""), ("X", ""), ("Z", "")],
    "A reflection near zero": [("mag", ""), ("mag2", ""), ("mag", "--method mcm")],
    "How many connections": [
        (output, f"--file plan=n{n}.csv") for output in ("K_D", "transfer", "ratio") for n in (3, 6, 17)
    ],
}


@cache
def observed(line):
    size = "--experiments 500 --trials 1000" if "mcm" in line else "--experiments 5000"
    done = CliRunner().invoke(main, f"{line} {size} --seed 1 --format csv", catch_exceptions=False)
    assert done.exit_code == 0, done.output
    return {row["output"]: row for row in csv.DictReader(done.stdout.splitlines())}


@pytest.mark.parametrize("heading", COLUMNS)
def test_a_table(heading, monkeypatch):
    monkeypatch.chdir(ROOT / "budgets" / "coverage")
    section = PAGE.partition(f"# {heading}\n")[2].partition("\n#")[0]
    command = re.search(r"^\$ rfunc (coverage \S+)", section, re.MULTILINE)[1]
    rows = re.findall(r"^\| `(--.*?)` \| (.*) \|$", section, re.MULTILINE)
    assert rows
    for options, cells in rows:
        for (output, more), cell in zip(COLUMNS[heading], cells.split(" | "), strict=True):
            row = observed(f"{command} {options} {more}")[output]
            count = float(row["experiments"])
            # The page's own figure, from 1e4 experiments or more, and the reference in brackets.
            for quoted in (float(figure) / 100 for figure in re.findall(r"[\d.]+", cell)):
                variance = max(quoted * (1 - quoted), 0.001) * (1 / count + 1 / 1e4)
                tolerance = 4 * math.sqrt(variance) + 0.0005
                assert float(row["coverage"]) == pytest.approx(quoted, abs=tolerance), (options, more, output)
