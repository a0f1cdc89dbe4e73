"""How often a sound calibration warns, and how often a planted fault is caught.

    python benchmarks/alarms.py [CALIBRATIONS]

Each calibration is a direct comparison, simulated from a fixed seed and written to disk: a log of both
sensors and the monitor, and a Touchstone file for each connection of the device. docs/warnings.md has
the figures.
"""

from __future__ import annotations

import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

import rfunc

SEED = 0
CONNECTIONS = range(3, 11)
POINTS = (1, 2, 3, 5, 11, 21, 51, 201, 1601)
FAULTS = ("one power", "one connection", "one reflection", "one sweep")
SLIPS = {"dropout": 1e-4, "slipped decimal": 10.0}  # what a power is multiplied by
SIZES = (5, 10, 15, 30)  # standard deviations of the readings
BUDGET = """\
model: direct_comparison
files:
  std: {path: log.csv, where: {Device: STD}}
  dut: {path: log.csv, where: {Device: DUT}}
  vna: dut_*.s1p
inputs:
  eta_S: {value: 0.99 - 0.001*freq/GHz, U: 0.006 + 0.0003*freq/GHz, k: 2}
  Gamma_S: {value: "polar(0.02, -20*freq/GHz)", u: 0.003}
  Gamma_G: {value: "polar(0.04, 70 - 9*freq/GHz)", u: 0.004}
  Gamma_D: {readings: vna.S11, components: {vna: {u: 0.003}}}
  P_S: {readings: std.Reading}
  P_MS: {readings: std.Monitor}
  P_D: {readings: dut.Reading}
  P_MD: {readings: dut.Monitor}
simultaneous: [[P_S, P_MS], [P_D, P_MD]]
"""


@dataclass(frozen=True)
class Calibration:
    """Arrays are (connections, points), and `sigma` has the true standard deviations at each point."""

    gigahertz: np.ndarray
    readings: dict[str, np.ndarray]
    sigma: dict[str, np.ndarray]

    def write(self, folder: Path) -> Path:
        for old in folder.iterdir():
            old.unlink()
        lines = ["Connection,Device,Frequency (GHz),Reading (mW),Monitor (mW)"]
        for device, letter in (("STD", "S"), ("DUT", "D")):
            both = zip(self.readings[f"P_{letter}"], self.readings[f"P_M{letter}"], strict=True)
            for number, sweeps in enumerate(both, 1):
                rows = zip(self.gigahertz, *sweeps, strict=True)
                lines += [
                    f"{number},{device},{f:.9g},{power:.6f},{monitor:.6f}" for f, power, monitor in rows
                ]
        (folder / "log.csv").write_text("\n".join([*lines, ""]))
        for number, sweep in enumerate(self.readings["Gamma_D"], 1):
            lines = [f"{f:.9g} {z.real:.6f} {z.imag:.6f}" for f, z in zip(self.gigahertz, sweep, strict=True)]
            (folder / f"dut_{number}.s1p").write_text("\n".join(["# GHz S RI R 50", *lines, ""]))
        (folder / "budget.yaml").write_text(BUDGET)
        return folder / "budget.yaml"


def gaussian(rng: np.random.Generator, *shape: int) -> np.ndarray:
    """Complex, with a variance of 1 in re and in im."""
    return rng.normal(size=shape) + 1j * rng.normal(size=shape)


def reconnection(rng: np.random.Generator, connections: int, gigahertz: np.ndarray) -> np.ndarray:
    """Errors like `gaussian`, of which up to 98 % of the variance is smooth along the sweep.

    That part is a constant and five echoes, which turn up to three times in 18 GHz. In one case of four
    it is the constant alone, with 1 to 10 times the standard deviation of the noise.
    """
    delays = np.append(0, rng.uniform(0, 3 / 18, 5))
    smooth = gaussian(rng, connections, 6) @ np.exp(-2j * np.pi * delays[:, None] * gigahertz) / np.sqrt(6)
    share = rng.uniform(0, 0.98)
    if rng.uniform() < 0.25:
        smooth, share = gaussian(rng, connections, 1), 1 - 1 / (1 + 100 ** rng.uniform())
    return np.sqrt(share) * smooth + np.sqrt(1 - share) * gaussian(rng, connections, len(gigahertz))


def simulate(rng: np.random.Generator, connections: int, points: int) -> Calibration:
    gigahertz = np.linspace(18, 1, points)[::-1]
    growth = 1 + rng.uniform(0, 4) * (gigahertz - 1) / 17
    contact, level, noise = rng.uniform(1e-4, 4e-4) * growth, rng.uniform(0, 2e-3), 5e-5
    readings, sigma = {}, {}
    for letter, factor in (("S", 0.99 - 0.001 * gigahertz), ("D", 0.98 - 0.002 * gigahertz)):
        # Both meters see the source's level, which is set anew at each point and drifts between passes.
        steps = 0.8 * rng.normal(size=(connections, points)) + 0.6 * rng.normal(size=(connections, 1))
        source = 1 + level * steps
        joint = 1 + contact * reconnection(rng, connections, gigahertz).real
        readings[f"P_{letter}"] = factor * source * joint + noise * rng.normal(size=source.shape)
        readings[f"P_M{letter}"] = source + noise * rng.normal(size=source.shape)
        sigma[f"P_{letter}"] = np.sqrt(factor**2 * (level**2 + contact**2) + noise**2)
        sigma[f"P_M{letter}"] = np.full(points, np.hypot(level, noise))
    sigma["Gamma_D"] = np.sqrt(2) * contact  # of the distance in the complex plane
    reflection = (0.01 + 0.004 * gigahertz) * np.exp(-0.9j * gigahertz)
    readings["Gamma_D"] = reflection + contact * reconnection(rng, connections, gigahertz)
    return Calibration(gigahertz, readings, sigma)


def spoilt(sound: Calibration, rng: np.random.Generator, fault: str, size: float) -> tuple[Calibration, str]:
    """With one fault, and the input that has it."""
    names = {"one connection": ["P_S", "P_D"], "one reflection": ["Gamma_D"], "one sweep": ["Gamma_D"]}
    name = str(rng.choice(names.get(fault, ["P_S", "P_MS", "P_D", "P_MD"])))
    values = sound.readings[name].copy()
    row, point = map(rng.integers, values.shape)
    cells = slice(None) if fault in ("one connection", "one sweep") else point
    if fault in SLIPS:
        values[row, point] *= SLIPS[fault]
    elif name == "Gamma_D":
        turn = np.exp(2j * np.pi * (rng.uniform() - rng.uniform(0, 3 / 18) * sound.gigahertz))
        values[row, cells] += (size * sound.sigma[name] * turn)[cells]
    else:
        values[row, cells] += rng.choice([-1, 1]) * size * sound.sigma[name][cells]
    return replace(sound, readings=sound.readings | {name: values}), name


@dataclass(frozen=True)
class Outcome:
    connections: int
    points: int
    objections: list[str]  # to the sound calibration
    caught: dict[tuple[str, float], bool]  # by fault and size


def study(count: int, points: Iterable[int] = POINTS, sizes: Iterable[float] = SIZES) -> Iterator[Outcome]:
    """The numbers of connections and of points take turns, and so do the faults."""
    designs = [(n, size) for size in points for n in CONNECTIONS]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for index in range(count):
            rng = np.random.default_rng([SEED, index])
            sound = simulate(rng, *designs[index % len(designs)])
            result = rfunc.evaluate(sound.write(folder), trials=20_000)
            turn = index + index // len(designs)
            caught = {}
            for fault, size in [
                *((FAULTS[turn % 4], size) for size in sizes),
                (list(SLIPS)[turn % 2], np.inf),
            ]:
                faulty, culprit = spoilt(sound, rng, fault, size)
                warnings = rfunc.load(faulty.write(folder)).warnings
                caught[fault, size] = any(x.endswith("[outlier]") and culprit in x for x in warnings)
            yield Outcome(*designs[index % len(designs)], result.warnings or result.objections, caught)


def rate(found: list[bool]) -> str:
    return f"{100 * np.mean(found):.1f} % ({sum(found)}/{len(found)})" if found else ""


def report(outcomes: list[Outcome]) -> Iterator[str]:
    groups = {
        "all": outcomes,
        "5 points or more": (long := [x for x in outcomes if x.points >= 5]),
        "those with 3 connections": [x for x in long if x.connections == 3],
        "those with 4 to 10": [x for x in long if x.connections > 3],
        "2 or 3 points": [x for x in outcomes if 1 < x.points < 5],
        "1 point": [x for x in outcomes if x.points == 1],
    }
    sizes = [*SIZES, np.inf]
    yield f"| calibrations | sound, but warned | {' | '.join(f'{x} σ' for x in SIZES)} | dropout, decimal |"
    yield "| --- " * (len(sizes) + 2) + "|"
    for name, group in groups.items():
        found = [[ok for x in group for (_, own), ok in x.caught.items() if own == size] for size in sizes]
        yield f"| {name} | {' | '.join(map(rate, [[bool(x.objections) for x in group], *found]))} |"
    by_fault = defaultdict(list)
    for (fault, size), ok in (pair for x in long for pair in x.caught.items()):
        if size == 15:
            by_fault[fault].append(ok)
    yield "\nAt 15 σ, in 5 points or more: " + "; ".join(f"{x} {rate(by_fault[x])}" for x in FAULTS)
    for x in outcomes:
        yield from (f"Sound, {x.connections} connections of {x.points} points: {y}" for y in x.objections)


if __name__ == "__main__":
    print(*report(list(study(int(sys.argv[1]) if sys.argv[1:] else 720))), sep="\n")
