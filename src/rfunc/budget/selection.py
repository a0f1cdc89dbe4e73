"""`--frequency`: some points of a sweep."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from rfunc.budget.resolved import Budget
from rfunc.errors import RfuncError
from rfunc.units import frequency_text, grid_text, nearest_points, parse_frequency


def select(budget: Budget, frequency: str | Sequence[str]) -> Budget:
    """The budget at `18GHz`, over `1GHz:18GHz` (either end may be left out), or at several of these."""
    texts = [frequency] if np.ndim(frequency) == 0 else list(frequency)
    if not texts:
        return budget
    if budget.frequencies is None:
        remedy = "Leave --frequency out, or give the budget `frequencies:`."
        raise RfuncError("the budget has no frequencies to select from", remedy, budget.name)
    chosen = np.zeros(budget.points, bool)
    for text in texts:
        chosen |= _points(str(text), budget.frequencies)
    return budget.take(np.flatnonzero(chosen))


def _points(text: str, sweep: np.ndarray) -> np.ndarray:
    start, colon, stop = (part.strip() for part in text.partition(":"))
    low = parse_frequency(start) if start or not colon else sweep[0]
    high = parse_frequency(stop) if stop else sweep[-1] if colon else low
    closest, same = nearest_points(sweep, np.array([low, high]))
    low, high = np.where(same, sweep[closest], [low, high])
    chosen = (sweep >= low) & (sweep <= high)
    if not chosen.any():
        remedy = f"The sweep has {grid_text(sweep)}; the nearest is {frequency_text(sweep[closest[0]])}."
        raise RfuncError(f"the sweep has no frequency {'in' if colon else 'at'} {text}", remedy)
    return chosen
