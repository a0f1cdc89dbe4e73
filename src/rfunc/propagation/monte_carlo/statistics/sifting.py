"""Symmetric intervals along a long sweep, without storing the trials.

Storing costs more than computing, as the trials then travel to memory and back. Here the first block tells
between which values each end of the interval lies, and every block is reduced while it is in the cache: to
sums, and to the one trial in a hundred that falls between those values. The ends are still exact.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rfunc.propagation.monte_carlo.engines.kernel import BLOCK
from rfunc.propagation.monte_carlo.engines.numpy_loops import Passes, bracket
from rfunc.propagation.monte_carlo.engines.trials import Group, Trials
from rfunc.propagation.monte_carlo.statistics.joint import Joint, Limits
from rfunc.propagation.monte_carlo.statistics.marginals import Marginal, noise_step, symmetric_ranks
from rfunc.propagation.monte_carlo.statistics.point_statistics import PointStatistics


@dataclass(frozen=True)
class Windows:
    """Runs of ranks: for each, its first rank and its trials in any order."""

    runs: list[tuple[int, np.ndarray]]
    passes: Passes

    def at(self, ranks: np.ndarray) -> np.ndarray:
        first, last = int(ranks.min()), int(ranks.max())
        start, values = next(run for run in self.runs if run[0] <= first and last < run[0] + len(run[1]))
        return self.passes.select(values, first - start, last - start)[ranks - first]

    def starts(self, span: int) -> np.ndarray:
        raise NotImplementedError("a shortest interval needs stored trials")

    def counts(self, low: float, high: float, bins: int) -> np.ndarray:
        raise NotImplementedError("a histogram needs stored trials")


class Sieve:
    """One quantity at one point."""

    def __init__(self, pilot: np.ndarray, count: int, p: float, passes: Passes):
        self.count, self.passes = count, passes
        self.wanted = [
            (rank - noise_step(rank, count), rank + noise_step(rank, count))
            for rank in symmetric_ranks(count, p)
        ]
        self.centre = float(np.einsum("i->", pilot)) / len(pilot)
        self.bounds: list[float] = []
        for first, last in self.wanted if math.isfinite(self.centre) else ():
            self.bounds += bracket(pilot, count, first, last, passes.select)
        self.usable = bool(self.bounds) and self.bounds[1] < self.bounds[2]
        self.parts: list[tuple[tuple[float, ...], np.ndarray]] = []

    def add(self, trials: np.ndarray) -> None:
        if self.usable:
            self.parts.append(self.passes.sift(trials, self.centre, *self.bounds))

    def marginal(self) -> Marginal | None:
        """None where a trial is not finite, or the pilot has misled."""
        if not self.usable:
            return None
        first, size, second, signed, fourth, negative, *below = np.sum(
            [part[0] for part in self.parts], axis=0
        )
        kept = np.concatenate([part[1] for part in self.parts])
        is_low = kept <= self.bounds[1]
        runs = [(int(below[0]), kept.compress(is_low)), (int(below[1]), kept.compress(~is_low))]
        held = all(
            start <= a and b < start + len(x) for (start, x), (a, b) in zip(runs, self.wanted, strict=True)
        )
        if not (held and math.isfinite(second)):
            return None
        # The sums are about the pilot's mean. The trials between that and the final mean are left on the
        # wrong side, which moves s_left and s_right by about a part in 1e7.
        shift = first / self.count
        both = second - self.count * shift**2
        left = min(max((second - signed) / 2 - shift * (first - size) + negative * shift**2, 0), both)
        return Marginal(
            self.count, self.centre + shift, left, both - left, fourth, Windows(runs, self.passes)
        )


def sifted(
    trials: Trials, group: Group, points: Sequence[int], count: int, limits: Sequence[Limits]
) -> list[PointStatistics | None]:
    """Each point's outcome, or None where its trials have to be stored after all."""
    p, out = trials.settings.probability, np.empty((1, trials.quantities, BLOCK))
    sieves: list[list[Sieve]] = []
    joints: list[Joint] = []
    for first in range(0, count, BLOCK):
        if trials.workers.stopping:
            raise KeyboardInterrupt
        length = min(BLOCK, count - first)
        z, rows = trials.draws(group, first // BLOCK, length, keep=True), out[0, :, :length]
        for index, point in enumerate(points):
            trials.run(z, [point], out, 0, length)
            if first == 0:
                sieves.append([Sieve(row, count, p, trials.passes) for row in rows])
                joints.append(
                    Joint(np.array([sieve.centre for sieve in sieves[index]]), limits[index], trials.passes)
                )
            for sieve, row in zip(sieves[index], rows, strict=True):
                sieve.add(row)
            joints[index].add(rows)
    found = ([sieve.marginal() for sieve in own] for own in sieves)
    nothing = np.empty((trials.quantities, 0))
    return [
        PointStatistics(count, own, joint, nothing) if all(own) else None
        for joint, own in zip(joints, found, strict=True)
    ]
