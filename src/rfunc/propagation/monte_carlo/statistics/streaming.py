"""One quantity's statistics over more trials than memory holds.

A stored pilot run gives the median and two ends with 20 trials beyond each. Trials beyond the ends are
kept. Those between are counted in bins whose width is at most 1/4096 of their distance from the median
or the nearer end, which suits a heavy tail as well as a sharp edge.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from rfunc.propagation.monte_carlo.engines.numpy_loops import BINS, DROPPED_BITS, FIRST_BITS, NEAREST, Passes
from rfunc.propagation.monte_carlo.statistics.marginals import Marginal, finite_mean

_BEYOND = 20


@dataclass(frozen=True)
class Knots:
    """The ranks of some values, with straight lines between them."""

    ranks: np.ndarray
    values: np.ndarray

    def at(self, ranks: np.ndarray) -> np.ndarray:
        return np.interp(ranks, self.ranks, self.values)

    def starts(self, span: int) -> np.ndarray:
        starts = np.concatenate([self.ranks, self.ranks - span]).astype(np.int64)
        return starts[(starts >= 0) & (starts + span <= self.ranks[-1])]

    def counts(self, low: float, high: float, bins: int) -> np.ndarray:
        return np.diff(np.interp(np.linspace(low, high, bins + 1), self.values, self.ranks))


@dataclass
class Part:
    """What some trials add to a tally."""

    bins: np.ndarray
    counts: np.ndarray
    beyond: np.ndarray
    sums: np.ndarray  # about the centre: the count, the deviations, and what `squares` gives


class Tally:
    def __init__(self, pilot: np.ndarray, passes: Passes):
        self.passes = passes
        finite, self.centre = finite_mean(pilot)
        if not len(finite):
            finite, self.centre = np.zeros(1), 0.0
        outer = min(_BEYOND, len(finite) // 4)
        ranks = outer, len(finite) // 2, len(finite) - 1 - outer
        low, self.median, high = (float(passes.select(finite, rank, rank)[0]) for rank in ranks)
        # A little further out, so that a value which many trials share is counted and not kept.
        margin = 1e-12 * (high - low) + 4 * np.spacing(abs(self.median)) + 1e-150
        self.down, self.up = (
            reach * (1 + 1e-9) + margin for reach in (self.median - low, high - self.median)
        )
        self.counts, self.sums = np.zeros(BINS, np.int64), np.zeros(5)
        self.beyond: list[np.ndarray] = []
        self.add(self.part(pilot))

    def part(self, trials: np.ndarray) -> Part:
        """Threads may call this at once, and then `add` in a fixed order."""
        trials, mean = finite_mean(trials)
        sums = np.zeros(5)
        if count := len(trials):
            sums[:] = count, count * (mean - self.centre), *self.passes.squares(trials, self.centre)
        bins = self.passes.bins(trials, self.median, self.down, self.up)
        counts = np.bincount(bins)[:BINS]
        used = np.flatnonzero(counts > 0)
        return Part(used, counts[used], trials[bins == BINS], sums)

    def add(self, part: Part) -> None:
        self.counts[part.bins] += part.counts
        self.sums += part.sums
        if len(part.beyond):
            self.beyond.append(part.beyond)

    def _edge(self, bins: np.ndarray) -> np.ndarray:
        """The values at which these bins begin, seen from the median."""
        position = ((bins // 2 + FIRST_BITS) << DROPPED_BITS).astype(np.int32).view(np.float32).astype(
            float
        ) - NEAREST
        return self.median + np.where(bins % 2, -self.down, self.up) * (position / (1 + position))

    def _knots(self) -> Knots:
        beyond = np.sort(np.concatenate([np.zeros(0), *self.beyond]))
        lowest, highest = np.split(beyond, [np.searchsorted(beyond, self.median)])
        used = np.flatnonzero(self.counts)
        used = np.concatenate([used[used % 2 == 1][::-1], used[used % 2 == 0]])
        # Each kept trial and each bin is a run of ranks over a range of values.
        edges = np.sort([self._edge(used), self._edge(used + 2)], axis=0)
        starts, stops = (np.concatenate([lowest, edge, highest]) for edge in edges)
        sizes = np.concatenate([np.ones(len(lowest)), self.counts[used], np.ones(len(highest))])
        last, margin = np.cumsum(sizes) - 1, (stops - starts) / (sizes + 1)
        ranks, values = np.array([last - sizes + 1, last]), np.array([starts + margin, stops - margin])
        return Knots(ranks.T.ravel(), np.maximum.accumulate(values.T.ravel()))

    def marginal(self) -> Marginal | None:
        count, deviations, left, right, fourth = self.sums.tolist()
        if count < 2:
            return None
        order, shift = self._knots(), deviations / count
        mean, both = self.centre + shift, max(left + right - count * shift**2, 0)
        # The sums are about the pilot's mean. The small step to the final one is taken with the knots.
        values, sizes = (order.values[::2] + order.values[1::2]) / 2, np.diff(order.ranks)[::2] + 1
        left += (sizes * (np.minimum(values - mean, 0) ** 2 - np.minimum(values - self.centre, 0) ** 2)).sum()
        left = min(max(left, 0), both)
        return Marginal(int(count), mean, left, both - left, fourth, order)
