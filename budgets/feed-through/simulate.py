"""Write this example's data files: `python budgets/feed-through/simulate.py`.

Nothing here was measured. The readings come from the waves in a splitter with a monitor on one arm, so the
script shares no formula with rfunc's model.
"""

from __future__ import annotations

from pathlib import Path

import numpy as np

NOTICE = "SIMULATED by simulate.py, not measured."
GIGAHERTZ = (0.05, 1, 2, 4, 8, 12, 15, 18)
OHMS, BIAS = 200.0, 2.45  # of the thermistor mount, and its voltage without RF


def turning(size: float, nanoseconds: float, f: float) -> complex:
    return size * np.exp(-2j * np.pi * nanoseconds * f)


def sensor(f: float) -> tuple[complex, float]:
    """Its reflection and its calibration factor."""
    reflection = turning(0.008 + 0.004 * f, 0.13, f)
    return reflection, (0.995 - 0.009 * np.sqrt(f)) * (1 - abs(reflection) ** 2)


def bench(f: float, load: complex) -> tuple[complex, float]:
    """The wave towards the load and the monitor's reading in mW, with a source of about 1 mW at each arm."""
    s = np.array([[0, 2, 2], [2, 1, 1], [2, 1, 1]]) / 4 + np.diag([turning(0.002 * f, 0.04, f)] * 3)
    s = s * turning(0.99 - 0.001 * f, 0.17, f)
    monitor = turning(0.01 + 0.002 * f, 0.1, f)
    b = np.linalg.solve(np.eye(3) - s @ np.diag([0.1j, load, monitor]), 2 * s[:, 0])
    return b[1], (0.99 - 0.002 * f) * abs(b[2]) ** 2 * (1 - abs(monitor) ** 2)


def certified(f: float) -> tuple[float, complex]:
    """K_2 by its definition, and the source match that a small load shows at a level monitor."""
    (matched, reading), load = bench(f, 0), 1e-7
    changes = [
        abs(b) ** 2 / p * reading / abs(matched) ** 2 - 1 for b, p in (bench(f, load), bench(f, -1j * load))
    ]
    return reading / abs(matched) ** 2, complex(*changes) / (2 * load)


def write(folder: Path, noise: float = 1) -> None:
    """Errors are `noise` times the size that the budgets state."""
    rng = np.random.default_rng(13)

    def error(u: float) -> float:
        return noise * u * rng.normal()

    def save(name: str, header: str, lines: list[str], mark: str = "#") -> None:
        (folder / name).write_text("\n".join([f"{mark} {NOTICE}", header, *lines, ""]), newline="\n")

    certificate, sweep, powers, bridge = [], [], [], []
    for f in GIGAHERTZ:
        (factor, match), expanded = certified(f), 0.005 + 0.0004 * f
        match += complex(error(0.004), error(0.004))
        polar = f"{abs(match):.5f},{np.angle(match, deg=True):.2f}"
        certificate.append(f"{f},{factor + error(expanded / 2):.5f},{expanded:.4f},{polar}")
        seen = sensor(f)[0] + complex(error(0.004), error(0.004))
        sweep.append(f"{f} {seen.real:.5f} {seen.imag:.5f}")
    for connection in range(1, 6):
        for f in GIGAHERTZ:
            reflection, factor = sensor(f)
            wave, monitor = bench(f, reflection)
            level, off = 1 + error(0.002), BIAS + error(0.0003)
            shown = factor * abs(wave) ** 2 * level * (1 + error(0.0002 + 0.00003 * f))
            on = np.sqrt(off**2 - OHMS * monitor * level / 1000)
            powers.append(f"{connection},{f},{shown:.6f},{monitor * level + error(3e-5):.6f}")
            bridge.append(f"{connection},{f},{shown:.6f},{off + error(2e-6):.7f},{on + error(2e-6):.7f}")
    save("standard-certificate.csv", "Frequency (GHz),K_2,U_K_2,mag,deg", certificate)
    save("sensor.s1p", "# GHz S RI R 50", sweep, "!")
    save("power-readings.csv", "Connection,Frequency (GHz),P_D (mW),P_M (mW)", powers)
    save("bridge-readings.csv", "Connection,Frequency (GHz),P_D (mW),V_off (V),V_on (V)", bridge)


if __name__ == "__main__":
    write(Path(__file__).parent)
