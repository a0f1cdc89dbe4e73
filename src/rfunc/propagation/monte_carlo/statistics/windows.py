"""Exact order statistics without storing the trials, after Munro and Paterson (1980).

The trials so far tell between which values a quantile of all of them will lie. Only those between these
bounds are kept, and those below are counted. The bounds close in as the run goes on, so that the number
kept grows as the square root of the number of trials.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, field

import numpy as np

from rfunc.propagation.monte_carlo.engines.records import COUNTS, WINDOW

_MOST_KEPT = 2**19  # of a wide span


@dataclass(frozen=True)
class Span:
    """The quantiles of a quantity that will be asked for."""

    quantity: int
    start: float
    stop: float

    def widened(self, known: np.ndarray | int, coming: int, margin: float) -> tuple[np.ndarray, np.ndarray]:
        """The quantiles of `known` trials that enclose it in `coming` trials, with those of `noise_step`."""
        spread = 1 / np.maximum(known, 1) + 1 / coming

        def reach(level: float) -> np.ndarray:
            binomial = math.sqrt(level * (1 - level))
            return binomial * (margin * np.sqrt(spread) + 2 / math.sqrt(coming)) + 1.5 * margin * spread

        return self.start - reach(self.start), self.stop + reach(self.stop)

    def ranks(self, known: np.ndarray, coming: int, margin: float) -> tuple[np.ndarray, np.ndarray]:
        start, stop = self.widened(known, coming, margin)
        return np.floor(start * known).astype(np.int64), np.ceil(stop * known).astype(np.int64)

    def share(self, known: int, coming: int, margin: float) -> float:
        """Of the trials that fall into its window."""
        start, stop = self.widened(known, coming, margin)
        return min(float(stop), 1) - max(float(start), 0)


def noise_step(rank: np.ndarray, count: np.ndarray) -> np.ndarray:
    """Two standard deviations of the binomial number of trials below a quantile."""
    return np.ceil(2 * np.sqrt((rank + 1) * (1 - rank / np.maximum(count, 1)))).astype(np.int64)


def padded(rows: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    """Each row's first numbers, and then infinity, which a sort leaves at the end."""
    width = max(int(lengths.max()), 1)
    return np.where(np.arange(width) < lengths[:, None], rows[:, :width], np.inf)


@dataclass
class Window:
    """One span at some points. Ranks count the finite trials in ascending order, from 0."""

    span: Span
    records: np.ndarray  # of WINDOW
    kept: np.ndarray  # (points, any): sorted and padded
    # A wide span would outgrow memory. Its later trials then only move the positions of those it has.
    positions: np.ndarray | None = None
    arrived: list[np.ndarray] = field(default_factory=list)

    @classmethod
    def guided(cls, span: Span, pilot: np.ndarray, finite: np.ndarray, coming: int, margin: float) -> Window:
        """An empty one, whose bounds are from other trials: (points, trials), sorted and padded."""
        records, points = np.zeros(len(pilot), WINDOW), np.arange(len(pilot))
        first, last = span.ranks(finite, coming, margin)
        records["quantity"] = span.quantity
        records["low"] = np.where(first >= 0, pilot[points, np.maximum(first, 0)], -np.inf)
        records["high"] = np.where(last < finite, pilot[points, np.minimum(last, finite - 1)], np.inf)
        return cls(span, records, np.full((len(pilot), 1), np.inf))

    def take(self, points: np.ndarray | slice) -> Window:
        positions = None if self.positions is None else self.positions[points]
        return Window(self.span, self.records[points], self.kept[points], positions)

    def sort(self) -> None:
        """Takes in the trials that have arrived."""
        if self.positions is None:
            kept = np.concatenate([self.kept, *self.arrived], axis=1)
            kept.sort(axis=1)
            self.kept = kept[:, : max(self.records["between"].max(), 1)]
        else:
            for positions, kept, *arrived in zip(self.positions, self.kept, *self.arrived, strict=True):
                positions += np.searchsorted(np.sort(np.concatenate(arrived)), kept)
        self.arrived = []

    def narrow(self, finite: np.ndarray, done: int, coming: int, margin: float) -> None:
        if self.positions is not None:
            return
        ranks = np.array(self.span.ranks(finite, coming, margin)).T
        low, high = self._nearest(ranks).T
        old, kept = self.records.copy(), self.kept

        def under(bound: np.ndarray) -> np.ndarray:
            inside = np.count_nonzero(kept < bound[:, None], axis=1)
            return old["below"] + old["at_low"] * (old["low"] < bound) + inside

        def up_to(bound: np.ndarray) -> np.ndarray:
            inside = np.minimum(np.count_nonzero(kept <= bound[:, None], axis=1), old["between"])
            return old["below"] + old["at_low"] + inside + old["at_high"] * (old["high"] <= bound)

        edges = np.maximum.accumulate([under(low), up_to(low), under(high), up_to(high)])
        self.records["low"], self.records["high"] = low, high
        for name, counted in zip(COUNTS, np.diff(edges, axis=0, prepend=0), strict=True):
            self.records[name] = counted
        between = self.records["between"]
        columns = (edges[1] - old["below"] - old["at_low"])[:, None] + np.arange(max(between.max(), 1))
        self.kept = padded(np.take_along_axis(kept, np.minimum(columns, kept.shape[1] - 1), 1), between)
        if done * (self.span.stop - self.span.start) > _MOST_KEPT:
            self.positions = np.tile(np.arange(self.kept.shape[1]), (len(kept), 1))

    def _nearest(self, ranks: np.ndarray) -> np.ndarray:
        """(points, any): the trials of these ranks, or the bound beyond which they lie."""
        records = self.records[:, None]
        position = ranks - records["below"] - records["at_low"]
        if self.positions is None:
            found = np.take_along_axis(self.kept, np.clip(position, 0, self.kept.shape[1] - 1), 1)
        else:
            rows = zip(position, self.positions, self.kept, np.isfinite(self.kept), strict=True)
            found = np.array(
                [np.interp(x, at[ok], y[ok]) if ok.any() else x * np.nan for x, at, y, ok in rows]
            )
        return np.where(
            position < 0, records["low"], np.where(position < records["between"], found, records["high"])
        )

    def at(self, ranks: np.ndarray) -> np.ndarray:
        """(points, any): the trials of these ranks, or NaN for one that is not in the window."""
        records = self.records[:, None]
        held = (ranks >= records["below"]) & (ranks < sum(records[name] for name in COUNTS))
        return np.where(held, self._nearest(ranks), np.nan)
