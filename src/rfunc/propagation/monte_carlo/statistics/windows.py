"""Exact order statistics without storing the trials, after Munro and Paterson (1980).

The trials so far tell between which values a quantile of all of them will lie. Only those between these
bounds are kept, and those below are counted. The bounds close in as the run goes on, so that the number
kept grows as the square root of the number of trials.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from rfunc.propagation.monte_carlo.engines.records import COUNTS, WINDOW, Partition

_MOST_KEPT = 2**19  # of a wide span


class Span(NamedTuple):
    """The quantiles of a quantity that will be asked for."""

    quantity: int
    start: float
    stop: float

    def widened(self, known: np.ndarray | int, coming: Any, margin: float) -> tuple[np.ndarray, np.ndarray]:
        """The quantiles of `known` trials that enclose it in `coming` trials, with those of `noise_step`."""
        spread = 1 / np.maximum(known, 1) + 1 / coming

        def reach(level: float) -> np.ndarray:
            binomial = math.sqrt(level * (1 - level))
            chance = margin * (binomial * np.sqrt(spread) + 1.5 * spread)
            return chance + 2 * binomial / np.sqrt(coming) + 6 / coming

        return self.start - reach(self.start), self.stop + reach(self.stop)

    def ranks(self, known: np.ndarray, coming: np.ndarray | int, margin: float) -> np.ndarray:
        """(points, [first, last])."""
        start, stop = self.widened(known, coming, margin)
        return np.column_stack([np.floor(start * known), np.ceil(stop * known)]).astype(np.int64)

    def share(self, known: int, coming: int, margin: float) -> float:
        """Of the trials that fall into its window."""
        start, stop = self.widened(known, coming, margin)
        return min(float(stop), 1) - max(float(start), 0)


def noise_step(rank: np.ndarray, count: np.ndarray) -> np.ndarray:
    """Two standard deviations of the binomial number of trials below a quantile."""
    return np.ceil(2 * np.sqrt((rank + 1) * (1 - rank / np.maximum(count, 1)))).astype(np.int64)


def _runs(rows: np.ndarray, starts: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    """A run of each row, padded with infinity."""
    runs = np.full((len(rows), max(lengths.max(), 1)), np.inf)
    for run, row, start, length in zip(runs, rows, starts.tolist(), lengths.tolist(), strict=True):
        run[:length] = row[start : start + length]
    return runs


@dataclass
class Window:
    """One span at some points. Ranks count the finite trials in ascending order, from 0."""

    span: Span
    records: np.ndarray  # of WINDOW
    kept: np.ndarray  # (points, any): sorted, and padded with infinity
    # A wide span would outgrow memory. Its later trials then only move the positions of those it has.
    positions: np.ndarray | None = None
    arrived: list[np.ndarray] = field(default_factory=list)

    @classmethod
    def empty(cls, span: Span, low: np.ndarray, high: np.ndarray) -> Window:
        records = np.zeros(len(low), WINDOW)
        records["quantity"], records["low"], records["high"] = span.quantity, low, high
        return cls(span, records, np.full((len(low), 1), np.inf))

    def take(self, points: np.ndarray | slice) -> Window:
        positions = None if self.positions is None else self.positions[points]
        return Window(self.span, self.records[points], self.kept[points], positions)

    def narrow(self, ranks: np.ndarray, done: int, partition: Partition) -> None:
        """Takes in the trials that have arrived, and keeps only the ranks from (points, [first, last])."""
        arrived, self.arrived = self.arrived, []
        if self.positions is not None:
            for positions, kept, *parts in zip(self.positions, self.kept, *arrived, strict=True):
                positions += np.searchsorted(np.sort(np.concatenate(parts)), kept)
            return
        self.kept = np.concatenate([self.kept, *arrived], axis=1)
        edges = np.cumsum([self.records[name] for name in COUNTS], axis=0)
        if (ranks[:, 0] < edges[0]).all() and (ranks[:, 1] >= edges[-1]).all():
            self.kept.sort(axis=1)
        else:
            self._close_in(ranks, edges, partition)
        if done * (self.span.stop - self.span.start) > _MOST_KEPT:
            self.positions = np.tile(np.arange(self.kept.shape[1]), (len(ranks), 1))

    def _close_in(self, ranks: np.ndarray, edges: np.ndarray, partition: Partition) -> None:
        """`edges` are the ranks at which each of COUNTS ends."""
        records = self.records
        partition(self.kept, np.clip(ranks - edges[1][:, None], 0, self.kept.shape[1] - 1))
        low, high = self._nearest(ranks).T

        start = np.clip(ranks[:, 0], edges[0], edges[-1])
        stop = np.clip(ranks[:, 1] + 1, start, edges[-1])
        at_low, between, at_high = np.diff(np.clip(edges, start, stop), axis=0)
        run = _runs(self.kept, np.maximum(start - edges[1], 0), between)
        run.sort(axis=1)
        # The trials at the new bounds, and any that equal them, are from now on only counted.
        ties = np.minimum(np.count_nonzero(run <= low[:, None], axis=1), between)
        records["between"] = np.maximum(np.count_nonzero(run < high[:, None], axis=1) - ties, 0)
        records["at_low"] = at_low + ties + at_high * (low == records["high"])
        records["at_high"] = stop - start - records["at_low"] - records["between"]
        records["low"], records["high"], records["below"] = low, high, start
        self.kept = _runs(run, ties, records["between"])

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
