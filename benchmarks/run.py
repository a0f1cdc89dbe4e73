"""rfunc and its peers side by side: python benchmarks/run.py [NAME...]

It checks that their answers agree, prints the ratios, and exits with 1 if a target is missed.
It needs `pip install ".[benchmark]"`, Linux or macOS, and an otherwise idle machine.
"""

import json
import math
import sys
import tempfile
from pathlib import Path

import cases
import numpy as np
import peers
from measuring import Table, agree, agree_in_trials, command, process, timed

import rfunc


def faster_peer(works: dict, points: int) -> tuple[str, float, dict]:
    """Its name, its seconds for one point, and every peer's answers."""
    runs = {name: timed(work) for name, work in works.items()}
    name = min(runs, key=lambda name: runs[name][0])
    return name, runs[name][0] / points, {name: np.array(run[1]) for name, run in runs.items()}


def sweep(folder: Path, table: Table) -> None:
    budget, values = cases.comparison_loss(folder, 1601)
    some = values[::400]
    works = {
        "MetroloPy": lambda: [peers.metrolopy_loss(point) for point in some],
        "suncal": lambda: [peers.suncal_loss(point) for point in some],
    }
    peer, each, answers = faster_peer(works, len(some))
    for engine, label, target in (("", "fast", 40), ("numpy", "without Numba", 8)):
        ours = command(budget, "--method", "mcm", engine=engine)
        for name, theirs in answers.items():
            agree_in_trials(ours.trials[::400], theirs, name)
        detail = f"{ours.seconds:.2f} s; {peer} {1000 * each:.0f} ms a point"
        table.add(
            f"1601 points, 1e6 trials, {label}: times the peer", 1601 * each / ours.seconds, detail, target
        )
        table.add("  memory, MB", ours.megabytes, "", most=1000)


def billion(folder: Path, table: Table) -> None:
    peer, each, answers = faster_peer(
        {"MetroloPy": peers.metrolopy_case_1a, "suncal": peers.suncal_case_1a}, 1
    )
    budget = cases.case_1a(folder)
    exact = 1 + 2 * 0.005**2 * np.log([0.025, 0.975])  # 1 - Y is exponential
    for engine, label, target in (("", "fast", 4), ("numpy", "without Numba", 0)):
        ours = command(budget, "--method", "mcm", "--trials", "1e9", repeats=2, engine=engine)
        for name, theirs in answers.items():
            agree_in_trials(ours.trials, theirs, name)
        detail = f"{ours.seconds:.1f} s; {peer} {1000 * each:.0f} ns a trial"
        table.add(f"1e9 trials, {label}: times the peer's rate", 1000 * each / ours.seconds, detail, target)
        table.add("  memory, MB", ours.megabytes, "", most=500)
        table.add("  error of the endpoints", np.abs(ours.trials[0, 2:] - exact).max(), "", most=1e-7)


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
        table.add(
            f"10,001 points, {method} with contributions: times GTC", 10_001 * each / seconds, detail, target
        )
        listing = timed(lambda result=result: result.columns("contributions"))[0]
        detail = f"loading {loading:.2f} s, table {listing:.2f} s"
        table.add(
            "  with reading its files and building the table",
            10_001 * each / (seconds + loading + listing),
            detail,
        )
    table.add(
        "  memory of the lpu2 command, MB",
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
    table.add("rfunc --help over importing NumPy", ours.seconds / numpy.seconds, detail, most=2)


def vna(folder: Path, table: Table) -> None:
    budget, readings = cases.vna_power(folder)
    peer, each, answers = faster_peer(
        {"MetroloPy": lambda: [peers.metrolopy_vna(x) for x in readings[::16]]}, 3
    )
    ours = command(budget)
    agree_in_trials(ours.trials[::16], answers[peer], peer)
    detail = f"{ours.seconds:.2f} s; {peer} {1000 * each:.0f} ms a point"
    table.add("VNA, 33 points, 12 quantities: times the peer", 33 * each / ours.seconds, detail)


def coverage(folder: Path, table: Table) -> None:
    budget = rfunc.load(Path(__file__).parents[1] / "budgets" / "published" / "gum-h1-gauge-block.yaml")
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
        table.add("  memory", large.megabytes / small.megabytes, detail, most=memory)

    def runs(make, sizes, *options):
        return [command(make(folder, size), *options, repeats=1) for size in sizes]

    loss = runs(lambda *x: cases.comparison_loss(*x)[0], (1601, 16_010), "--method", "mcm")
    compare("points, mcm", *loss, most=12, memory=1.2)
    series = runs(lambda *x: cases.direct_comparison(*x)[0], (10_001, 100_010), "--method", "lpu1,lpu2")
    compare("points, lpu1 and lpu2", *series, most=12, memory=12)
    every = "--method", "lpu1,lpu2,lpu3,mcm"
    compare(
        "repeats, every method", *runs(lambda x, n: cases.product(x, 20, 101, n), (17, 170), *every), 12, 12
    )
    compare(
        "inputs, lpu1",
        *runs(lambda x, n: cases.product(x, n, 1601, 6), (20, 200), "--method", "lpu1"),
        12,
        12,
    )
    compare("inputs, every method", *runs(lambda x, n: cases.product(x, n, 17, 6), (20, 200), *every))


BENCHMARKS = {
    f.__name__: f for f in (sweep, billion, first_and_second_order, one_point, vna, coverage, scaling)
}


def main(names: list[str]) -> int:
    if set(names) - set(BENCHMARKS):
        sys.exit(f"The benchmarks are: {', '.join(BENCHMARKS)}")
    table = Table()
    for name in names or BENCHMARKS:
        with tempfile.TemporaryDirectory() as folder:
            BENCHMARKS[name](Path(folder), table)
    return int(table.missed > 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
