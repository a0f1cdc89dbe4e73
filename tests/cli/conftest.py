import textwrap
from pathlib import Path

import pytest
from click.testing import CliRunner

from rfunc.cli import main

# y has u = 0.005 at each of three frequencies.
BUDGET = """
    title: Sensor 1234
    files: {runs: runs.csv}
    equations: {y: Γ_a + b}
    inputs:
      Γ_a: {value: runs.P, u: 0.003}
      b: {value: 0, u: 0.004}
    settings: {methods: [lpu1], trials: 5000}
"""
RUNS = "Frequency (GHz),P\n1,0.99\n2,0.98\n3,0.97\n"


@pytest.fixture
def write(tmp_path, monkeypatch):
    """Write files in a working directory that already holds budget.yaml and runs.csv."""

    def write_file(name, text):
        Path(name).write_text(textwrap.dedent(text), encoding="utf-8")
        return name

    monkeypatch.chdir(tmp_path)
    write_file("budget.yaml", BUDGET)
    write_file("runs.csv", RUNS)
    return write_file


@pytest.fixture
def run(write):
    """Run a command line, whose words hold no spaces unless given separately, and check its exit code."""

    def run_command(line, *more, exit=0, charset="utf-8", **options):
        arguments = [*line.split(), *more]
        done = CliRunner(charset).invoke(
            main, arguments, prog_name="rfunc", catch_exceptions=False, **options
        )
        assert done.exit_code == exit, done.output
        return done

    return run_command
