"""Everything that one point's trials say, whether they were stored or streamed."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from rfunc.propagation.monte_carlo.kernel import BLOCK
from rfunc.propagation.monte_carlo.marginals import Marginal, marginal
from rfunc.propagation.monte_carlo.streaming import Counts, Tally
from rfunc.propagation.monte_carlo.trials import Group, Trials

STORED = 2**23  # numbers: a point with more trials times quantities is streamed
_PILOT = 20 * BLOCK

Limits = dict[int, tuple[float, float]]  # by quantity


@dataclass
class Outcome:
    trials: int
    marginals: list[Marginal | None]
    covariance: np.ndarray
    conforming: dict[int, int]  # trials within the limits, by quantity
    sample: np.ndarray  # (quantities, trials): all of them, or a streamed run's pilot


def is_stored(trials: int, quantities: int) -> bool:
    return trials * quantities <= STORED or trials <= BLOCK


def _products(sample: np.ndarray, centre: np.ndarray, all_finite: bool) -> np.ndarray:
    """The sums of the products of deviations, bordered by their plain sums and their count."""
    size = len(sample)
    sums = np.zeros((size + 1, size + 1))
    for first in range(0, sample.shape[1] if size > 1 else 0, BLOCK):
        deviations = sample[:, first : first + BLOCK] - centre[:, None]
        if not all_finite:
            deviations = deviations[:, np.isfinite(deviations).all(axis=0)]
        # For a few rows, the library's own threads would cost more than they give.
        sums[1:, 1:] += (
            deviations @ deviations.T if size > 8 else np.einsum("in,jn->ij", deviations, deviations)
        )
        sums[0] += [deviations.shape[1], *np.einsum("in->i", deviations)]
    return sums


def _covariance(sums: np.ndarray, marginals: list[Marginal | None]) -> np.ndarray:
    """Over the trials in which all quantities are finite."""
    if len(marginals) == 1:
        return np.array([[marginals[0].u ** 2 if marginals[0] else np.nan]])
    count, plain = sums[0, 0], sums[0, 1:]
    return (sums[1:, 1:] - np.outer(plain, plain) / count) / (count - 1)


def _conforming(sample: np.ndarray, limits: Limits) -> dict[int, int]:
    return {
        row: int(np.count_nonzero((sample[row] >= max(lower, -1e308)) & (sample[row] <= min(upper, 1e308))))
        for row, (lower, upper) in limits.items()
    }


def stored(trials: Trials, sample: np.ndarray, tail: float, limits: Limits) -> Outcome:
    marginals = [marginal(row, tail, trials.scan) for row in sample]
    centre = np.array([found.mean if found else 0.0 for found in marginals])
    all_finite = all(found and found.count == sample.shape[1] for found in marginals)
    covariance = _covariance(_products(sample, centre, all_finite), marginals)
    return Outcome(sample.shape[1], marginals, covariance, _conforming(sample, limits), sample)


def streamed(
    trials: Trials, group: Group, point: int, count: int, limits: Limits, advance: Callable[[int], None]
) -> Outcome:
    quantities = trials.quantities
    pilot = np.empty((1, quantities, min(_PILOT, max(STORED // quantities // BLOCK, 1) * BLOCK)))
    trials.sample(group, [point], pilot)
    tallies = [Tally(row) for row in pilot[0]]
    centre = np.array([tally.centre for tally in tallies])
    sums, conforming = _products(pilot[0], centre, all_finite=False), _conforming(pilot[0], limits)
    advance(pilot.shape[2])
    step = max(5 // quantities, 1) * BLOCK

    def count_part(first: int) -> tuple[int, np.ndarray, dict[int, int], list[Counts]]:
        part = np.empty((1, quantities, min(step, count - first)))
        for offset in range(0, part.shape[2], BLOCK):
            trials.fill(group, [point], part, first + offset, offset)
        joint = _products(part[0], centre, all_finite=quantities == 1 or bool(np.isfinite(part).all()))
        inside = _conforming(part[0], limits)
        return (
            part.shape[2],
            joint,
            inside,
            [tally.count(row) for tally, row in zip(tallies, part[0], strict=True)],
        )

    for done, joint, inside, counts in trials.workers.map(count_part, range(pilot.shape[2], count, step)):
        sums += joint
        conforming = {row: conforming[row] + inside[row] for row in limits}
        for tally, more in zip(tallies, counts, strict=True):
            tally.counts.add(more)
        advance(done)
    marginals = [tally.marginal() for tally in tallies]
    return Outcome(count, marginals, _covariance(sums, marginals), conforming, pilot[0])
