"""Warnings that only trials can give. They are decided on trials of their own, whatever the seed.

A few exaggerated trials clear most points. Only the others get a full run. What shows in the user's own
trials and not in these is chance, and makes a note.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from rfunc.budget.resolved import Budget
from rfunc.notices import NOTE, Notice, notice_where
from rfunc.propagation.monte_carlo.adaptive import Adaptive
from rfunc.propagation.monte_carlo.engines.trials import Trials
from rfunc.propagation.monte_carlo.sampling.supply import BLOCK
from rfunc.propagation.monte_carlo.schedule import Plan, run_trials, stages
from rfunc.propagation.monte_carlo.statistics.tally import Tally
from rfunc.propagation.monte_carlo.statistics.windows import Span
from rfunc.propagation.results import Summary
from rfunc.propagation.workers import Workers

_SEED = 0
_MOST_TRIALS = 20 * BLOCK
_LOST = 0.01  # of the trials outside the interval; fewer move its ends by less than 1 % of U
# Four readings now and then give a trial a hundred u away, which is t's doing and not the model's.
_FARTHEST = 50


@dataclass(frozen=True)
class Probe:
    """What it gives is (quantities, points)."""

    trials: Trials
    workers: Workers
    count: int  # the run's own trials, at the most

    def lost(self) -> np.ndarray:
        """The fraction of trials that are not finite."""

        def fraction(tally: Tally) -> np.ndarray:
            return 1 - tally.sums.count.T / tally.trials

        suspect = self._run(fraction, self._few, lambda z: 4 * z) > 0
        return self._run(fraction, self._many, None, suspect) * suspect

    def unstable(self, among: np.ndarray) -> np.ndarray:
        kurtosis = self._run(lambda tally: tally.sums.kurtosis.T, self._few, lambda z: 3 * z.clip(-12, 12))
        suspect = among & (kurtosis > 40)
        found = self._run(
            lambda tally: tally.sums.unstable(100).T,
            self._many,
            lambda z: z.clip(-_FARTHEST, _FARTHEST),
            suspect,
        )
        return suspect & (found > 0)

    def unsettled(self, adaptive: Adaptive, spans: Sequence[Span]) -> np.ndarray:
        """Whether the tolerance can be expected to need more than all trials."""
        first = adaptive.stops[0]
        return self._run(adaptive.excess, first, None, spans=spans) ** 2 * first > self.count

    @property
    def _many(self) -> int:
        return min(self.count, _MOST_TRIALS)

    @property
    def _few(self) -> int:
        return min(max(self.count // 200 * 8, 1000), 4000)

    def _run(
        self,
        measure: Callable[[Tally], np.ndarray],
        count: int,
        alter: Callable[[np.ndarray], np.ndarray] | None,
        among: np.ndarray | None = None,
        spans: Sequence[Span] = (),
    ) -> np.ndarray:
        found = np.zeros((self.trials.quantities, len(self.trials.parameters)))

        def collect(tally: Tally) -> None:
            found[:, tally.points] = measure(tally)

        points = None if among is None else np.flatnonzero(among.any(axis=0))
        trials = self.trials.redrawn(seed=_SEED, alter=alter)
        run_trials(trials, Plan(stages(count), collect, spans), self.workers, among=points)
        return found


@dataclass(frozen=True)
class Doubt:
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
