"""Repeated readings along a sweep, and their type A statistics (GUM 4.2)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rfunc.budget.matrices import gram, total


@dataclass(frozen=True, eq=False)
class Readings:
    """Where a point has fewer readings than others, its first one fills the remaining rows."""

    values: np.ndarray  # (most readings, points), real or complex
    counts: np.ndarray  # (points,)
    single: bool = False  # the uncertainty is that of one reading, not of their mean
    slots: np.ndarray | None = None  # where each stood among its file's repeats, if any were left out

    @cached_property
    def present(self) -> np.ndarray:
        return np.arange(len(self.values))[:, None] < self.counts

    @cached_property
    def mean(self) -> np.ndarray:
        return self.values[0] + total(self.values - self.values[0]) / self.counts

    @cached_property
    def deviations(self) -> np.ndarray:
        """From the mean: (1 or 2 real quantities, readings, points), zero where there is no reading."""
        deviations = np.where(self.present, self.values - self.mean, 0)
        return np.array([deviations.real, deviations.imag] if np.iscomplexobj(deviations) else [deviations])

    @cached_property
    def standardised(self) -> np.ndarray:
        """The deviations over their root mean square at each point; zero where the readings are all equal."""
        spread = np.sqrt((self.deviations**2).sum(axis=1, keepdims=True) / self.counts)
        return self.deviations / np.where(spread > 0, spread, np.inf)

    def misaligned(self, other: Readings) -> np.ndarray:
        """The points at which two series of equal length lack different rows."""
        if self.slots is None or other.slots is None:
            return np.zeros(1, bool)
        return (self.slots != other.slots).any(axis=0)


def sample_covariance(series: Sequence[Readings]) -> np.ndarray:
    """Of one reading, over the real quantities of series that were observed together."""
    deviations = np.concatenate(np.broadcast_arrays(*(part[None] for x in series for part in x.deviations)))
    return gram(deviations) / (series[0].counts - 1)
