"""The recipes of docs/pipelines.md run."""

import json
import os
import re
import shutil
import subprocess
import sys
from functools import partial
from pathlib import Path

import pytest

import rfunc

ROOT = Path(__file__).parents[2]
QUICKER = " --method lpu2 --frequency 18GHz --trials 1e5"
OUTPUTS = shutil.ignore_patterns(".rfunc-batch", "reports", "certificates", "all.csv")


def blocks(language):
    page = (ROOT / "docs" / "pipelines.md").read_text(encoding="utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```", page, re.MULTILINE | re.DOTALL)


def needs(*programs):
    return pytest.mark.skipif(
        os.name != "posix" or not all(map(shutil.which, programs)), reason=f"needs {programs}"
    )


@pytest.fixture
def laboratory(tmp_path, monkeypatch):
    """The folders that the recipes assume. For an example, it gives a function that runs a shell line."""
    program = tmp_path / "rfunc" / ".venv" / "bin" / "rfunc"
    program.parent.mkdir(parents=True)
    program.write_text(f'#!/bin/sh\nexec "{sys.executable}" -m rfunc "$@"\n')
    program.chmod(0o755)
    environment = os.environ | {"PATH": f"{program.parent}:{os.environ['PATH']}"}

    def enter(example):
        shutil.copytree(ROOT / "budgets" / example, tmp_path / "calibration", ignore=OUTPUTS)
        monkeypatch.chdir(tmp_path / "calibration")
        return partial(subprocess.run, shell=True, env=environment, text=True, capture_output=True)

    return enter


@needs("awk")
def test_the_pipes(laboratory):
    sweep, largest, _ = (done.stdout for done in map(laboratory("direct-comparison"), blocks("sh")))
    factors = [row for row in rfunc.evaluate("budget.yaml", methods="lpu2").table() if row["output"] == "K_D"]
    expected = [x for row in factors for x in (row["frequency_hz"] / 1e9, row["estimate"], row["U"])]
    assert list(map(float, sweep.split())) == pytest.approx(expected)
    shares = [float(line.split()[1]) for line in largest.splitlines()]
    assert 1 > shares[0] >= shares[1] >= shares[2] > 0
    files = json.loads(Path("result.json").read_bytes())["provenance"]["files"]
    assert "<stdin>" in [file["path"] for file in files]


@needs("sh")
def test_the_inbox_by_hand_and_then_from_cron(laboratory):
    shell, (console,), (cron,) = laboratory("nightly"), blocks("console"), blocks("crontab")
    command, shown = re.split(r"(?<!\\)\n", console.removeprefix("$ "), maxsplit=1)
    done = shell(command + QUICKER)
    assert (done.returncode, done.stdout, done.stderr) == (0, shown, "")
    assert sorted(os.listdir("certificates")) == ["SN1001.xlsx", "SN1002.xlsx", "SN1003.xlsx"]
    assert "Sensor SN1002" in Path("reports/SN1002.html").read_text(encoding="utf-8")

    cut = Path("inbox/SN1002.csv")
    cut.write_bytes(cut.read_bytes().rstrip().rpartition(b",")[0])
    for path in Path().rglob("*.*"):
        os.utime(path, (1e9, 1e9))
    first, second = (
        shell(f'HOME=$(dirname "$PWD"); {cron.split(maxsplit=5)[5].strip()}{QUICKER}') for _ in range(2)
    )
    assert re.search(r"─\nSN1002 +error +yes +inbox/SN1002.csv, line 68", first.stdout)
    assert "SN1001" not in first.stdout
    assert (first.returncode, second.returncode, second.stdout + second.stderr) == (1, 1, "")


def test_the_page_agrees_with_itself_and_with_the_example():
    (cron,), (windows, _), (table,) = blocks("crontab"), blocks("bat"), blocks("csv from=.*?")
    assert cron[cron.index(" batch ") :].strip() in windows
    assert (ROOT / "budgets/nightly/items.csv").read_text(encoding="utf-8").startswith(table)
