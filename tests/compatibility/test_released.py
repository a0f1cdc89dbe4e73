"""What each release promised still holds: its budgets, results, commands and Python API.

The saved results are rfunc's own. They show that nothing has changed; other tests show what is right.
"""

import inspect
import json
import math
import shutil
from pathlib import Path

import numpy as np
import pytest
from harness import near

import rfunc
from rfunc import notices
from rfunc.cli import main
from rfunc.loading.text import schema
from rfunc.model import shipped

HERE = Path(__file__).parent
SAVED = sorted(HERE.glob("v*/*.*.json"))
INTERFACES = sorted(HERE.glob("v*/interface.json"))
# How many u a Monte Carlo figure may move, times sqrt(trials), should NumPy change its random numbers.
SAMPLING = {"estimate": 6, "u": 6, "low": 17, "high": 17, "s_left": 6, "s_right": 6}
SECTIONS = ("BUDGET", "INPUT", "FILE", "GRID", "OUTPUT", "SETTINGS", "CERTIFICATE", "CONTACT")
LABELS = ("frequency_hz", "output", "method", "input", "shape")


def label(row):
    return tuple(row.get(name) for name in LABELS), tuple(
        x for x in (row.get("a"), row.get("b")) if isinstance(x, str)
    )


def assert_same(table, old, new):
    assert list(new)[: len(old)] == list(old), "columns may only be added, at the end"
    if table == "coverage":
        assert new["coverage"] == near(old["coverage"], 6 * old["u_coverage"])
    elif table == "summary" and old["method"] == "mcm":
        for name, errors in SAMPLING.items():
            assert new[name] == near(old[name], errors * old["u"] / math.sqrt(old["trials"]))
    elif old.get("method") != "mcm" and table != "validation":
        for name, value in old.items():
            if isinstance(value, float | list):
                assert np.array(new[name]) == pytest.approx(np.array(value), rel=1e-7, abs=1e-13), name
            else:
                assert new[name] == value


@pytest.mark.parametrize("saved", SAVED, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_a_released_budget_gives_its_saved_result(saved, monkeypatch):
    budget, command = saved.stem.split(".")
    old = json.loads(saved.read_text(encoding="utf-8"))
    monkeypatch.chdir(saved.parent)
    others = [f"{budget}.xml"] if command == "compare" else []
    new = json.loads(getattr(rfunc, command)(f"{budget}.yaml", *others).to_json())
    assert new["rfunc"] == old["rfunc"]
    assert new.keys() >= old.keys()
    assert new["provenance"].keys() >= old["provenance"].keys()
    assert len(new["warnings"] + new["notes"]) >= len(old["warnings"])
    for table, rows in old["tables"].items():
        found = {label(row): row for row in new["tables"][table]}
        for row in rows:
            assert_same(table, row, found[label(row)])


def interface():
    public = {name: getattr(rfunc, name) for name in rfunc.__all__}
    return {
        **{
            f"rfunc {name}": [x for p in command.params for x in p.opts]
            for name, command in main.commands.items()
        },
        **{
            name: list(inspect.signature(x).parameters) for name, x in public.items() if inspect.isfunction(x)
        },
        "Result": [name for name in dir(rfunc.Result) if not name.startswith("_")],
        "rfunc": list(public),
        "warnings": list(notices.WARNINGS),
        "models": shipped.names("templates"),
        **{f"keys of {name}": list(keys) for name, keys in vars(schema).items() if name in SECTIONS},
    }


@pytest.mark.parametrize("saved", INTERFACES, ids=lambda path: path.parent.name)
def test_released_commands_flags_and_functions_remain(saved):
    now = interface()
    for name, parts in json.loads(saved.read_text(encoding="utf-8")).items():
        assert set(parts) <= set(now[name]), name


def test_a_batch_keeps_its_columns(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(HERE / "v1.1", tmp_path / "bench"))
    done = rfunc.batch("bench.yaml", files={"dut": "{}.s1p"}, results="all.csv", methods="lpu1", settle=0)
    assert list(done.table()[0])[:4] == ["item", "status", "evaluated", "message"]
    assert (
        Path("all.csv").read_text(encoding="utf-8").startswith("item,frequency_hz,output,method,estimate,u,")
    )


def test_there_is_something_to_compare():
    assert len(SAVED) >= 9
    assert INTERFACES
