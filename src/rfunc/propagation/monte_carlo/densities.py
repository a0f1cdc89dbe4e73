"""Histograms for the plots. Few runs are plotted, so their trials are run again when one is."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rfunc.budget.resolved import Budget
from rfunc.budget.settings import Settings
from rfunc.propagation.monte_carlo.engines.trials import Trials
from rfunc.propagation.monte_carlo.sampling.supply import BLOCK
from rfunc.propagation.results import Density, Summary

_BINS = 100
_PLOTTED = 2000
_MOST_TRIALS, _MOST_NUMBERS = 8 * BLOCK, 2**22  # of a point


@dataclass(eq=False)
class Densities(Mapping[int, Density]):
    budget: Budget
    settings: Settings
    summary: Summary

    def __iter__(self) -> Iterator[int]:
        return iter(self.budget.plotted_points)

    def __len__(self) -> int:
        return len(self.budget.plotted_points)

    def __getitem__(self, point: int) -> Density:
        return self._all[point]

    @cached_property
    def _all(self) -> dict[int, Density]:
        points, summary = np.array(self.budget.plotted_points), self.summary
        count = min(int(summary.trials[0, points].min()), _MOST_TRIALS, _MOST_NUMBERS // len(summary.u))
        with np.errstate(all="ignore"):
            trials = Trials.of(self.budget.take(points), self.settings, len(points) * count)
            blocks = [
                trials.sample(np.arange(len(points)), first // BLOCK, min(BLOCK, count - first))
                for first in range(0, count, BLOCK)
            ]
            return {
                int(point): _density(sample, summary.low[:, point], summary.high[:, point], self.settings)
                for point, sample in zip(points, np.concatenate(blocks, axis=2), strict=True)
            }


def _density(sample: np.ndarray, lows: np.ndarray, highs: np.ndarray, settings: Settings) -> Density:
    edges = np.full((len(sample), _BINS + 1), np.nan)
    density, outside = edges[:, 1:].copy(), min(0.0005, 1 - settings.probability) / 2
    for row, (trials, low, high) in enumerate(zip(sample, lows, highs, strict=True)):
        if high > low and len(trials := np.sort(trials[np.isfinite(trials)])):
            first, last = trials[[beyond := int(outside * len(trials)), -1 - beyond]]
            # Heavy tails would leave the interval a sliver of the plot.
            edges[row] = np.linspace(max(first, 2 * low - high), min(last, 2 * high - low), _BINS + 1)
            density[row] = np.diff(np.searchsorted(trials, edges[row])) / np.diff(edges[row]) / len(trials)
    return Density(edges, np.where(np.isfinite(density), density, np.nan), sample[:, :_PLOTTED].copy())
