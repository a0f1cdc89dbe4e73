"""Everything that one point's trials say, whether they were stored or streamed."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rfunc.propagation.monte_carlo.engines.kernel import BLOCK
from rfunc.propagation.monte_carlo.engines.trials import Group, Trials
from rfunc.propagation.monte_carlo.statistics.joint import Joint, Limits
from rfunc.propagation.monte_carlo.statistics.marginals import Marginal, marginal
from rfunc.propagation.monte_carlo.statistics.streaming import Part, Tally

STORED = 2**23  # numbers: a point with more trials times quantities is streamed
_PILOT = 20 * BLOCK

Derive = Callable[[np.ndarray], np.ndarray]  # other quantities from (quantities, trials), trial by trial


@dataclass
class PointStatistics:
    trials: int
    marginals: list[Marginal | None]
    joint: Joint
    sample: np.ndarray  # (quantities, trials): those that were stored
    again: Callable[[Derive], PointStatistics] | None = None  # reruns trials that were not stored

    @cached_property
    def covariance(self) -> np.ndarray:
        return self.joint.covariance(np.array([found.u if found else np.nan for found in self.marginals]))


def is_stored(trials: int, quantities: int) -> bool:
    return trials * quantities <= STORED or trials <= BLOCK


def stored(trials: Trials, sample: np.ndarray, limits: Limits, whole: bool = False) -> PointStatistics:
    marginals = [marginal(row, trials.passes, whole) for row in sample]
    joint = Joint(np.array([found.mean if found else 0.0 for found in marginals]), limits, trials.passes)
    joint.add(sample)
    return PointStatistics(sample.shape[1], marginals, joint, sample)


def streamed(
    trials: Trials,
    group: Group,
    point: int,
    count: int,
    limits: Limits,
    advance: Callable[[int], None],
    derive: Derive = lambda sample: sample,
) -> PointStatistics:
    out = np.empty((1, trials.quantities, min(_PILOT, max(STORED // trials.quantities // BLOCK, 1) * BLOCK)))
    trials.sample(group, [point], out)
    pilot = derive(out[0])
    tallies = [Tally(row, trials.passes) for row in pilot]
    joint = Joint(np.array([tally.centre for tally in tallies]), limits, trials.passes)
    joint.add(pilot)
    advance(pilot.shape[1])
    step = max(20 // trials.quantities, 2) * BLOCK

    def reduce(first: int) -> tuple[int, Joint, list[Part]]:
        sample = derive(trials.stretch(group, point, first, min(step, count - first)))
        own = Joint(joint.centre, limits, trials.passes)
        own.add(sample)
        return sample.shape[1], own, [tally.part(row) for tally, row in zip(tallies, sample, strict=True)]

    for done, more, parts in trials.workers.map(reduce, range(pilot.shape[1], count, step)):
        joint.merge(more)
        for tally, part in zip(tallies, parts, strict=True):
            tally.add(part)
        advance(done)

    def again(other: Derive) -> PointStatistics:
        return streamed(trials, group, point, count, {}, lambda done: advance(0), other)

    return PointStatistics(count, [tally.marginal() for tally in tallies], joint, pilot, again)
