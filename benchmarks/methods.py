"""Each method against its peers, and how it scales."""

import json
import math
from pathlib import Path

import cases
import numpy as np
import peers
from measuring import Table, agree, agree_in_trials, command, process, timed

import rfunc


def time_peers(works: dict, points: int) -> tuple[dict[str, float], dict[str, np.ndarray]]:
    """Each one's seconds for one point, and its answers."""
    runs = {name: timed(work) for name, work in works.items()}
    return {name: run[0] / points for name, run in runs.items()}, {
        name: np.array(run[1]) for name, run in runs.items()
    }


def sweep(folder: Path, table: Table) -> None:
    budget, values = cases.comparison_loss(folder, 1601)
    some = values[::400]
    works = {
        "MetroloPy": lambda: [peers.metrolopy_loss(point) for point in some],
        "suncal": lambda: [peers.suncal_loss(point) for point in some],
    }
    each, answers = time_peers(works, len(some))
    fast, plain = (
        command(budget, "--method", "mcm"),
        command(budget, "--method", "mcm", repeats=1, engine="numpy"),
    )
    faster = min(each, key=each.get)
    for ours, work, peer, target in (
        (fast, "times MetroloPy", "MetroloPy", 120),
        (fast, "times suncal", "suncal", 40),
        (plain, "without `fast`, times the faster peer", faster, 8),
    ):
        agree_in_trials(ours.trials[::400], answers[peer], peer)
        detail = f"{ours.seconds:.1f} s; {peer} {1000 * each[peer]:.0f} ms a point"
        table.add(f"comparison loss, 1601 points: {work}", 1601 * each[peer] / ours.seconds, detail, target)
    detail = f"{plain.megabytes:.0f} MB without `fast`"
    table.add("comparison loss, 1601 points: MB", max(fast.megabytes, plain.megabytes), detail, most=1000)


def billion(folder: Path, table: Table) -> None:
    each, answers = time_peers({"MetroloPy": peers.metrolopy_case_1a, "suncal": peers.suncal_case_1a}, 1)
    peer, budget = min(each, key=each.get), cases.case_1a(folder)
    runs = [command(budget, "--method", "mcm", "--trials", "1e9", repeats=1, engine=x) for x in ("", "numpy")]
    for ours, label, target in zip(runs, ("", " without `fast`,"), (4, 0), strict=True):
        for name, theirs in answers.items():
            agree_in_trials(ours.trials, theirs, name)
        detail = f"{ours.seconds:.1f} s; {peer} {1000 * each[peer]:.0f} ns a trial"
        table.add(
            f"1e9 trials:{label} times the faster peer", 1000 * each[peer] / ours.seconds, detail, target
        )
    table.add("1e9 trials: MB", max(ours.megabytes for ours in runs), "", most=500)
    exact = 1 + 2 * 0.005**2 * np.log([0.025, 0.975])  # 1 - Y is exponential
    error = max(np.abs(ours.trials[0, 2:] - exact).max() for ours in runs)
    table.add("1e9 trials: error of the interval's ends", error, "a perfectly matched sensor", most=1e-7)


def first_and_second_order(folder: Path, table: Table) -> None:
    path, values = cases.direct_comparison(folder, 10_001)
    points = []
    for index in range(0, 10_001, 10):
        point = {name: values[name][index].tolist() for name in ("eta_S", *cases.REFLECTIONS)}
        for names in (cases.POWERS[:2], cases.POWERS[2:]):
            x = np.array([values[name][index] for name in names])
            point[names] = (
                x.mean(1).tolist(),
                (x.std(1, ddof=1) / 6**0.5).tolist(),
                float(np.corrcoef(x)[0, 1]),
            )
        points.append(point)
    seconds, theirs = timed(
        lambda: [peers.gtc_direct_comparison(x, cases.U_REFLECTION, cases.U_EFFICIENCY) for x in points]
    )
    each, theirs = seconds / len(points), np.reshape(theirs, (-1, 2, 3))
    loading, budget = timed(lambda: rfunc.load(path))
    for method, target in (("lpu1", 50), ("lpu2", 5)):
        seconds, result = timed(lambda method=method: rfunc.evaluate(budget, methods=method), 5)
        columns = result.columns()
        ours = np.column_stack([columns[name] for name in ("estimate", "u", "dof")]).reshape(-1, 2, 3)[::10]
        agree(ours, theirs, theirs * (1e-9 if method == "lpu1" else np.array([1e-9, 0.005, 0.02])), "GTC")
        detail = f"{seconds:.3f} s; GTC {1000 * each:.2f} ms a point"
        table.add(f"10,001 points, `{method}`: times GTC", 10_001 * each / seconds, detail, target)
        listing = timed(lambda result=result: result.columns("contributions"))[0]
        detail = f"loading {loading:.2f} s, table {listing:.2f} s"
        table.add(
            f"10,001 points, `{method}` with its files and table: times GTC",
            10_001 * each / (seconds + loading + listing),
            detail,
        )
    table.add(
        "10,001 points, `lpu2`: MB",
        command(path, "--method", "lpu2", repeats=1).megabytes,
        "",
        most=1000,
    )


def one_point(folder: Path, table: Table) -> None:
    budget, values = cases.comparison_loss(folder, 1)
    ours, theirs = command(budget), process(peers.__file__, json.dumps(values[0].tolist()))
    first_order, *sampled = json.loads(theirs.output)
    agree(ours.column("u", "lpu1"), first_order, 1e-9 * first_order, "suncal")
    agree_in_trials(ours.trials, sampled, "suncal")
    detail = f"{ours.seconds:.2f} s; suncal {theirs.seconds:.2f} s"
    table.add("one point, three methods: times a suncal script", theirs.seconds / ours.seconds, detail, 3)
    ours, numpy = process("-m", "rfunc", "--help", repeats=7), process("-c", "import numpy", repeats=7)
    detail = f"{ours.seconds:.3f} s; NumPy {numpy.seconds:.3f} s"
    table.add("`rfunc --help`: over importing NumPy", ours.seconds / numpy.seconds, detail, most=2)


def vna(folder: Path, table: Table) -> None:
    budget, readings = cases.vna_power(folder)
    seconds, theirs = timed(lambda: [peers.metrolopy_vna(x) for x in readings[::16]], 2)
    each = seconds / len(theirs)
    ours = command(budget)
    agree_in_trials(ours.trials[::16], theirs, "MetroloPy")
    detail = f"{ours.seconds:.2f} s; MetroloPy {1000 * each:.0f} ms a point"
    table.add("VNA, 33 points, 12 quantities: times MetroloPy", 33 * each / ours.seconds, detail)


def coverage(folder: Path, table: Table) -> None:
    budget = rfunc.load(cases.BUDGETS / "published" / "gum-h1-gauge-block.yaml")
    seconds, result = timed(lambda: rfunc.coverage(budget, experiments=100_000))
    theirs, covered = timed(lambda: peers.gtc_gauge_block_coverage(100_000), 1)
    agree(result.table()[0]["coverage"], covered, 4 * math.sqrt(2 * 0.95 * 0.05 / 1e5), "GTC's coverage")
    detail = f"{seconds:.3f} s; GTC {theirs:.1f} s"
    table.add("coverage, 1e5 gauge-block experiments: times GTC", theirs / seconds, detail, 50)


def scaling(folder: Path, table: Table) -> None:
    def compare(what, small, large, most=0.0, memory=0.0):
        detail = f"{small.seconds:.2f} s to {large.seconds:.2f} s"
        table.add(f"ten times the {what}: time", large.seconds / small.seconds, detail, most=most)
        detail = f"{small.megabytes:.0f} MB to {large.megabytes:.0f} MB"
        table.add(f"ten times the {what}: memory", large.megabytes / small.megabytes, detail, most=memory)

    def runs(make, sizes, *options):
        return [command(make(folder, size), *options, repeats=1) for size in sizes]

    loss = runs(lambda *x: cases.comparison_loss(*x)[0], (1601, 16_010), "--method", "mcm")
    compare("points from 1601, `mcm`", *loss, most=12, memory=1.2)
    series = runs(lambda *x: cases.direct_comparison(*x)[0], (10_001, 100_010), "--method", "lpu1,lpu2")
    compare("points from 10,001, `lpu1` and `lpu2`", *series, most=12, memory=12)
    every = "--method", "lpu1,lpu2,lpu3,mcm"
    compare(
        "repeats from 17, every method",
        *runs(lambda x, n: cases.product(x, 20, 101, n), (17, 170), *every),
        12,
        12,
    )
    compare(
        "inputs from 20, `lpu1`",
        *runs(lambda x, n: cases.product(x, n, 1601, 6), (20, 200), "--method", "lpu1"),
        12,
        12,
    )
    compare("inputs from 20, every method", *runs(lambda x, n: cases.product(x, n, 17, 6), (20, 200), *every))
