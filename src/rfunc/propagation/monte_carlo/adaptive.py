"""`trials: adaptive`: how many trials a point needs (JCGM 101 7.9)."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from rfunc.propagation.monte_carlo.engines.kernel import BLOCK
from rfunc.propagation.monte_carlo.engines.trials import Group, Trials
from rfunc.propagation.monte_carlo.statistics.marginals import marginal
from rfunc.propagation.validation import numerical_tolerance

_FEWEST_BATCHES = 10  # the scatter of two or three is too often small by chance


def batch_size(p: float) -> int:
    """At least 100/(1 - p) and 10^4 (7.9.4 b), and fitting the blocks in which trials are drawn."""
    wanted = round(100 / (1 - p))
    return next((size for size in (10_000, 25_000) if size >= wanted), math.ceil(wanted / BLOCK) * BLOCK)


def settle(
    trials: Trials, group: Group, point: int, has_variance: np.ndarray, waiting: Callable[[], None]
) -> tuple[int, np.ndarray]:
    """The number of trials, and whether each quantity has settled by then."""
    settings = trials.settings
    size = batch_size(settings.probability)
    shortest = settings.interval == "shortest"
    step = max(size, BLOCK)

    def batches(first: int) -> list[list[list[float]]]:
        sample = trials.stretch(group, point, first, step)
        found = [
            [marginal(row[start : start + size], trials.passes) for row in sample]
            for start in range(0, step, size)
        ]
        return [
            [
                [x.mean, x.u, *x.interval(settings.probability, shortest), x.unstable] if x else [np.nan] * 5
                for x in batch
            ]
            for batch in found
        ]

    statistics: list[list[list[float]]] = []
    while True:
        # Growing steps keep the cost of testing small, and overshoot by a tenth at most.
        done = len(statistics) * size
        more = max(math.ceil(_FEWEST_BATCHES * size / step), done // step // 10) * step
        more = min(more, max(settings.max_trials - done, step) // step * step)
        for found in trials.workers.map(batches, range(done, done + more, step)):
            statistics += found
            waiting()
        settled = _settled(np.array(statistics), has_variance, settings.digits) & (len(statistics) > 1)
        if settled.all() or done + more + step > settings.max_trials:
            return done + more, settled


def _settled(statistics: np.ndarray, has_variance: np.ndarray, digits: int) -> np.ndarray:
    """`statistics` is (batches, quantities, [mean, u, low, high, unstable])."""
    count = len(statistics)
    _, u, low, high, unstable = statistics.T
    scatter = 2 * np.sqrt(((statistics - statistics.mean(axis=0)) ** 2).sum(axis=0) / (count * (count - 1.0)))
    # Without a dependable variance only the endpoints are watched, against a quarter of their distance.
    steady = has_variance & (unstable.mean(axis=1) < 0.5)
    scale = np.where(steady, np.sqrt((u**2).mean(axis=1)), (high - low).mean(axis=1) / 4)
    tolerance = numerical_tolerance(scale, digits) + 16 * np.spacing(np.abs(high).max(axis=1))
    within = ~(scatter > tolerance[:, None])
    return within[:, 2:4].all(axis=1) & (within[:, :2].all(axis=1) | ~steady)
