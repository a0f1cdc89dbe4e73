"""One quantity's statistics over more trials than memory holds.

A stored pilot run supplies edges at its own quantiles, so they suit any shape, heavy tails included. Later
trials are only counted between the edges, and the few beyond the outermost are kept.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from rfunc.propagation.monte_carlo.marginals import EXTREMES, Marginal

_EDGES = 6000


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

    def below(self, values: np.ndarray) -> np.ndarray:
        return np.interp(values, self.values, self.ranks + 1, left=0)


@dataclass
class Counts:
    at_or_below: np.ndarray  # each edge
    sums: np.ndarray  # (side of the centre, power 0 to 2), of the deviations from the centre
    beyond: list[np.ndarray]

    def add(self, other: Counts) -> None:
        self.at_or_below += other.at_or_below
        self.sums += other.sums
        self.beyond += [values for values in other.beyond if len(values)]


class Tally:
    def __init__(self, pilot: np.ndarray):
        finite = np.sort(pilot[np.isfinite(pilot)])
        if not len(finite):
            finite = np.zeros(1)
        self.centre = (
            float(finite[0] + np.mean(finite - finite[0]))
            if finite[0] == finite[-1]
            else float(finite.mean())
        )
        # Evenly spaced in probability, and again in its logit for the tails, where intervals end.
        reach = np.log(max(len(finite) / (2 * EXTREMES), 1))
        tails = 1 / (1 + np.exp(-np.linspace(-reach, reach, _EDGES)))
        levels = np.concatenate([tails, np.linspace(tails[0], tails[-1], 2 * _EDGES)])
        self.edges = np.unique(finite[(len(finite) * levels).astype(int)])
        self.counts = self.count(pilot.copy())

    def count(self, trials: np.ndarray) -> Counts:
        """Sorts the trials in place. Threads may call this at once, and `counts.add` in a fixed order."""
        trials.sort()
        finite = trials[np.searchsorted(trials, -np.inf, side="right") : np.searchsorted(trials, np.inf)]
        at_or_below = np.searchsorted(finite, self.edges, side="right")
        beyond = np.concatenate([finite[: np.searchsorted(finite, self.edges[0])], finite[at_or_below[-1] :]])
        sides = np.split(finite - self.centre, [np.searchsorted(finite, self.centre)])
        sums = np.array([[len(side), side.sum(), np.einsum("i,i", side, side)] for side in sides])
        return Counts(at_or_below, sums, [beyond])

    def marginal(self) -> Marginal | None:
        number, first, second = self.counts.sums.T
        count = int(number.sum())
        if count < 2:
            return None
        beyond = np.sort(np.concatenate(self.counts.beyond))
        lowest, highest = np.split(beyond, [np.searchsorted(beyond, self.edges[0])])
        order = Knots(
            np.concatenate(
                [
                    np.arange(len(lowest) + 1),
                    self.counts.at_or_below - 1,
                    np.arange(count - len(highest), count),
                ]
            ),
            np.concatenate([lowest, self.edges[:1], self.edges, highest]),
        )
        shift = first.sum() / count
        left, right = second - 2 * shift * first + shift**2 * number
        # Trials between the pilot's mean and the final one change sides; they lie evenly in that short gap.
        moved = np.diff(order.below(np.array([self.centre, self.centre + shift])))[0] * shift**2 / 3
        return Marginal(count, float(self.centre + shift), max(left + moved, 0), max(right - moved, 0), order)
