"""docs/commands.md is complete, and the examples of docs/pipelines.md and docs/python.md run."""

import inspect
import re
import shutil
from pathlib import Path

import pytest

import rfunc
from rfunc.cli import main
from rfunc.report.tables import columns

ROOT = Path(__file__).parents[2]


def page(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def manual():
    return "\n## ".join(page(path.name) for path in sorted(ROOT.glob("docs/*.md")))


def blocks(name, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page(name), re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("name", main.commands)
def test_every_command_and_option_is_documented(name):
    section = manual().partition(f"\n## rfunc {name}\n")[2].partition("\n## ")[0]
    assert section
    flags = [
        flag for parameter in main.commands[name].params for flag in parameter.opts if flag.startswith("-")
    ]
    assert [flag for flag in flags if not re.search(f"`{flag}[ `]", section)] == []


def test_every_column_is_documented():
    for table, names in (columns.EVALUATION | columns.COVERAGE).items():
        assert f"| `{table}` | `{', '.join(names.split())}` |" in manual()


def test_the_whole_api_is_documented(write):
    members = [name for name in dir(rfunc.evaluate("budget.yaml")) if not name.startswith("_")]
    keywords = [
        name
        for call in (rfunc.evaluate, rfunc.coverage, rfunc.certificate, rfunc.compare, rfunc.batch)
        for name in list(inspect.signature(call).parameters)[1:]
        if name not in ("others", "files")
    ]
    assert [name for name in members + keywords if f"`{name}" not in page("python.md")] == []


def test_the_python_examples_run(tmp_path, monkeypatch, capsys):
    shutil.copytree(ROOT / "budgets", tmp_path / "budgets")
    monkeypatch.chdir(tmp_path)
    exec("\n".join(blocks("python.md", "python")), {})
    printed = capsys.readouterr().out
    assert all(part in printed for part in ("K_D mcm", "largest U:", "lpu9"))
    assert (
        Path("contributions.csv").read_text(encoding="utf-8").startswith("frequency_hz,output,method,input")
    )
