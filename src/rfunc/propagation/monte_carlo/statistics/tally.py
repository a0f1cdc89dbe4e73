"""All that is remembered of some points' trials, however many they are."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rfunc.propagation.monte_carlo.engines.records import COUNTS, WINDOW, Sifted
from rfunc.propagation.monte_carlo.statistics.sums import Sums
from rfunc.propagation.monte_carlo.statistics.windows import Span, Window, padded

Limits = dict[int, np.ndarray]  # by quantity: (2, all points)


class Missed(Exception):
    """A quantile has left its window, as about one in 1e5 does. The trials must run again with wider ones."""


@dataclass(frozen=True)
class Part:
    """What a block adds to a tally."""

    sums: np.ndarray
    windows: np.ndarray
    kept: list[np.ndarray]


@dataclass
class Tally:
    """The first axis of what it gives is its `points`."""

    points: np.ndarray
    sums: Sums
    windows: list[Window]
    limits: np.ndarray  # (points, lower and upper of each limited quantity) of WINDOW, without width
    trials: int = 0

    @classmethod
    def guided(
        cls,
        points: np.ndarray,
        pilot: np.ndarray,
        spans: Sequence[Span],
        limits: Limits,
        coming: int,
        margin: float,
    ) -> Tally:
        """An empty one, whose centres and bounds are from other trials: (points, quantities, trials)."""
        is_finite = np.isfinite(pilot)
        finite = np.count_nonzero(is_finite, axis=2)
        pilot[~is_finite] = np.inf
        pilot.sort(axis=2)
        # By way of the median, so that it is exact where all trials are equal.
        median = np.where(finite > 0, np.take_along_axis(pilot, finite[..., None] // 2, 2)[..., 0], 0)
        windows = [
            Window.guided(x, pilot[:, x.quantity], finite[:, x.quantity], coming, margin) for x in spans
        ]
        pilot -= median[..., None]
        pilot[pilot == np.inf] = 0
        mean = median + pilot.sum(axis=2) / finite

        marks = np.zeros((len(points), 2 * len(limits)), WINDOW)
        for index, (quantity, both) in enumerate(limits.items()):
            pair = marks[:, 2 * index : 2 * index + 2]
            pair["quantity"] = quantity
            pair["low"] = pair["high"] = both[:, points].T
        return cls(points, Sums.about(np.where(np.isfinite(mean), mean, median)), windows, marks)

    def take(self, which: np.ndarray) -> Tally:
        windows = [window.take(which) for window in self.windows]
        return Tally(self.points[which], self.sums.take(which), windows, self.limits[which], self.trials)

    def bounds(self) -> np.ndarray:
        """Its windows and limits as an engine takes them, with nothing counted."""
        records = np.column_stack([*(window.records for window in self.windows), self.limits])
        for name in COUNTS:
            records[name] = 0
        return records

    def part(self, sifted: Sifted) -> Part:
        """Threads may call this at once, and then `add` in a fixed order."""
        between = sifted.windows["between"]
        kept = [padded(sifted.kept[:, index], between[:, index]) for index in range(len(self.windows))]
        return Part(sifted.sums, sifted.windows, kept)

    def add(self, part: Part) -> None:
        self.sums.add(part.sums)
        for index, (window, kept) in enumerate(zip(self.windows, part.kept, strict=True)):
            window.arrived.append(kept)
            for name in COUNTS:
                window.records[name] += part.windows[name][:, index]
        for name in COUNTS:
            self.limits[name] += part.windows[name][:, len(self.windows) :]

    def conforming(self) -> np.ndarray:
        """(points, limited quantities): the fraction of all trials."""
        lower, upper = self.limits[:, ::2], self.limits[:, 1::2]
        return (upper["below"] + upper["at_low"] - lower["below"]) / self.trials

    def at(self, quantity: int, ranks: np.ndarray) -> np.ndarray:
        """(points, any): the trials of these ranks. NaN where fewer than two are finite."""
        found = np.full(ranks.shape, np.nan)
        for window in self.windows:
            if window.span.quantity == quantity:
                found = np.fmin(found, window.at(ranks))
        enough = self.sums.count[:, [quantity]] > 1
        if (np.isnan(found) & enough).any():
            raise Missed
        return np.where(enough, found, np.nan)
