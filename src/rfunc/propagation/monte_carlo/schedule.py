"""Running the trials: some points at a time, in stages after each of which their windows close in.

A point's stages and sums depend on neither the other points nor the threads, and so its digits do not.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

import numpy as np

from rfunc.propagation.monte_carlo.engines.records import SUMS, Sifted
from rfunc.propagation.monte_carlo.engines.trials import Trials
from rfunc.propagation.monte_carlo.sampling.supply import BLOCK, KEPT
from rfunc.propagation.monte_carlo.statistics.tally import Limits, Missed, Pilot, Tally
from rfunc.propagation.monte_carlo.statistics.windows import Span
from rfunc.propagation.monte_carlo.turns import out_of_turn
from rfunc.propagation.workers import Workers

_MARGIN = 4.5  # standard deviations of a quantile's rank, on either side of a window
_SPARE = 5  # standard deviations of the number of trials in a window; with more, a shift runs again
_LONGEST_STAGE = 100 * BLOCK
_MEMORY = 2**24  # numbers in the tally of the points that run together
_LONG_WORK, _LONGEST_SHIFT = 2**29, 2**32  # compiled operations: about 0.02 s and 0.15 s
_MOST_BLOCKS = 500  # of all points in a shift, as NumPy sifts again any with a trial that is not finite
_SHORT_SWEEP = 128  # points
_PILOT_STREAM = -2


def stages(count: int, first: int = 2 * BLOCK, growth: float = 10) -> list[int]:
    """After how many trials each ends."""
    stops = [first]
    while stops[-1] < count:
        more = min(stops[-1] * (growth - 1), _LONGEST_STAGE)
        stops.append(stops[-1] + math.ceil(more / (2 * BLOCK)) * 2 * BLOCK)
    return [*stops[:-1], count]


@dataclass(frozen=True)
class Plan:
    stops: Sequence[int]
    collect: Callable[[Tally], None]  # on any thread, and again for the same points after a miss
    spans: Sequence[Span] = ()
    limits: Limits = field(default_factory=dict)
    finished: Callable[[Tally], np.ndarray] | None = None  # which points can end before the last stage

    @property
    def pilot(self) -> int:
        """The trials that give the first centres and bounds."""
        return min(max(self.stops[0] // 25, 400), 4000)

    def share(self, known: int, coming: int, margin: float) -> float:
        """Of the trials, in the widest window, at the most: its bounds are from a sample too."""
        widest = max((span.share(known, coming, margin) for span in self.spans), default=0)
        return widest + _SPARE * math.sqrt(widest / known)

    def room(self, known: int, coming: int, margin: float) -> int:
        """For the trials of a block, in each window."""
        expected = self.share(known, coming, margin) * min(coming, BLOCK)
        return math.ceil(expected + _SPARE * math.sqrt(expected))

    def numbers(self, quantities: int) -> float:
        """Roughly the most that one point holds at once."""
        stages = zip([self.pilot, *self.stops[:30]], self.stops, strict=False)
        kept = max(self.share(known, stop, _MARGIN) * min(stop, _LONGEST_STAGE) for known, stop in stages)
        return 1.5 * kept * len(self.spans) + quantities * self.pilot + quantities**2 * SUMS.itemsize / 2


def run_trials(
    trials: Trials,
    plan: Plan,
    workers: Workers,
    advance: Callable[[float], None] = lambda fraction: None,
    among: np.ndarray | None = None,
) -> None:
    """At all points, or at those `among` them. `advance` is told each further fraction that is done."""
    supply = trials.supply
    points = supply.in_order(len(trials.parameters))
    if not len(points := points if among is None else points[np.isin(points, among)]):
        return
    if supply.rows * BLOCK > KEPT:
        workers = workers.alone()  # each thread would hold a block of draws that large
    pilot = trials.redrawn(stream=_PILOT_STREAM)
    pilot.supply.keep(between_runs=True)
    most, count = max(int(_MEMORY // plan.numbers(trials.quantities)), 1), plan.stops[-1]

    # Threads take points of their own where all can share the draws, and otherwise blocks of trials.
    if len(points) <= min(most, _SHORT_SWEEP) or not supply.fits(count):
        together = _Run(trials, pilot, plan, workers, lambda done: advance(done / len(points)))
        for chunk in np.array_split(points, math.ceil(len(points) / most)):
            together.complete(chunk)
        return
    supply.keep()
    # Once glibc has freed a block this large, it reuses smaller ones without new page faults: mallopt(3).
    np.empty(30 * 2**20, np.uint8)
    size = max(most // max(workers.count, 8), 1)
    pieces = min(math.ceil(len(points) / size / workers.count) * workers.count, len(points))
    chunks = np.array_split(points, pieces)
    on_its_thread = _Run(trials, pilot, plan, workers.alone(), lambda done: None)
    with out_of_turn():
        workers.run(
            lambda first: supply.shared(first // BLOCK, min(BLOCK, count - first)), range(0, count, BLOCK)
        )
        for chunk, _ in zip(chunks, workers.map(on_its_thread.complete, chunks), strict=True):
            advance(len(chunk) / len(points))


class _Shift(NamedTuple):
    """What a thread sifts at a stretch."""

    blocks: range
    trials: int  # of each


class _Run(NamedTuple):
    trials: Trials
    pilot: Trials
    plan: Plan
    workers: Workers
    advance: Callable[[float], None]  # by so many points

    def complete(self, points: np.ndarray, widening: int = 1) -> None:
        try:
            self._stages(points, widening * _MARGIN)
        except Missed:
            self.complete(points, 3 * widening)

    def _stages(self, points: np.ndarray, margin: float) -> None:
        plan, partition = self.plan, self.trials.engine.partition
        known, last = plan.pilot, plan.stops[-1]
        pilot = Pilot(self.pilot.sample(points, 0, known), partition)
        tally = Tally.guided(points, pilot, plan.spans, plan.limits, plan.stops[0], margin)
        del pilot
        for stop, coming in zip(plan.stops, [*plan.stops[1:], last], strict=True):
            sift = partial(self._sift, tally, tally.bounds(), plan.room(known, stop, margin))
            shifts = self._shifts(tally, stop)
            with out_of_turn(not self._is_brief(tally, shifts)):
                for (blocks, count), sifted in zip(shifts, self.workers.map(sift, shifts), strict=True):
                    tally.add(sifted)
                    self.advance(len(tally.points) * len(blocks) * count / last)
            known = tally.trials = stop
            tally.sums.recentre()
            self.workers.run(partial(tally.narrow, coming, margin, partition), tally.windows)
            if stop == last:
                plan.collect(tally)
            elif plan.finished and (finished := plan.finished(tally)).any():
                plan.collect(tally.take(finished))
                self.advance(finished.sum() * (1 - stop / last))
                if finished.all():
                    return
                tally = tally.take(~finished)

    def _shifts(self, tally: Tally, stop: int) -> list[_Shift]:
        """Blocks that need no interpreter go together, as a thread has to wait for it after each shift."""
        whole, rest = range(tally.trials // BLOCK, stop // BLOCK), stop % BLOCK
        number = len(whole)
        if self.trials.is_all_compiled(whole, BLOCK):
            needed = self.trials.operations(len(tally.points), len(whole) * BLOCK) / _LONGEST_SHIFT
            needed = max(needed, len(tally.points) * len(whole) / _MOST_BLOCKS)
            number = min(math.ceil(needed / self.workers.count) * self.workers.count, number)
        shifts = [
            _Shift(whole[len(whole) * n // number : len(whole) * (n + 1) // number], BLOCK)
            for n in range(number)
        ]
        return shifts + [_Shift(range(whole.stop, whole.stop + 1), rest)] * (rest > 0)

    def _is_brief(self, tally: Tally, shifts: Sequence[_Shift]) -> bool:
        """Only a first stage counts as such, since many brief ones add up."""
        count = sum(len(shift.blocks) * shift.trials for shift in shifts)
        is_small = not tally.trials and self.trials.operations(len(tally.points), count) < _LONG_WORK
        return is_small and all(self.trials.is_all_compiled(*shift) for shift in shifts)

    def _sift(self, tally: Tally, bounds: np.ndarray, room: int, shift: _Shift) -> Sifted:
        self.workers.check()
        sifted = Sifted.blank(tally.sums.centre, bounds, len(shift.blocks), room)
        self.trials.sift(tally.points, *shift, sifted)
        if (needed := sifted.windows["between"].max(initial=0)) > room:
            return self._sift(tally, bounds, needed, shift)
        return sifted
