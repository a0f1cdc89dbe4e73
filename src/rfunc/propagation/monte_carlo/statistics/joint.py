"""Sums over one point's trials, for the correlations of its quantities and for their conformity."""

from __future__ import annotations

import numpy as np

from rfunc.propagation.monte_carlo.engines.kernel import BLOCK
from rfunc.propagation.monte_carlo.engines.numpy_loops import Passes

Limits = dict[int, tuple[float, float]]  # by quantity


class Joint:
    def __init__(self, centre: np.ndarray, limits: Limits, passes: Passes):
        self.centre, self.limits, self.passes = centre, limits, passes
        # For each pair a, b, over the trials in which both are finite: the sums of 1, a, a^2 and a b.
        self.sums = np.zeros((4, len(centre), len(centre)))
        self.conforming = dict.fromkeys(limits, 0)

    def add(self, sample: np.ndarray) -> None:
        for row, (lower, upper) in self.limits.items():
            inside = (sample[row] >= max(lower, -1e308)) & (sample[row] <= min(upper, 1e308))
            self.conforming[row] += int(np.count_nonzero(inside))
        for first in range(0, sample.shape[1] if len(sample) > 1 else 0, BLOCK):
            part = sample[:, first : first + BLOCK]
            plain, products = self.passes.products(part, self.centre)
            if np.isfinite(plain).all():
                self.sums[0] += part.shape[1]
                self.sums[1:3] += np.array([plain, products.diagonal()])[..., None]
            else:
                finite = np.isfinite(part)
                deviations = np.where(finite, part - self.centre[:, None], 0)
                self.sums[:3] += np.array([finite, deviations, deviations**2]) @ finite.T.astype(float)
                products = deviations @ deviations.T
            self.sums[3] += products

    def merge(self, other: Joint) -> None:
        self.sums += other.sums
        self.conforming = {row: count + other.conforming[row] for row, count in self.conforming.items()}

    def covariance(self, u: np.ndarray) -> np.ndarray:
        count, plain, squares, products = self.sums
        spread = np.sqrt(np.maximum(squares - plain**2 / count, 0))
        spread = np.where(spread == 0, np.inf, spread)
        r = (products - plain * plain.T / count) / spread / spread.T
        np.fill_diagonal(r, 1)
        return r * u * u[:, None]
