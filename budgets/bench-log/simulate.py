"""Write this example's data files: `python budgets/bench-log/simulate.py`. Nothing here was measured."""

from __future__ import annotations

from datetime import datetime, timedelta
from itertools import product
from pathlib import Path

import numpy as np

NOTICE = "# SIMULATED by simulate.py, not measured."
MEASURED = np.array([0.05, 0.5, 1.5, 2.5, 5, 7.5, 10, 12.5, 15, 17.5])  # GHz
CERTIFIED = np.array([0.01, 0.05, 0.1, *range(1, 19)])
SWEPT = np.linspace(0.01, 18.01, 31)
# The reflection at 0 and at 18 GHz, its delay in ns, and the loss at 18 GHz.
PARTS = {
    "STD": (0.008, 0.045, 0.09, 0.04),
    "DUT": (0.012, 0.085, 0.14, 0.07),
    "source": (0.01, 0.05, 0.06, 0),
}


def reflection(part: str, f: np.ndarray) -> np.ndarray:
    low, high, delay, _ = PARTS[part]
    return (low + (high - low) * f / 18) * np.exp(-2j * np.pi * delay * f)


def factor(part: str, f: np.ndarray) -> np.ndarray:
    """The true calibration factor."""
    return (0.996 - PARTS[part][3] * (f / 18) ** 0.9) * (1 - abs(reflection(part, f)) ** 2)


def log(rng: np.random.Generator, noise: float) -> list[str]:
    lines, time = (
        ["Time,Device,Connection,Frequency (MHz),Reading (dBm),Monitor (dBm)"],
        datetime(2026, 3, 2, 9),
    )
    for device, number in [*product(["STD"], range(1, 5)), *product(["DUT"], range(1, 7))]:
        echo = reflection("source", MEASURED) * reflection(device, MEASURED)
        contact = (0.0001 + 0.00003 * MEASURED) * (rng.normal() + rng.normal(size=len(MEASURED)))
        gain = factor(device, MEASURED) * abs(sum(echo**bounce for bounce in range(20))) ** 2
        for f, ratio in zip(MEASURED, gain * (1 + noise * contact), strict=True):
            for level in noise * (0.008 * rng.normal() + 0.001 * rng.normal(size=3)):
                shown = level + np.array([10 * np.log10(ratio), 0]) + noise * 0.0002 * rng.normal(size=2)
                time += timedelta(seconds=2)
                lines.append(f"{time},{device},{number},{1000 * f:g},{shown[0]:.4f},{shown[1]:.4f}")
        time += timedelta(minutes=2)
    return lines


def write(folder: Path, noise: float = 1) -> None:
    """Errors are `noise` times the size that the budget states. A VNA's and a certificate's are smooth."""
    rng = np.random.default_rng(3)

    def polar(part: str, f: np.ndarray, u: float) -> list[str]:
        seen = reflection(part, f) + noise * u * complex(*rng.normal(size=2)) * np.exp(-0.3j * f)
        return [f"{abs(z):.4f},{np.angle(z, deg=True):.1f}" for z in seen]

    expanded = 0.6 + 0.04 * CERTIFIED
    stated = 100 * factor("STD", CERTIFIED) + noise * expanded / 2 * np.cos(
        0.2 * CERTIFIED + rng.uniform(0, 6)
    )
    certificate = map(
        "{:g},{:.2f}%,{:.2f}%,{}".format, CERTIFIED, stated, expanded, polar("STD", CERTIFIED, 0.004)
    )
    sweep = map("{:g},{},{}".format, SWEPT, polar("DUT", SWEPT, 0.004), polar("source", SWEPT, 0.005))
    for name, lines in {
        "log.csv": log(rng, noise),
        "standard-certificate.csv": ["Frequency (GHz),K,U,Rho,Phase (deg)", *certificate],
        "reflections.csv": ["Frequency (GHz),sensor_mag,sensor_deg,source_mag,source_deg", *sweep],
    }.items():
        (folder / name).write_text("\n".join([NOTICE, *lines, ""]), newline="\n")


if __name__ == "__main__":
    write(Path(__file__).parent)
