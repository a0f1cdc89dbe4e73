"""Frequency units, and frequencies as people write them."""

import numpy as np

FREQUENCY_UNITS = {"Hz": 1.0, "kHz": 1e3, "MHz": 1e6, "GHz": 1e9}

# Two frequencies are the same point when they agree to this fraction.
SAME_FREQUENCY = 1e-6


def frequency_text(hz: float) -> str:
    """`1.5e9` as `1.5 GHz`."""
    unit = next((name for name in ("GHz", "MHz", "kHz") if abs(hz) >= FREQUENCY_UNITS[name]), "Hz")
    return f"{hz / FREQUENCY_UNITS[unit]:.10g} {unit}"


def nearest_points(grid: np.ndarray, wanted: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each wanted frequency, the index of the nearest in a sorted grid, and whether it is the same."""
    above = np.minimum(np.searchsorted(grid, wanted), len(grid) - 1)
    below = np.maximum(above - 1, 0)
    index = np.where(np.abs(grid[below] - wanted) <= np.abs(grid[above] - wanted), below, above)
    return index, np.abs(grid[index] - wanted) <= SAME_FREQUENCY * np.abs(wanted)
