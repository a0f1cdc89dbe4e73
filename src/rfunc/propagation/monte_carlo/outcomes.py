"""Everything that one point's trials say, whether they were stored or streamed."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np

from rfunc.propagation.monte_carlo.kernel import BLOCK
from rfunc.propagation.monte_carlo.marginals import Marginal, marginal
from rfunc.propagation.monte_carlo.streaming import Part, Tally
from rfunc.propagation.monte_carlo.trials import Group, Trials

STORED = 2**23  # numbers: a point with more trials times quantities is streamed
_PILOT = 20 * BLOCK

Limits = dict[int, tuple[float, float]]  # by quantity


@dataclass
class Outcome:
    trials: int
    marginals: list[Marginal | None]
    covariance: np.ndarray  # over the trials in which all quantities are finite
    conforming: dict[int, int]  # trials within the limits, by quantity
    sample: np.ndarray  # (quantities, trials): those that were stored


def is_stored(trials: int, quantities: int) -> bool:
    return trials * quantities <= STORED or trials <= BLOCK


class Joint:
    """Sums over one point's trials, for the covariance of its quantities and for their conformity."""

    def __init__(self, centre: np.ndarray, limits: Limits):
        self.centre, self.limits = centre, limits
        self.count, self.plain, self.products = 0, np.zeros(len(centre)), np.zeros((len(centre), len(centre)))
        self.conforming = dict.fromkeys(limits, 0)

    def add(self, sample: np.ndarray, all_finite: bool) -> None:
        for row, (lower, upper) in self.limits.items():
            inside = (sample[row] >= max(lower, -1e308)) & (sample[row] <= min(upper, 1e308))
            self.conforming[row] += int(np.count_nonzero(inside))
        for first in range(0, sample.shape[1] if len(sample) > 1 else 0, BLOCK):
            deviations = sample[:, first : first + BLOCK] - self.centre[:, None]
            if not all_finite:
                deviations = deviations[:, np.isfinite(deviations).all(axis=0)]
            self.count += deviations.shape[1]
            self.plain += np.einsum("in->i", deviations)
            # For a few rows, a matrix product's own threads would cost more than they give.
            if len(sample) > 8:
                self.products += np.triu(deviations @ deviations.T)
                continue
            for a, b in combinations_with_replacement(range(len(sample)), 2):
                self.products[a, b] += np.einsum("i,i", deviations[a], deviations[b])

    def merge(self, other: Joint) -> None:
        self.count += other.count
        self.plain += other.plain
        self.products += other.products
        self.conforming = {row: count + other.conforming[row] for row, count in self.conforming.items()}

    def outcome(self, trials: int, marginals: list[Marginal | None], sample: np.ndarray) -> Outcome:
        if len(marginals) == 1:
            covariance = np.array([[marginals[0].u ** 2 if marginals[0] else np.nan]])
        else:
            products = self.products + np.triu(self.products, 1).T
            covariance = (products - np.outer(self.plain, self.plain) / self.count) / (self.count - 1)
        return Outcome(trials, marginals, covariance, self.conforming, sample)


def stored(trials: Trials, sample: np.ndarray, limits: Limits, whole: bool = False) -> Outcome:
    marginals = [marginal(row, trials.passes, whole) for row in sample]
    joint = Joint(np.array([found.mean if found else 0.0 for found in marginals]), limits)
    joint.add(sample, all_finite=all(found and found.count == sample.shape[1] for found in marginals))
    return joint.outcome(sample.shape[1], marginals, sample)


def streamed(
    trials: Trials, group: Group, point: int, count: int, limits: Limits, advance: Callable[[int], None]
) -> Outcome:
    quantities = trials.quantities
    pilot = np.empty((1, quantities, min(_PILOT, max(STORED // quantities // BLOCK, 1) * BLOCK)))
    trials.sample(group, [point], pilot)
    tallies = [Tally(row, trials.passes) for row in pilot[0]]
    joint = Joint(np.array([tally.centre for tally in tallies]), limits)
    joint.add(pilot[0], all_finite=False)
    advance(pilot.shape[2])
    step = max(10 // quantities, 2) * BLOCK

    def reduce(first: int) -> tuple[int, Joint, list[Part]]:
        out = np.empty((1, quantities, min(step, count - first)))
        for offset in range(0, out.shape[2], BLOCK):
            trials.fill(group, [point], out, first + offset, offset)
        own = Joint(joint.centre, limits)
        own.add(out[0], all_finite=quantities == 1 or bool(np.isfinite(out).all()))
        return out.shape[2], own, [tally.part(row) for tally, row in zip(tallies, out[0], strict=True)]

    for done, more, parts in trials.workers.map(reduce, range(pilot.shape[2], count, step)):
        joint.merge(more)
        for tally, part in zip(tallies, parts, strict=True):
            tally.add(part)
        advance(done)
    return joint.outcome(count, [tally.marginal() for tally in tallies], pilot[0])
