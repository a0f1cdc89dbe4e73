"""All that is remembered of some points' trials, however many they are."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rfunc.propagation.monte_carlo.engines.records import COUNTS, WINDOW, Partition, Sifted
from rfunc.propagation.monte_carlo.statistics.sums import Sums
from rfunc.propagation.monte_carlo.statistics.windows import Span, Window

Limits = dict[int, np.ndarray]  # by quantity: (2, all points)


class Missed(Exception):
    """A quantile has left its window, as fewer than one in 1e5 does. The trials must run again."""


class Pilot:
    """A few trials, (points, quantities, trials), that are not counted."""

    def __init__(self, sample: np.ndarray, partition: Partition):
        self._sample, self._partition, self._finite = sample, partition, np.isfinite(sample)

    def centre(self) -> np.ndarray:
        """The mean, by way of one of the trials, so that it is exact where they are all equal."""
        one = np.take_along_axis(self._sample, self._finite.argmax(axis=2, keepdims=True), 2)
        one[~np.isfinite(one)] = 0
        deviations = self._sample - one
        deviations[~self._finite] = 0
        mean = one[..., 0] + deviations.sum(axis=2) / np.count_nonzero(self._finite, axis=2)
        return np.where(np.isfinite(mean), mean, one[..., 0])

    def windows(self, spans: Sequence[Span], coming: int, margin: float) -> list[Window]:
        found = []
        for quantity in dict.fromkeys(span.quantity for span in spans):
            own, finite = [span for span in spans if span.quantity == quantity], self._finite[:, quantity]
            rows, count = np.where(finite, self._sample[:, quantity], np.inf), finite.sum(axis=1)
            ranks = np.hstack([span.ranks(count, coming, margin) for span in own])
            places = np.clip(ranks, 0, rows.shape[1] - 1)
            if (places == ranks).any():
                self._partition(rows, np.sort(places, axis=1))
            bounds = np.take_along_axis(rows, places, 1)
            bounds[ranks < 0], bounds[ranks >= count[:, None]] = -np.inf, np.inf
            bounds[count == 0, ::2] = -np.inf
            found += [Window.empty(span, *bounds.T[2 * n : 2 * n + 2]) for n, span in enumerate(own)]
        return found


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
        pilot: Pilot,
        spans: Sequence[Span],
        limits: Limits,
        coming: int,
        margin: float,
    ) -> Tally:
        """An empty one, whose centres and bounds are from other trials."""
        centre, windows = pilot.centre(), pilot.windows(spans, coming, margin)
        marks = np.zeros((len(points), 2 * len(limits)), WINDOW)
        for index, (quantity, both) in enumerate(limits.items()):
            pair = marks[:, 2 * index : 2 * index + 2]
            pair["quantity"] = quantity
            pair["low"] = pair["high"] = both[:, points].T
        return cls(points, Sums.about(centre), windows, marks)

    def take(self, which: np.ndarray) -> Tally:
        windows = [window.take(which) for window in self.windows]
        return Tally(self.points[which], self.sums.take(which), windows, self.limits[which], self.trials)

    def bounds(self) -> np.ndarray:
        """Its windows and limits as an engine takes them, with nothing counted."""
        records = np.column_stack([*(window.records for window in self.windows), self.limits])
        for name in COUNTS:
            records[name] = 0
        return records

    def add(self, sifted: Sifted) -> None:
        for sums in sifted.sums:  # one by one, so that rounding does not depend on how many came together
            self.sums.add(sums)
        counts = {name: sifted.windows[name].sum(axis=0) for name in COUNTS}
        longest = sifted.windows["between"].max(axis=1).T.tolist()
        for index, window in enumerate(self.windows):
            window.arrived += [x[:, index, :n] for x, n in zip(sifted.kept, longest[index], strict=True)]
            for name in COUNTS:
                window.records[name] += counts[name][:, index]
        for name in COUNTS if self.limits.size else ():
            self.limits[name] += counts[name][:, len(self.windows) :]

    def narrow(self, coming: int, margin: float, partition: Partition, window: Window) -> None:
        """To what will be needed of `coming` trials, or only to what is needed now."""
        finite = self.sums.count[:, window.span.quantity]
        expected = np.maximum(finite * (coming / self.trials), 1)
        ranks = window.span.ranks(finite, expected, margin if coming > self.trials else 0)
        window.narrow(ranks, self.trials, partition)

    def conforming(self) -> np.ndarray:
        """(points, limited quantities): the fraction of all trials."""
        lower, upper = self.limits[:, ::2], self.limits[:, 1::2]
        return (upper["below"] + upper["at_low"] - lower["below"]) / self.trials

    def at(self, quantity: int, ranks: np.ndarray) -> np.ndarray:
        """(points, any): the trials of these ranks, or the outermost. NaN where fewer than two are finite."""
        count = self.sums.count[:, [quantity]]
        found, ranks = np.full(ranks.shape, np.nan), np.maximum(np.minimum(ranks, count - 1), 0)
        for window in self.windows:
            if window.span.quantity == quantity:
                found = np.fmin(found, window.at(ranks))
        enough = count > 1
        if (np.isnan(found) & enough).any():
            raise Missed
        return np.where(enough, found, np.nan)
