"""Write the data files of the example budgets: `python budgets/simulate.py`.

Nothing here was measured. Every reading comes from solving the wave equations of the whole bench, so the
script shares no formula with rfunc's models, and true-values.csv is an independent check of them.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

SEED = 1
NOTICE = "SIMULATED by budgets/simulate.py, not measured."
COARSE = (0.05, 1, 2, 4, 6, 8, 10, 12, 14, 16, 18)  # GHz, as is every frequency here
FINE = tuple(range(1, 19))
SOURCE_MATCH = 0.15 - 0.08j
THROUGH = np.array([[0, 1], [1, 0]], complex)


def echo(size: float, nanoseconds: float, f: float) -> complex:
    return size * np.exp(-2j * np.pi * f * nanoseconds)


@dataclass(frozen=True)
class Sensor:
    loss: float  # at 18 GHz
    mismatch: float  # at 18 GHz
    delay: float

    def efficiency(self, f: float) -> float:
        return 0.996 - self.loss * (0.6 * np.sqrt(f / 18) + 0.4 * f / 18)

    def reflection(self, f: float) -> complex:
        return echo(0.006 + self.mismatch * f / 18, self.delay, f)

    def factor(self, f: float) -> float:
        return self.efficiency(f) * (1 - abs(self.reflection(f)) ** 2)


STANDARD = Sensor(0.030, 0.035, 0.083)
WORKING = Sensor(0.038, 0.045, 0.117)
DEVICE = Sensor(0.048, 0.070, 0.143)
MONITOR = Sensor(0.040, 0.050, 0.101)


def splitter(f: float) -> np.ndarray:
    """Two resistors, with some loss, stray reflections and unequal arms."""
    ideal = np.array([[0, 2, 2], [2, 1, 1], [2, 1, 1]]) / 4
    stray = np.diag([echo(0.003 + 0.035 * f / 18, delay, f) for delay in (0.05, 0.031, 0.037)])
    lines = np.array([echo(0.998 - 0.004 * np.sqrt(f), delay, f) for delay in (0.09, 0.080, 0.081)])
    return (ideal + stray) * np.outer(lines, lines)


def attenuator(f: float) -> np.ndarray:
    """Nominally 10 dB."""
    across = echo(10 ** (-(9.97 + 0.012 * f) / 20), 0.14, f)
    first, second = (echo(0.004 + 0.04 * f / 18, delay, f) for delay in (0.061, 0.093))
    return np.array([[first, across], [across, second]])


def reflectometer(f: float) -> np.ndarray:
    """A VNA's port: the source, the test port, and the receivers R and A."""
    s = np.zeros((4, 4), complex)
    s[1, 0] = s[0, 1] = echo(0.8 - 0.005 * f, 0.61, f)
    s[1, 1] = echo(0.03 + 0.004 * f, 0.29, f)
    s[2, 0], s[2, 1] = echo(0.16, 0.20, f), echo(0.002, 0.47, f)
    s[3, 0], s[3, 1] = echo(0.003 + 0.0003 * f, 0.33, f), echo(0.17, 0.73, f)
    return s


def waves(
    network: np.ndarray, loads: Sequence[complex], between: Sequence[np.ndarray], device: complex
) -> tuple[np.ndarray, complex]:
    """The waves out of a network's ports from the third on, and the wave that reaches the device.

    A unit source drives the first port. The second leads through the two-ports `between` to the device,
    and the others end in `loads`.
    """
    ports = len(network)
    size = ports + 2 * len(between)
    s, links = np.zeros((size, size), complex), np.zeros((size, size), complex)
    s[:ports, :ports] = network
    links[:ports, :ports] = np.diag([SOURCE_MATCH, 0, *loads])
    end = 1
    for start, two_port in zip(range(ports, size, 2), between, strict=True):
        s[start : start + 2, start : start + 2] = two_port
        links[end, start] = links[start, end] = 1
        end = start + 1
    links[end, end] = device
    outgoing = np.linalg.solve(np.eye(size) - s @ links, s[:, 0])
    return outgoing[2:ports], outgoing[end]


class Laboratory:
    """Makes imperfect measurements. Their errors are `noise` times the size that the budgets state."""

    def __init__(self, folder: Path, noise: float):
        self.folder, self.noise = folder, noise
        self.random = np.random.default_rng([SEED, *folder.name.encode()])

    def error(self, u: float) -> float:
        return self.noise * u * self.random.normal()

    def complex_error(self, u: float) -> complex:
        return complex(self.error(u), self.error(u))

    def connector(self, f: float) -> np.ndarray:
        """How one connection differs from the average one."""
        step = self.complex_error(0.0002 + 0.00004 * f)
        return step * np.eye(2) + (1 + self.error(0.0001 + 0.00002 * f)) * THROUGH

    def vna_error(self, f: float) -> complex:
        return self.complex_error(0.003 if f <= 8 else 0.005)

    def save(self, name: str, lines: Iterable[str]) -> None:
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text("\n".join(lines) + "\n", encoding="ascii", newline="\n")

    def table(self, name: str, about: str, header: str, rows: Iterable[Sequence[float]]) -> None:
        body = (",".join([f"{f:g}", *(f"{x:.6f}" for x in cells)]) for f, *cells in rows)
        self.save(name, [f"# {about}. {NOTICE}", f"Frequency (GHz),{header}", *body])

    def touchstone(self, name: str, about: str, matrices: Iterable[np.ndarray]) -> None:
        lines = [f"! {about}. {NOTICE}", "# GHz S RI R 50"]
        for f, s in zip(COARSE, matrices, strict=True):
            for index, row in enumerate(s if len(s) == 3 else [s.T.ravel()]):
                start = "" if index else f"{f:g}"
                lines.append(f"{start:4}" + "".join(f" {z.real:9.6f} {z.imag:9.6f}" for z in row))
        self.save(name, lines)

    def certificate(self, name: str, quantity: str, sweep: Sequence[float] = COARSE) -> None:
        """The standard's efficiency `eta`, or its calibration factor `K` in percent."""
        truth, scale = (STANDARD.efficiency, 1) if quantity == "eta" else (STANDARD.factor, 100)
        rows = []
        for f in sweep:
            expanded = 0.004 + 0.0003 * np.ceil(f)
            value = truth(f) + self.error(expanded / 2)
            gamma = STANDARD.reflection(f) + self.complex_error(0.002 + 0.0001 * f)
            rows.append((f, value * scale, expanded * scale, abs(gamma), np.angle(gamma, deg=True)))
        about = "Certificate of the standard" + (", K in percent" if scale == 100 else "")
        self.table(name, about, f"{quantity},U_{quantity},mag,deg", rows)

    def measure_splitter(self) -> None:
        u = np.array([[0.004, 0.0014, 0.0014], [0.0014, 0.004, 0.001], [0.0014, 0.001, 0.004]])
        measured = [splitter(f) + [[self.complex_error(x) for x in row] for row in u] for f in COARSE]
        self.touchstone("splitter.s3p", "Two-resistor splitter: 1 source, 2 test, 3 monitor", measured)

    def measure_attenuator(self) -> None:
        measured = [attenuator(f) for f in COARSE]
        for f, s in zip(COARSE, measured, strict=True):
            s *= 1 + self.complex_error(0.0015) * THROUGH
            s += np.diag([self.vna_error(f), self.vna_error(f)])
        self.touchstone("attenuator.s2p", "10 dB attenuator: 1 test port, 2 sensor", measured)

    def measure_reflection(self, names: Sequence[str], sensor: Sensor) -> None:
        """A file for each connection. The VNA's own error is the same in all."""
        biased = [sensor.reflection(f) + self.vna_error(f) for f in COARSE]
        for name in names:
            seen = (np.array([[g + self.connector(f)[0, 0]]]) for f, g in zip(COARSE, biased, strict=True))
            self.touchstone(name, "Reflection of the sensor", seen)

    def read_power(self, sensor: Sensor, wave: complex, level: float, f: float) -> float:
        return level * abs(wave) ** 2 * sensor.factor(f) * (1 + self.error(0.0001))

    def compare(self, name: str, standard: Sensor, device: Sensor, padded: bool = False) -> None:
        """Six connections of each sensor to the splitter, while the source's level wanders."""
        rows = []
        for f in COARSE * 6:
            row: list[float] = [f]
            for sensor, pad in ((standard, []), (device, [attenuator(f)] if padded else [])):
                between = [self.connector(f), *pad]
                (side,), wave = waves(splitter(f), [MONITOR.reflection(f)], between, sensor.reflection(f))
                level = 4 * (1 + self.error(0.002))
                row += [self.read_power(sensor, wave, level, f), self.read_power(MONITOR, side, level, f)]
            rows.append(row)
        self.table(name, "Power readings in mW", "P_S,P_MS,P_D,P_MD", rows)

    def calibrate_vna(self) -> None:
        """The error terms that fit the raw readings of a short, an open and a load."""
        rows = []
        for f in FINE:
            known = np.array([-1, 1, 0])
            r, a = np.transpose([waves(reflectometer(f), [0, 0], [], g)[0] for g in known])
            fit = np.linalg.solve(np.column_stack([np.ones(3), known * a / r, known]), a / r)
            tracking = (fit[2] + fit[0] * fit[1]) * (1 + self.complex_error(0.002))
            terms = fit[0] + self.complex_error(0.002), fit[1] + self.complex_error(0.004), tracking
            rows.append([f, *(part for z in terms for part in (z.real, z.imag))])
        header = "E_D_re,E_D_im,E_S_re,E_S_im,E_R_re,E_R_im"
        self.table("error-terms.csv", "One-port calibration of the VNA", header, rows)

    def compare_on_vna(self) -> None:
        """Seventeen connections of each sensor, with the receivers read at the same time."""
        rows = []
        for f in FINE * 17:
            row: list[float] = [f]
            for sensor in (STANDARD, DEVICE):
                receivers, wave = waves(reflectometer(f), [0, 0], [self.connector(f)], sensor.reflection(f))
                level = 1.6 * (1 + self.error(0.002))
                row.append(self.read_power(sensor, wave, level, f))
                for z in 5 * np.sqrt(level) * receivers:
                    row += [z.real + self.error(2e-5), z.imag + self.error(2e-5)]
            rows.append(row)
        header = ",".join(f"P_{x},R_{x}_re,R_{x}_im,A_{x}_re,A_{x}_im" for x in "SD")
        self.table("readings.csv", "Power in mW, and the VNA receivers", header, rows)


def write(root: Path, noise: float = 1.0) -> None:
    lab = Laboratory(root / "direct-comparison", noise)
    lab.certificate("standard-certificate.csv", "eta")
    lab.certificate("standard-certificate-k.csv", "K")
    lab.measure_splitter()
    lab.measure_reflection([f"vna/dut_{n}.s1p" for n in range(1, 7)], DEVICE)
    lab.compare("power-readings.csv", STANDARD, DEVICE)

    lab = Laboratory(root / "adapter", noise)
    lab.certificate("standard-certificate.csv", "eta")
    lab.measure_splitter()
    lab.measure_attenuator()
    lab.measure_reflection(["dut.s1p"], DEVICE)
    lab.compare("power-readings.csv", STANDARD, DEVICE, padded=True)

    lab = Laboratory(root / "chain", noise)
    lab.certificate("reference-certificate.csv", "eta")
    lab.measure_splitter()
    lab.measure_reflection(["working-standard.s1p"], WORKING)
    lab.measure_reflection(["sensor.s1p"], DEVICE)
    lab.compare("working-standard-readings.csv", STANDARD, WORKING)
    lab.compare("sensor-readings.csv", WORKING, DEVICE)

    lab = Laboratory(root / "vna-power", noise)
    lab.certificate("standard-certificate.csv", "K", FINE)
    lab.calibrate_vna()
    lab.compare_on_vna()

    truth = [(f, DEVICE.factor(f), DEVICE.efficiency(f), WORKING.efficiency(f)) for f in (0.05, *FINE)]
    about = "True values of the device and of the working standard"
    Laboratory(root, noise).table("true-values.csv", about, "K_D,eta_D,eta_W", truth)


if __name__ == "__main__":
    write(Path(__file__).parent)
