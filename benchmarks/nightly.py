"""`rfunc batch` against a shell loop over `rfunc evaluate`, and a run that finds nothing new.

Run: python benchmarks/nightly.py
"""

import shutil
import sys
import tempfile
from pathlib import Path

import cases
import numpy as np
from measuring import Table, process

POINTS = 25


def inbox(folder: Path, sensors: int) -> Path:
    """The calibration's budget. Each sensor has six sweeps, and power readings of its own level."""
    budget = cases.calibration(folder, POINTS)
    source, target = budget.parent, budget.parent / "inbox"
    target.mkdir()
    _, header, *rows = (source / "power-readings.csv").read_text().splitlines()
    readings = np.loadtxt(rows, delimiter=",")
    for sensor in range(sensors):
        level = np.where(np.array(header.split(",")) == "P_D", 1 - 1e-5 * sensor, 1)
        np.savetxt(target / f"SN{sensor}.csv", readings * level, "%.7g", ",", header=header, comments="")
        for sweep in (source / "vna").iterdir():
            shutil.copy(sweep, target / sweep.name.replace("dut", f"SN{sensor}"))
    return budget


def options(budget: Path, name: str, reports: str, format: str) -> list[str]:
    files = [f"runs={budget.parent}/inbox/{name}.csv", f"dut={budget.parent}/inbox/{name}_*.s1p"]
    return [
        str(budget),
        "--file",
        files[0],
        "--file",
        files[1],
        "-o",
        f"{budget.parent}/{reports}/{name}.{format}",
    ]


def batch(budget: Path, *more: object, format: str = "csv", repeats: int = 3):
    words = [*options(budget, "{}", "batch", format), "--results", budget.with_name("all.csv"), "--settle", 0]
    return process("-m", "rfunc", "batch", *words, "--format", "csv", *more, repeats=repeats)


def against_a_loop(folder: Path, sensors: int, format: str) -> tuple[float, str]:
    budget = inbox(folder / format, sensors)
    budget.with_name("loop").mkdir()
    ours = batch(budget, "--force", format=format)
    names = [f"SN{sensor}" for sensor in range(sensors)]
    loop = sum(
        process("-m", "rfunc", "evaluate", *options(budget, x, "loop", format), repeats=1).seconds
        for x in names
    )
    for name in names:
        if len({(budget.parent / way / f"{name}.{format}").read_bytes() for way in ("batch", "loop")}) > 1:
            sys.exit(f"The batch and the loop differ, for {name}.")
    return ours.seconds / loop, f"{ours.seconds:.2f} s against {loop:.1f} s"


def nothing_new(folder: Path, table: Table, sensors: int = 1000) -> None:
    budget = inbox(folder / "idle", sensors)
    first = batch(budget, "--method", "lpu1", repeats=1)
    again = batch(budget, "--method", "lpu1")
    if (first.output.count(",ok,yes"), again.output.count(",ok,no")) != (sensors, sensors):
        sys.exit("The first run must evaluate every sensor, and the second none.")
    detail = f"{again.seconds / first.seconds:.3f} of the first run, by lpu1 in {first.megabytes:.0f} MB"
    table.add(f"batch with nothing new over {sensors} sensors, seconds", again.seconds, detail, most=3)


def nightly(folder: Path, table: Table) -> None:
    table.add("batch of 30 sensors, over a loop of evaluate", *against_a_loop(folder, 30, "csv"), most=0.25)
    table.add("batch of 10 sensors with HTML reports, over such a loop", *against_a_loop(folder, 10, "html"))
    nothing_new(folder, table)


if __name__ == "__main__":
    results = Table()
    with tempfile.TemporaryDirectory() as scratch:
        nightly(Path(scratch), results)
    sys.exit(int(results.missed > 0))
