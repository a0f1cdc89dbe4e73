"""Sums over one point's trials, for the correlations of its quantities and for their conformity."""

from __future__ import annotations

from itertools import combinations_with_replacement

import numpy as np

from rfunc.propagation.monte_carlo.kernel import BLOCK

Limits = dict[int, tuple[float, float]]  # by quantity


class Joint:
    def __init__(self, centre: np.ndarray, limits: Limits):
        self.centre, self.limits = centre, limits
        # For each pair a, b, over the trials in which both are finite: the sums of 1, a, a^2 and a b.
        self.sums = np.zeros((4, len(centre), len(centre)))
        self.conforming = dict.fromkeys(limits, 0)

    def add(self, sample: np.ndarray) -> None:
        for row, (lower, upper) in self.limits.items():
            inside = (sample[row] >= max(lower, -1e308)) & (sample[row] <= min(upper, 1e308))
            self.conforming[row] += int(np.count_nonzero(inside))
        for first in range(0, sample.shape[1] if len(sample) > 1 else 0, BLOCK):
            deviations = sample[:, first : first + BLOCK] - self.centre[:, None]
            plain = np.einsum("in->i", deviations)
            if np.isfinite(plain).all():
                products = _products(deviations)
                self.sums += np.broadcast_arrays(
                    deviations.shape[1], plain[:, None], products.diagonal()[:, None], products
                )
            else:
                finite = np.isfinite(deviations)
                deviations[~finite] = 0
                self.sums[:3] += np.array([finite, deviations, deviations**2]) @ finite.T.astype(float)
                self.sums[3] += _products(deviations)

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


def _products(deviations: np.ndarray) -> np.ndarray:
    size = len(deviations)
    # For a few rows, a matrix product's own threads would cost more than they give.
    if size > 8:
        return deviations @ deviations.T
    products = np.empty((size, size))
    for a, b in combinations_with_replacement(range(size), 2):
        products[a, b] = products[b, a] = np.einsum("i,i", deviations[a], deviations[b])
    return products
