"""A whole calibration, and the small changes to it that must not make it slow."""

from pathlib import Path

import cases
import numpy as np
import peers
import reading
from measuring import Table, agree_in_trials, command, evaluate, in_turns, process, timed

import rfunc
from rfunc.model.graph import ancestors


def calibration(folder: Path, table: Table) -> None:
    budget = cases.calibration(folder, 1601)
    some = peers.calibration_points(budget.parent)[::800]
    seconds, theirs = timed(lambda: [peers.metrolopy_calibration(point) for point in some])
    ours, each = command(budget), seconds / len(some)
    agree_in_trials(ours.trials.reshape(-1, 2, 4)[::800].reshape(-1, 4), np.vstack(theirs), "MetroloPy")
    detail = f"{ours.seconds:.1f} s, {ours.megabytes:.0f} MB; MetroloPy {each:.2f} s a point"
    table.add("the calibration, 1601 points: times MetroloPy", 1601 * each / ours.seconds, detail, 250)


def first_command(folder: Path, table: Table) -> None:
    budget = cases.BUDGETS / "direct-comparison" / "budget.yaml"
    ours, theirs = in_turns(["-m", "rfunc", "evaluate", budget], ["-c", "import suncal"], repeats=5)
    detail = f"{ours.seconds:.2f} s, {ours.megabytes:.0f} MB; suncal {theirs.seconds:.2f} s"
    table.add(
        "the README's first command: over importing suncal", ours.seconds / theirs.seconds, detail, most=0.333
    )


def _over_plain(table: Table, work: str, plain: Path, changed: list, most: float) -> None:
    before, after = in_turns(evaluate(plain), changed)
    detail = f"{before.seconds:.2f} s to {after.seconds:.2f} s"
    table.add(f"{work}: over the plain run", after.seconds / before.seconds, detail, most=most)


def more_trials(folder: Path, table: Table) -> None:
    budget = cases.calibration(folder, 21)
    _over_plain(table, "21 points, 1e7 trials", budget, evaluate(budget, "--trials", "1e7"), 10)


def correlation(folder: Path, table: Table) -> None:
    budget = cases.calibration(folder, 21)
    work = "21 points, `Gamma_D.re` correlated with `Gamma_S.re`"
    _over_plain(table, work, budget, evaluate(cases.with_correlation(budget)), 2)


def varying_dof(folder: Path, table: Table) -> None:
    budget = cases.calibration(folder, 201)
    _over_plain(table, "201 points, another dof at each", budget, evaluate(cases.with_dof(budget)), 3)


def complex_output(folder: Path, table: Table) -> None:
    budget = cases.calibration(folder, 201)
    _over_plain(table, "201 points, a complex output", budget, evaluate(cases.with_complex_output(budget)), 3)


def reference(folder: Path, table: Table) -> None:
    ours = command(
        cases.with_outputs(cases.calibration(folder, 25), "at", ["K_D/at(K_D, 50*MHz)"]), repeats=1
    )
    table.add("25 points with `at()`: MB", ours.megabytes, f"{ours.seconds:.2f} s", most=300)


def json_memory(folder: Path, table: Table) -> None:
    """With few trials, so that Monte Carlo's own memory does not hide that of the report."""
    two = cases.calibration(folder, 1601)
    twenty = cases.with_outputs(two, "twenty", [f"K_D + {n}*eta_D" for n in range(1, 19)])
    for outputs, budget in ((2, two), (20, twenty)):
        words = "-m", "rfunc", "evaluate", budget, "--trials", "1e4", "--quiet", "-o"
        csv, json = (process(*words, folder / name, repeats=1) for name in ("r.csv", "r.json"))
        detail = f"{csv.megabytes:.0f} MB to {json.megabytes:.0f} MB"
        work = f"1601 points, {outputs} outputs: memory of JSON over CSV"
        table.add(work, json.megabytes / csv.megabytes, detail, most=1.5)


def raw_sweeps(folder: Path, table: Table) -> None:
    budgets = cases.calibration(folder, 801), cases.raw_vna(folder, 801)
    small, large = (len(ancestors(rfunc.load(budget).nodes)) for budget in budgets)
    for method in ("lpu1", "lpu2", "lpu3", "mcm"):
        runs = (evaluate(budget, "--method", method) for budget in budgets)
        plain, raw = in_turns(*runs, repeats=1 if method == "mcm" else 2)
        detail = f"{plain.seconds:.2f} s to {raw.seconds:.2f} s; {small} to {large} nodes in the model"
        work = f"from raw sweeps, 801 points, `{method}`: over the calibration"
        table.add(work, raw.seconds / plain.seconds, detail, most=int(10 * large / small) / 10)


def touchstone(folder: Path, table: Table) -> None:
    raw = reading.sweep(100_001)
    ours, theirs = (
        timed(lambda read=read: read(raw))[0] for read in (reading.with_rfunc, reading.with_scikit_rf)
    )
    detail = f"{ours:.2f} s; scikit-rf {theirs:.2f} s"
    table.add("reading Touchstone, 100,001 points: over scikit-rf", ours / theirs, detail, most=1.2)
