"""`trials: adaptive`: when a point has had enough trials (JCGM 101 7.9)."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from rfunc.budget.settings import Settings
from rfunc.methods import METHODS
from rfunc.propagation.monte_carlo.sampling.supply import BLOCK
from rfunc.propagation.monte_carlo.schedule import stages
from rfunc.propagation.monte_carlo.statistics.intervals import interval
from rfunc.propagation.monte_carlo.statistics.tally import Tally
from rfunc.propagation.validation import numerical_tolerance

_FEWEST_BATCHES = 10  # the scatter of two or three is too often small by chance


def batch_size(p: float) -> int:
    """JCGM 101 7.9.4 b."""
    return max(round(100 / (1 - p)), 10_000)


class Adaptive(NamedTuple):
    """Arrays are (quantities, points)."""

    settings: Settings
    steady: np.ndarray  # whether the mean and u can be expected to settle
    resolution: np.ndarray

    @property
    def stops(self) -> list[int]:
        first = math.ceil(_FEWEST_BATCHES * batch_size(self.settings.probability) / BLOCK) * BLOCK
        return stages(self.settings.max_trials, first, growth=1.15)

    def unsettled(self, tally: Tally) -> np.ndarray:
        # To validate a method by the tolerance, Monte Carlo must be well within it (JCGM 101 8.2).
        validates = any(METHODS[name].order for name in self.settings.methods)
        return self.excess(tally) > (1 / 5 if validates else 1)

    def excess(self, tally: Tally) -> np.ndarray:
        """Twice the largest standard error, of the mean, u and both ends, over the numerical tolerance."""
        settings, sums = self.settings, tally.sums
        p, shortest = settings.probability, settings.interval == "shortest"
        found = [interval(tally, quantity, p, shortest) for quantity in range(len(self.steady))]
        # As if by the scatter of batches, which takes every error to fall as the square root.
        slower = (batch_size(p) / tally.trials) ** (1 / 6)
        noise = np.array([np.maximum(x.noise, x.sliding * slower).max(axis=1) for x in found])
        u, kurtosis, count = sums.u.T, sums.kurtosis.T, sums.count.T
        # Without a dependable variance only the ends are watched, against a quarter of their distance.
        steady = self.steady[:, tally.points] & ~sums.unstable(30).T
        of_moments = u * np.sqrt(np.fmax(4, kurtosis - 1) / count)
        noise = np.where(steady, np.maximum(noise, of_moments), noise)
        scale = np.where(steady, u, [np.diff(x.ends)[:, 0] / 4 for x in found])
        return noise / (numerical_tolerance(scale, settings.digits) + 5 * self.resolution[:, tally.points])
