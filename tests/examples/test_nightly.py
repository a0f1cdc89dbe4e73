"""budgets/nightly: each sensor gets its own true calibration factor."""

import json
import runpy
import shutil
from pathlib import Path

import pytest

import rfunc

EXAMPLE = Path(__file__).parents[2] / "budgets" / "nightly"
SIMULATION = runpy.run_path(EXAMPLE / "simulate.py")
FILES = {"runs": "inbox/{}.csv", "dut": "inbox/{}_*.s1p"}


@pytest.fixture
def factors(tmp_path, monkeypatch):
    """Run the batch, and give its result and each row's error over U."""
    SIMULATION["write"](folder := tmp_path / EXAMPLE.name)  # whose name seeds it
    shutil.copy(EXAMPLE / "procedure.yaml", folder)
    monkeypatch.chdir(folder)

    def run(files):
        result = rfunc.batch("procedure.yaml", files=files, results="all.json", methods="lpu2", settle=0)
        rows = json.loads(Path("all.json").read_bytes())["tables"]["summary"]
        truth = [100 * SIMULATION["SENSORS"][row["item"]].factor(row["frequency_hz"] / 1e9) for row in rows]
        return result, [abs(row["estimate"] - true) / row["U"] for row, true in zip(rows, truth, strict=True)]

    return run


def test_the_files_are_those_of_the_script(factors):
    made = [path for path in Path().rglob("*.*") if path.suffix != ".yaml"]
    assert len(made) == 17
    assert [path for path in made if path.read_text() != (EXAMPLE / path).read_text()] == []


def test_each_sensor_is_within_three_u_of_its_truth(factors):
    result, errors = factors(FILES)
    assert (result.objections, len(errors)) == ([], 33)
    assert max(errors) < 1.5


def test_with_the_first_sensor_s_reflection_for_all_they_need_attention(factors):
    result, errors = factors({"runs": FILES["runs"]})
    assert [row["status"] for row in result.table()] == ["attention"] * 3
    assert max(errors) > max(factors(FILES)[1])
