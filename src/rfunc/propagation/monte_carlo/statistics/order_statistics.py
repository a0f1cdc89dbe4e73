"""Exact order statistics of stored trials, without sorting them all."""

from __future__ import annotations

import numpy as np

from rfunc.propagation.monte_carlo.engines.numpy_loops import Passes


class Ranked:
    """Selects runs of ranks as they are asked for, and remembers them."""

    def __init__(self, sample: np.ndarray, passes: Passes, whole: bool):
        self.sample, self.passes = sample, passes
        self._runs: list[tuple[int, np.ndarray]] = [(0, np.sort(sample))] if whole else []

    def at(self, ranks: np.ndarray) -> np.ndarray:
        first, last = int(ranks.min()), int(ranks.max())
        for start, values in self._runs:
            if start <= first and last < start + len(values):
                return values[ranks - start]
        values = self.passes.select(self.sample, first, last)
        self._runs.append((first, values))
        return values[ranks - first]

    def starts(self, span: int) -> np.ndarray:
        return np.arange(len(self.sample) - span)

    def counts(self, low: float, high: float, bins: int) -> np.ndarray:
        inside = self.sample[(self.sample >= low) & (self.sample <= high)]
        return np.bincount(
            np.minimum(((inside - low) / (high - low) * bins).astype(int), bins - 1), minlength=bins
        )
