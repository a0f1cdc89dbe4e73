"""Coverage regions from the trials (JCGM 102 7.7)."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from rfunc.propagation.monte_carlo.engines.trials import Trials
from rfunc.propagation.monte_carlo.sampling.supply import BLOCK
from rfunc.propagation.monte_carlo.schedule import Plan, run_trials
from rfunc.propagation.monte_carlo.statistics.distances import squared_distance
from rfunc.propagation.monte_carlo.statistics.tally import Tally
from rfunc.propagation.monte_carlo.statistics.windows import Span
from rfunc.propagation.regions import Scatter
from rfunc.propagation.workers import Workers

_AT_ONCE = 16  # points whose trials are stored, or regions whose distances are tallied


class Outline(NamedTuple):
    """A region of a complex output, but for its size."""

    output: str
    rows: slice
    scatter: Scatter
    shape: str


def sample_scatter(
    trials: Trials, rows: slice, centre: np.ndarray, covariance: np.ndarray, heavy: np.ndarray, count: int
) -> Scatter:
    """Where `heavy` tails leave no covariance, the nearer nine tenths of the trials give the proportions."""
    centre, covariance, points = centre[rows], covariance[rows, rows].copy(), np.flatnonzero(heavy)
    if len(points):
        trials = trials.derived(trials.model.results[rows]).redrawn()
        trials.supply.keep()
    for start in range(0, len(points), _AT_ONCE):
        some = points[start : start + _AT_ONCE]
        for point, sample in zip(some, trials.sample(some, 0, min(count, BLOCK)), strict=True):
            deviations = sample - centre[:, [point]]
            distance = np.square(deviations).sum(axis=0)
            near = deviations[:, distance <= np.sort(distance)[int(0.9 * (np.isfinite(distance).sum() - 1))]]
            covariance[..., point] = np.einsum("in,jn->ij", near, near) / near.shape[1]
    return Scatter.of(centre, covariance)


def region_factors(
    trials: Trials,
    regions: Sequence[Outline],
    levels: np.ndarray,
    stops: Sequence[int],
    counts: np.ndarray,
    workers: Workers,
    advance: Callable[[float], None] = lambda fraction: None,
) -> np.ndarray:
    """(regions, levels, points): the k at which a region holds that fraction of the finite trials.

    Distances are from the final centre, so the trials are run again: `counts` of them at each point.
    """
    if (size := len(regions)) > _AT_ONCE:
        halves = regions[: size // 2], regions[size // 2 :]
        return np.concatenate(
            [
                region_factors(trials, x, levels, stops, counts, workers, lambda done: advance(done / 2))
                for x in halves
            ]
        )
    model, factors = trials.model, np.full((size, len(levels), len(counts)), np.nan)
    nodes = [squared_distance(x.scatter, x.shape, model.results[x.rows], model.parameter) for x in regions]

    def collect(tally: Tally) -> None:
        for quantity, count in enumerate(tally.sums.count.T):
            ranks = np.ceil(levels * count[:, None] - 1e-9).astype(np.int64) - 1
            factors[quantity][:, tally.points] = np.sqrt(tally.at(quantity, ranks)).T

    spans = [Span(quantity, levels.min(), levels.max()) for quantity in range(size)]
    plan = Plan(stops, collect, spans, finished=lambda tally: counts[tally.points] <= tally.trials)
    run_trials(trials.derived(nodes), plan, workers, advance)
    return factors
