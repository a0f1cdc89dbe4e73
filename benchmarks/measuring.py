"""Timing, and the table of results."""

import csv
import io
import os
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

# Started from a small process, because a child's peak memory counts its parent's at the time of the fork.
_LAUNCHER = """
import os, subprocess, sys, time
start = time.perf_counter()
child = subprocess.Popen(sys.argv[1:], stderr=subprocess.DEVNULL)
_, status, usage = os.wait4(child.pid, 0)
megabytes = usage.ru_maxrss/(1e6 if sys.platform == "darwin" else 1e3)
print(time.perf_counter() - start, megabytes, file=sys.stderr)
sys.exit(os.waitstatus_to_exitcode(status))
"""


@dataclass
class Process:
    seconds: float
    megabytes: float
    output: str

    def column(self, name: str, method: str = "mcm") -> np.ndarray:
        rows = csv.DictReader(io.StringIO(self.output))
        return np.array([float(row[name]) for row in rows if row["method"] == method])

    @property
    def trials(self) -> np.ndarray:
        """(points, [mean, u, low, high])."""
        return np.column_stack([self.column(name) for name in ("estimate", "u", "low", "high")])


def process(*arguments: object, repeats: int = 3, engine: str = "") -> Process:
    """The fastest of some runs of Python with these arguments, from start to exit."""
    command = [sys.executable, "-c", _LAUNCHER, sys.executable, *map(str, arguments)]
    environment = os.environ | {"RFUNC_ENGINE": engine}
    runs = [
        subprocess.run(command, capture_output=True, text=True, check=True, env=environment)
        for _ in range(repeats)
    ]
    found = [Process(*map(float, run.stderr.split()), run.stdout) for run in runs]
    return min(found, key=lambda run: run.seconds)


def evaluate(budget: object, *options: object) -> list:
    return ["-m", "rfunc", "evaluate", budget, "--format", "csv", *options]


def command(budget: object, *options: object, repeats: int = 3, engine: str = "") -> Process:
    return process(*evaluate(budget, *options), repeats=repeats, engine=engine)


def in_turns(*commands: list, repeats: int = 3) -> list[Process]:
    """The fastest run of Python with each list of arguments. They take turns, as a machine's speed drifts."""
    rounds = [[process(*arguments, repeats=1) for arguments in commands] for _ in range(repeats)]
    return [min(runs, key=lambda run: run.seconds) for runs in zip(*rounds, strict=True)]


def timed(work: Callable[[], object], repeats: int = 3):
    """The shortest time of some runs, which leaves imports out, and the last result."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return min(times), result


def agree(ours: np.ndarray, theirs: np.ndarray, tolerance: np.ndarray | float, what: str) -> None:
    if not (np.abs(np.asarray(ours) - theirs) <= tolerance).all():
        sys.exit(f"The answers differ, for {what}:\n{ours}\n{theirs}")


def agree_in_trials(ours: np.ndarray, theirs: np.ndarray, what: str) -> None:
    """Within about five sampling errors of two runs of 1e6 trials, for a shape as skewed as case 1a's."""
    theirs = np.atleast_2d(theirs)
    agree(ours, theirs, theirs[:, 1:2] * np.array([0.007, 0.01, 0.045, 0.045]), what)


class Table:
    def __init__(self) -> None:
        self.missed = 0
        self._rows: dict[str, str] = {}

    def add(self, work: str, value: float, detail: str, least: float = 0, most: float = 0) -> None:
        met = value >= least and (not most or value <= most)
        self.missed += not met
        target = f"at least {least:g}" if least else f"at most {most:g}" if most else ""
        verdict = "" if not target else "met" if met else "MISSED"
        figure = f"{value:.0f}" if value >= 9.95 else f"{value:#.2g}"
        print(f"{work:<72} {figure:>8}  {target:<14} {verdict:<6} {detail}", flush=True)
        self._rows[work] = f"| {work} | {figure} | {target}{': missed' * (not met)} | {detail} |"

    def update(self, page: Path) -> None:
        """Puts each figure in the row of a Markdown page that names the same work."""
        lines = page.read_text(encoding="utf-8").split("\n")
        works = [line.removeprefix("| ").partition(" |")[0] for line in lines]
        rows = (self._rows.get(work, line) for work, line in zip(works, lines, strict=True))
        page.write_text("\n".join(rows), encoding="utf-8", newline="\n")
        for work in self._rows.keys() - set(works):
            print(f"{page.name} has no row for: {work}")
