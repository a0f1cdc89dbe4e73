"""Write this example's data files: `python budgets/vswr-only/simulate.py`. Nothing here was measured."""

from __future__ import annotations

from pathlib import Path

import numpy as np

NOTICE = "# SIMULATED by simulate.py, not measured."
GIGAHERTZ = np.array([0.05, 1, 4, 8, 12, 18])
STANDARD = 0.993 - 0.002 * GIGAHERTZ  # the true calibration factors
SENSOR = 0.990 - 0.003 * GIGAHERTZ


def write(folder: Path, noise: float = 1) -> None:
    """The reflections have phases that the budget never learns. With a `noise` of 0 the source is matched."""
    rng = np.random.default_rng(7)
    sizes = np.array([[0.01], [0.008], [0.02]]) + np.array([[0.003], [0.002], [0.004]]) * GIGAHERTZ
    source, standard, sensor = sizes * np.exp(2j * np.pi * rng.uniform(size=sizes.shape))

    def connection(factor: np.ndarray, reflection: np.ndarray) -> list[str]:
        level, contact = 1 + noise * np.array([[0.002], [0.0004]]) * rng.normal(size=(2, len(factor)))
        incident = sum((noise * source * reflection) ** bounce for bounce in range(20))
        shown = factor * abs(incident) ** 2 * level * contact
        return [f"{power:.5f},{monitor:.5f}" for power, monitor in zip(shown, level, strict=True)]

    lines = [NOTICE, "Frequency (GHz),P_S (mW),P_MS (mW),P_D (mW),P_MD (mW)"]
    for number in range(6):
        first = connection(STANDARD, standard) if number < 4 else [","] * len(GIGAHERTZ)
        lines += map("{:g},{},{}".format, GIGAHERTZ, first, connection(SENSOR, sensor))
    (folder / "power-readings.csv").write_text("\n".join([*lines, ""]), newline="\n")

    expanded, vswr = 0.006 + 0.0004 * GIGAHERTZ, (1 + abs(standard)) / (1 - abs(standard))
    stated = STANDARD + noise * expanded / 2 * rng.normal(size=len(expanded))
    lines = [NOTICE, "Frequency (GHz),K,U_K,VSWR"]
    lines += map("{:g},{:.4f},{:.4f},{:.3f}".format, GIGAHERTZ, stated, expanded, vswr)
    (folder / "standard-certificate.csv").write_text("\n".join([*lines, ""]), newline="\n")


if __name__ == "__main__":
    write(Path(__file__).parent)
