import csv
import io
import os
import textwrap
from pathlib import Path

import pytest
from click.testing import CliRunner

from rfunc.cli import main

# K = K_S * P_D * (1 - G_D), with u = 0.01 * P_D * (1 - G_D).
PROCEDURE = """
    title: A sensor
    files: {cert: cert.csv, runs: first.csv, dut: first.s1p}
    equations: {K: K_S * P_D * (1 - re(Gamma_D))}
    inputs:
      K_S: {value: cert.K, u: 0.01}
      P_D: runs.P
      Gamma_D: mean(dut.S11)
    outputs: {K: {limits: [0.2, null]}}
    settings: {methods: lpu1, trials: 2e4}
"""
LONG_AGO = (1e9, 1e9)


class Inbox:
    """A working directory with a procedure. Every file is written with the same old date."""

    def __init__(self):
        self.files = ["--file", "runs=inbox/{}.csv", "--file", "dut=inbox/{}_*.s1p"]

    def write(self, name, text):
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(textwrap.dedent(text).lstrip("\n"), encoding="utf-8")
        os.utime(name, LONG_AGO)

    def edit(self, name, old, new):
        text = Path(name).read_text(encoding="utf-8")
        assert old in text
        self.write(name, text.replace(old, new))

    def table(self, name, column, value):
        self.write(name, f"Frequency (GHz),{column}\n1,{value}\n2,{value}\n")

    def sweep(self, name, gamma):
        self.write(name, f"# GHz S RI R 50\n1 {gamma} 0.01\n2 {gamma} 0.01\n")

    def add(self, name, power=0.8, gamma=0.25):
        self.table(f"inbox/{name}.csv", "P", power)
        self.sweep(f"inbox/{name}_1.s1p", gamma)

    def command(self, *more, exit=0, procedure="procedure.yaml"):
        words = ["batch", procedure, *self.files, *more]
        done = CliRunner().invoke(main, words, prog_name="rfunc", catch_exceptions=False)
        assert done.exit_code == exit, done.output
        return done

    def run(self, *more, **options):
        """Each item's status and whether it was evaluated. `messages` has the rest."""
        text = self.command("--format", "csv", *more, **options).stdout
        rows = list(csv.DictReader(io.StringIO(text)))
        self.messages = {row["item"]: row["message"] for row in rows}
        return {row["item"]: f"{row['status']} {row['evaluated']}" for row in rows}

    def rows(self, name):
        with open(name, encoding="utf-8", newline="") as file:
            return list(csv.DictReader(file))

    def estimates(self, name="all.csv"):
        return {row.get("item"): pytest.approx(float(row["estimate"])) for row in self.rows(name)}

    def superseded(self):
        return sorted(Path().rglob("*superseded*"))

    def contents(self, folder="."):
        paths = (path for path in Path(folder).rglob("*") if ".rfunc-batch" not in path.parts)
        return {path.as_posix(): path.read_bytes() for path in paths if path.is_file()}


@pytest.fixture
def inbox(tmp_path, monkeypatch):
    """It holds A, whose K is 0.6, and B, whose K is 0.45."""
    (tmp_path / "lab").mkdir()
    monkeypatch.chdir(tmp_path / "lab")
    made = Inbox()
    made.write("procedure.yaml", PROCEDURE)
    made.table("cert.csv", "K", 1)
    made.table("first.csv", "P", 1)
    made.sweep("first.s1p", 0)
    made.add("A")
    made.add("B", 0.9, 0.5)
    return made
