"""Means, standard deviations and correlations, from sums about a centre."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from rfunc.propagation.monte_carlo.engines.records import SUMS, own


@dataclass
class Sums:
    """What it gives is (points, quantities), and NaN where fewer than two trials are finite."""

    centre: np.ndarray
    records: np.ndarray  # (points, quantities, quantities) of SUMS

    @classmethod
    def about(cls, centre: np.ndarray) -> Sums:
        return cls(centre, np.zeros((*centre.shape, centre.shape[1]), SUMS))

    def take(self, points: np.ndarray) -> Sums:
        return Sums(self.centre[points], self.records[points])

    def add(self, records: np.ndarray) -> None:
        self.records.view(float)[:] += records.view(float)

    def recentre(self) -> None:
        """Moves the centre to the mean, where the squares are split into left and right.

        The trials that it passes stay on their old side, which moves s_left by about a part in 1e6.
        """
        records, mean = self.records, self.mean
        centre = np.where(np.isfinite(mean), mean, self.centre)
        shift, self.centre = centre - self.centre, centre
        a, b, count, plain = shift[:, :, None], shift[:, None], records["count"], records["plain"]
        records["products"] += count * a * b - a * plain.swapaxes(1, 2) - b * plain
        records["squares"] += count * a * a - 2 * a * plain
        records["plain"] -= count * a
        count, plain, squares = (own(records, f"left_{name}") for name in ("count", "plain", "squares"))
        squares += count * shift**2 - 2 * shift * plain
        plain -= count * shift

    @property
    def count(self) -> np.ndarray:
        """Of the finite trials."""
        return own(self.records, "count").astype(np.int64)

    @property
    def _enough(self) -> np.ndarray:
        return np.where(self.count > 1, self.count, np.nan)

    @property
    def mean(self) -> np.ndarray:
        return self.centre + own(self.records, "plain") / self._enough

    @property
    def _squares(self) -> np.ndarray:
        return np.maximum(own(self.records, "squares") - own(self.records, "plain") ** 2 / self._enough, 0)

    @property
    def u(self) -> np.ndarray:
        return np.sqrt(self._squares / (self._enough - 1))

    @property
    def sides(self) -> np.ndarray:
        """s_left and s_right."""
        left = np.clip(own(self.records, "left_squares"), 0, self._squares)
        return np.sqrt(np.array([left, self._squares - left]) / (self._enough - 1))

    @property
    def kurtosis(self) -> np.ndarray:
        """Infinite where the sums overflow."""
        squares = own(self.records, "squares")
        found = self._enough * (np.sqrt(own(self.records, "fourth")) / squares) ** 2
        return np.where((self.count > 1) & ~np.isfinite(squares), np.inf, found)

    def unstable(self, allowed: float) -> np.ndarray:
        """Whether a few trials dominate the sum of squares, so that its standard error is above 4 %.

        A small sample is allowed this kurtosis.
        """
        return self.kurtosis > np.maximum(0.04**2 * self.count, allowed)

    @property
    def covariance(self) -> np.ndarray:
        """(quantities, quantities, points)."""
        count, plain = self.records["count"], self.records["plain"]
        spread = np.sqrt(np.maximum(self.records["squares"] - plain**2 / count, 0))
        spread[spread == 0] = np.inf
        r = (self.records["products"] - plain * plain.swapaxes(1, 2) / count) / spread / spread.swapaxes(1, 2)
        np.einsum("pii->pi", r)[:] = 1
        return np.moveaxis(r * self.u[:, None] * self.u[..., None], 0, -1)
