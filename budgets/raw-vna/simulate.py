"""Write this example's data files: `python budgets/raw-vna/simulate.py`.

Nothing here was measured. The readings come from the wave equations of each bench, without rfunc.
"""

from __future__ import annotations

import runpy
from pathlib import Path
from types import SimpleNamespace

import numpy as np

bench = SimpleNamespace(**runpy.run_path(str(Path(__file__).parents[1] / "simulate.py")))

NOTICE = "SIMULATED by budgets/raw-vna/simulate.py, not measured."
CONNECTIONS = 6
# Two sensors of one type, whose reflections are alike.
STANDARD, DEVICE = bench.Sensor(0.030, 0.085, 0.139), bench.Sensor(0.048, 0.100, 0.143)
# Each standard's magnitude, its delay there and back in ns, and the u of its certificate.
KIT = {"short": (-0.997, 0.0636, 0.003), "open": (0.998, 0.0630, 0.004), "load": (0.008, 0.110, 0.003)}


class Laboratory:
    """Its errors are `noise` times the size that the budgets state."""

    def __init__(self, noise: float):
        self.noise, self.random = noise, np.random.default_rng(1)
        self.lines: dict[str, list[str]] = {}

    def error(self, u: float) -> float:
        return self.noise * u * self.random.normal()

    def complex_error(self, u: float) -> complex:
        return complex(self.error(u), self.error(u))

    def received(self, ratio: complex) -> list[float]:
        reading = ratio * (1 + self.complex_error(0.0003)) + self.complex_error(0.00005)
        return [reading.real, reading.imag]

    def raw(self, reflection: complex, f: float) -> list[float]:
        connected = reflection + self.complex_error(0.0002)
        (r, a), _ = bench.waves(bench.reflectometer(f), [0, 0], [], connected)
        return self.received(a / r)

    def add(self, name: str, header: str, f: float, *numbers: float) -> None:
        mark, gap = ("#", ",") if name.endswith(".csv") else ("!", " ")
        lines = self.lines.setdefault(name, [f"{mark} {NOTICE}", header])
        lines.append(gap.join([f"{f:.9g}", *(f"{number:z.6f}" for number in numbers)]))

    def measure(self, f: float) -> None:
        touchstone, splitter = "# GHz S RI R 50", bench.splitter(f)
        for name, (size, delay, u) in KIT.items():
            true = bench.echo(size, delay, f)
            stated = true + self.complex_error(u)
            header = "Frequency (GHz),S11 re,S11 im,S11 u(re),S11 u(im)"
            self.add(f"kit/{name}.csv", header, f, stated.real, stated.imag, u, u)
            self.add(f"raw/{name}.s1p", touchstone, f, *self.raw(true, f))
            # From the splitter's input to its monitor arm, with the standard on the test port.
            ends = np.diag([0, true + self.complex_error(0.0002), 0])
            s = np.linalg.solve(np.eye(3) - splitter @ ends, splitter)
            parameters = (part for i in ((0, 0), (2, 0), (0, 2), (2, 2)) for part in self.received(s[i]))
            self.add(f"raw/splitter-{name}.s2p", touchstone, f, *parameters)
        drift = self.complex_error(0.0005)
        for name, sensor in (("standard", STANDARD), ("dut", DEVICE)):
            self.add(f"raw/{name}.s1p", touchstone, f, *self.raw(sensor.reflection(f) + drift, f))
        eta = STANDARD.efficiency(f) + self.error(0.002)
        self.add("standard-certificate.csv", "Frequency (GHz),eta,U_eta", f, eta, 0.004)
        for _ in range(CONNECTIONS):
            powers = [*self.powers(STANDARD, f), *self.powers(DEVICE, f)]
            self.add("power-readings.csv", "Frequency (GHz),P_S,P_MS,P_D,P_MD", f, *powers)
        self.add("true-values.csv", "Frequency (GHz),K_D", f, DEVICE.factor(f))

    def powers(self, sensor: bench.Sensor, f: float) -> list[float]:
        loads = [bench.MONITOR.reflection(f)]
        (side,), wave = bench.waves(bench.splitter(f), loads, [], sensor.reflection(f))
        level = 4 * (1 + self.error(0.002))
        return [
            level * each.factor(f) * abs(incident) ** 2 * (1 + self.error(0.0002))
            for each, incident in ((sensor, wave), (bench.MONITOR, side))
        ]


def write(folder: Path, points: int = 18, noise: float = 1.0) -> None:
    laboratory = Laboratory(noise)
    for f in np.linspace(1, 18, points):
        laboratory.measure(f)
    for name, lines in laboratory.lines.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text("\n".join([*lines, ""]), encoding="utf-8", newline="\n")


if __name__ == "__main__":
    write(Path(__file__).parent)
