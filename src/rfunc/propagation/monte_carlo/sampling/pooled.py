"""`dist: pooled`: drawing from the standardised readings of all frequencies."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from rfunc.budget.readings import Readings

_MOST_AVERAGED = 64


class Pool:
    """Whole rows of readings are pooled, so a group keeps its joint shape. Draws have unit covariance."""

    def __init__(self, series: Sequence[Readings]):
        parts = np.broadcast_arrays(*(part for readings in series for part in readings.standardised))
        rows = np.array(parts)[:, np.broadcast_to(series[0].present, parts[0].shape)]
        rows = rows[:, rows.any(axis=0)] if rows.any() else rows
        values, vectors = np.linalg.eigh(rows @ rows.T / rows.shape[1])
        seen = values > 1e-12 * max(values[-1], 1e-300)
        # A normal kernel smooths the histogram. At half the usual width, it keeps 97 % of the skew.
        width = 0.5 * rows.shape[1] ** -0.2
        whiten = (vectors[:, seen] / np.sqrt(values[seen])) @ vectors[:, seen].T
        self.rows = np.ascontiguousarray((whiten @ rows).T)
        self.seen = vectors[:, seen] @ vectors[:, seen].T
        self.kept = math.sqrt(1 - width**2)

    def draw(self, rng: np.random.Generator, out: np.ndarray, averaged: int) -> None:
        """The standardised mean of `averaged` readings."""
        count = min(averaged, _MOST_AVERAGED)
        # The mean of more readings is the mean of these, diluted by normal noise to the same skewness.
        weight = self.kept * (count / averaged) ** (1 / 6)
        summed = np.zeros(out.shape[::-1])
        for _ in range(count):
            summed += self.rows.take(rng.integers(len(self.rows), size=len(summed)), axis=0)
        # Noise makes up the rest of the variance, and all of it in directions that the readings lack.
        noise = np.eye(len(out)) - (1 - math.sqrt(1 - weight**2)) * self.seen
        out[:] = weight / math.sqrt(count) * summed.T + np.einsum(
            "ij,jn->in", noise, rng.standard_normal(out.shape)
        )


def averaged(series: Sequence[Readings], dof: float) -> int:
    """How many readings the stated uncertainty is the mean of."""
    counts = series[0].counts
    if any(readings.single for readings in series):
        return 1
    return (
        int(counts[0]) if (counts == counts[0]).all() else int(np.clip(dof + 1, counts.min(), counts.max()))
    )
