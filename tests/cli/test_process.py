"""What only a real process shows."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

RFUNC = [sys.executable, "-m", "rfunc"]

pytestmark = pytest.mark.skipif(os.name != "posix", reason="written for POSIX processes")


def imported_by(*arguments):
    done = subprocess.run(
        [sys.executable, "-X", "importtime", *RFUNC[1:], *arguments], capture_output=True, check=True
    )
    return {line.split("|")[-1].strip().split(".")[0] for line in done.stderr.decode().splitlines()}


def test_help_imports_nothing_slow():
    modules = imported_by("evaluate", "--help")
    assert "click" in modules
    assert not modules & {"numpy", "scipy", "yaml", "rich"}


def test_a_plain_run_imports_no_extra(write):
    modules = imported_by("evaluate", "budget.yaml")
    assert "numpy" in modules
    assert not modules & {"matplotlib", "jinja2", "rich", "numba", "skrf"}


def test_an_empty_environment_in_the_c_locale(write):
    environment = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    done = subprocess.run([*RFUNC, "evaluate", "budget.yaml"], env=environment, capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")
    assert "0.9900 +/- 0.0098" in done.stdout.decode("ascii")


@pytest.mark.parametrize("format", ["table", "csv"])
def test_a_closed_pipe_ends_quietly(write, format):
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "wb") as pipe:
        command = [*RFUNC, "evaluate", "budget.yaml", "--format", format]
        done = subprocess.run(command, stdout=pipe, stderr=subprocess.PIPE)
    assert (done.returncode, done.stderr) == (0, b"")


def test_standard_output_that_cannot_be_written_is_an_error(write):
    with open("runs.csv", "rb") as read_only:
        done = subprocess.run([*RFUNC, "evaluate", "budget.yaml"], stdout=read_only, stderr=subprocess.PIPE)
    assert done.returncode == 2
    assert done.stderr.decode().splitlines() == [
        "error: standard output cannot be written: Bad file descriptor"
    ]


def test_a_budget_on_standard_input_is_not_overwritten(write):
    before = Path("budget.yaml").read_bytes()
    with open("budget.yaml", "rb") as budget:
        done = subprocess.run(
            [*RFUNC, "evaluate", "-", "-o", "budget.yaml"], stdin=budget, capture_output=True
        )
    assert done.returncode == 2
    assert Path("budget.yaml").read_bytes() == before
