"""Every budget in budgets/ runs, and gives the true or the published value."""

import runpy
import shutil
from pathlib import Path

import numpy as np
import pytest
from harness import kinds

import rfunc

BUDGETS = Path(__file__).parents[2] / "budgets"
# A folder with a script of its own has a test of its own.
OWN = [script.parent for script in BUDGETS.glob("*/simulate.py")]
FILES = [path for path in BUDGETS.rglob("*.*") if not any(map(path.is_relative_to, OWN))]
NAMES = sorted(path.relative_to(BUDGETS).as_posix() for path in FILES if path.suffix == ".yaml")
simulate = runpy.run_path(BUDGETS / "simulate.py")["write"]

# These examples exist to show the warning.
WARNS = {
    "coverage/magnitude.yaml": {"second_order", "nonlinear"},
    "published/comparison-loss.yaml": {"second_order"},
    "published/gum-h1-gauge-block.yaml": {"second_order"},
}
# The budget, its output, and the column of true-values.csv that it measures.
MEASURED = [
    ("direct-comparison/budget.yaml", "K_D", "K_D"),
    ("direct-comparison/budget.yaml", "eta_D", "eta_D"),
    ("direct-comparison/k-certificate.yaml", "K_D", "K_D"),
    ("adapter/budget.yaml", "K_D", "K_D"),
    ("adapter/budget.yaml", "eta_D", "eta_D"),
    ("vna-power/budget.yaml", "K_D", "K_D"),
    ("chain/working-standard.yaml", "eta_D", "eta_W"),
    ("chain/sensor.yaml", "K_rel", "K_rel"),
]


def table(path):
    return np.genfromtxt(path, delimiter=",", names=True, skip_header=1)


def errors(folder, name, output, column):
    """The estimates' errors and their u, both relative to the true values."""
    summary = rfunc.evaluate(folder / name, methods="lpu1").columns()
    rows, true = summary["output"] == output, table(BUDGETS / "true-values.csv")
    values = 100 * true["K_D"] / true["K_D"][0] if column == "K_rel" else true[column]
    truth = np.interp(summary["frequency_hz"][rows], 1e9 * true["Frequency_GHz"], values)
    assert len(truth) >= 11
    return summary["estimate"][rows] / truth - 1, summary["u"][rows] / truth


@pytest.fixture(scope="module")
def flawless(tmp_path_factory):
    """The examples as they would be if no measurement had an error."""
    folder = shutil.copytree(BUDGETS, tmp_path_factory.mktemp("flawless") / "budgets")
    simulate(folder, noise=0)
    return folder


@pytest.mark.parametrize("name", NAMES)
def test_it_runs_without_a_surprise(name):
    result = rfunc.evaluate(BUDGETS / name, trials=20_000)
    if name in WARNS:
        assert set(kinds(result)) == WARNS[name]
    else:
        assert result.objections == []
    assert np.isfinite(result.columns()["U"]).all()


def test_every_budget_is_listed():
    index = (BUDGETS / "README.md").read_text(encoding="utf-8")
    assert [x for x in BUDGETS.rglob("*.yaml") if f"({x.relative_to(BUDGETS).as_posix()})" not in index] == []


@pytest.mark.parametrize("measured", MEASURED, ids="-".join)
def test_flawless_data_give_the_true_value(measured, flawless):
    error, _ = errors(flawless, *measured)
    assert abs(error).max() < 2e-5  # the files have six decimals, and a reading may be as small as 0.08


@pytest.mark.parametrize("measured", MEASURED, ids="-".join)
def test_the_shipped_data_give_the_true_value_within_its_uncertainty(measured):
    error, u = errors(BUDGETS, *measured)
    assert (abs(error) <= 3.5 * u + 1e-12).all()  # one in 2000 is further off, and about 100 are compared


def test_the_data_files_are_those_that_the_script_writes(tmp_path):
    simulate(tmp_path)
    shipped = [x for x in FILES if x.suffix in (".csv", ".s1p", ".s2p", ".s3p")]
    shipped = {x.relative_to(BUDGETS): x.read_text() for x in shipped if x.parent.name != "coverage"}
    assert shipped == {x.relative_to(tmp_path): x.read_text() for x in tmp_path.rglob("*.*")}
    assert all("SIMULATED" in text.partition("\n")[0] for text in shipped.values())


def test_what_is_common_cancels_in_the_chain():
    result = rfunc.evaluate(BUDGETS / "chain/sensor.yaml", methods="lpu1", frequency="18GHz")
    shares = {row["input"]: row["share"] for row in result.table("contributions")}
    assert all(shares.get(name, 0) < 1e-20 for name in ("P_D/gain", "working/eta_S/dc", "working/Gamma_D"))
    # What remains of the reference standard is its certificate's relative u at the two frequencies.
    certificate, (row,) = table(BUDGETS / "chain/reference-certificate.csv")[[-1, 0]], result.table()
    parts = np.sqrt([shares["working/eta_S"], shares["working/eta_S@50MHz"]]) * row["u"] / row["estimate"]
    assert parts == pytest.approx(certificate["U_eta"] / 2 / certificate["eta"])


@pytest.mark.parametrize(
    ("name", "method", "column", "expected", "tolerance"),
    [
        ("comparison-loss", "lpu2", "u", [0.0001285], 1e-8),
        ("ea-4-02-s6", "lpu1", "estimate", [0.933024], 1e-6),
        ("ea-4-02-s6", "lpu1", "U", [0.032352], 2e-6),
        ("gum-h1-gauge-block", "lpu1", "dof", [16.75], 0.05),
        ("gum-h1-gauge-block", "lpu2", "u", [33.81], 0.01),
        ("gum-h2-impedance", "lpu1", "estimate", [127.732, 219.847, 254.260], 0.001),
        ("gum-h2-impedance", "lpu1", "u", [0.071, 0.296, 0.236], 0.001),
        ("radiated-emission", "lpu2", "U", [4.952], 0.005),
    ],
)
def test_the_published_examples(name, method, column, expected, tolerance):
    summary = rfunc.evaluate(BUDGETS / "published" / f"{name}.yaml", methods=method).columns()
    assert list(summary[column]) == pytest.approx(expected, abs=tolerance)
