"""Warnings that only trials can give. They are decided on trials of their own, whatever the seed.

A few exaggerated trials clear most points. Only the others get a full run. What shows in the user's own
trials and not in these is chance, and makes a note.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from rfunc.budget.resolved import Budget
from rfunc.notices import NOTE, Notice, notice_where
from rfunc.propagation.monte_carlo.adaptive import Adaptive
from rfunc.propagation.monte_carlo.engines.trials import Trials
from rfunc.propagation.monte_carlo.sampling.supply import BLOCK, Alter
from rfunc.propagation.monte_carlo.schedule import Plan, run_trials, stages
from rfunc.propagation.monte_carlo.statistics.tally import Tally
from rfunc.propagation.monte_carlo.statistics.windows import Span
from rfunc.propagation.results import Summary
from rfunc.propagation.workers import Workers

_SEED = 0
_FEW, _MOST_TRIALS = 4000, 20 * BLOCK
_LOST = 0.01  # of the trials outside the interval; fewer move its ends by less than 1 % of U
# Four readings now and then give a trial a hundred u away, which is t's doing and not the model's.
_FARTHEST = 50


class Probe:
    """Arrays are (quantities, points). `count` is the run's own trials, at the most."""

    def __init__(self, trials: Trials, workers: Workers, count: int, has_variance: np.ndarray):
        self._trials, self._workers, self._count = trials, workers, count
        self._many, few = min(count, _MOST_TRIALS), min(max(count // 200 * 8, 1000), _FEW)
        self._losing, self._peaked = np.zeros((2, *has_variance.shape), bool)

        def screen(tally: Tally) -> None:
            self._losing[:, tally.points] |= _lost(tally) > 0
            self._peaked[:, tally.points] = tally.sums.kurtosis.T > 40

        self._run(screen, few, _widened, ~has_variance)
        self._run(screen, few, _widened_within_bounds, has_variance)

    def lost(self) -> np.ndarray:
        """The fraction of trials that are not finite."""
        return self._measure(_lost, self._many, None, self._losing)

    def unstable(self, among: np.ndarray) -> np.ndarray:
        return self._measure(lambda x: x.sums.unstable(100).T, self._many, _cut_off, among & self._peaked) > 0

    def unsettled(self, adaptive: Adaptive, spans: Sequence[Span]) -> np.ndarray:
        """Whether the tolerance can be expected to need more than all trials."""
        first, everywhere = adaptive.stops[0], np.ones_like(self._losing)
        return self._measure(adaptive.excess, first, None, everywhere, spans) ** 2 * first > self._count

    def _measure(
        self,
        measure: Callable[[Tally], np.ndarray],
        count: int,
        alter: Alter | None,
        among: np.ndarray,
        spans: Sequence[Span] = (),
    ) -> np.ndarray:
        found = np.zeros(among.shape)

        def collect(tally: Tally) -> None:
            found[:, tally.points] = measure(tally)

        self._run(collect, count, alter, among, spans)
        return np.where(among, found, 0)

    def _run(
        self,
        collect: Callable[[Tally], None],
        count: int,
        alter: Alter | None,
        among: np.ndarray,
        spans: Sequence[Span] = (),
    ) -> None:
        trials, plan = self._trials.redrawn(seed=_SEED, alter=alter), Plan(stages(count), collect, spans)
        if count <= _FEW:
            trials.supply.keep(between_runs=True)
        run_trials(trials, plan, self._workers, among=np.flatnonzero(among.any(axis=0)))


def _widened(z: np.ndarray) -> np.ndarray:
    return 4 * z


def _widened_within_bounds(z: np.ndarray) -> np.ndarray:
    return 3 * z.clip(-12, 12)


def _cut_off(z: np.ndarray) -> np.ndarray:
    return z.clip(-_FARTHEST, _FARTHEST)


def _lost(tally: Tally) -> np.ndarray:
    return 1 - tally.sums.count.T / tally.trials


class Doubt(NamedTuple):
    """Where it can be expected and where it happened, each (quantities, points). {} is an output's name."""

    kind: str
    expected: np.ndarray
    happened: np.ndarray
    warning: str
    note: str
    remedy: str

    def notices(self, budget: Budget) -> list[Notice]:
        notices, sweep = [], budget.frequencies
        for output in budget.outputs:
            rows, name = budget.rows(output), output.name
            expected, happened = self.expected[rows].any(axis=0), self.happened[rows].any(axis=0)
            notices += notice_where(self.kind, expected, sweep, self.warning.format(name), self.remedy, name)
            notices += notice_where(NOTE, happened & ~expected, sweep, self.note.format(name))
        return notices


def not_finite(lost: np.ndarray, summary: Summary, p: float) -> Doubt:
    return Doubt(
        "not_finite",
        lost >= _LOST * (1 - p),
        summary.not_finite > 0,
        "{} is not finite in some trials, which mcm counts and leaves out of its results",
        "{} is not finite in a few trials, too few to move its interval; mcm counts them and leaves them out",
        "An input's distribution reaches outside the model's domain.",
    )


def unstable(expected: np.ndarray, happened: np.ndarray) -> Doubt:
    return Doubt(
        "unstable",
        expected,
        happened,
        "u of {} is unstable in mcm: a few trials dominate it, and its variance may not exist",
        "u of {} in mcm owes much to a few far trials, as it can with few readings; the interval does not",
        "Use the interval, not u or the mean.",
    )


def not_settled(expected: np.ndarray, happened: np.ndarray, digits: int, most: int) -> Doubt:
    return Doubt(
        "not_settled",
        expected,
        happened,
        f"mcm did not settle reliably to {digits} digits for {{}} within {most} trials",
        f"mcm stopped at {most} trials, short of the precision that it aimed at for {{}}",
        "Lower `digits`, or raise `max_trials`.",
    )
