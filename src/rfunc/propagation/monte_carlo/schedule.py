"""Choosing how a group's trials are reduced: sifted, stored or streamed.

The choice depends on the whole sweep and never on the selection, so a point's digits do not either.
"""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from rfunc.propagation.monte_carlo.engines.kernel import BLOCK
from rfunc.propagation.monte_carlo.engines.trials import Group, Trials
from rfunc.propagation.monte_carlo.statistics.point_statistics import is_stored, stored, streamed
from rfunc.propagation.monte_carlo.statistics.sifting import sifted
from rfunc.propagation.monte_carlo.statistics.summariser import Summariser

_LONG_SWEEP = 16  # points: enough to keep the threads busy with points of their own
_TILE = 16  # points that take their turns on one block of draws

Advance = Callable[[float], None]  # by so many points


def run_points(
    trials: Trials, group: Group, points: np.ndarray, count: int, summariser: Summariser, advance: Advance
) -> None:
    if not is_stored(count, trials.quantities):
        for point in points.tolist():
            limits = summariser.limits(point)
            outcome = streamed(trials, group, point, count, limits, lambda done: advance(done / count))
            summariser.add(point, outcome)
            summariser.add_density(point, outcome)
        return

    done: set[int] = set()
    if trials.budget.sweep_points >= _LONG_SWEEP and count >= 4 * BLOCK and trials.can_keep(count):
        plain = [point for point in points.tolist() if summariser.needs_only_ends(point)]
        done = _sift(trials, group, plain, count, summariser, advance)

    def describe(task: tuple[int, np.ndarray]) -> None:
        point, sample = task
        outcome = stored(trials, sample, summariser.limits(point))
        if point not in done:
            summariser.add(point, outcome)
        summariser.add_density(point, outcome)

    rest = np.array([point for point in points.tolist() if point not in done or point in summariser.plotted])
    for tile, samples in trials.tiles(group, rest, count):
        trials.workers.run(describe, zip(tile, samples, strict=True))
        advance(len(set(tile) - done))


def _sift(
    trials: Trials, group: Group, points: list[int], count: int, summariser: Summariser, advance: Advance
) -> set[int]:
    """The points for which it succeeded."""

    def describe(tile: list[int]) -> list[int]:
        outcomes = sifted(trials, group, tile, count, [summariser.limits(point) for point in tile])
        for point, outcome in zip(tile, outcomes, strict=True):
            if outcome:
                summariser.add(point, outcome)
        return [point for point, outcome in zip(tile, outcomes, strict=True) if outcome]

    if not points:
        return set()
    trials.draw_ahead(group, count)
    tiles = math.ceil(len(points) / _TILE / trials.workers.count) * trials.workers.count
    done: set[int] = set()
    for succeeded in trials.workers.map(
        describe, (x.tolist() for x in np.array_split(points, min(tiles, len(points))))
    ):
        done.update(succeeded)
        advance(len(succeeded))
    return done
