"""The examples of ordinary benches pass --strict, and give the true values of their simulations."""

import runpy
import shutil
from pathlib import Path

import numpy as np
import pytest

import rfunc

BUDGETS = Path(__file__).parents[2] / "budgets"
SCRIPTS = {
    name: runpy.run_path(BUDGETS / name / "simulate.py")
    for name in ("feed-through", "vswr-only", "bench-log")
}


def sensor_on_feed_through():
    script = SCRIPTS["feed-through"]
    return np.array([script["sensor"](f)[1] for f in script["GIGAHERTZ"]])


def relative_factor():
    factor = SCRIPTS["bench-log"]["factor"]("DUT", SCRIPTS["bench-log"]["MEASURED"])
    return 100 * factor / factor[0]


# The true values, and how close data without errors must come. The log's certificate is interpolated.
EXAMPLES = {
    "feed-through/budget.yaml": (sensor_on_feed_through(), 2e-5),
    "feed-through/dc-substitution.yaml": (sensor_on_feed_through(), 2e-5),
    "vswr-only/budget.yaml": (SCRIPTS["vswr-only"]["SENSOR"], 2e-5),
    "bench-log/budget.yaml": (relative_factor(), 2e-4),
}


def first_output(result):
    summary = result.columns()
    rows = (summary["output"] == summary["output"][0]) & (summary["method"] == "lpu2")
    return summary["estimate"][rows], summary["u"][rows]


@pytest.mark.parametrize("name", EXAMPLES)
def test_it_passes_strict_and_is_right_within_its_uncertainty(name):
    result = rfunc.evaluate(BUDGETS / name, trials=20_000)
    assert result.objections == []
    estimate, u = first_output(result)
    assert (abs(estimate - EXAMPLES[name][0]) <= 3.5 * u + 1e-12).all()


@pytest.mark.parametrize("name", EXAMPLES)
def test_flawless_data_give_the_true_value(name, tmp_path):
    folder, file = name.split("/")
    shutil.copy(BUDGETS / name, tmp_path)
    SCRIPTS[folder]["write"](tmp_path, noise=0)
    true, tolerance = EXAMPLES[name]
    assert first_output(rfunc.evaluate(tmp_path / file, methods="lpu2"))[0] == pytest.approx(true, tolerance)


@pytest.mark.parametrize("folder", SCRIPTS)
def test_the_data_files_are_those_that_the_script_writes(folder, tmp_path):
    SCRIPTS[folder]["write"](tmp_path)
    shipped = {
        x.name: x.read_text() for x in (BUDGETS / folder).glob("*.*") if x.suffix not in (".py", ".yaml")
    }
    assert shipped == {x.name: x.read_text() for x in tmp_path.iterdir()}
    assert all("SIMULATED" in text.partition("\n")[0] for text in shipped.values())
