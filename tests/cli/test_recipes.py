"""The recipes of docs/pipelines.md run."""

import csv
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
EXAMPLE = ROOT / "budgets" / "direct-comparison"


def page(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def blocks(name, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page(name), re.MULTILINE | re.DOTALL)


def needs(*programs):
    return pytest.mark.skipif(
        os.name != "posix" or not all(map(shutil.which, programs)), reason=f"needs {programs}"
    )


@pytest.fixture
def laboratory(tmp_path, monkeypatch):
    """A home folder as the recipes assume it, with two exports; gives a function that runs a shell line."""
    shutil.copytree(EXAMPLE, tmp_path / "calibration")
    monkeypatch.chdir(tmp_path / "calibration")
    Path("exports").mkdir()
    for name in ("sensor 1", "sensor.2"):
        os.utime(shutil.copy("power-readings.csv", f"exports/{name}.csv"), (1e9, 1e9))
    programs = tmp_path / "rfunc" / ".venv" / "bin"
    programs.mkdir(parents=True)
    for name, arguments in {"python": "", "rfunc": "-m rfunc"}.items():
        (programs / name).write_text(f'#!/bin/sh\nexec "{sys.executable}" {arguments} "$@"\n')
        (programs / name).chmod(0o755)
    environment = {"HOME": str(tmp_path), "PATH": f"{programs}:{os.environ['PATH']}"}
    return lambda line: subprocess.check_output(line, shell=True, env=environment, text=True)


@needs("awk")
def test_the_shell_recipes(laboratory):
    sweep, largest, _, _ = map(laboratory, blocks("pipelines.md", "sh"))
    with open("reports/sensor 1.csv", encoding="utf-8") as file:
        factors = [row for row in csv.DictReader(file) if row["output"] == "K_D"]
    expected = [
        x
        for row in factors
        for x in (float(row["frequency_hz"]) / 1e9, float(row["estimate"]), float(row["U"]))
    ]
    assert list(map(float, sweep.split())) == pytest.approx(expected)
    shares = [float(line.split()[1]) for line in largest.splitlines()]
    assert 1 > shares[0] >= shares[1] >= shares[2] > 0
    assert "<stdin>" in [
        file["path"] for file in json.loads(Path("result.json").read_bytes())["provenance"]["files"]
    ]
    assert sorted(os.listdir("reports")) == ["sensor 1.csv", "sensor 1.txt", "sensor.2.csv", "sensor.2.txt"]


@needs("flock")
def test_cron_evaluates_each_new_export_once(laboratory):
    (script,), (line,) = blocks("pipelines.md", "python"), blocks("pipelines.md", "crontab")
    Path("evaluate_new.py").write_text(
        script.replace('"--strict"', '"--strict", "--method", "lpu2"')
    )  # quicker
    command = line.split(maxsplit=5)[5]
    cut = Path("exports/sensor.2.csv")
    cut.write_text(cut.read_text(encoding="utf-8").rstrip().rpartition(",")[0], encoding="utf-8")

    assert laboratory(command) == ""  # the cut export is too young
    assert sorted(os.listdir("reports")) == ["sensor 1.csv", "sensor 1.log", "sensor 1.txt"]
    Path("reports/sensor 1.csv").write_text("signed")
    os.utime(cut, (1e9, 1e9))
    assert "sensor.2.csv needs attention" in laboratory(command)
    assert re.search(
        r"exit code 2\nerror: .*line \d+", Path("reports/sensor.2.log").read_text(encoding="utf-8")
    )
    assert laboratory(command) == ""
    assert Path("reports/sensor 1.csv").read_text() == "signed"
