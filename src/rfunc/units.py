"""Frequency units, and frequencies as people write them."""

import re
from decimal import Decimal

import numpy as np

from rfunc.errors import RfuncError

FREQUENCY_UNITS = {"Hz": 1.0, "kHz": 1e3, "MHz": 1e6, "GHz": 1e9}

# Two frequencies are the same point when they agree to this fraction.
SAME_FREQUENCY = 1e-6

_FREQUENCY = re.compile(r"((?:[0-9]{1,30}\.?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]{1,2})?)\s*\*?\s*([a-z]*)", re.I)
_UNITS = {name.lower(): Decimal(scale) for name, scale in FREQUENCY_UNITS.items()}


def parse_frequency(text: str) -> float:
    match = _FREQUENCY.fullmatch(text.strip())
    if match and match[2].lower() in _UNITS:
        # In decimal, so that 0.8 GHz is the very number that 800 MHz is.
        return float(Decimal(match[1]) * _UNITS[match[2].lower()])
    cause = "has no unit" if match and not match[2] else "cannot be read"
    remedy = "Write a number with Hz, kHz, MHz or GHz, such as 50 MHz or 1.5GHz."
    raise RfuncError(f"the frequency '{text[:40]}' {cause}", remedy)


def frequency_text(hz: float) -> str:
    """`1.5e9` as `1.5 GHz`."""
    unit = next((name for name in ("GHz", "MHz", "kHz") if abs(hz) >= FREQUENCY_UNITS[name]), "Hz")
    return f"{hz / FREQUENCY_UNITS[unit]:.10g} {unit}"


def grid_text(grid: np.ndarray) -> str:
    if len(grid) == 1:
        return f"only {frequency_text(grid[0])}"
    return f"{len(grid)} points from {frequency_text(grid[0])} to {frequency_text(grid[-1])}"


def point_text(sweep: np.ndarray | None, holds: np.ndarray) -> str:
    """` at 2 GHz`: the first point at which something holds, where that depends on the frequency."""
    return "" if sweep is None or len(holds) != len(sweep) else f" at {frequency_text(sweep[holds][0])}"


def nearest_points(grid: np.ndarray, wanted: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each wanted frequency, the index of the nearest in a sorted grid, and whether it is the same."""
    above = np.minimum(np.searchsorted(grid, wanted), len(grid) - 1)
    below = np.maximum(above - 1, 0)
    index = np.where(np.abs(grid[below] - wanted) <= np.abs(grid[above] - wanted), below, above)
    return index, np.abs(grid[index] - wanted) <= SAME_FREQUENCY * np.abs(wanted)


def same_sweep(a: np.ndarray, b: np.ndarray) -> bool:
    """Whether two lists of frequencies agree point by point."""
    return len(a) == len(b) and bool((np.abs(a - b) <= SAME_FREQUENCY * np.abs(b)).all())
